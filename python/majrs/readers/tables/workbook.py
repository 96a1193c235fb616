"""The sheets of an xlsx, xls or ods workbook."""

import io
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ...model.errors import MajrsError, nearest
from ..names import key
from ..notes import MAX_BYTES, MAX_CELLS, Notes
from .cells import Sheet, letters, tidy_rows

if TYPE_CHECKING:
    from zipfile import ZipFile


def recognises(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _check_size(archive: "ZipFile", notes: Notes) -> None:
    """The reader unpacks everything, and fills the rectangle out to the farthest cell."""
    notes.at_most(
        sum(part.file_size for part in archive.infolist()), 4 * MAX_BYTES, "bytes unpacked"
    )
    for name in (name for name in archive.namelist() if name.startswith("xl/worksheets/")):
        cells = re.findall(
            rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>', archive.read(name)
        )
        last = max((column for column, _ in cells), key=lambda c: (len(c), c), default=b"")
        width = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(last)))
        notes.at_most(width * max((int(row) for _, row in cells), default=0), MAX_CELLS, "cells")


def _padded_numbers(archive: "ZipFile") -> dict[str, dict[str, str]]:
    """For each sheet of an xlsx file, the cells with a format such as 000 or 0.00, and that."""
    from xml.etree.ElementTree import fromstring

    if not {"xl/styles.xml", "xl/workbook.xml"} <= set(archive.namelist()):
        return {}
    styles = fromstring(archive.read("xl/styles.xml"))
    codes = {"2": "0.00"}
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        if re.fullmatch(r"0{1,30}(\.0{1,30})?", code := custom.get("formatCode", "")):
            codes[custom.get("numFmtId", "")] = code
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    used = {
        str(at): code for at, xf in cell_styles if (code := codes.get(xf.get("numFmtId", ""), ""))
    }
    if not used:
        return {}
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    formats = {}
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        target = targets[next(value for name, value in sheet.items() if name.endswith("}id"))]
        part = fromstring(archive.read(target[1:] if target[0] == "/" else f"xl/{target}"))
        cells = (cell for cell in part.iterfind(".//{*}c") if cell.get("s") in used)
        formats[sheet.get("name", "")] = {c.get("r", ""): used[c.get("s", "")] for c in cells}
    return formats


def _shown(value: object, code: str | None) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    decimals = len((code or "").partition(".")[2])
    if code and round(value, decimals) == value:
        return f"{value:0{len(code)}.{decimals}f}"
    return str(int(value)) if float(value).is_integer() else f"{value:.15g}"


def _sheets(content: bytes, wanted: str | None, notes: Notes) -> Iterator[Sheet]:
    from zipfile import ZipFile

    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    formats: dict[str, dict[str, str]] = {}
    if content.startswith(b"PK"):
        with ZipFile(io.BytesIO(content)) as archive:
            _check_size(archive, notes)
            formats = _padded_numbers(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    infos = [info for info in book.sheets_metadata if info.typ == SheetTypeEnum.WorkSheet]
    names = [info.name for info in infos if info.visible == SheetVisibleEnum.Visible]
    if wanted is not None:
        names = [info.name for info in infos if key(info.name) == key(wanted)]
        names = names or [info.name for at, info in enumerate(infos, 1) if str(at) == wanted]
        if not names:
            known = [info.name for info in infos]
            message = f"there is no sheet {wanted!r}.{nearest(wanted, known)} It has {known}."
            raise notes.fatal("", message)
    for name in names:
        sheet, padded = book.get_sheet_by_name(name), formats.get(name, {})
        last_row, last_column = sheet.end or (0, 0)
        notes.at_most(last_row * last_column, MAX_CELLS, "cells")
        rows = [
            (
                number,
                [
                    _shown(v, padded.get(f"{letters(at)}{number}") if padded else None)
                    for at, v in enumerate(values)
                ],
            )
            for number, values in enumerate(sheet.to_python(skip_empty_area=False), 1)
        ]
        yield Sheet(list(tidy_rows(rows)), name)


def sheets(content: bytes, wanted: str | None, notes: Notes) -> list[Sheet]:
    """The `wanted` sheet, or else all that are visible, without the empty ones."""
    try:
        found = [sheet for sheet in _sheets(content, wanted, notes) if sheet.rows]
    except (MajrsError, KeyboardInterrupt):
        raise
    # A damaged file fails in many ways, among them a panic of the reader, which is no Exception.
    except BaseException as error:
        message = "the workbook is damaged or locked. Open it, and save it again as xlsx or CSV."
        raise notes.fatal("", message) from error
    if not found:
        raise notes.fatal("", "the workbook, or that sheet, is empty.")
    return found
