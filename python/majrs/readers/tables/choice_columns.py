"""A column for each choice: `Student,1st choice,2nd choice`."""

import re
from collections.abc import Iterator
from functools import partial

from .. import names
from ..draft import Draft
from ..notes import Notes
from . import vocabulary as terms
from .table import Reading, Table

_ORDINAL = re.compile(rf"\b(?:(\d{{1,4}})(?:st|nd|rd|th)|({'|'.join(names.ORDINALS)}))\b")
_NUMBER = re.compile(r"(?<!\d)(\d{1,4})(?!.*\d)")
_CHOICE = re.compile(r"choice|pref|rank|wish|pick|priorit|wahl|wunsch|choix|keuze")
_ASIDE = re.compile(r"\b(reason|why|comment|motivation|explain|justif|name|language|year)")


def position(header: str) -> tuple[str, int, bool] | None:
    """A header's other words, its number, and whether it surely is a choice's."""
    text = names.words(header)
    ordinal = _ORDINAL.search(text)
    found = ordinal or _NUMBER.search(text)
    if not found or terms.is_agent_detail(header):
        return None
    # In `Rank [P1]` and `Rank them - Room 1`, the number belongs to a house.
    item = re.search(r"(?:\[| - )([^\[]+?)\]?$", header.casefold())
    if item and re.search(r"\d", item[1]) and not (names.rank(item[1]) or _CHOICE.search(item[1])):
        return None
    rest = (text[: found.start()] + text[found.end() :]).strip()
    number = int(found[1]) if found[1] else names.ORDINALS[found[2]]
    return rest, number, bool(ordinal or _CHOICE.search(rest)) and not _ASIDE.search(rest[:12])


def _read(table: Table, columns: list[int], notes: Notes) -> Draft:
    return table.draft(
        "choice columns", columns, lambda row: list(filter(None, map(row.at, columns))), notes
    )


def _families(table: Table) -> list[tuple[bool, dict[int, int]]]:
    """Whether each run of numbered columns surely holds choices, and its columns by number."""
    families: dict[str, tuple[bool, dict[int, int]]] = {}
    for column in table.open_columns:
        if found := position(table.name(column)):
            rest, number, sure = found
            while number in families.setdefault(rest, (sure, {}))[1]:
                rest += "+"
            families[rest][1][number] = column
    sure_ones = [columns for sure, columns in families.values() if sure]
    merged = {number: column for columns in sure_ones for number, column in columns.items()}
    if sure_ones and len(merged) == sum(map(len, sure_ones)):
        return [(True, merged)]
    return [(True, columns) for columns in sure_ones] or list(families.values())


def _holds_houses(table: Table, columns: list[int]) -> bool:
    """For columns such as `P1` or `2`, which could as well be houses with ranks below them."""
    cells = {cell for column in columns for cell in table.values(column)}
    numeric = all(map(table.holds_ranks, columns))
    if not table.is_surely_headed and (numeric or not all(map(str.isdigit, table.header.cells))):
        return False
    if numeric and (
        any(terms.means(terms.HOUSE, name) for name in table.header.cells)
        or any(terms.means(terms.CAPACITY, row.first) for row in table.body[:2] + table.body[-1:])
    ):
        return False
    if table.options.known_houses and numeric:
        return 2 * sum(names.key(cell) in table.options.known_houses for cell in cells) > len(cells)
    if numeric and any(not table.name(column).isdigit() for column in columns):
        return any((table.rank(cell) or 0) > len(columns) for cell in cells) and all(
            map(str.isdigit, cells)
        )
    # Where the "header" turns up again below, it is an agent's list.
    return numeric or not cells & {table.name(column) for column in columns}


def readings(table: Table) -> Iterator[Reading]:
    insisted = table.options.layout == "choices"
    for sure, numbered in _families(table):
        columns = [numbered[number] for number in sorted(numbered)]
        consecutive = sorted(numbered) in ([*range(s, s + len(columns))] for s in (0, 1))
        if table.chosen and len(columns) < len(table.chosen):
            continue
        if sure or (
            consecutive and len(columns) > 1 and (insisted or _holds_houses(table, columns))
        ):
            listed = ",".join(map(table.name, columns))
            description = f"the choices are in `{table.name(columns[0])}` and the like"
            yield Reading("choices", description, columns, listed, partial(_read, table, columns))


def as_named(table: Table) -> Iterator[Reading]:
    """Columns with any headers, in order, where the user's flags ask for that."""
    others = [at for at in table.open_columns if not terms.is_agent_detail(table.name(at))]
    if columns := table.chosen or others * (table.options.layout == "choices"):
        yield Reading("choices", "", columns, "", partial(_read, table, columns))
