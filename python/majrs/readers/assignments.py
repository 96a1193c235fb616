"""An assignment in a file: a table of agent and house, JSON, or just the houses in order."""

import re
from collections.abc import Hashable, Iterable

from ..model.errors import nearest
from ..model.files import PathLike
from ..model.profile import Profile
from ..model.text import printable
from . import names
from .notes import Notes, quote
from .side_tables import load_sheets
from .tables import vocabulary as terms
from .tables.cells import Row, Sheet
from .tables.detect import header_candidates
from .tables.table import headed


class _Lookup:
    """Finds a name as it was written out, or as a spreadsheet saved it again: 007 as 7."""

    def __init__(self, labels: Iterable[Hashable]) -> None:
        self.labels = tuple(labels)
        self._levels: list[dict[object, list[Hashable]]] = [{}, {}, {}]
        for label in self.labels:
            for text in {str(label), printable(label)}:
                for level, form in zip(self._levels, self._forms(text)):
                    level.setdefault(form, []).append(label)

    @staticmethod
    def _forms(text: str) -> tuple[object, ...]:
        numeric = re.fullmatch(r"\d{1,15}(\.\d+)?", text)
        return names.tidy(text), names.key(text), float(text) if numeric else text

    def find(self, cell: str) -> Hashable:
        # An apostrophe in front keeps a spreadsheet from running a name as a formula.
        for text in (cell[1:], cell) if re.match(r"'[=+\-@']", cell) else (cell,):
            for level, form in zip(self._levels, self._forms(text)):
                if len(found := set(level.get(form, ()))) == 1:
                    return found.pop()
        return None


def _columns(sheet: Sheet, agents: _Lookup, houses: _Lookup) -> tuple[int, int, list[Row]]:
    """The column of agents, that of houses, and the rows below any header."""
    for at in header_candidates(sheet):
        header = sheet.rows[at]
        who = headed(header, terms.AGENT, terms.EMAIL, terms.SERIAL)
        where = headed(header, terms.HOUSE, terms.MAYBE_HOUSE)
        if who and where:
            return who[0], where[0], sheet.rows[at + 1 :]
    first = sheet.rows[0]
    is_header = agents.find(first.at(0)) is None and houses.find(first.at(1)) is None
    return 0, 1, sheet.rows[is_header:]


def _in_order(sheet: Sheet, profile: Profile, agents: _Lookup) -> list[str] | None:
    """The houses, if the file has nothing else: in one row, one column or one word."""
    cells = [cell.strip("()") for row in sheet.rows for cell in row.cells]
    n = len(profile.agents)
    if len(cells) == 1 and len(cells[0]) == n:
        return list(cells[0])
    one_row = len(sheet.rows) == 1 and (n > 2 or agents.find(cells[0]) is None)
    return cells if len(cells) == n and (one_row or len(sheet.rows) == n) else None


def read_assignment(
    path: PathLike, profile: Profile, encoding: str | None = None
) -> tuple[dict[Hashable, Hashable], list[str]]:
    """Each agent's house, and warnings. Whether that is feasible is for the caller to check."""
    sheets, notes = load_sheets(path, encoding)
    sheet, agents, houses = sheets[0], _Lookup(profile.agents), _Lookup(profile.houses)
    if not sheet.rows:
        raise notes.fatal("", "the assignment is empty.")
    given: dict[Hashable, tuple[str, str]] = {}
    if ordered := _in_order(sheet, profile, agents):
        given = {a: (f"house {at}", h) for at, (a, h) in enumerate(zip(profile.agents, ordered), 1)}
    else:
        who, where, rows = _columns(sheet, agents, houses)
        if all(agents.find(row.at(who)) is None for row in rows):
            mend = "Give a table with the columns agent, house."
            raise notes.fatal("", f"found no agent of the profile. {mend}")
        for row in rows:
            agent, place = agents.find(row.at(who)), sheet.place(row)
            if agent is None:
                _unknown(notes, place, "agent", row.at(who), agents)
            elif given.setdefault(agent, (place, row.at(where)))[0] != place:
                notes.error(
                    f"{given[agent][0]} and {place}",
                    f"agent {quote(agent)} stands twice. Keep one.",
                )
    assignment: dict[Hashable, Hashable] = dict.fromkeys(profile.agents)
    for agent, (place, cell) in given.items():
        assignment[agent] = houses.find(cell)
        unplaced = names.is_blank(cell) or names.key(cell) in ("unplaced", "unassigned")
        if assignment[agent] is None and not unplaced:
            _unknown(notes, place, "house", cell, houses)
    notes.stop_on_errors()
    for agent in (agent for agent in profile.agents if agent not in given):
        notes.warn("an agent is missing, and counts as unplaced", quote(agent))
    return assignment, notes.warnings()


def _unknown(notes: Notes, place: str, what: str, cell: str, known: _Lookup) -> None:
    hint = nearest(cell, known.labels[:2_000])
    notes.error(place, f"the profile has no {what} {quote(cell)}.{hint} Correct the name.")
