"""Pareto-optimal and Pareto-pessimal assignments, and serial dictatorships."""

from collections.abc import Iterable, Iterator
from random import Random
from typing import Any

from .. import _core
from ..model.assignment import Assignment, Code, agent_at, decode
from ..model.errors import ProfileError
from ..model.profile import Profile, indexed
from ..model.sets import AssignmentSet
from ..model.text import some
from .dense import on_graph


def random_priority(core: _core.Profile, agents: int, random: Random) -> Code:
    return core.serial_dictatorship(random.sample(range(agents), agents))


def optimum_above(core: _core.Profile, code: Code) -> Code:
    """A Pareto-optimal assignment that no agent likes less than `code`."""
    while (better := core.improvement(code)) is not None:
        code = better
    return code


class _Pareto(AssignmentSet):
    _label = "Counting the Pareto set"
    _otherwise = "Membership, .pick() and lazy listing still work."

    def __init__(self, profile: Profile, core: _core.Profile) -> None:
        super().__init__(profile)
        self._core = core

    def _count(self) -> int:
        return self._core.pareto_count()

    def _has(self, code: Code) -> bool:
        return self._core.improvement(code) is None

    def _codes(self) -> Iterator[Code]:
        return self._core.pareto_stream()

    def _draw(self, random: Random) -> Code:
        return random_priority(self._core, len(self._ix.agents), random)


def pareto_optimal(profile: Profile) -> AssignmentSet:
    """Assignments in which nobody can gain unless someone loses.

    Also called efficient. With strict lists these are the outcomes of serial dictatorships.

    >>> "abc" in pareto_optimal(Profile(["acb", "abc", "bac"]))
    True
    """
    return _Pareto(profile, indexed(profile).core)


def pareto_pessimal(profile: Profile) -> AssignmentSet:
    """Assignments that Pareto-dominate no other.

    On a classic profile these are the Pareto-optimal assignments of the reversed rankings.

    >>> [a.houses for a in pareto_pessimal(Profile(["ab", "ba"]))]
    [('b', 'a')]
    """
    if indexed(profile).core.is_classic:
        return _Pareto(profile, profile._ix.core.reversed())
    return on_graph(profile, "pessimal", "The Pareto-pessimal set")


def serial_dictatorship(profile: Profile, order: Iterable[Any] | None = None) -> Assignment:
    """The assignment in which the agents choose in `order`, by default the profile's.

    An agent with a tie gets her best tier, and leaves the choice within it to those after her, so
    the result is always Pareto-optimal.

    >>> serial_dictatorship(Profile(["acb", "abc", "bac"]), [2, 3, 1]).houses
    ('c', 'a', 'b')
    """
    ix = indexed(profile)
    turns = [agent_at(ix, agent) for agent in (ix.agents if order is None else order)]
    if sorted(turns) != list(range(len(ix.agents))):
        missing = [repr(ix.agents[at]) for at in sorted(set(range(len(ix.agents))) - set(turns))]
        fault = f"leaves out {some(missing)}" if missing else "names an agent twice"
        raise ProfileError(f"The order {fault}. Name every agent exactly once.")
    return decode(profile, ix.core.serial_dictatorship(turns))
