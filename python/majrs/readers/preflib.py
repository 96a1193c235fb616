"""PrefLib's .soc, .soi, .toc, .toi and .cat, in the current format and the one before 2022."""

import re
from collections.abc import Hashable

from .draft import Draft, Entry, Ranking, Seats, houses_in, tie
from .names import tidy
from .notes import MAX_AGENTS, MAX_ENTRIES, MAX_HOUSES, Notes, Options, quote
from .source import content_lines

SUFFIXES = (".soc", ".soi", ".toc", ".toi", ".cat")

_HEADER = re.compile(
    r"^ *# *(ALTERNATIVE NAME|NUMBER ALTERNATIVES|NUMBER VOTERS) *(\d{0,9}) *:(.*)", re.M
)
_ORDER = re.compile(r"(?:\d+|\{(?:\d+(?:,\d+)*)?\})(?:,(?:\d+|\{(?:\d+(?:,\d+)*)?\}))*")
Lines = list[tuple[str, str]]


def _legacy_names(lines: Lines) -> dict[str, str] | None:
    if not lines or not re.fullmatch(r"\d{1,6}", lines[0][1]) or len(lines) < int(lines[0][1]) + 2:
        return None
    size = int(lines[0][1])
    names = [re.fullmatch(r"(\d+) *,(.*)", line) for _, line in lines[1 : size + 1]]
    if not all(names) or not re.fullmatch(r"\d+ *, *\d+ *, *\d+", lines[size + 1][1]):
        return None
    return {name[1]: name[2] for name in names if name}


def recognises(text: str) -> bool:
    first = text.lstrip().partition("\n")[0].strip()
    return bool(_HEADER.search(text[:10_000])) or (
        first.isdigit() and bool(_legacy_names(content_lines(text)))
    )


def _header(text: str, notes: Notes) -> tuple[dict[str, str], str, Lines]:
    """The names by id, the declared number of voters, and the lines of orders."""
    lines = content_lines(text)
    if names := _legacy_names(lines):
        start = int(lines[0][1]) + 1
        orders = [(place, line.replace(",", ":", 1)) for place, line in lines[start + 1 :]]
        return names, lines[start][1].split(",")[1].strip(), orders
    fields = _HEADER.findall(text)
    names = {number: name for field, number, name in fields if field == "ALTERNATIVE NAME"}
    counts = {field: value.strip() for field, _, value in fields}
    if not names and re.fullmatch(r"\d{1,18}", size := counts.get("NUMBER ALTERNATIVES", "")):
        notes.at_most(int(size), MAX_HOUSES, "houses")
        first = 0 if any(re.search(r"[:,{ ]0\b", line) for _, line in lines) else 1
        names = {str(number): "" for number in range(first, first + int(size))}
    return names, counts.get("NUMBER VOTERS", ""), lines


def _ranking(order: str) -> Ranking | None:
    if "{" not in order:
        plain = order.split(",") if order else []
        return plain if not order or (all(plain) and order.replace(",", "").isdigit()) else None
    if not _ORDER.fullmatch(order):
        return None
    tiers = (re.findall(r"\d+", tier) for tier in re.findall(r"\{[^}]*\}|\d+", order))
    return [tie(tier) for tier in tiers if tier]


def read(text: str, options: Options, notes: Notes) -> Draft:
    declared, voters, lines = _header(text, notes)
    names: dict[str, Hashable] = {}
    taken: set[str] = set()
    for number, name in declared.items():
        name = tidy(name) or number
        if name in taken:
            notes.warn("two houses have one name, so the later got its id added", quote(name))
            name = f"{name} ({number})"
        taken.add(name)
        names[number] = name
    entries: list[Entry] = []
    size = 0
    for place, line in lines:
        times, colon, order = (part.strip() for part in line.partition(":"))
        ranking = _ranking(re.sub(r" *([,{}]) *", r"\1", order) if " " in order else order)
        if not (colon and times.isascii() and times.isdigit()) or ranking is None:
            notes.error(place, f"{quote(line)} is no PrefLib order. Write it as: 13: 1,{{4,3}},2")
            continue
        count = int(times) if len(times) < 20 else MAX_AGENTS + 1
        size += count * (order.count(",") + 1)
        notes.at_most(len(entries) + count, MAX_AGENTS, "agents")
        notes.at_most(size, MAX_ENTRIES, "ranked houses")
        try:
            if names and "{" not in order:
                ranking = list(map(names.__getitem__, ranking))
            elif names:
                ranking = [tie(map(names.__getitem__, houses_in([item]))) for item in ranking]
        except KeyError as error:
            notes.error(place, f"alternative {error} is not in the header. Correct it, or add it.")
        entries += [Entry(len(entries) + at, place, ranking) for at in range(1, count + 1)]
    notes.stop_on_errors()
    if voters and voters != str(len(entries)):
        notes.warn(f"the header counts {voters:.20} voters, but the file holds {len(entries)}")
    return Draft("PrefLib", entries, seats=Seats(dict.fromkeys(names.values())))
