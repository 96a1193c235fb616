"""Sets of assignments, which need not be listed to be counted, searched or drawn from."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import permutations
from random import Random

from .. import _core
from .assignment import (
    Assignment,
    AssignmentLike,
    Code,
    decode,
    is_maximal,
    translate,
    violations,
)
from .errors import MajrsError, TooLargeError, whole
from .limits import Work, poll, within
from .profile import Profile, indexed
from .text import Row, Tabular, digits, plural

EXACT_IN_JSON = 2**53
_MAX_ROWS = 1_000_000


class AssignmentSet(ABC, Tabular):
    """What a rule chooses: `.size`, `in`, `bool`, lazy iteration and `.pick(seed)`.

    It has no `len`, since sizes such as 30! are past what `len` can return.
    """

    _label = "The set"
    _otherwise = ""
    _size: int | None = None

    def __init__(self, profile: Profile) -> None:
        self._profile, self._ix = profile, indexed(profile)

    @abstractmethod
    def _count(self) -> int: ...

    @abstractmethod
    def _has(self, code: Code) -> bool:
        """Whether a maximal feasible assignment is a member."""

    @abstractmethod
    def _codes(self) -> Iterator[Code]: ...

    @abstractmethod
    def _draw(self, random: Random) -> Code: ...

    def _work(self) -> Work:
        return Work(self._label, self._otherwise)

    @property
    def size(self) -> int:
        """The exact number of members."""
        if self._size is None:
            with self._work():
                self._size = self._count()
        return self._size

    def _size_text(self) -> str:
        return digits(self.size)

    def __bool__(self) -> bool:
        return True

    def __contains__(self, assignment: AssignmentLike) -> bool:
        code = translate(self._profile, assignment)
        if violations(self._ix, code) or not is_maximal(self._ix, code):
            return False
        with self._work():
            return self._has(code)

    def __iter__(self) -> Iterator[Assignment]:
        with self._work():
            codes = self._codes()
        return (decode(self._profile, code) for code in codes)

    def pick(self, seed: int = 0) -> Assignment:
        """One member. The same seed gives the same one, but not all need be equally likely."""
        random = Random(whole("The seed", seed))
        if not self:
            raise MajrsError("The set is empty, so there is nothing to pick. Test it with bool().")
        with self._work():
            return decode(self._profile, self._draw(random))

    def _listable(self) -> None:
        if self.size > _MAX_ROWS:
            raise TooLargeError(f"This takes at most {_MAX_ROWS:,} members. Iterate, or use `in`.")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, AssignmentSet | set | frozenset):
            return NotImplemented
        if self is other:
            return True
        if self.size != (other.size if isinstance(other, AssignmentSet) else len(other)):
            return False
        self._listable()
        return set(self) == set(other)

    def rows(self) -> list[Row]:
        """A mapping from agent to house for each member, as `pandas.DataFrame` takes them."""
        self._listable()
        return super().rows()

    def _rows(self) -> Iterator[Row]:
        return map(dict, self)

    def _notebook_rows(self) -> Iterator[Row]:
        try:
            with within(2):
                yield from self._rows()
        except TooLargeError:
            return

    def _caption(self) -> str:
        try:
            with within(0.2):
                size = self.size
        except TooLargeError:
            return "assignments, not counted"
        return (
            plural(size, "assignment")
            if size <= EXACT_IN_JSON
            else f"{self._size_text()} assignments"
        )

    def __repr__(self) -> str:
        return f"<AssignmentSet: {self._caption()}>"


class Listed(AssignmentSet):
    """A set whose members are all at hand."""

    def __init__(self, profile: Profile, codes: _core.Listing | Sequence[Code]) -> None:
        super().__init__(profile)
        self._listing, self._size = codes, len(codes)

    def _count(self) -> int:
        return len(self._listing)

    def __bool__(self) -> bool:
        return len(self._listing) > 0

    def _has(self, code: Code) -> bool:
        return code in self._listing

    def _codes(self) -> Iterator[Code]:
        return map(self._listing.__getitem__, range(len(self._listing)))

    def _draw(self, random: Random) -> Code:
        return self._listing[random.randrange(len(self._listing))]


class AllBut(AssignmentSet):
    """All n! assignments of a classic profile, but for a few."""

    def __init__(self, profile: Profile, excluded: Sequence[Code]) -> None:
        super().__init__(profile)
        self._excluded = set(map(tuple, excluded))

    def _count(self) -> int:
        return math.factorial(len(self._ix.agents)) - len(self._excluded)

    def _size_text(self) -> str:
        if self.size <= EXACT_IN_JSON:
            return str(self.size)
        return f"{len(self._ix.agents)}!" + f" - {len(self._excluded)}" * bool(self._excluded)

    def _has(self, code: Code) -> bool:
        return tuple(code) not in self._excluded

    def _codes(self) -> Iterator[Code]:
        return filter(self._has, permutations(range(len(self._ix.agents))))

    def _draw(self, random: Random) -> Code:
        n = len(self._ix.agents)
        while not self._has(code := random.sample(range(n), n)):
            poll()
        return code


class FaceSet(AssignmentSet):
    """The assignments on one face of the assignment polytope."""

    _otherwise = "Membership, .pick() and lazy listing still work."

    def __init__(self, profile: Profile, face: _core.Face, label: str) -> None:
        super().__init__(profile)
        self._face, self._label = face, label

    def _count(self) -> int:
        return self._face.count()

    def _has(self, code: Code) -> bool:
        return code in self._face

    def _codes(self) -> Iterator[Code]:
        return self._face.stream()

    def _draw(self, random: Random) -> Code:
        return self._face.draw(random.getrandbits(64))
