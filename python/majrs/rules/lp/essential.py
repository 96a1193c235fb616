"""The largest optimal support of a symmetric game that is too large for the core's pivoting."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .exact import Point, certify, value
from .program import Program

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


def largest_support(size: int, payoffs: bytes) -> list[bool]:
    """Which strategies some optimal lottery uses.

    By Tucker's theorem some optimal lottery strictly beats every strategy that it does not use, and
    no optimal lottery can use those. Such a lottery, checked exactly, proves the support.
    """
    import numpy as np

    game = np.frombuffer(payoffs, np.int32).reshape(size, size)

    def against(rival: int, among: NDArray[np.intp]) -> dict[int, int]:
        column = game[among, rival]
        return dict(zip(np.flatnonzero(column).tolist(), column[column != 0].tolist()))

    # Supports are small, so the strongest play first, and others join when they are not beaten.
    players = np.argsort(-game.sum(axis=1), kind="stable")[:100]
    while True:
        program = Program()
        weights = [program.variable() for _ in players]
        for at, rival in enumerate(players):
            program.require(terms := against(rival, players), 0)
            program.require({**terms, at: 1}, 1)
        lottery = np.array(program.optimum(dict.fromkeys(weights, 1)))
        slacks = lottery @ game[players]
        outside = np.setdiff1d(np.flatnonzero(slacks < 1e-3), players)
        if not outside.size:
            break
        joining = outside[np.argsort(slacks[outside], kind="stable")]
        players = np.concatenate([players, joining[: max(50, len(players) // 2)]])

    used = lottery > slacks[players]
    support = np.zeros(size, bool)
    support[players[used]] = True

    def beats_the_rest(point: Point) -> bool:
        rest = np.flatnonzero(~support).tolist()
        return all(value(against(rival, players[used]), point) > 0 for rival in rest)

    ties = [against(rival, players[used]) for rival in players[used]]
    certify(dict(enumerate(lottery[used].tolist())), ties, beats_the_rest)
    return [bool(flag) for flag in support]
