"""One assignment for an organiser."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate
from random import Random
from time import monotonic
from typing import Any, NamedTuple

from ..model import limits
from ..model.assignment import Code, translate
from ..model.errors import choose, whole
from ..model.profile import Profile, indexed
from ..rules.margin_search import MarginSearch
from ..rules.mixed_popular import lottery
from ..rules.pareto import random_priority
from ..rules.uncovered import mckelvey
from .evidence import Evidence, json_assignment
from .shuffle import Shuffled


class _Request(NamedTuple):
    profile: Profile
    random: Random
    place_most: bool
    seconds: float


@dataclass
class _Choice:
    code: Code
    lower_bound: int | None = None
    proven: bool = True
    lottery: list[tuple[Code, Fraction]] = field(default_factory=list)


def _least_unpopular(request: _Request) -> _Choice:
    start = monotonic()
    search = MarginSearch(request.profile._ix, place_most=request.place_most)
    # Working out the evidence at the end takes about as long as setting up did.
    best = search.run(max(0.96 * request.seconds - 3 * (monotonic() - start), 0))
    return _Choice(best.code, best.lower_bound, best.proven)


def _rank_maximal(request: _Request) -> _Choice:
    face = request.profile._ix.core.feasible()
    return _Choice((face.placing_most() if request.place_most else face).rank_maximal().member())


def _generous(request: _Request) -> _Choice:
    return _Choice(request.profile._ix.core.generous().member())


def _random_priority(request: _Request) -> _Choice:
    ix = request.profile._ix
    return _Choice(random_priority(ix.core, len(ix.agents), request.random))


def _mixed_popular(request: _Request) -> _Choice:
    with limits.within(request.seconds):
        outcomes = lottery(request.profile._ix)
    tickets = math.lcm(*(chance.denominator for _, chance in outcomes))
    drawn = Fraction(request.random.randrange(tickets), tickets)
    passed = sum(total <= drawn for total in accumulate(chance for _, chance in outcomes))
    return _Choice(outcomes[passed][0], lottery=outcomes)


def _mckelvey(request: _Request) -> _Choice:
    with limits.within(request.seconds):
        drawn = mckelvey(request.profile).pick(request.random.getrandbits(64))
    return _Choice(translate(request.profile, drawn))


CHOICES: dict[str, Callable[[_Request], _Choice]] = {
    "least-unpopular": _least_unpopular,
    "rank-maximal": _rank_maximal,
    "generous": _generous,
    "random-priority": _random_priority,
    "mixed-popular": _mixed_popular,
    "mckelvey": _mckelvey,
}


class Allocation(Evidence):
    """The result of `assign`.

    If `proven` is false, time ran out, and `lower_bound` is what is known of the least margin.
    Under mixed-popular, `chances` holds each agent's probability of each house.
    """

    def __init__(
        self,
        profile: Profile,
        shuffled: Shuffled,
        choice: _Choice,
        rule: str,
        seed: int,
        place_most: bool,
    ) -> None:
        super().__init__(profile, shuffled.restore(choice.code))
        self.rule, self.seed, self.place_most = rule, seed, place_most
        self.proven = choice.proven
        self.lower_bound = self.unpopularity if choice.lower_bound is None else choice.lower_bound
        self.chances: dict[Hashable, dict[Hashable, Fraction]] = {}
        for code, chance in choice.lottery:
            for agent, house in zip(profile.agents, shuffled.restore(code)):
                own = self.chances.setdefault(agent, {})
                if house is not None:
                    own[profile.houses[house]] = own.get(profile.houses[house], 0) + chance

    def to_dict(self) -> dict[str, Any]:
        chances = {
            str(agent): {str(house): float(chance) for house, chance in own.items()}
            for agent, own in self.chances.items()
        }
        return {
            "format": 1,
            "rule": self.rule,
            "seed": self.seed,
            "assignment": json_assignment(self.assignment),
            **self._summary(),
            "lower_bound": self.lower_bound,
            "proven": self.proven,
            **({"chances": chances} if chances else {}),
            "warnings": list(self.warnings),
        }


def assign(
    profile: Profile,
    rule: str = "least-unpopular",
    *,
    place_most: bool = True,
    seed: int = 0,
    time_limit: float | None = 10.0,
) -> Allocation:
    """One assignment, with the evidence for it. The seed breaks ties, never the order of rows.

    The default rule places as many agents as possible, then minimises the margin of the worst
    defeat, then gives most first choices, most second, and so on. Without `place_most` the margin
    comes first. After `time_limit` seconds it returns the best that it found, not `proven`.

    The other rules are rank-maximal (which obeys `place_most`), generous, random-priority,
    mixed-popular (a draw from a popular lottery) and mckelvey (a draw from the uncovered set).

    >>> result = assign(Profile({"Ann": ["x", "y"], "Bo": ["x"]}))
    >>> dict(result.assignment), result.unpopularity
    ({'Ann': 'y', 'Bo': 'x'}, 0)
    """
    indexed(profile)
    method = CHOICES[choose("allocation rule", rule, CHOICES)]
    seed, deadline = whole("The seed", seed), monotonic() + limits.seconds(time_limit)
    random = Random(seed)
    shuffled = Shuffled(profile, random)
    with limits.Work("The assignment"):
        seconds = max(round(deadline - monotonic(), 2), 0)
        choice = method(_Request(shuffled.profile, random, place_most, seconds))
    return Allocation(profile, shuffled, choice, rule, seed, place_most)
