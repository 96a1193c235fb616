"""The parts of a page. They hold plain text, which each renderer escapes in its own way."""

from collections.abc import Collection, Sequence
from typing import NamedTuple


class Heading(NamedTuple):
    text: str


class Text(NamedTuple):
    text: str


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    numeric: Collection[int] = ()
    """The columns to align right."""
    marked: Collection[tuple[int, int]] = ()
    """The cells to highlight, by row and column."""


class Bars(NamedTuple):
    bars: Sequence[tuple[str, int]]


class Nesting(NamedTuple):
    """Distinct sets, largest first: the rules that choose each, its size, and those above it."""

    sets: Sequence[tuple[Sequence[str], str, Sequence[int]]]


class Graph(NamedTuple):
    labels: Sequence[str]
    margins: Sequence[Sequence[int]]
    chosen: int


Block = Heading | Text | Table | Bars | Nesting | Graph
