"""Cuts units into blocks that take about the same time, however slow a unit turns out to be."""

from collections.abc import Generator
from time import monotonic

from .job import Job, Tally

Tallies = Generator[tuple[range, Tally], None, None]
"""Blocks in order, each with its tally."""


def timed(job: Job, block: range, threads: int | None) -> tuple[Tally, float]:
    start = monotonic()
    return job.evaluate(block.start, block.stop, threads), monotonic() - start


class Blocks:
    def __init__(self, units: range, seconds: float) -> None:
        self._rest, self._seconds, self._size = units, seconds, 32

    def next(self) -> range:
        """The next block, which is empty at the end."""
        block, self._rest = self._rest[: self._size], self._rest[self._size :]
        return block

    def record(self, block: range, seconds: float) -> None:
        self._size = max(int(len(block) * min(self._seconds / max(seconds, 1e-6), 32)), 8)
