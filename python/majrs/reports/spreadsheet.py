"""CSV that a spreadsheet opens as text, never as formulas."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import TextIO

from ..model.text import Row, printable


def _cell(value: object) -> object:
    if value is None or isinstance(value, int | float):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@", "'")) else text


def write_rows(file: TextIO, rows: Iterable[Sequence[object]]) -> None:
    csv.writer(file, lineterminator="\n").writerows(map(_cell, row) for row in rows)


def to_bytes(rows: Sequence[Row], encoding: str = "utf-8-sig") -> bytes:
    """By default with the byte-order mark by which Excel knows UTF-8."""
    text = io.StringIO()
    write_rows(text, [list(rows[0]), *(list(row.values()) for row in rows)])
    return text.getvalue().encode(encoding)
