"""The page of `report`."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from string import ascii_letters

from ..graph.majority import label, majority_graph
from ..graph.rotations import cuts
from ..model import limits
from ..model.assignment import Assignment
from ..model.errors import TooLargeError
from ..model.profile import Profile
from ..model.text import plural, printable, short_number
from ..rules import definition
from ..rules.cycles import explain_top_cycle
from ..rules.dense import is_small
from .blocks import Block, Graph, Heading, Nesting, Table, Text
from .survey import Finding, Survey
from .terminal import clip

_MEMBER_COLUMNS = 44
_DRAWN_ASSIGNMENTS = 30
_NESTED_SIZE = 6_000


def _tiers(
    profile: Profile, agent: int, most: int, name: Callable[[Hashable], str] = printable
) -> list[str]:
    tiers = islice(profile._tiers(agent), most)
    return [" = ".join(map(name, tier[:most])) for tier in tiers]


def _profile_as_text(profile: Profile, letters: Mapping[Hashable, str]) -> Iterator[Block]:
    shown = len(profile.agents) if len(profile.agents) <= 15 else 5
    names = [clip(printable(agent), 20) + ":" for agent in profile.agents[:shown]]
    room = 76 - max(map(len, names))
    lists = [" > ".join(_tiers(profile, at, 40)) for at in range(shown)]
    if letters and max(map(len, lists)) > room:
        lists = [" > ".join(_tiers(profile, at, 40, letters.__getitem__)) for at in range(shown)]
    yield Table((), [(name, clip(own, room) or "no choices") for name, own in zip(names, lists)])
    if shown < len(profile.agents):
        yield Text(f"These are the first {shown} of the {len(profile.agents):,} agents.")


def _profile_as_grid(profile: Profile, marked: tuple[str, Assignment] | None) -> Iterator[Block]:
    agents = profile.agents[:100]
    rows = [[agent, *_tiers(profile, at, 20)] for at, agent in enumerate(agents)]
    width = max(map(len, rows))
    cells = set()
    if marked:
        rule, assignment = marked
        ranks = profile._ix.core.ranks([profile._ix.house_index.get(h) for h in assignment.houses])
        cells = {(at, rank) for at, rank in enumerate(ranks) if rank}
        yield Text(f"Each row is a ranking, best first. Marked is one choice of the rule {rule}.")
    rows = [row + [""] * (width - len(row)) for row in rows]
    yield Table(["agent", *map(str, range(1, width))], rows, marked=cells)
    if len(agents) < len(profile.agents) or max(map(len, profile._ix.choices)) > 20:
        yield Text("At most 100 agents and 20 ranks are shown.")


def _letters(profile: Profile) -> dict[Hashable, str]:
    """A letter for each house, where their names would not fit and the letters suffice."""
    longest = max((len(printable(house)) for house in profile.houses), default=1)
    fits = longest == 1 or len(profile.agents) * (longest + 2) <= _MEMBER_COLUMNS + 2
    return {} if fits or len(profile.houses) > 26 else dict(zip(profile.houses, ascii_letters))


def _members(finding: Finding, name: Callable[[Assignment], str]) -> str:
    words = [name(member) for member in finding.members[:6]]
    separator = " | " if any(" " in word for word in words) else " "
    for count in range(len(words), 0, -1):
        text = separator.join(words[:count]) + " ..." * (count != finding.size)
        if len(text) <= _MEMBER_COLUMNS:
            return text
    return clip(words[0] + " ...", _MEMBER_COLUMNS) if words else "none exists"


def _size(finding: Finding) -> str:
    text = finding.size_text
    if finding.size is None or not text.isdigit():
        return text
    return short_number(finding.size, 10**11)


def _determination(profile: Profile) -> str:
    blocks = len(cuts(profile)) - 1
    if blocks == 1:
        return (
            "The majority graph determines this profile: no other has the same graph (Theorem 1)."
        )
    return (
        f"The majority graph does not determine this profile. All agents rank {blocks:,} blocks of "
        f"houses in the same order, and the {blocks:,} rotations of those have one graph "
        "(Theorem 1)."
    )


def _nesting(survey: Survey) -> Iterator[Block]:
    groups: dict[frozenset[tuple[Hashable, ...]], list[str]] = {}
    with suppress(TooLargeError), limits.within(2):
        for name, finding in survey.findings.items():
            if finding.size and finding.size <= min(
                _NESTED_SIZE, 200_000 // len(survey.profile.agents)
            ):
                groups.setdefault(frozenset(a.houses for a in finding.chosen), []).append(name)
    sets = sorted(groups, key=len, reverse=True)
    above = [{at for at, other in enumerate(sets) if own < other} for own in sets]
    nearest = [sorted(own - set().union(*(above[at] for at in own))) for own in above]
    if sets:
        yield Heading("How the sets nest")
        yield Text(
            "Rules in one box choose the same set. A line joins a set to a smallest one above that "
            "contains it. Sets that are empty, skipped or very large are left out."
        )
        yield Nesting([(groups[own], f"{len(own):,}", up) for own, up in zip(sets, nearest)])


def _graph(
    survey: Survey, chosen: Assignment | None, name: Callable[[Assignment], str]
) -> Iterator[Block]:
    n = len(survey.profile.agents)
    if (
        n <= 8
        and not (survey.profile.is_classic and n > 4)
        and is_small(survey.profile._ix, _DRAWN_ASSIGNMENTS)
    ):
        graph = majority_graph(survey.profile)
        labels = [clip(name(assignment), 14) for assignment in graph.assignments]
        yield Heading("The majority graph")
        yield Graph(
            labels, graph.margins.tolist(), graph.assignments.index(chosen) if chosen else -1
        )


def page(survey: Survey, *, pictures: bool = False) -> Iterator[Block]:
    profile = survey.profile
    findings = {name: survey.findings[name] for name in survey.names if name in survey.findings}
    favourites = ("popular", "least-unpopular", "mckelvey", "rank-maximal", *findings)
    marked = next(
        ((r, findings[r].members[0]) for r in favourites if r in findings and findings[r].members),
        None,
    )
    yield Heading(f"Profile: {profile._caption()}")
    letters = _letters(profile)
    yield from _profile_as_grid(profile, marked) if pictures else _profile_as_text(profile, letters)
    if letters:
        key = [f"{letter} = {clip(printable(house), 30)}" for house, letter in letters.items()]
        across = 2 if pictures else max(78 // (max(map(len, key)) + 2), 1)
        key += [""] * (-len(key) % across)
        yield Table((), [key[at : at + across] for at in range(0, len(key), across)])

    def name(member: Assignment) -> str:
        return label([letters.get(house, house) for house in member.houses[:60]])

    yield Heading("What the rules choose")
    rows = [(rule, _size(finding), _members(finding, name)) for rule, finding in findings.items()]
    yield Table(("rule", "size", "members"), rows, numeric=[1])
    gaps = "" if profile.is_classic else ", with - for none"
    yield Text(f"A member lists the agents' houses in order{gaps}.")
    reasons: dict[str, list[str]] = {}
    for rule, reason in survey.skipped.items():
        reasons.setdefault(reason, []).append(rule)
    for reason, rules in reasons.items():
        yield Text(f"Skipped {', '.join(rules)}: {reason}.")
    if "top-cycle" in findings:
        yield Text(explain_top_cycle(profile, findings["top-cycle"].chosen.size))
    if profile.is_classic:
        yield Text(_determination(profile))
    if pictures:
        yield from _nesting(survey)
        yield from _graph(survey, marked and marked[1], name)
        yield Heading(f"The {plural(len(findings), 'rule')}")
        yield Table(("rule", "what it chooses"), [(rule, definition(rule)) for rule in findings])
