"""Popular lotteries, and the assignments that they use."""

from collections import Counter
from fractions import Fraction

from .. import _core
from ..model import limits
from ..model.assignment import Assignment, Code, decode
from ..model.indexing import Indexed
from ..model.profile import Profile, indexed
from ..model.sets import AssignmentSet, FaceSet
from .dense import SCALABLE, is_small, on_graph
from .lp.duality import Duality
from .lp.exact import Point, certify, value
from .lp.program import Terms

Shares = list[dict[int | None, int]]
"""Each agent's chance of each house, as positive whole numbers with the same sum for all."""

_ZERO = 1e-7
_SMALL_GAME = 40


def _popular_shares(ix: Indexed, *, widest: bool) -> Shares:
    """A fractional assignment that no assignment beats, checked in exact arithmetic.

    The game is symmetric, so where one popular lottery leaves slack in a reply or sets a price, no
    popular lottery uses that house or leaves that seat free. `widest` asks for one of the two to be
    positive in every such pair, which proves that no popular lottery uses more than this one.
    """
    model = Duality(ix)
    program = model.program
    scale = program.variable()
    sums = [{**dict.fromkeys(shares.values(), 1), scale: -1} for shares in model.shares]
    equations: list[Terms] = [*sums, {**model.cost, scale: -len(ix.agents)}]
    pairs = [(model.shares[agent][house], reply) for (agent, house), reply in model.replies.items()]
    for bound, load in model.loads.items():
        pairs.append((model.prices[bound], {**dict.fromkeys(load, -1), scale: ix.seats[bound]}))
    for terms in equations:
        program.require(terms, 0, 0)
    for variable, slack in pairs:
        program.require(slack, 0)
        if widest:
            program.require({**slack, variable: slack.get(variable, 0) + 1}, 1)
    program.require({scale: 1}, 1)
    values = program.optimum({scale: 1})
    zero = _ZERO * (values[scale] if not widest else 100)
    for _, slack in pairs:
        if sum(factor * values[variable] for variable, factor in slack.items()) < zero:
            equations.append(slack)

    def accept(point: Point) -> bool:
        slacks = ((variable in point, value(slack, point)) for variable, slack in pairs)
        return all(slack >= 0 and (used or slack > 0 or not widest) for used, slack in slacks)

    point = certify({at: x for at, x in enumerate(values) if x > zero}, equations, accept)
    return [{h: point[x] for h, x in shares.items() if x in point} for shares in model.shares]


def _loads(ix: Indexed, shares: Shares) -> Counter[int]:
    loads: Counter[int] = Counter()
    for own in shares:
        for house, share in own.items():
            loads.update(dict.fromkeys(() if house is None else ix.bounds(house), share))
    return loads


def _smallest_face(ix: Indexed, shares: Shares) -> _core.Face:
    """The assignments that keep to the shares' houses, and fill whatever the shares fill."""
    total, loads = sum(shares[0].values()), _loads(ix, shares)

    def filled(house: int) -> int:
        return sum(loads[bound] == total * ix.seats[bound] for bound in ix.bounds(house))

    houses = [[house for house in own if house is not None] for own in shares]
    costs = [
        {None: int(None not in own), **{house: -filled(house) for house in listed}}
        for own, listed in zip(shares, houses)
    ]
    return ix.core.feasible(houses).cheapest(costs)


def lottery(ix: Indexed) -> list[tuple[Code, Fraction]]:
    """A popular lottery. Each step takes all it can of one assignment, which shrinks the face."""
    if (face := ix.core.popular()) is not None:
        return [(face.placing_most().member(), Fraction(1))]
    with limits.Work("A popular lottery", SCALABLE):
        shares = _popular_shares(ix, widest=False)
        drawn: list[tuple[Code, Fraction]] = []
        mass = Fraction(1)
        while total := sum(shares[0].values()):
            limits.poll()
            code = _smallest_face(ix, shares).member()
            taken = _loads(ix, [{house: 1} for house in code])
            step = Fraction(min(own[house] for own, house in zip(shares, code)))
            for bound, load in _loads(ix, shares).items():
                if free := ix.seats[bound] - taken[bound]:
                    step = min(step, Fraction(total * ix.seats[bound] - load, free))
            drawn.append((code, mass * step / total))
            mass -= drawn[-1][1]
            for own, house in zip(shares, code):
                own.update({other: share * step.denominator for other, share in own.items()})
                own[house] -= step.numerator
                if not own[house]:
                    del own[house]
    return drawn


def popular_lottery(profile: Profile) -> dict[Assignment, Fraction]:
    """A lottery whose expected margin against every assignment is at least 0, in exact fractions.

    Also called a maximal lottery, or a popular mixed matching. If some assignment is popular, the
    lottery is one such assignment.

    >>> sorted(map(str, popular_lottery(Profile(["abc", "abc", "abc"])).values()))
    ['1/3', '1/3', '1/3']
    """
    return {decode(profile, code): chance for code, chance in lottery(indexed(profile))}


def mixed_popular(profile: Profile) -> AssignmentSet:
    """Assignments in some lottery that no assignment beats in expectation.

    Also called the essential set: the union of the supports of all popular lotteries.

    >>> mixed_popular(Profile(["abc", "abc", "abc"])).size
    6
    """
    ix, label = indexed(profile), "The mixed popular set"
    if is_small(ix, 720) and ix.core.pareto_count() <= _SMALL_GAME:
        return on_graph(profile, "mixed-popular", label)
    with limits.Work(label, SCALABLE):
        face = _smallest_face(ix, _popular_shares(ix, widest=True))
    return FaceSet(profile, face, "Counting the mixed popular set")
