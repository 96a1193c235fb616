"""What every rule chooses for one profile: the result of `report`."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

from ..model import limits
from ..model.assignment import Assignment
from ..model.errors import TooLargeError, UndecidedError
from ..model.profile import Profile
from ..model.sets import EXACT_IN_JSON, AssignmentSet
from ..model.text import json_label
from ..rules import RULES
from ..rules.budget import BY_FLOWS, within_budget

_SECONDS = 1.25
_COUNTING_SECONDS = 0.15
_MAX_MEMBERS = 121
_MAX_CELLS = 2_000


@dataclass
class Finding:
    chosen: AssignmentSet
    members: list[Assignment]
    size: int | None = None
    """None if the set could not be counted."""

    @property
    def size_text(self) -> str:
        return f"at least {len(self.members)}" if self.size is None else self.chosen._size_text()


def _reason(error: TooLargeError) -> str:
    if isinstance(error, UndecidedError):
        return "it would take too long unless named by --rules"
    return re.sub(r"^.*? is out of reach: |\. .*|\.$", "", str(error))


class Survey:
    """Without `names`, all rules share about a second, and those that need more are skipped.
    They get half of that if more than a second was `spent` on reading the profile."""

    def __init__(
        self, profile: Profile, names: Sequence[str] | None = None, spent: float = 0
    ) -> None:
        self.profile = profile
        self.findings: dict[str, Finding] = {}
        self._wanted = max(min(_MAX_MEMBERS, _MAX_CELLS // len(profile.agents)), 1)
        self.skipped: dict[str, str] = {}
        self.names = names or tuple(RULES)
        if names:
            for name in names:
                self._list(name)
                with suppress(TooLargeError):
                    self._count(name)
            return
        # Members come first: a rule that shows some is worth more than another's exact size.
        tasks = {name: partial(self._list, name) for name in RULES}
        listed = within_budget(tasks, _SECONDS if spent < 1 else _SECONDS / 2, BY_FLOWS)
        self.skipped = {n: _reason(e) for n, e in listed.items() if isinstance(e, TooLargeError)}
        within_budget(
            {name: partial(self._count, name) for name in self.findings}, _COUNTING_SECONDS
        )

    def _list(self, name: str) -> None:
        chosen = RULES[name](self.profile)
        stream = iter(chosen)
        finding = self.findings[name] = Finding(chosen, list(islice(stream, 1)), chosen._size)
        with suppress(TooLargeError), limits.within(0.1):
            for member in islice(stream, self._wanted - 1):
                finding.members.append(member)
            if len(finding.members) < self._wanted:
                finding.size = chosen._size = len(finding.members)
        index = self.profile._ix.house_index
        finding.members.sort(key=lambda member: [index.get(h, len(index)) for h in member.houses])

    def _count(self, name: str) -> None:
        self.findings[name].size = self.findings[name].chosen.size

    def to_dict(self) -> dict[str, Any]:
        def entry(name: str) -> dict[str, Any]:
            if name in self.skipped:
                return {"skipped": self.skipped[name]}
            finding = self.findings[name]
            return {
                "size": finding.size if (finding.size or 0) <= EXACT_IN_JSON else None,
                "size_text": finding.size_text,
                "members": [list(map(json_label, member.houses)) for member in finding.members],
                "complete": len(finding.members) == finding.size,
            }

        return {
            "format": 1,
            "agents": list(map(json_label, self.profile.agents)),
            "houses": list(map(json_label, self.profile.houses)),
            "warnings": list(self.profile._warnings),
            "rules": {name: entry(name) for name in self.names},
        }
