"""Copeland's rule and semi-popularity, which both count wins, ties and losses."""

from collections.abc import Iterator
from functools import cached_property
from random import Random

from ..model.assignment import AssignmentLike, Code, encode
from ..model.indexing import Indexed
from ..model.limits import Work
from ..model.profile import Profile, indexed
from ..model.sets import AssignmentSet, Listed
from .dense import SCALABLE, on_graph
from .pareto import random_priority


def _record(ix: Indexed, code: Code) -> list[int]:
    counted = ix.core if ix.core.is_classic and None not in code else ix.space
    return counted.record(code)


def copeland_score(profile: Profile, assignment: AssignmentLike) -> int:
    """The number of assignments that this one beats, less the number that beat it.

    >>> copeland_score(Profile(["acb", "abc", "bac"]), "cab")
    4
    """
    with Work("The Copeland score", "majrs.unpopularity works at any size."):
        wins, _, losses = _record(indexed(profile), encode(profile, assignment))
    return wins - losses


def copeland_set(profile: Profile) -> AssignmentSet:
    """Assignments with the most wins less losses.

    >>> [a.houses for a in copeland_set(Profile(["acb", "abc", "bac"]))]
    [('c', 'a', 'b')]
    """
    if not indexed(profile).core.is_classic:
        return on_graph(profile, "copeland", "The Copeland set")
    with Work("The Copeland set", SCALABLE):
        return Listed(profile, profile._ix.core.copeland())


class _SemiPopular(AssignmentSet):
    """On a classic profile, where every Pareto-optimal assignment is a member (Proposition 1)."""

    _label = "The semi-popular set"
    _otherwise = ".pick() works at any size, and so does membership of a Pareto-optimal assignment."

    @cached_property
    def _listed(self) -> AssignmentSet:
        return Listed(self._profile, self._ix.space.rule("semi-popular"))

    def _count(self) -> int:
        return self._listed._count()

    def _codes(self) -> Iterator[Code]:
        return self._listed._codes()

    def _has(self, code: Code) -> bool:
        if self._ix.core.improvement(code) is None:
            return True
        wins, ties, losses = _record(self._ix, code)
        return wins + ties >= losses

    def _draw(self, random: Random) -> Code:
        return random_priority(self._ix.core, len(self._ix.agents), random)


def semi_popular(profile: Profile) -> AssignmentSet:
    """Assignments that beat or tie at least half of all, themselves counted.

    >>> semi_popular(Profile(["abc", "abc", "abc"])).size
    6
    """
    if indexed(profile).core.is_classic:
        return _SemiPopular(profile)
    return on_graph(profile, "semi-popular", "The semi-popular set")
