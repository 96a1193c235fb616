"""What a layout's reader found, before names are matched and mistakes are mended."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, Literal, NamedTuple

Ranking = list[Any]
"""Houses as written, best first, with each tie as a tuple."""


class Entry(NamedTuple):
    agent: Hashable
    place: str
    ranking: Ranking
    stamp: str = ""
    identity: tuple[str, ...] = ()
    """Other cells that identify the agent, such as an e-mail address."""


@dataclass
class Seats:
    """Houses with their capacities and groups, and the groups' limits."""

    capacities: dict[Hashable, int | None] = field(default_factory=dict)
    group_of: dict[Hashable, Hashable] = field(default_factory=dict)
    limits: dict[Hashable, int | None] = field(default_factory=dict)


@dataclass
class Draft:
    layout: str
    entries: list[Entry]
    case: Literal["ignored", "kept", "unsure"] = "kept"
    """Whether `P1` and `p1` are one house. If unsure, they are unless one list has both."""
    seats: Seats = field(default_factory=Seats)
    """The houses that the file itself declares."""
    remarks: list[str] = field(default_factory=list)


def houses_in(ranking: Ranking) -> Iterator[Any]:
    for item in ranking:
        yield from item if isinstance(item, tuple) else (item,)


def tie(houses: Iterable[Any]) -> Any:
    """One item of a ranking."""
    tier = tuple(houses)
    return tier[0] if len(tier) == 1 else tier


def by_rank(ranked: Iterable[tuple[int, str]]) -> Ranking:
    """Equal ranks tie, and gaps close."""
    tiers = groupby(sorted(ranked), key=lambda pair: pair[0])
    return [tie(house for _, house in tier) for _, tier in tiers]
