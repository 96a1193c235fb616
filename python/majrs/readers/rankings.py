"""A ranking on each line: `Ann: a, b, c`, `1: a > b = c`, `a {b c}` or `Ann a b c`."""

import re
from collections.abc import Hashable

from .draft import Draft, Entry, Ranking, houses_in, tie
from .names import key, stem, tidy
from .notes import MAX_AGENTS, Notes, Options, quote
from .source import content_lines

_LABEL = re.compile(r'("[^"]*"|[^:"]*?) *:')
_CLOCK = re.compile(r"[ T]\d{1,2}:\d\d")
_SEPARATOR = re.compile(r"[,;\t>≻]")
_SPECIAL = re.compile(r'[{}=~∼"<>≻;\t]')
# A sign that opens a name, as in =1+1, and the > of a tag, as in <b>, are part of the name.
_NAME = r"(?:<[^<>,]*>|[^{}=~∼,;\t>≻%s])+"
_TOKENS = {
    spaced: re.compile(
        r' *(?:"(?P<quoted>(?:[^"]|"")*)"|(?P<name>(?:(?<![^,;\t{ ])(?<![^,;\t{ ] )=(?=\S))?'
        + _NAME % (" " * spaced)
        + r")|(?P<sign>.))"
    )
    for spaced in (False, True)
}
_SURELY_NAMED = 8


def is_labelled(lines: list[tuple[str, str]]) -> bool:
    """Whether the first line and most others start with a name and a colon, which is no clock's."""

    def labelled(line: str) -> bool:
        label, clock = _LABEL.match(line), _CLOCK.search(line)
        return bool(label) and not (label and clock and clock.start() < label.end())

    marks = [labelled(line) for _, line in lines[:200]]
    return bool(marks) and marks[0] and 2 * sum(marks) > len(marks)


def _parse(text: str, *, spaced: bool) -> Ranking:
    """Raises ValueError, which says what is wrong."""
    if not _SPECIAL.search(text):
        return (
            text.replace(",", " ").split()
            if spaced
            else list(filter(None, map(str.strip, text.split(","))))
        )
    tiers: list[list[str]] = []
    inside, last = False, ","
    for token in _TOKENS[spaced].finditer(text.strip()):
        sign = token["sign"]
        if sign is None:
            name = token["name"] or token["quoted"].replace('""', '"')
            if token["name"] and name.startswith('"'):
                raise ValueError("a quotation mark is not closed")
            if inside or last in "=~∼":
                tiers[-1].append(name.strip())
            else:
                tiers.append([name.strip()])
        elif sign in "{}":
            if inside == (sign == "{"):
                raise ValueError(f"a {sign} is out of place")
            inside = not inside
            if inside and last not in "=~∼":
                tiers.append([])
        elif last in ">≻=~∼" or (sign in ">≻=~∼" and last not in "a}"):
            raise ValueError(f"a house is missing before a {sign}")
        elif inside and sign in ">≻":
            raise ValueError(f"a tie holds a {sign}")
        last = sign or "a"
    if inside or last in ">≻=~∼":
        raise ValueError("a { is not closed" if inside else f"a house is missing after the {last}")
    return [tie(tier) for tier in tiers if tier]


def _rankings(lines: list[tuple[str, str]], options: Options, notes: Notes) -> list[Ranking]:
    """Spaces part houses unless the file, or the capacity table, shows names that hold them."""

    def parse(place: str, text: str, *, spaced: bool) -> Ranking:
        try:
            return _parse(text, spaced=spaced)
        except ValueError as error:
            notes.error(place, f"{error} in {quote(text)}. Write it as: a, {{b, c}}, d")
            return []

    def has_separator(text: str) -> bool:
        return bool(_SEPARATOR.search(re.sub(r"\{[^{}]*\}", "", text) if "{" in text else text))

    parted = {
        place: parse(place, text, spaced=False) for place, text in lines if has_separator(text)
    }
    known = set(options.known_houses)
    if len(parted) < len(lines):
        known.update(map(key, houses_in(list(set().union(*parted.values())))))

    def unparted(place: str, text: str) -> Ranking:
        if not known:
            return parse(place, text, spaced=True)
        whole = parse(place, text, spaced=False)
        if all(key(name) in known for name in houses_in(whole)):
            return whole
        words = parse(place, text, spaced=True)
        return words if not parted or all(key(w) in known for w in houses_in(words)) else whole

    return [parted[place] if place in parted else unparted(place, text) for place, text in lines]


