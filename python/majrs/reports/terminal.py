"""A page as text that reads well at 80 columns and in a pipe."""

import os
import sys
import textwrap
from collections.abc import Iterable, Iterator

from ..model.text import printable
from .blocks import Bars, Block, Heading, Table, Text

_BAR = 40


def width() -> int:
    try:
        return (
            min(max(os.get_terminal_size(sys.stdout.fileno()).columns, 40), 100)
            if sys.stdout.isatty()
            else 80
        )
    except (OSError, ValueError):
        return 80


def _cells(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def clip(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def _wrap(text: str, columns: int) -> list[str]:
    if _cells(text) <= columns:
        return [text]
    return textwrap.wrap(text, columns * len(text) // _cells(text) or 1, break_on_hyphens=False)


def _table(table: Table, columns: int) -> Iterator[str]:
    """Columns as wide as their content. If that is too wide, the widest ones wrap."""
    rows = [["" if cell is None else printable(cell) for cell in row] for row in table.rows]
    rows = [list(map(printable, table.header))] * any(table.header) + rows
    widths = [max(map(_cells, column)) for column in zip(*rows)]
    flexible = [at for at in range(len(widths)) if at not in table.numeric]
    excess = sum(widths) + 2 * len(widths) - columns
    while excess > 0 and flexible and widths[widest := max(flexible, key=widths.__getitem__)] > 12:
        step = max(min(excess, widths[widest] // 8), 1)
        widths[widest] -= step
        excess -= step
    for row in rows:
        wrapped = [_wrap(cell, room) for cell, room in zip(row, widths)]
        for line in range(max(map(len, wrapped))):
            parts = [lines[line] if line < len(lines) else "" for lines in wrapped]
            gaps = [" " * (room - _cells(part)) for part, room in zip(parts, widths)]
            padded = enumerate(zip(parts, gaps))
            yield "".join(
                f"  {gap}{part}" if at in table.numeric else f"  {part}{gap}"
                for at, (part, gap) in padded
            ).rstrip()


def render(page: Iterable[Block]) -> str:
    columns, parts = width(), []
    bold = (
        sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    )
    for block in page:
        if isinstance(block, Bars):
            most = max([1, *(count for _, count in block.bars)])
            rows = [(name, f"{n:,}", "#" * -(-n * _BAR // most)) for name, n in block.bars]
            block = Table((), rows, numeric=[1])
        if isinstance(block, Heading):
            title = "\n".join(_wrap(printable(block.text), columns))
            parts.append(f"\x1b[1m{title}\x1b[0m\n" if bold else f"{title}\n")
        elif isinstance(block, Text):
            parts.append("\n".join(_wrap(printable(block.text), columns)) + "\n\n")
        elif isinstance(block, Table) and block.rows:
            parts.append("\n".join(_table(block, columns)) + "\n\n")
    return "".join(parts).rstrip("\n") + "\n"
