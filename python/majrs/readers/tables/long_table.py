"""A row for each pair of agent and house: `student,project,rank`."""

from collections.abc import Hashable, Iterator
from functools import partial

from .. import names
from ..draft import Draft, Entry, by_rank
from ..notes import Notes, quote
from . import vocabulary as terms
from .table import Reading, Table


def _read(table: Table, who: list[int], house: int, rank: int, notes: Notes) -> Draft:
    lists: dict[str, tuple[Hashable, str, list[tuple[int, str]]]] = {}
    for agent, row in table.agents(who, notes):
        *_, ranked = lists.setdefault(names.key(agent), (agent, table.sheet.place(row), []))
        number = table.rank(row.at(rank))
        if number is not None:
            ranked.append((number, row.at(house)))
        elif not table.is_blank(row.at(rank)):
            message = f"{quote(row.at(rank))} is no rank. Write 1 for the best, 2, and so on."
            notes.error(table.sheet.place(row, rank), message)
        elif not table.is_blank(row.at(house)):
            notes.warn("a house without a rank was left out", table.sheet.place(row))
    entries = [Entry(agent, place, by_rank(ranked)) for agent, place, ranked in lists.values()]
    return Draft("long table", entries, "ignored", remarks=table.remarks(who, [house, rank]))


def readings(table: Table) -> Iterator[Reading]:
    columns = table.open_columns
    ranks = [
        at for at in columns if terms.means(terms.RANK, table.name(at)) and table.holds_ranks(at)
    ]
    ranks = [at for at in ranks if table.values(at)]
    houses = [at for at in columns if terms.means(terms.HOUSE, table.name(at))]
    if not houses:
        if len(ranks) == 2:
            ranks = [at for at in ranks if not terms.means(terms.MAYBE_HOUSE, table.name(at))]
        houses = [at for at in columns if terms.means(terms.MAYBE_HOUSE, table.name(at))]
    pairs = [(house, rank) for rank in ranks for house in houses[:1] if house != rank]
    if not pairs and len(table.chosen) == 2 and not table.holds_ranks(columns[0]):
        pairs = [(columns[0], columns[1])] * table.holds_ranks(columns[1])
    if not pairs and table.options.layout == "long" and len(columns) in (2, 3):
        pairs = [(columns[-2], columns[-1])]
    for house, rank in pairs:
        others = [at for at in range(len(table.header.cells)) if at not in (house, rank)]
        if who := table.agent_columns([house, rank]) or others[:1]:
            flag = f"{table.name(house)},{table.name(rank)}"
            description = f"each row gives a `{table.name(house)}` its `{table.name(rank)}`"
            yield Reading(
                "long", description, [house, rank], flag, partial(_read, table, who, house, rank)
            )
