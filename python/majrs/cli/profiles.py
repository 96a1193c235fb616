"""The commands that read a profile."""

import json
import os
import sys
from argparse import Namespace
from itertools import chain, islice
from time import monotonic
from typing import Any

from ..allocation import choice
from ..allocation.audit import Audit
from ..model.errors import MajrsError, ProfileError, choose, whole
from ..model.files import check_writable, write_atomically
from ..model.limits import seconds
from ..model.profile import Profile
from ..model.text import json_label
from ..readers import Flags, load
from ..readers.assignments import read_assignment
from ..reports import html, spreadsheet, survey_page
from ..reports.allocation_page import allocation_page, alternatives, audit_page
from ..reports.survey import Survey
from ..rules import RULES, rule_names
from .common import printing, say, show, warn

_EXAMPLE = ("abcde", "abdce", "abced", "bcade", "cbeda")


def _flags(options: Namespace) -> Any:
    given = {name: getattr(options, name) for name in Flags.__annotations__}
    return {
        name: value for name, value in given.items() if value is not None and value is not False
    }


def _read(options: Namespace, *outputs: str | None) -> Profile:
    """Reads the profile and says how, after making sure that the `outputs` can be written."""
    inputs = filter(None, (options.file, options.capacities, options.groups))
    taken = set(map(os.path.realpath, inputs))
    for output in filter(None, outputs):
        check_writable(output)
        if os.path.realpath(output) in taken:
            raise MajrsError(f"{output} is named twice, and would be lost. Name another file.")
        taken.add(os.path.realpath(output))
    profile = load(options.file, **_flags(options))
    say(f"Read as {profile._origin}.")
    warn(profile._warnings)
    return profile


def report(options: Namespace) -> None:
    """Show what each rule chooses for a profile.

    Rules that would take long are skipped with the reason, unless --rules names them.
    """
    names = None if options.rules is None else rule_names(options.rules)
    start = monotonic()
    if options.file is not None:
        profile = _read(options, options.html)
    elif _flags(options):
        raise ProfileError("The flags for reading need a FILE. Name one, or - for standard input.")
    else:
        profile = Profile(_EXAMPLE)
        say("No file was given, so this is a built-in example.")
    survey = Survey(profile, names, monotonic() - start)
    show(survey, survey_page.page(survey), options.json)
    if options.html:
        page = survey_page.page(survey, pictures=True)
        html.write_page(options.html, "Majority report", profile, page)


def list_members(options: Namespace) -> None:
    """Stream a rule's assignments as CSV.

    The header names the agents, and each row gives their houses.
    """
    rule = RULES[choose("rule", options.rule, RULES)]
    most = None if options.limit is None else min(whole("The limit", options.limit), sys.maxsize)
    profile = _read(options)
    members = (member.houses for member in islice(rule(profile), most))
    with printing():
        if not options.json:
            spreadsheet.write_rows(sys.stdout, chain([profile.agents], members))
            return
        agents, warnings = list(map(json_label, profile.agents)), list(profile._warnings)
        head = {"format": 1, "rule": options.rule, "agents": agents, "warnings": warnings}
        sys.stdout.write(json.dumps({**head, "members": []}).removesuffix("]}"))
        for at, houses in enumerate(members):
            sys.stdout.write(("," if at else "") + "\n" + json.dumps(list(map(json_label, houses))))
        sys.stdout.write("]}\n")


def assign(options: Namespace) -> None:
    """Choose one assignment that is hard to outvote.

    By default it places as many agents as possible, then makes the worst vote against it as narrow
    as possible, then prefers better ranks. The order of the rows never matters.
    """
    rule, limit = choose("allocation rule", options.rule, choice.CHOICES), options.time_limit
    profile = _read(options, options.out, options.html)
    start = monotonic()
    result = choice.assign(
        profile, rule, place_most=options.place_most, seed=options.seed, time_limit=limit
    )
    if options.out:
        write_atomically(options.out, spreadsheet.to_bytes(result.rows()))
    results = [result]
    if options.html or not options.json:
        spare = limit - (monotonic() - start)
        results = alternatives(result, min(max(spare, limit / 20), 3))
    show(result, allocation_page(results), options.json)
    if options.html:
        page = allocation_page(results, for_print=True)
        html.write_page(options.html, "Allocation", profile, page)


def check(options: Namespace) -> None:
    """Audit an assignment.

    It shows trades that would hurt nobody, the strongest rival, and which rules choose it.
    """
    if options.file == options.assignment == "-":
        raise ProfileError("Only one of the two files can be standard input. Name the other.")
    profile = _read(options)
    houses, warnings = read_assignment(options.assignment, profile, options.encoding)
    warn(warnings)
    audit = Audit(profile, houses, seconds(options.time_limit), warnings)
    show(audit, audit_page(audit), options.json)
