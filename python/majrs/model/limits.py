"""Time limits and progress bars. The core calls `poll` while it works, and so do Python loops."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import TYPE_CHECKING, Self

from .errors import ProfileError, TooLargeError, UndecidedError

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 0.4
_deadline: ContextVar[tuple[float, float]] = ContextVar("deadline", default=(math.inf, math.inf))
_shown: ContextVar[Work | None] = ContextVar("shown", default=None)


def seconds(limit: object) -> float:
    """A time limit as given by a user, where None is no limit."""
    if limit is None:
        return math.inf
    if isinstance(limit, (int, float)) and limit >= 0:
        return limit
    raise ProfileError(f"The time limit is {limit!r}. Give a number of seconds, 0 or more.")


@contextmanager
def within(limit: float) -> Iterator[None]:
    """Work inside raises `UndecidedError` after `limit` seconds, or at an outer, earlier limit."""
    token = _deadline.set(min(_deadline.get(), (monotonic() + limit, limit)))
    try:
        yield
    finally:
        _deadline.reset(token)


def remaining() -> float:
    return _deadline.get()[0] - monotonic()


def out_of_time() -> UndecidedError:
    return UndecidedError(f"Undecided within the time limit of {_deadline.get()[1]:.3g} s.")


def poll(done: int = 0, total: int = 0) -> None:
    """Enforces the time limit, and shows that `done` of `total` steps are done, if known."""
    if remaining() <= 0:
        raise out_of_time()
    if (work := _shown.get()) is not None:
        work.show(done / total if total else None)


class Work:
    """A step that may be long. The outermost one draws a bar, if standard error is a terminal.

    A limit that the core meets inside is reworded to name the `label` and what works `otherwise`.
    """

    __slots__ = ("_bar", "_label", "_otherwise", "_start", "_token", "span")

    def __init__(self, label: str, otherwise: str = "") -> None:
        self._label, self._otherwise = label, otherwise
        self._bar: Progress | None = None
        self.span: tuple[float, float] | None = None
        """The part of the bar that the present step fills, for work in several steps."""

    def __enter__(self) -> Self:
        self._start = monotonic()
        self._token = _shown.set(_shown.get() or self)
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        _shown.reset(self._token)
        if self._bar is not None:
            self._bar.stop()
        # The core's limits are clauses. Anything that ends in a full stop is already worded.
        if isinstance(error, TooLargeError) and not str(error).endswith("."):
            message = f"{self._label} is out of reach: {error}. {self._otherwise}"
            raise TooLargeError(message.strip()) from None

    def show(self, fraction: float | None) -> None:
        if self.span is not None:
            fraction = self.span[0] + (fraction or 0) * (self.span[1] - self.span[0])
        if self._bar is None:
            if monotonic() - self._start < _QUIET_SECONDS or not (
                sys.stderr and sys.stderr.isatty()
            ):
                return
            from rich.console import Console
            from rich.progress import Progress

            self._bar = Progress(
                console=Console(stderr=True), transient=True, redirect_stdout=False
            )
            self._bar.add_task(self._label, total=None)
            self._bar.start()
        if fraction is not None:
            self._bar.update(self._bar.task_ids[0], total=1, completed=fraction)
