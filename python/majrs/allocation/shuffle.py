"""A profile in an order that depends on its content and a seed, and on nothing else."""

from random import Random
from typing import Any

from ..model.assignment import Code
from ..model.profile import Profile


class Shuffled:
    """Every tie that an algorithm breaks by position is broken by the seed in `profile`.

    Names only order houses, and agents with equal lists. Houses that nobody ranks and groups
    without a limit are left out, since some layouts cannot express them.
    """

    def __init__(self, original: Profile, random: Random) -> None:
        ix = original._ix
        self._houses = sorted(set().union(*ix.choices), key=lambda house: str(ix.houses[house]))
        random.shuffle(self._houses)
        renamed = {house: at for at, house in enumerate(self._houses)}

        def tiers(agent: int) -> list[list[int]]:
            found: dict[int, list[int]] = {}
            for house, rank in zip(ix.choices[agent], ix.ranks[agent]):
                found.setdefault(rank, []).append(renamed[house])
            return [sorted(tier) for tier in found.values()]

        everyone = range(len(ix.agents))
        lists: list[list[Any]]
        if all(not ranks or ranks[-1] == len(ranks) for ranks in ix.ranks):
            lists = [list(map(renamed.__getitem__, houses)) for houses in ix.choices]
        else:
            lists = list(map(tiers, everyone))
        self._agents = sorted(everyone, key=lambda agent: (lists[agent], str(ix.agents[agent])))
        random.shuffle(self._agents)
        groups: dict[int, tuple[int | None, list[int]]] = {}
        for house, at in renamed.items():
            if (group := ix.group_of[house]) is not None and ix.limits[group] is not None:
                groups.setdefault(group, (ix.limits[group], []))[1].append(at)
        capacities = {at: ix.capacities[house] for house, at in renamed.items()}
        rankings = [lists[agent] for agent in self._agents]
        self.profile = Profile(rankings, capacities, groups, houses=range(len(renamed)))

    def restore(self, code: Code) -> Code:
        """An assignment of the shuffled profile, in the original's terms."""
        original: list[int | None] = [None] * len(code)
        for agent, house in zip(self._agents, code):
            original[agent] = None if house is None else self._houses[house]
        return original
