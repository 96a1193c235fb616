"""A column for each house, with ranks in the cells. Or the same with a row for each house."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from .. import names
from ..draft import Draft, Entry, Ranking, Seats, by_rank
from ..notes import Notes, quote
from . import vocabulary as terms
from .cells import Row
from .choice_columns import position
from .table import UNLISTED_MARKS, Reading, Table, headed

_QUESTION = re.compile(r"(.*?) ?\[(.+)\]|(.+?) - (.+)")


def _ranking(table: Table, cells: Iterable[tuple[str, Row, int]], notes: Notes) -> Ranking:
    ranked = []
    for house, row, column in cells:
        if table.is_blank(cell := row.at(column)):
            continue
        if rank := table.rank(cell):
            ranked.append((rank, house))
        elif cell.casefold() in UNLISTED_MARKS:
            notes.warn("a cross was read as not ranked", table.sheet.place(row, column))
        else:
            message = f"{quote(cell)} is no rank. Write 1 for the best, 2, and so on, or nothing."
            notes.error(table.sheet.place(row, column), message)
    return by_rank(ranked)


def _declare(seats: Seats, house: str, capacity: str | None, place: str, notes: Notes) -> None:
    if not house or house in seats.capacities:
        notes.error(place, f"house {quote(house)} is unnamed, or stands twice. Name each once.")
    seats.capacities[house] = None if capacity is None else names.count(capacity)
    if capacity is not None and seats.capacities[house] is None:
        notes.error(place, f"the capacity is {quote(capacity)}. Give a whole number, 0 or more.")


def _agents_as_rows(table: Table, houses: dict[int, str], notes: Notes) -> Draft:
    labels = [at for at in range(len(table.header.cells)) if at not in houses]
    places = next(
        (r for r in table.body if any(terms.means(terms.CAPACITY, r.at(at)) for at in labels)), None
    )
    if places:
        table = replace(table, body=[row for row in table.body if row is not places])
        stems = {names.stem(house) for at, house in houses.items() if places.at(at)}
        odd = [at for at in houses if not places.at(at) and names.stem(houses[at]) not in stems]
        for at in odd if len(stems) == 1 and not table.chosen else ():
            notes.warn("a column without places was not read as a house", quote(houses[at]))
            houses = {other: house for other, house in houses.items() if other != at}
    seats = Seats()
    for at, house in houses.items():
        place = table.sheet.place(places or table.header, at)
        _declare(seats, house, places.at(at) if places else None, place, notes)

    def ranking(row: Row) -> Ranking:
        cells = row.cells
        filled = ((house, row, at) for at, house in houses.items() if at < len(cells) and cells[at])
        return _ranking(table, filled, notes)

    return replace(table.draft("rank grid", list(houses), ranking, notes), seats=seats)


def _houses_as_rows(table: Table, label: int, columns: list[int], notes: Notes) -> Draft:
    capacity, group = (headed(table.header, kind)[:1] for kind in (terms.CAPACITY, terms.GROUP))
    columns = [at for at in columns if at not in capacity + group]
    seats = Seats()
    rows = [row for _, row in table.agents([], notes)]
    for row in rows:
        house = row.at(label)
        _declare(
            seats, house, row.at(capacity[0]) if capacity else None, table.sheet.place(row), notes
        )
        if group and row.at(group[0]):
            seats.group_of[house] = row.at(group[0])
    entries = []
    for at in columns:
        ranking = _ranking(table, ((row.at(label), row, at) for row in rows), notes)
        entries.append(Entry(table.name(at), table.sheet.place(table.header, at), ranking))
    remarks = replace(
        table, header=Row(0, [c * (at != label) for at, c in enumerate(table.header.cells)])
    )
    return Draft(
        "rank grid with houses as rows",
        entries,
        "ignored",
        seats,
        remarks.remarks([label], columns + capacity + group),
    )


def _are_rankings(table: Table, lists: Iterable[Iterable[str]]) -> bool:
    """Whether each list holds 1, 2, ... up to some number, each once."""
    ranks = (sorted(filter(None, map(table.rank, cells))) for cells in lists)
    return all(own == list(range(1, len(own) + 1)) for own in ranks)


def _orientations(table: Table, label: int, columns: list[int]) -> list[str]:
    if table.options.layout:
        return [table.options.layout]
    known = table.options.known_houses
    across = any(names.key(table.name(at)) in known for at in columns)
    down = any(names.key(cell) in known for cell in table.values(label))
    if across == down:
        down = any(
            terms.means(kind, table.name(label)) for kind in (terms.HOUSE, terms.MAYBE_HOUSE)
        )
        across = (
            terms.is_agent_detail(table.name(label))
            and names.words(table.name(label)) != "name"
            and not down
        )
    if across == down:
        across = any(terms.means(terms.CAPACITY, cell) for cell in table.values(label))
        down = any(terms.means(terms.CAPACITY, cell) for cell in table.header.cells)
    if across == down:
        across = _are_rankings(table, (map(row.at, columns) for row in table.body))
        down = _are_rankings(table, map(table.values, columns))
    if names.words(table.name(label)) == "name" and not known:
        across, down = True, down and not across
    return ["grid", "house-rows"] if across == down else ["grid"] if across else ["house-rows"]


def _questions(table: Table, columns: list[int]) -> dict[str, dict[int, str]]:
    """The houses under each question, for headers such as `Rank [P1]` and `Rank them - P1`."""
    questions: dict[str, dict[int, str]] = {}
    for at in columns:
        if found := _QUESTION.fullmatch(table.name(at)):
            question, house = found.group(1, 2) if found[2] else found.group(3, 4)
            questions.setdefault(question, {})[at] = house.strip()
    # A dash may as well be part of the names, unless all that have one start alike.
    bracketed = all(table.name(at).endswith("]") for houses in questions.values() for at in houses)
    shared = {question: houses for question, houses in questions.items() if len(houses) > 1}
    if bracketed and (shared or len(columns) == 1):
        return shared or questions
    asked = any(
        re.search(r"rank|prefer|order|choice|\?", question.casefold()) for question in shared
    )
    return shared if asked else {}


def readings(table: Table) -> Iterator[Reading]:
    def may_be_house(at: int) -> bool:
        choice = position(table.name(at))
        return not terms.is_agent_detail(table.name(at)) and not (choice and choice[2])

    columns = [
        at
        for at in table.open_columns
        if may_be_house(at) or (table.chosen and table.options.layout)
    ]
    questions = {
        q: houses
        for q, houses in _questions(table, columns).items()
        if any(map(table.holds_ranks, houses))
    }
    for question, houses in questions.items():
        if any(map(table.values, houses)):
            read = partial(_agents_as_rows, table, houses)
            yield Reading("grid", f"the ranks are under `{question}`", list(houses), question, read)
    first = next((at for at in range(len(table.header.cells)) if table.values(at)), 0)
    numeric = [at for at in columns if table.holds_ranks(at)]
    if terms.means(terms.HOUSE, table.name(first)) and first in numeric:
        numeric.remove(first)
    # A column of text among columns of ranks is a house all the same, if it is named like them or
    # holds any rank, so that its cells are refused and not passed over.
    stems = {names.stem(table.name(at)) for at in numeric if table.values(at)}
    columns = [
        at
        for at in columns
        if at in numeric
        or (
            at != first
            and (names.stem(table.name(at)) in stems or any(map(table.rank, table.values(at))))
        )
    ]
    enough = sum(bool(table.values(at)) for at in numeric) > (
        len(columns) < 2 and not table.options.layout
    )
    if questions or not enough or 2 * len(numeric) < len(columns):
        return
    if all(table.name(at).isdigit() for at in columns) and not table.options.layout:
        known, cells = table.options.known_houses, (c for at in columns for c in table.values(at))
        named = {table.name(at) for at in columns}
        if not table.is_surely_headed or (known and not named <= known):
            return
        if any((table.rank(cell) or 0) > len(columns) for cell in cells):
            return
    label = next(
        (at for at in range(len(table.header.cells)) if at not in columns and table.values(at)),
        None,
    )
    for layout in ["grid"] if label is None else _orientations(table, label, columns):
        if layout == "grid":
            read = partial(_agents_as_rows, table, {at: table.name(at) for at in columns})
            yield Reading("grid", "columns are houses, and cells their ranks", columns, "", read)
        elif label is not None:
            read = partial(_houses_as_rows, table, label, columns)
            yield Reading("house-rows", "rows are houses, and cells their ranks", columns, "", read)
