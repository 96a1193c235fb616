"""Many questions in one time limit: a short try for each, and then the rest for the slow ones."""

from collections.abc import Callable, Collection, Mapping
from time import monotonic
from typing import TypeVar

from ..model import limits
from ..model.errors import TooLargeError, UndecidedError

T = TypeVar("T")

BY_FLOWS = ("popular", "pareto", "rank-maximal", "generous")
"""The rules that find or test a member in polynomial time, so that waiting for them pays."""


def within_budget(
    tasks: Mapping[str, Callable[[], T]], seconds: float, favoured: Collection[str] = ()
) -> dict[str, T | TooLargeError]:
    """Each task's answer, or why there is none. The `favoured` go first, and may take it all."""
    deadline = monotonic() + seconds
    answers: dict[str, T | TooLargeError] = dict.fromkeys(tasks, UndecidedError("Time ran out."))
    for first_round in (True, False):
        waiting = [name for name, answer in answers.items() if isinstance(answer, UndecidedError)]
        for name in sorted(waiting, key=lambda name: name not in favoured):
            share = left = deadline - monotonic()
            if name not in favoured and len(waiting) > 1:
                share = min(left, seconds / 12) if first_round else 0.6 * left
            if share > 0:
                try:
                    with limits.within(share):
                        answers[name] = tasks[name]()
                except TooLargeError as error:
                    answers[name] = error
    return answers
