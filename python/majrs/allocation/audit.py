"""The audit of any assignment."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from ..graph.paths import majority_path
from ..model import limits
from ..model.assignment import Assignment, AssignmentLike, Code, decode, encode, is_maximal
from ..model.errors import TooLargeError
from ..model.profile import Profile
from ..model.text import json_label
from ..rules import RULES
from ..rules.budget import BY_FLOWS, within_budget
from ..rules.pareto import optimum_above, serial_dictatorship
from .evidence import Evidence, json_assignment

_PATH_AGENTS = 100


class Move(NamedTuple):
    agent: Hashable
    old: Hashable
    new: Hashable


def _trades(profile: Profile, before: Code, after: Code) -> list[list[Move]]:
    """The moves in groups that can each be made alone, since no two groups touch the same seats.
    Within a group, each takes the place of the next as far as that goes."""
    ix = profile._ix
    movers = [agent for agent in range(len(before)) if before[agent] != after[agent]]

    def places(house: int | None) -> list[int]:
        return (
            []
            if house is None
            else [b for b in ix.bounds(house) if ix.seats[b] <= len(before)] or [house]
        )

    touching: dict[int, list[int]] = {}
    for agent in movers:
        for place in places(before[agent]) + places(after[agent]):
            touching.setdefault(place, []).append(agent)
    old, new = decode(profile, before).houses, decode(profile, after).houses
    trades, seen = [], set()
    for first in movers:
        stack, trade = [first], []
        while stack:
            if (agent := stack.pop()) not in seen:
                seen.add(agent)
                trade.append(Move(ix.agents[agent], old[agent], new[agent]))
                for place in places(before[agent]) + places(after[agent]):
                    stack += touching.pop(place, [])
        trades += [trade] * bool(trade)
    return trades


class Audit(Evidence):
    """The result of `check`.

    `member_of` says for each rule whether it chooses the assignment, None where that is out of
    reach. `trades` lead to a Pareto-optimal assignment that hurts nobody. `path` is a majority
    path to a serial dictatorship, None if there is none or it is out of reach.
    """

    def __init__(
        self,
        profile: Profile,
        assignment: AssignmentLike,
        seconds: float,
        warnings: Sequence[str] = (),
    ) -> None:
        code, ix = encode(profile, assignment), profile._ix
        super().__init__(profile, code, warnings)
        self.trades = _trades(profile, code, optimum_above(ix.core, code))
        self._maximal = is_maximal(ix, code)
        self.path: list[Assignment] | None = None if self.trades else [self.assignment]
        self._no_path = False
        if self.trades and self._maximal and len(code) <= _PATH_AGENTS:
            with suppress(TooLargeError), limits.within(seconds / 2):
                self.path = majority_path(profile, self.assignment, serial_dictatorship(profile))
                self._no_path = self.path is None
        tests = {name: partial(self._is_member, name) for name in RULES}
        self.member_of: dict[str, bool | None] = {
            name: None if isinstance(answer, TooLargeError) else answer
            for name, answer in within_budget(tests, seconds, BY_FLOWS).items()
        }

    def _is_member(self, name: str) -> bool:
        return self._maximal and self.assignment in RULES[name](self._profile)

    def to_dict(self) -> dict[str, Any]:
        def move(agent: Hashable, old: Hashable, new: Hashable) -> dict[str, Any]:
            return {"agent": json_label(agent), "from": json_label(old), "to": json_label(new)}

        return {
            "format": 1,
            **self._summary(),
            "member_of": dict(self.member_of),
            "trades": [[move(*step) for step in trade] for trade in self.trades],
            "path": self.path and list(map(json_assignment, self.path)),
            "warnings": list(self.warnings),
        }


def check(profile: Profile, assignment: AssignmentLike, *, time_limit: float | None = 5.0) -> Audit:
    """Audits a feasible assignment. The rules' memberships share `time_limit` seconds.

    >>> audit = check(Profile(["acb", "abc", "bac"]), "abc")
    >>> audit.unpopularity, audit.member_of["pareto"], audit.member_of["mckelvey"]
    (1, True, False)
    """
    return Audit(profile, assignment, limits.seconds(time_limit))
