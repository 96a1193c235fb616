"""Every command with its flags and help.

This is argparse because typer alone takes as long to start as a whole small report does.
"""

import textwrap
from argparse import ArgumentParser, BooleanOptionalAction, HelpFormatter, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

from .. import _core
from ..allocation.choice import CHOICES
from ..experiments.api import DEFAULT_RULES
from ..readers import LAYOUTS
from ..rules import RULES
from . import laboratory, profiles
from .common import say

_FILE = "the preferences, or - for standard input"


class _Formatter(HelpFormatter):
    """Never breaks a rule's name or a flag at its hyphen."""

    def _split_lines(self, text: str, width: int) -> list[str]:
        return textwrap.wrap(" ".join(text.split()), width, break_on_hyphens=False)

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        return "\n".join(self._split_lines(text, width))


class _Parser(ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings, allow_abbrev=False, formatter_class=_Formatter)

    def error(self, message: str) -> NoReturn:
        say(f"error: {message}. See `{self.prog} --help`.")
        raise SystemExit(2)


def _reading(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading the profile").add_argument
    add("--capacities", metavar="FILE", help="a table of house, capacity and optionally group")
    add("--capacity", metavar="K", type=int, help="give every house K seats")
    add("--groups", metavar="FILE", help="a table of group and limit, or PrefLib's .dat")
    add("--layout", metavar="NAME", help=f"where it cannot be told: {', '.join(LAYOUTS)}")
    add("--agent-column", metavar="NAME", help="the column of the agents' names")
    add("--columns", metavar="A,B", help="the columns of choices, by name, its start, or number")
    add("--sheet", metavar="NAME", help="the workbook's sheet")
    add("--encoding", metavar="NAME", help="the code page of a file that is not Unicode")
    add("--ignore-unknown", action="store_true", help="drop houses that the capacity table lacks")


def _report(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", nargs="?", help=f"{_FILE}; without it, a built-in example")
    add("--rules", metavar="A,B", help=f"only these, however long they take: {', '.join(RULES)}")
    add("--html", metavar="OUT", help="also write a self-contained web page")
    _reading(parser)


def _list(parser: ArgumentParser) -> None:
    parser.add_argument("rule", metavar="RULE", help=f"one of: {', '.join(RULES)}")
    parser.add_argument("file", metavar="FILE", help=_FILE)
    parser.add_argument("--limit", metavar="K", type=int, help="stop after K assignments")
    _reading(parser)


def _assign(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help=_FILE)
    rules = f"one of: {', '.join(CHOICES)} (default: %(default)s)"
    add("--rule", metavar="R", default="least-unpopular", help=rules)
    most = "whether the number placed comes first, for least-unpopular and rank-maximal"
    add("--place-most", action=BooleanOptionalAction, default=True, help=f"{most} (default: yes)")
    add("--seed", metavar="S", type=int, default=0, help="breaks ties (default: 0)")
    limit = "after this, return the best found so far (default: 10)"
    add("--time-limit", metavar="SEC", type=float, default=10.0, help=limit)
    add("--out", metavar="CSV", help="also write the assignment as CSV")
    add("--html", metavar="OUT", help="also write a self-contained web page")
    _reading(parser)


def _check(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help=_FILE)
    add("assignment", metavar="ASSIGNMENT", help="a table of agent and house, as assign writes")
    limit = "the time that the rules' memberships share (default: 5)"
    add("--time-limit", metavar="SEC", type=float, default=5.0, help=limit)
    _reading(parser)


def _running(parser: ArgumentParser) -> None:
    parser.add_argument("-n", type=int, required=True, help="the number of agents and of houses")
    add = parser.add_argument_group("sampling").add_argument
    add("--samples", metavar="K", type=int, help="draw K profiles instead of taking all")
    add("--seed", metavar="S", type=int, help="the seed of the samples (default: 0)")
    add("--culture", metavar="C", help="impartial (default), mallows:PHI or urn:ALPHA")
    add = parser.add_argument_group("long runs").add_argument
    add("--shard", metavar="I/K", help="do only part I of K, counted from 0")
    add("--out", metavar="FILE", help="keep a checkpoint and the result; the same command resumes")
    add("--threads", metavar="T", type=int, help="use T threads (default: one for each core)")
    add("--scheduler", metavar="ADDRESS", help="run on the workers of this Dask scheduler")


def _plot(parser: ArgumentParser) -> None:
    parser.add_argument("--plot", metavar="OUT", help="also draw the sizes as .png, .svg or .pdf")


def _census(parser: ArgumentParser) -> None:
    _running(parser)
    add = parser.add_argument
    rules = f"all, or any of: {', '.join(RULES)} (default: {', '.join(DEFAULT_RULES)})"
    add("--rules", metavar="A,B", default=DEFAULT_RULES, help=rules)
    weights = "how profiles count: sorted (the paper's way, and the default), classes or labelled"
    add("--weights", metavar="W", help=weights)
    add("--joint", action="store_true", help="also count the combinations of the rules' sizes")
    _plot(parser)


def _verify(parser: ArgumentParser) -> None:
    claims = "such as 'rank-maximal <= mckelvey', 'bordes == mckelvey' or 'size(popular) <= 4'"
    parser.add_argument("claim", metavar="CLAIM", help=claims)
    _running(parser)


def _merge(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", metavar="FILE", nargs="+", help="the files that --out wrote for the shards")
    add("--partial", action="store_true", help="accept missing and unfinished shards")
    add("--out", metavar="FILE", help="also write the result to a new file")
    _plot(parser)


def _reproduce(parser: ArgumentParser) -> None:
    out = "also write the data as CSV, and the three figures"
    parser.add_argument("--out", metavar="DIR", type=Path, help=out)


_COMMANDS: dict[str, tuple[Callable[[Namespace], int | None], Callable[[ArgumentParser], None]]] = {
    "report": (profiles.report, _report),
    "list": (profiles.list_members, _list),
    "assign": (profiles.assign, _assign),
    "check": (profiles.check, _check),
    "census": (laboratory.census, _census),
    "merge": (laboratory.merge, _merge),
    "verify": (laboratory.verify, _verify),
    "reproduce": (laboratory.reproduce, _reproduce),
}


def build_parser() -> ArgumentParser:
    parser = _Parser(
        prog="majrs",
        description="Majority rule for assignment problems. Try `majrs report`.",
        epilog="Exit status: 0 done, 1 a claim is false, 2 bad input or past a limit, "
        "130 interrupted.",
    )
    version = f"majrs {_core.__version__} ({_core.backends()[0]})"
    shown = "show the version and the vector back end"
    parser.add_argument("--version", action="version", version=version, help=shown)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, (command, add_arguments) in _COMMANDS.items():
        text = command.__doc__ or ""
        own = commands.add_parser(name, help=text.partition("\n")[0], description=text)
        own.set_defaults(command=command)
        add_arguments(own)
        own.add_argument("--json", action="store_true", help="print the result as JSON")
    return parser
