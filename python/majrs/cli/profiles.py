"""The commands that read a profile."""

import json
import sys
from itertools import chain, islice
from time import monotonic
from typing import Annotated

import typer

from ..allocation import choice
from ..allocation.audit import Audit
from ..model.errors import ProfileError, choose, whole
from ..model.files import write_atomically
from ..model.limits import seconds
from ..model.profile import Profile
from ..model.text import json_label
from ..readers import Flags
from ..readers.assignments import read_assignment
from ..reports import html, spreadsheet, survey_page
from ..reports.allocation_page import allocation_page, alternatives, audit_page
from ..reports.survey import Survey
from ..rules import RULES, rule_names
from .common import Json, printing, read_profile, reads_profile, say, show, warn

_EXAMPLE = ("abcde", "abdce", "abced", "bcade", "cbeda")
_RULES = ", ".join(RULES)

File = Annotated[
    str, typer.Argument(metavar="FILE", help="The preferences, or - for standard input.")
]
Html = Annotated[
    str | None, typer.Option("--html", metavar="OUT", help="Also write a self-contained web page.")
]


@reads_profile
def report(
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="[FILE]",
            help="The preferences, or - for standard input. Without it, an example.",
        ),
    ] = None,
    rules: Annotated[
        str | None,
        typer.Option(metavar="A,B", help=f"Only these, however long they take: {_RULES}."),
    ] = None,
    page: Html = None,
    as_json: Json = False,
    *,
    flags: Flags,
) -> None:
    """Show what each rule chooses for a profile.

    Rules that would take long are skipped with the reason, unless --rules names them.
    """
    names = None if rules is None else rule_names(rules)
    if file is not None:
        profile = read_profile(file, flags, page)
    elif any(value not in (None, False) for value in flags.values()):
        raise ProfileError("The flags for reading need a FILE. Name one, or - for standard input.")
    else:
        profile = Profile(_EXAMPLE)
        say("No file was given, so this is a built-in example.")
    survey = Survey(profile, names)
    show(survey, survey_page.page(survey), as_json)
    if page:
        html.write_page(page, "Majority report", profile, survey_page.page(survey, pictures=True))


@reads_profile
def list_members(
    rule: Annotated[str, typer.Argument(metavar="RULE", help=f"One of: {_RULES}.")],
    file: File,
    limit: Annotated[
        int | None, typer.Option(metavar="K", help="Stop after K assignments.")
    ] = None,
    as_json: Json = False,
    *,
    flags: Flags,
) -> None:
    """Stream a rule's assignments as CSV.

    The header names the agents, and each row gives their houses.
    """
    function = RULES[choose("rule", rule, RULES)]
    most = None if limit is None else min(whole("The limit", limit), sys.maxsize)
    profile = read_profile(file, flags)
    members = (member.houses for member in islice(function(profile), most))
    with printing():
        if not as_json:
            spreadsheet.write_rows(sys.stdout, chain([profile.agents], members))
            return
        agents, warnings = list(map(json_label, profile.agents)), list(profile._warnings)
        head = {"format": 1, "rule": rule, "agents": agents, "warnings": warnings, "members": []}
        sys.stdout.write(json.dumps(head).removesuffix("]}"))
        for at, houses in enumerate(members):
            sys.stdout.write(",\n"[at == 0 :] + json.dumps(list(map(json_label, houses))))
        sys.stdout.write("]}\n")


@reads_profile
def assign(
    file: File,
    rule: Annotated[
        str, typer.Option(metavar="R", help=f"One of: {', '.join(choice.CHOICES)}.")
    ] = "least-unpopular",
    place_most: Annotated[
        bool,
        typer.Option(help="Put the number placed first, for least-unpopular and rank-maximal."),
    ] = True,
    seed: Annotated[
        int, typer.Option(metavar="S", help="Breaks ties. The order of rows never does.")
    ] = 0,
    time_limit: Annotated[
        float, typer.Option(metavar="SEC", help="After this, return the best found.")
    ] = 10.0,
    out: Annotated[
        str | None, typer.Option(metavar="CSV", help="Also write the assignment as CSV.")
    ] = None,
    page: Html = None,
    as_json: Json = False,
    *,
    flags: Flags,
) -> None:
    """Choose one assignment that is hard to outvote.

    By default it places as many agents as possible, then makes the worst vote against it as narrow
    as possible, then prefers better ranks.
    """
    choose("rule to assign by", rule, choice.CHOICES)
    profile = read_profile(file, flags, out, page)
    start = monotonic()
    result = choice.assign(profile, rule, place_most=place_most, seed=seed, time_limit=time_limit)
    if out:
        write_atomically(out, spreadsheet.to_bytes(result.rows()))
    results = [result]
    if page or not as_json:
        spare = time_limit - (monotonic() - start)
        results = alternatives(result, min(max(spare, time_limit / 20), 3))
    show(result, allocation_page(results), as_json)
    if page:
        html.write_page(page, "Allocation", profile, allocation_page(results, for_print=True))


@reads_profile
def check(
    file: File,
    assignment: Annotated[
        str,
        typer.Argument(
            metavar="ASSIGNMENT", help="A table of agent and house, as `assign --out` writes."
        ),
    ],
    time_limit: Annotated[
        float, typer.Option(metavar="SEC", help="The time for the rules' memberships.")
    ] = 5.0,
    as_json: Json = False,
    *,
    flags: Flags,
) -> None:
    """Audit an assignment.

    It shows trades that would hurt nobody, the strongest rival, and which rules choose it.
    """
    if file == assignment == "-":
        raise ProfileError("Only one of the two files can be standard input. Name the other.")
    profile = read_profile(file, flags)
    houses, warnings = read_assignment(assignment, profile, flags["encoding"])
    warn(warnings)
    audit = Audit(profile, houses, seconds(time_limit), warnings)
    show(audit, audit_page(audit), as_json)
