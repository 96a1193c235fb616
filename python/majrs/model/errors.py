"""Every error that the package raises on purpose."""

from collections.abc import Collection, Iterable
from importlib import import_module
from types import ModuleType


class MajrsError(Exception):
    """The base of all errors of this package."""


class ProfileError(MajrsError, ValueError):
    """A profile, an assignment, a file or an argument is not valid."""


class TooLargeError(MajrsError):
    """The work is past a limit. The message names it, and says what still works."""


class UndecidedError(TooLargeError):
    """A time limit ran out before the answer was known."""


class ProfileWarning(UserWarning):
    """A file was read, but something in it was mended or left out."""


def nearest(name: object, known: Iterable[object]) -> str:
    """' Did you mean ...?' with the most similar known name, or nothing if none is close."""
    from difflib import get_close_matches
    from itertools import islice

    spellings = {str(label).casefold(): label for label in islice(known, 20_000)}
    close = get_close_matches(str(name).casefold()[:200], spellings, n=1, cutoff=0.5)
    return f" Did you mean {spellings[close[0]]!r}?" if close else ""


def choose(what: str, name: object, known: Collection[str]) -> str:
    """`name`, if it is one of the `known` values of an option."""
    if not isinstance(name, str) or name not in known:
        raise ProfileError(
            f"There is no {what} {name!r}.{nearest(name, known)} Choose from: {', '.join(known)}."
        )
    return name


def whole(what: str, value: object, least: int = 0, most: int | None = None) -> int:
    """`value`, if it is a whole number in range."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if hasattr(value, "__index__") and not isinstance(value, bool):
        number: int = value.__index__()
        if least <= number and (most is None or number <= most):
            return number
    span = f"of at least {least}" if most is None else f"from {least} to {most:,}"
    raise ProfileError(f"{what} is {value!r}. Give a whole number {span}.")


def optional(module: str, extra: str) -> ModuleType:
    """Imports a module that comes with one of the package's extras."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MajrsError(
            f"This needs {module.partition('.')[0]}, which is not installed. Run: "
            f"pip install 'majrs[{extra}]' (in a checkout: pip install '.[{extra}]')"
        ) from error