def _starts_with_names(rankings: list[Ranking], options: Options, notes: Notes) -> bool:
    """Whether the first item of each line is the agent, in a file without colons."""
    if options.layout:
        return options.layout == "named-rows"
    firsts = [ranking[0] for ranking in rankings if ranking]
    if len(firsts) < 2 or any(isinstance(first, tuple) for first in firsts):
        return False
    others = set(houses_in(list(set().union(*(ranking[1:] for ranking in rankings)))))
    if options.known_houses:
        return 2 * sum(key(first) in options.known_houses for first in firsts) < len(firsts)
    if not others or set(firsts) & others or 2 * len(set(firsts)) <= len(firsts):
        return False
    if all(len(name) == 1 for name in [*firsts, *others]) and not "".join(firsts).isdigit():
        return False
    own, theirs = set(map(stem, firsts)), set(map(stem, others))
    if len(own) == 1 and own != {""} and own <= theirs:
        return False
    if len(firsts) >= _SURELY_NAMED or (len(own) == 1 and not own & theirs):
        return True
    raise notes.fatal(
        "",
        f"each line starts with a name that nobody else lists, such as {quote(firsts[0])}. If "
        "those are the agents, use --layout named-rows. If they are first choices, use --layout "
        "rankings.",
    )


def _unlabelled(lines: list[tuple[str, str]], options: Options, notes: Notes) -> Draft:
    words = [(place, word) for place, line in lines[:30] for word in line.split()[:30]]
    letters = {frozenset(word) for _, word in words}
    if len(letters) == 1 and all(len(w) == len(set(w)) == len(words) > 1 for _, w in words):
        return Draft(
            "rankings", [Entry(at, p, list(word)) for at, (p, word) in enumerate(words, 1)]
        )
    rankings = _rankings(lines, options, notes)
    notes.stop_on_errors()
    places = [place for place, _ in lines]
    if not _starts_with_names(rankings, options, notes):
        entries = [Entry(at, *row) for at, row in enumerate(zip(places, rankings), 1)]
        return Draft("rankings", entries, "unsure")
    entries = [Entry(tidy(str(row[0])), p, row[1:]) for p, row in zip(places, rankings) if row]
    return Draft("named rows", entries, "unsure")


def read(text: str, options: Options, notes: Notes) -> Draft:
    lines = content_lines(re.sub(r"[ \t]#(?: .*)?$", "", text, flags=re.MULTILINE))
    notes.at_most(len(lines), MAX_AGENTS, "agents")
    labels = [_LABEL.match(line) if ":" in line else None for _, line in lines]
    if options.layout == "named-rows" or not any(labels):
        return _unlabelled(lines, options, notes)
    agents: list[Hashable] = []
    rests = []
    for (place, line), label in zip(lines, labels):
        if label and (name := tidy(label[1].strip('"'))):
            agents.append(name)
            rests.append((place, line[label.end() :].strip()))
        else:
            notes.error(
                place,
                f"{quote(line)} names no agent, though other lines do. Write it as `Ann: a, b, c`, "
                "or start it with # if it is a comment.",
            )
    if agents == [str(number) for number in range(1, len(agents) + 1)]:
        agents = list(range(1, len(agents) + 1))
    rows = zip(agents, rests, _rankings(rests, options, notes))
    return Draft(
        "rankings", [Entry(agent, place, row) for agent, (place, _), row in rows], "unsure"
    )
