"""JSON: an object from agent to list, or a list of lists. An inner list is a tie."""

import json
import re
from typing import Any

from .draft import Draft, Entry, tie
from .names import tidy
from .notes import MAX_AGENTS, Notes, Options, quote

_EXAMPLE = '{"Ann": ["a", ["b", "c"]], "Bo": ["b"]}'


class Pairs(list[tuple[str, Any]]):
    """An object, in which a repeated key is not lost."""


def recognises(text: str) -> bool:
    return bool(
        re.match(r'\s*(//|\{\s*("[^"]*"\s*:|\}\s*$)|\[\s*([\["{]|\]\s*$|\d+\s*[,\]]))', text)
    )


def load(text: str, notes: Notes) -> Any:
    try:
        return json.loads(text, object_pairs_hook=Pairs, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as error:
        message = f"not valid JSON ({error.msg}). It has double quotes, no comments, no last comma."
        raise notes.fatal(f"line {error.lineno}, column {error.colno}", message) from None
    except (RecursionError, ValueError):
        raise notes.fatal("", f"the JSON is too deep or too long. Write it as {_EXAMPLE}") from None


def read(text: str, options: Options, notes: Notes) -> Draft:
    data = load(text, notes)
    if isinstance(data, Pairs) and isinstance(found := dict(data).get("counterexample"), Pairs):
        data = dict(found).get("profile")
    if not isinstance(data, list):
        raise notes.fatal("", f"found {quote(data)} and no rankings. Write them as {_EXAMPLE}")
    notes.at_most(len(data), MAX_AGENTS, "agents")
    rows = [(tidy(a), row) for a, row in data] if isinstance(data, Pairs) else enumerate(data, 1)
    entries = []
    for at, (agent, row) in enumerate(rows, 1):
        place = f"entry {at}"
        items = [] if row is None else row
        if type(items) is list and set(map(type, items)) <= {str, int}:
            entries.append(Entry(agent, place, items))
            continue
        tiers = [i if type(i) is list else [i] for i in items] if type(items) is list else [[[]]]
        if all(type(house) in (str, int) or house is None for tier in tiers for house in tier):
            tiers = [[house for house in tier if house is not None] for tier in tiers]
            entries.append(Entry(agent, place, [tie(tier) for tier in tiers if tier]))
        else:
            notes.error(place, f"agent {quote(agent)} has no list of houses. Write {_EXAMPLE}")
    notes.stop_on_errors()
    return Draft("JSON", entries)
