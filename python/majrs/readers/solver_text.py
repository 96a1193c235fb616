"""The instance files of matching solvers: counts, then lines for agents, houses and lecturers."""

import re

from .draft import Draft, Entry, Seats, tie
from .notes import MAX_AGENTS, Notes, Options, quote
from .source import content_lines

_COUNTS = re.compile(r"\d{1,18}\s+\d{1,18}(\s+\d{1,18})?")


def recognises(text: str) -> bool:
    if not _COUNTS.fullmatch(text.lstrip().partition("\n")[0].strip()):
        return False
    lines = [line for _, line in content_lines(text)]
    agents = int(lines[0].split()[0])
    ids = [re.split(r"[:\s]", line, maxsplit=1)[0] for line in lines[1 : agents + 2]]
    expected = [str(at % max(agents, 1) + 1) for at in range(len(ids))]
    permutations = len({frozenset(line.split()) for line in lines}) == 1
    return len(ids) > 1 and ids == expected and not permutations


def read(text: str, options: Options, notes: Notes) -> Draft:
    lines = content_lines(text)
    if not lines or not _COUNTS.fullmatch(lines[0][1]):
        raise notes.fatal("line 1", "expected the numbers of agents, houses and any lecturers.")
    agents, houses, groups = [*map(int, lines[0][1].split()), 0][:3]
    notes.at_most(agents, MAX_AGENTS, "agents")
    if len(lines) <= agents + houses + groups:
        raise notes.fatal(
            lines[-1][0],
            f"the file ends here, but its first line promises {agents + houses + groups} lines. "
            "Correct the counts, or use --layout rankings if that line is an agent's list.",
        )

    def fields(place: str, line: str, colons: int) -> list[str]:
        """The id, the upper quota, and the rest. With colons, lower quotas come before it."""
        numbers = line.replace(":", " ").split()
        at = colons if line.count(":") > colons else 1
        if len(numbers) <= at or not all(re.fullmatch(r"\d{1,18}", n) for n in numbers[: at + 1]):
            raise notes.fatal(place, f"expected an id and a capacity, not {quote(line)}.")
        return [numbers[0], *numbers[at:]]

    seats = Seats()
    for place, line in lines[1 + agents :][:houses]:
        house, capacity, *rest = fields(place, line, 2)
        if house in seats.capacities:
            notes.error(place, f"house {house} is declared twice. Correct the id, or the counts.")
        seats.capacities[house] = int(capacity)
        if groups and not rest:
            notes.error(place, f"house {house} has no lecturer. Add the lecturer's id.")
        elif groups:
            seats.group_of[house] = rest[0]
    for place, line in lines[1 + agents + houses :][:groups]:
        group, limit, *_ = fields(place, line, 3)
        seats.limits[group] = int(limit)
    for place, line in lines[1 + agents + houses + groups :][:1]:
        if line[0].isdigit():
            notes.error(place, "there are more lines than the first line counts. Correct it.")

    entries = []
    for place, line in lines[1 : 1 + agents]:
        found = re.fullmatch(r"(\d+)\b\s*:?((?:[\d\s]|\([\d\s]*\))*)", line)
        if not found:
            notes.error(place, f"{quote(line)} is no list of houses. Write it as: 2: (6 1) 8")
            continue
        tiers = [re.findall(r"\d+", tier) for tier in re.findall(r"\([^)]*\)|\d+", found[2])]
        for house in (house for tier in tiers for house in tier if house not in seats.capacities):
            notes.error(place, f"house {house} has no line of its own. Correct it, or add one.")
        entries.append(Entry(found[1], place, [tie(tier) for tier in tiers if tier]))
    notes.warn("lecturers' or hospitals' preferences and lower quotas are not used")
    return Draft("solver text", entries, seats=seats)
