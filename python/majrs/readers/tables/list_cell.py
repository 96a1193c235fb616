"""A whole ranking in one cell, as Microsoft Forms writes it: `P2;P1;P3;`."""

import re
from collections.abc import Iterator
from functools import partial

from ..draft import Draft, Ranking, tie
from ..notes import Notes
from .cells import Row
from .table import Reading, Table
from .vocabulary import is_agent_detail

_SEPARATORS = (";", "|", " > ", ",")
_LIST = re.compile(r"choices|pref|rank|order|wishes", re.IGNORECASE)


def _read(table: Table, column: int, separator: str, notes: Notes) -> Draft:
    # Without quotes, a list in the last column runs on into the cells after it.
    last = column == len(table.header.cells) - 1 and bool(table.sheet.delimiter)

    def ranking(row: Row) -> Ranking:
        cells = row.cells[column:] if last else [row.at(column)]
        items = (item.strip() for cell in cells for item in cell.split(separator))
        return [tie(item.split(" = ")) for item in items if item]

    draft = table.draft("list in a cell", [column], ranking, notes, overflows=last)
    draft.remarks.append(f"lists from `{table.name(column)[:30]}`")
    return draft


def readings(table: Table) -> Iterator[Reading]:
    width = len(table.header.cells)
    for column in table.open_columns:
        name, cells = table.name(column), table.values(column)
        named = bool(table.chosen or _LIST.search(name))
        if not cells or (is_agent_detail(name) and not named) or len(table.chosen) > 1:
            continue
        # Prose has commas too, so those count only under a fitting header.
        separators = _SEPARATORS if named else _SEPARATORS[:-1]
        share = {s: sum(s in cell for cell in cells) / len(cells) for s in separators}
        separator = next((s for s in separators if share[s] > (0 if named else 0.49)), None)
        if separator == "," and re.search(r"\d|first|second|third|why|reason", name.casefold()):
            separator = "," if table.options.layout == "cell" else None
        runs_on = (
            named and column == width - 1 and any(len(row.cells) > width for row in table.body)
        )
        if separator or runs_on or (table.options.layout == "cell" and named):
            read = partial(_read, table, column, separator or ";")
            yield Reading("cell", f"the lists are in `{name}`", [column], name, read)
