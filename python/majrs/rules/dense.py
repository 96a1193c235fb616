"""Rules that the core computes on the whole majority graph."""

from ..model.errors import TooLargeError
from ..model.indexing import Indexed
from ..model.limits import Work
from ..model.profile import Profile, indexed
from ..model.sets import AssignmentSet, Listed
from .lp.essential import largest_support

SCALABLE = "The rules pareto, popular, least-unpopular, rank-maximal and generous still work."
_SMALL_AGENTS = 12


def on_graph(profile: Profile, name: str, label: str) -> AssignmentSet:
    with Work(label, SCALABLE):
        return Listed(profile, indexed(profile).space.rule(name, largest_support))


def is_small(ix: Indexed, most: int) -> bool:
    """Whether a profile has few agents and at most `most` assignments, for rules with two ways."""
    try:
        return len(ix.agents) <= _SMALL_AGENTS and len(ix.space.assignments) <= most
    except TooLargeError:
        return False
