"""The `majrs` command. Results go to standard output, and all else to standard error."""

import logging
import sys
from typing import Annotated

import typer

from .. import _core
from ..model.errors import MajrsError
from . import laboratory, profiles
from .common import say

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(profiles.report)
app.command("list")(profiles.list_members)
app.command()(profiles.assign)
app.command()(profiles.check)
app.command()(laboratory.census)
app.command()(laboratory.merge)
app.command()(laboratory.verify)
app.command()(laboratory.reproduce)


def _version(wanted: bool) -> None:
    if wanted:
        print(f"majrs {_core.__version__} ({_core.backends()[0]})")
        raise typer.Exit


@app.callback()
def _majrs(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_version, help="Show the version and vector back end."),
    ] = False,
) -> None:
    """Majority rule for assignment problems. Try `majrs report`.

    Exit status: 0 done, 1 a claim is false, 2 bad input or past a limit, 130 interrupted.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    log = logging.getLogger("majrs")
    log.setLevel(logging.INFO)
    log.addHandler(logging.StreamHandler())
    try:
        app(prog_name="majrs")
    except MajrsError as error:
        say(f"error: {error}")
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
