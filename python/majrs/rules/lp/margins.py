"""The integer program of least unpopularity."""

import math
from collections.abc import Sequence

from ... import _core
from ...model.assignment import Code
from ...model.indexing import Indexed
from .duality import NO_HOUSE, Duality
from .program import Terms


class MarginProgram:
    """The assignments of a face, each with a dual that bounds its unpopularity."""

    def __init__(self, ix: Indexed, face: _core.Face, placed: int | None = None) -> None:
        self._ix = ix
        self._model = model = Duality(ix, face.options(), integer=True)
        for shares in model.shares:
            model.program.require(dict.fromkeys(shares.values(), 1), 1, 1)
        for bound, load in model.loads.items():
            model.program.require(load, most=ix.seats[bound])
        for reply in model.replies.values():
            model.program.require(reply, 0)
        if placed is not None:
            self.fix_count(NO_HOUSE, len(ix.agents) - placed)

    def _at(self, rank: float, sign: int = 1) -> Terms:
        return {share: sign for share, own in self._model.ranks.items() if own == rank}

    def fix_count(self, rank: float, count: int) -> None:
        """Requires exactly `count` agents at a rank, which may be `NO_HOUSE`."""
        self._model.program.require(self._at(rank), count, count)

    def bound_margin(self, most: int) -> None:
        self._model.program.require(self._model.cost, most=len(self._ix.agents) + most)

    def exclude(self, code: Code) -> None:
        chosen = (shares[house] for shares, house in zip(self._model.shares, code))
        self._model.program.require(dict.fromkeys(chosen, 1), most=len(code) - 1)

    def _point(self, code: Code) -> Sequence[float]:
        model = self._model
        point = [0] * len(model.program.upper)
        for shares, house in zip(model.shares, code):
            point[shares[house]] = 1
        prices = self._ix.core.prices(code)
        for bound, variable in model.prices.items():
            point[variable] = prices[bound]
        for (agent, _), reply in model.replies.items():
            slack = sum(factor * point[variable] for variable, factor in reply.items())
            point[model.surpluses[agent]] -= min(slack, 0)
        return point

    def _solve(self, objective: Terms, start: Code | None) -> tuple[Code | None, bool, float]:
        point = None if start is None else self._point(start)
        values, finished, bound = self._model.program.minimise(objective, point)
        if values is None:
            return None, finished, bound
        code = [max(shares, key=lambda h: values[shares[h]]) for shares in self._model.shares]
        return code, finished, bound

    def least_margin(self, start: Code) -> tuple[Code, int]:
        """The best assignment found in time, and a lower bound on the margin of any."""
        code, _, bound = self._solve(self._model.cost, start)
        return code or start, math.ceil(max(bound - len(start), 0) - 1e-4)

    def best_count(self, rank: float, start: Code) -> tuple[Code, bool]:
        """Most agents at a rank, or fewest at `NO_HOUSE`, and whether that was proven in time."""
        code, finished, _ = self._solve(self._at(rank, 1 if rank == NO_HOUSE else -1), start)
        return code or start, finished and code is not None

    def any(self) -> tuple[Code | None, bool]:
        """Some assignment that meets all requirements, and whether the search ended in time."""
        return self._solve({}, None)[:2]
