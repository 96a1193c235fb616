"""What can be said of any one assignment: its ranks, and the worst vote against it."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..model.assignment import Assignment, Code, decode, rank_counts
from ..model.profile import Profile
from ..model.text import Row, Tabular, json_label, plural


def json_assignment(assignment: Assignment) -> dict[str, Any]:
    return {str(agent): json_label(house) for agent, house in assignment.items()}


class Evidence(Tabular):
    """An `assignment` with the number `placed`, its `rank_counts`, and its `unpopularity`: the
    margin by which its strongest `rival` wins."""

    def __init__(self, profile: Profile, code: Code, warnings: Sequence[str] = ()) -> None:
        ix = profile._ix
        self.unpopularity, rival = ix.core.strongest_rival(code)
        self.assignment, self.rival = decode(profile, code), decode(profile, rival)
        self.rank_counts = rank_counts(ix, code)
        self.placed = sum(self.rank_counts)
        self.warnings = [*profile._warnings, *warnings]
        self._profile = profile
        self._ranks = ix.core.ranks(code), ix.core.ranks(rival)

    def _rows(self) -> Iterator[Row]:
        for (agent, house), rank in zip(self.assignment.items(), self._ranks[0]):
            yield {"agent": agent, "house": house, "rank": rank}

    def _votes(self) -> Iterator[Row]:
        """Each agent whom the rival moves, and whether she votes `for` it, `against` or neither."""
        for agent, old, new in zip(self.assignment, *self._ranks):
            if self.assignment[agent] != self.rival[agent]:
                better = new is not None and (old is None or new < old)
                yield {
                    "agent": agent,
                    "house": self.assignment[agent],
                    "rank": old,
                    "rival house": self.rival[agent],
                    "rival rank": new,
                    "vote": "indifferent" if old == new else "for" if better else "against",
                }

    def _caption(self) -> str:
        agents = plural(len(self.assignment), "agent")
        return f"{self.placed:,} of {agents} placed, unpopularity {self.unpopularity}"

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._caption()}>"

    def _summary(self) -> dict[str, Any]:
        return {
            "placed": self.placed,
            "rank_counts": list(self.rank_counts),
            "unpopularity": self.unpopularity,
            "rival": json_assignment(self.rival),
        }
