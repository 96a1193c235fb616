"""One entry for each agent: of two submissions the later counts, if that can be told."""

import re
from collections.abc import Hashable
from datetime import datetime, timedelta

from .draft import Entry
from .names import key
from .notes import Notes, quote

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_CLOCK = re.compile(
    r"(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap])?\.?m?\.? ?"
    r"(?:gmt|utc)?(?:([+-]\d\d?):?(\d\d)?)?"
)


def _moment(stamp: str, *, day_first: bool) -> datetime | None:
    text = stamp.casefold()
    try:
        if re.fullmatch(r"\d+([.,]\d+)?", text):
            # A spreadsheet's serial number or a Unix time: only the order matters.
            return datetime(1900, 1, 1) + timedelta(seconds=float(text.replace(",", ".")) / 1000)
        clock = _CLOCK.search(text)
        date = text[: clock.start()] if clock else text
        numbers = re.findall(r"\d+", date)
        months = [at for at, month in enumerate(_MONTHS, 1) if month in date]
        if months:
            (day, year), month = sorted(map(int, numbers), key=lambda x: x > 31), months[0]
        elif len(numbers[0]) == 4:
            year, month, day = map(int, numbers)
        else:
            day, month, year = map(int, numbers)
            day, month = (day, month) if day_first or "." in date else (month, day)
        moment = datetime(year, month, day)
        if clock:
            hours = int(clock[1]) % 12 + 12 * (clock[4] == "p") if clock[4] else int(clock[1])
            zone = int(clock[5] or 0) * 60 + int((clock[5] or "+")[0] + (clock[6] or "0"))
            moment += timedelta(
                hours=hours, minutes=int(clock[2]) - zone, seconds=float(clock[3] or 0)
            )
    except (ValueError, IndexError, OverflowError):
        return None
    return moment


def _latest(rivals: list[Entry], conventions: list[bool]) -> Entry | None:
    """The entry that is latest under every way of reading dates that fits the file."""
    winners = set()
    for day_first in conventions:
        moments = [_moment(entry.stamp, day_first=day_first) for entry in rivals]
        known = [moment for moment in moments if moment]
        if len(known) < len(rivals):
            return None
        winners |= {at for at, moment in enumerate(known) if moment == max(known)}
    rankings = [rivals[at].ranking for at in winners]
    return (
        rivals[max(winners)] if winners and rankings.count(rankings[0]) == len(rankings) else None
    )


def one_each(entries: list[Entry], notes: Notes, *, fold: bool) -> list[Entry]:
    submissions: dict[Hashable, list[Entry]] = {}
    for entry in entries:
        submissions.setdefault(key(entry.agent) if fold else entry.agent, []).append(entry)
    if len(submissions) == len(entries):
        return entries
    stamps = {entry.stamp for entry in entries}
    fits = {way: sum(bool(_moment(s, day_first=way)) for s in stamps) for way in (True, False)}
    conventions = [way for way, number in fits.items() if number == max(fits.values())]
    kept = []
    for rivals in submissions.values():
        kept.append(rivals[0])
        if len(rivals) == 1:
            continue
        name, places = quote(rivals[0].agent), " and ".join(entry.place for entry in rivals[:4])
        if any(len(set(cells) - {""}) > 1 for cells in zip(*(entry.identity for entry in rivals))):
            notes.error(
                places,
                f"{name} appears with different e-mail addresses or numbers. If these are two "
                "people, name the column that tells them apart by --agent-column. If not, delete "
                "one row.",
            )
        elif latest := _latest(rivals, conventions):
            kept[-1] = latest
            notes.warn("an agent submitted twice, and the later counts", f"{name} ({latest.place})")
        else:
            why = " The timestamps do not show which is later." * any(e.stamp for e in rivals)
            notes.error(places, f"agent {name} appears twice.{why} Delete one, or rename one.")
    return kept
