"""Printing results and messages."""

import json
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from ..model.errors import MajrsError
from ..model.text import printable
from ..reports import terminal
from ..reports.blocks import Block


def say(message: str) -> None:
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"warning: {warning}")


@contextmanager
def printing() -> Iterator[None]:
    """Ends quietly when the reader of a pipe, such as `head`, has had enough."""
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise MajrsError(f"Cannot write the output: {error.strerror}.") from error


def show(result: Any, page: Iterable[Block] | str, as_json: bool) -> None:
    if as_json:
        page = json.dumps(result.to_dict()) + "\n"
    text = page if isinstance(page, str) else terminal.render(page)
    with printing():
        sys.stdout.write(text)
