"""Names as people type them."""

import re
import unicodedata

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\x00"))
_BLANKS = frozenset(
    {"", "-", "--", "---", "–", "—", "?", "none", "n/a", "na", "n.a.", "#n/a", "nan", "null"}
    | {"(blank)", "(none)", "no choice", "no preference"}
)
_ORDINALS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth"
)
ORDINALS = {word: number for number, word in enumerate(_ORDINALS.split(), 1)}
_RANK = re.compile(
    r"(?:(?:rank|choice|preference|no\.?|#) ?)?(?:(\d{1,9})(?:[.,]0*)?(?:st|nd|rd|th)?|([a-z]+))"
    r"(?: (?:choice|preference|place|rank))?(?: ?\(.*\))?"
)


def tidy(text: str) -> str:
    """Without stray spaces and invisible marks, and with accents composed."""
    if text.isascii() and text.isprintable() and "  " not in text:
        return text.strip()
    return " ".join(unicodedata.normalize("NFC", text.translate(_INVISIBLE)).split())


def key(name: object) -> str:
    """What two spellings of one name have in common."""
    return tidy(str(name)).casefold()


def is_blank(name: object) -> bool:
    """Whether a cell says that there is nothing in it."""
    return key(name) in _BLANKS


def words(header: str) -> str:
    """A header as lower-case words: `max_students` and `MaxStudents` give `max students`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:300])
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def stem(name: str) -> str:
    """A name without its numbers."""
    return re.sub(r"\d+", "", key(name))


def _plain(cell: str) -> str:
    """A number that a spreadsheet wrote as 2.00E+00, as 2."""
    if re.fullmatch(r"\d(\.\d{1,15})?[eE]\+?0?\d", cell) and float(cell).is_integer():
        return str(int(float(cell)))
    return cell


def rank(cell: str) -> int | None:
    """The number in `2`, `2nd`, `2nd choice` or `Second`."""
    found = _RANK.fullmatch(_plain(cell).casefold())
    return found and (int(found[1]) if found[1] else ORDINALS.get(found[2]))


def count(cell: str) -> int | None:
    """A whole number of seats. `1.000` and `1,000` could be one or a thousand, so are neither."""
    found = re.fullmatch(r"\+?(\d{1,18})(?:[.,](?:0{1,2}|0{4,}))?", _plain(cell))
    return found and int(found[1])
