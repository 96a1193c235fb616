"""Many questions in one time limit: a short try for each, and then the rest for the slow ones."""

from collections.abc import Callable, Mapping
from time import monotonic
from typing import TypeVar

from ..model import limits
from ..model.errors import TooLargeError, UndecidedError

T = TypeVar("T")


def within_budget(
    tasks: Mapping[str, Callable[[], T]], seconds: float
) -> dict[str, T | TooLargeError]:
    """Each task's answer, or why there is none."""
    deadline = monotonic() + seconds
    answers: dict[str, T | TooLargeError] = dict.fromkeys(
        tasks, UndecidedError("No time was left.")
    )
    for first_round in (True, False):
        waiting = [name for name, answer in answers.items() if isinstance(answer, UndecidedError)]
        for at, name in enumerate(waiting):
            left = deadline - monotonic()
            share = min(left, seconds / 12) if first_round else left / min(len(waiting) - at, 3)
            if share > 0:
                try:
                    with limits.within(share):
                        answers[name] = tasks[name]()
                except TooLargeError as error:
                    answers[name] = error
    return answers
