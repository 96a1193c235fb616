"""What several commands share: the flags for reading a profile, and printing a result."""

import functools
import inspect
import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from ..model.errors import MajrsError
from ..model.files import check_writable
from ..model.profile import Profile
from ..model.text import printable
from ..readers import LAYOUTS, Flags, load
from ..reports import terminal
from ..reports.blocks import Block

Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]

_READING: dict[str, tuple[Any, str | None, str]] = {
    "capacities": (str | None, "FILE", "A table of house, capacity and optionally group."),
    "capacity": (int | None, "K", "Give every house K seats."),
    "groups": (str | None, "FILE", "A table of group and limit, or PrefLib's .dat."),
    "layout": (str | None, "NAME", f"How the file is laid out: {', '.join(LAYOUTS)}."),
    "agent_column": (str | None, "NAME", "The column of the agents' names."),
    "columns": (
        str | None,
        "A,B",
        "The columns of the preferences: names, starts of names, or numbers.",
    ),
    "sheet": (str | None, "NAME", "The workbook's sheet."),
    "encoding": (
        str | None,
        "NAME",
        "The code page of a file that is not Unicode, such as cp1251.",
    ),
    "ignore_unknown": (bool, None, "Drop houses that the capacity table lacks."),
}


def reads_profile(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the flags for reading, which reach it together as `flags`."""

    @functools.wraps(command)
    def with_flags(**arguments: Any) -> None:
        flags = {name: arguments.pop(name) for name in _READING}
        command(flags=flags, **arguments)

    parameters = [p for p in inspect.signature(command).parameters.values() if p.name != "flags"]
    for name, (kind, metavar, text) in _READING.items():
        option = typer.Option(f"--{name.replace('_', '-')}", metavar=metavar, help=text)
        default = False if kind is bool else None
        parameters.append(
            inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                default=default,
                annotation=Annotated[kind, option],
            )
        )
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags


def say(message: str) -> None:
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"warning: {warning}")


def read_profile(path: str, flags: Flags, *outputs: str | None) -> Profile:
    """Reads the profile and says how, after making sure that the `outputs` can be written."""
    inputs = [p for p in (path, flags["capacities"], flags["groups"]) if isinstance(p, str)]
    for output in filter(None, outputs):
        check_writable(output)
        if os.path.realpath(output) in map(os.path.realpath, inputs):
            raise MajrsError(f"{output} is also an input, and would be lost. Name another file.")
    profile = load(path, **flags)
    say(f"Read as {profile._origin}.")
    warn(profile._warnings)
    return profile


@contextmanager
def printing() -> Iterator[None]:
    """Ends quietly when the reader of a pipe, such as `head`, has had enough."""
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def show(result: Any, page: Iterable[Block] | str, as_json: bool) -> None:
    text = (
        json.dumps(result.to_dict()) + "\n"
        if as_json
        else page
        if isinstance(page, str)
        else terminal.render(page)
    )
    with printing():
        sys.stdout.write(text)
