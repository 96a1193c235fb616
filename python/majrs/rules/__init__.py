"""The registry of rules. Commands, census, claims and the tests over all rules start from here.

The first line of a rule's docstring is its definition in reports and help.
"""

from collections.abc import Callable, Iterable

from ..model.errors import ProfileError, choose
from ..model.profile import Profile
from ..model.sets import AssignmentSet
from .copeland import copeland_set, semi_popular
from .cycles import bottom_cycle, schwartz_set, top_cycle
from .games import bipartisan_set, minimal_covering_set
from .least_unpopular import least_unpopular
from .mixed_popular import mixed_popular
from .pareto import pareto_optimal, pareto_pessimal
from .popular import popular
from .ranks import generous, rank_maximal
from .uncovered import bordes, gillies, mckelvey

RULES: dict[str, Callable[[Profile], AssignmentSet]] = {
    "top-cycle": top_cycle,
    "bottom-cycle": bottom_cycle,
    "mckelvey": mckelvey,
    "bordes": bordes,
    "gillies": gillies,
    "pareto": pareto_optimal,
    "pessimal": pareto_pessimal,
    "popular": popular,
    "semi-popular": semi_popular,
    "least-unpopular": least_unpopular,
    "mixed-popular": mixed_popular,
    "rank-maximal": rank_maximal,
    "generous": generous,
    "schwartz": schwartz_set,
    "copeland": copeland_set,
    "bipartisan": bipartisan_set,
    "minimal-covering": minimal_covering_set,
}


def definition(name: str) -> str:
    return (RULES[name].__doc__ or "").partition("\n")[0]


def rule_names(names: str | Iterable[str]) -> tuple[str, ...]:
    """Checked names of rules, from a list or from text with commas. `all` is every rule."""
    given = [name.strip() for name in names.split(",")] if isinstance(names, str) else list(names)
    if given == ["all"]:
        return tuple(RULES)
    if not given:
        raise ProfileError(f"No rule is named. Choose from: {', '.join(RULES)}.")
    return tuple(dict.fromkeys(choose("rule", name, RULES) for name in given))
