"""Popular lotteries, and the assignments that they use."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from .. import _core
from ..model import limits
from ..model.assignment import Assignment, Code, decode
from ..model.errors import TooLargeError
from ..model.indexing import Indexed
from ..model.profile import Profile, indexed
from ..model.sets import AssignmentSet, FaceSet
from .dense import SCALABLE, is_small, on_graph
from .lp.duality import Duality
from .lp.exact import Point, certify, value
from .lp.program import Terms

Shares = list[dict[int | None, int]]
"""Each agent's chance of each house, as positive whole numbers with the same sum for all."""

_SCALE = 100_000
_STEEP = 100
_ZERO = 1e-7
_SMALL_GAME = 40


class _Game:
    """The cone of fractional assignments that no assignment beats, each with its proof.

    The game is symmetric, so where one popular lottery leaves slack in a reply or sets a price, no
    popular lottery uses that house or leaves that seat free. A point at which one of the two is
    positive in every such pair therefore uses all that any popular lottery does.
    """

    def __init__(self, ix: Indexed) -> None:
        self._model = model = Duality(ix)
        self._scale = scale = model.program.variable(_SCALE)
        sums = [{**dict.fromkeys(shares.values(), 1), scale: -1} for shares in model.shares]
        self._margin = {**model.cost, scale: -len(ix.agents)}
        self._equations: list[Terms] = [*sums, self._margin]
        self._slacks = {model.shares[i][h]: reply for (i, h), reply in model.replies.items()}
        """For each share and price, the terms that may not be negative and are its partner."""
        for bound, load in model.loads.items():
            self._slacks[model.prices[bound]] = {**dict.fromkeys(load, -1), scale: ix.seats[bound]}
        for terms in sums:
            model.program.require(terms, 0, 0)
        for slack in self._slacks.values():
            model.program.require(slack, 0)
        model.program.require({scale: 1}, _SCALE)

    def _point(self, undecided: Sequence[int]) -> Point:
        """A point, checked in exact arithmetic, that is positive in many of these pairs."""
        # The margin is 0 at best. As a steep cost it is easier on the solver than as a constraint.
        program = self._model.program.copy()
        gains = {variable: _STEEP * factor for variable, factor in self._margin.items()}
        for variable in undecided:
            gain, slack = program.variable(1), self._slacks[variable]
            program.require({**slack, variable: slack.get(variable, 0) + 1, gain: -1}, 0)
            gains[gain] = -1
        values = dict(enumerate(program.optimum(gains)[: self._scale + 1]))
        tight: list[Terms] = []
        loose: list[Terms] = []
        for slack in self._slacks.values():
            (tight if value(slack, values) < _ZERO else loose).append(slack)
        return certify(
            {variable: x for variable, x in values.items() if x > _ZERO},
            self._equations + tight,
            lambda point: all(value(slack, point) > 0 for slack in loose),
        )

    def shares(self, *, widest: bool) -> Shares:
        point = Counter(self._point(()))
        while widest and (
            undecided := [
                v for v, slack in self._slacks.items() if not point[v] + value(slack, point)
            ]
        ):
            more = self._point(undecided)
            if not any(v in more or value(self._slacks[v], more) for v in undecided):
                raise TooLargeError("some chances are too small for the solver to tell from 0")
            point.update(more)
        return [{h: point[x] for h, x in own.items() if point[x]} for own in self._model.shares]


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
        shares = _Game(ix).shares(widest=False)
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
        face = _smallest_face(ix, _Game(ix).shares(widest=True))
    return FaceSet(profile, face, "Counting the mixed popular set")
