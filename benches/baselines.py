"""What one would write without majrs: NumPy, SciPy and pref_voting.

SciPy is imported where it is used, so that it stays out of the peak memory measured before.
"""

import json
import os
import subprocess
from collections.abc import Sequence
from functools import cache
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

Lists = Sequence[Sequence[int]]

_PEER = """
import json, sys, time
import numpy as np
from pref_voting import c1_methods as c1
from pref_voting.weighted_majority_graphs import MajorityGraph
found = []
for margins in json.load(sys.stdin):
    start = time.perf_counter()
    edges = list(map(tuple, np.argwhere(np.array(margins) > 0).tolist()))
    size = len(c1.uc_mckelvey(MajorityGraph(list(range(len(margins))), edges)))
    found.append([size, time.perf_counter() - start])
print(json.dumps(found))
"""


@cache
def assignments(n: int) -> NDArray[np.int8]:
    return np.fromiter(permutations(range(n)), np.dtype((np.int8, n)))


def _ranks(rankings: Lists) -> NDArray[np.int8]:
    """Each agent's rank in each assignment."""
    ranks = np.argsort(rankings, axis=1).astype(np.int8)
    return np.stack([own[houses] for own, houses in zip(ranks, assignments(len(ranks)).T)])


def margins(rankings: Lists, of: Lists | None = None) -> NDArray[np.int8]:
    """The margins of some assignments, or of all, over all."""
    theirs = ours = _ranks(rankings)
    if of is not None:
        ours = np.take_along_axis(np.argsort(rankings, axis=1), np.transpose(of), 1).astype(np.int8)
    return np.asarray(sum(np.sign(b - a[:, None]) for a, b in zip(ours, theirs)))


def dense_sizes(rankings: Lists) -> dict[str, int]:
    """The Pareto and uncovered sets. Matrix products count the rivals that refute a covering."""
    ranks = _ranks(rankings)
    no_worse = np.logical_and.reduce([own[:, None] <= own for own in ranks])
    optimal = np.flatnonzero(no_worse.sum(axis=0) == 1)
    rows = margins(rankings, assignments(len(ranks))[optimal].tolist())
    beats, wins, losses = rows[:, optimal] > 0, np.float32(rows > 0), np.float32(rows < 0)
    bordes, gillies = beats & ((1 - wins) @ wins.T == 0), beats & (losses @ (1 - losses).T == 0)
    covering = {"mckelvey": bordes & gillies, "bordes": bordes, "gillies": gillies}
    sizes = {name: int((~covers.any(axis=0)).sum()) for name, covers in covering.items()}
    return {**sizes, "pareto": len(optimal)}


def pref_voting(profiles: Sequence[Lists]) -> list[tuple[int, float]]:
    """The size of each McKelvey set and its time, or nothing if MAJRS_PEER_PYTHON is not set."""
    if not (python := os.environ.get("MAJRS_PEER_PYTHON")):
        return []
    graphs = json.dumps([margins(rankings).tolist() for rankings in profiles])
    answer = subprocess.run(
        [python, "-c", _PEER], input=graphs, text=True, stdout=subprocess.PIPE, check=True
    )
    return [(size, time) for size, time in json.loads(answer.stdout.splitlines()[-1])]


def votes(rankings: Lists, assignment: Sequence[int]) -> NDArray[np.int64]:
    """Each agent's vote for her own house over each house."""
    ranks = np.argsort(rankings, axis=1)
    return np.sign(ranks - ranks[range(len(ranks)), assignment][:, None])


def least_sum(costs: NDArray[Any]) -> float:
    from scipy.optimize import linear_sum_assignment

    return float(costs[linear_sum_assignment(costs)].sum())


def covers_by_mip(rankings: Lists, a: Sequence[int], b: Sequence[int]) -> bool:
    """McKelvey's covering, as two integer programs that look for a refuting rival."""
    from scipy.optimize import LinearConstraint, milp

    n, of_a, of_b = len(a), votes(rankings, a), votes(rankings, b)
    sums = np.vstack([np.kron(np.eye(n), np.ones(n)), np.kron(np.ones(n), np.eye(n))])

    def refuted(threshold: int) -> bool:
        constraints = [LinearConstraint(sums, 1, 1), LinearConstraint(of_b.ravel(), threshold)]
        return round(milp(of_a.ravel(), constraints=constraints, integrality=1).fun) < threshold

    return bool(of_a[range(n), b].sum() > 0) and not refuted(1) and not refuted(0)


def _matrix(entries: Sequence[tuple[int, int, int]]) -> Any:
    from scipy.sparse import csr_array

    rows, columns, values = np.array(entries, np.int32).T
    return csr_array((values, (rows, columns)))


def most_placed(lists: Lists) -> int:
    from scipy.sparse.csgraph import maximum_bipartite_matching

    graph = _matrix([(agent, house, 1) for agent, own in enumerate(lists) for house in own])
    return int((maximum_bipartite_matching(graph) >= 0).sum())


def rival_costs(lists: Lists, assignment: Sequence[int | None], seats: int = 1) -> Any:
    """A sparse matrix of 2 plus each agent's vote against each seat, and against having none."""
    nowhere, entries = seats * (max(map(max, lists)) + 1), []
    for agent, (own, house) in enumerate(zip(lists, assignment)):
        has = len(own) if house is None else own.index(house)
        entries.append((agent, nowhere + agent, 2 + (house is not None)))
        for rank, other in enumerate(own):
            cost = 2 + (rank > has) - (rank < has)
            entries += [(agent, seats * other + seat, cost) for seat in range(seats)]
    return _matrix(entries)


def unpopularity(costs: Any) -> int:
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    return int(2 * costs.shape[0] - costs[min_weight_full_bipartite_matching(costs)].sum())


def margin_by_mip(lists: Lists, seats: int, seconds: float) -> int | None:
    """The plain integer program, with all agents placed: an assignment, and the dual of the best
    reply to it. Gives the margin of the best assignment found in the time."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    n, k, houses = len(lists), len(lists[0]), max(map(max, lists)) + 1
    pairs = [(agent, at, house) for agent, own in enumerate(lists) for at, house in enumerate(own)]
    entries = []
    for pair, (agent, at, house) in enumerate(pairs):
        entries += [(pair, n * k + agent, 1), (pair, n * k + n + house, 1)]
        entries += [(pair, agent * k + has, (has < at) - (has > at)) for has in range(k)]
        entries += [(n * k + agent, pair, 1), (n * k + n + house, pair, 1)]

    def blocks(*values: float) -> NDArray[np.float64]:
        return np.repeat(values, [n * k, n, houses])

    found = milp(
        blocks(0, 1, seats),
        constraints=LinearConstraint(_matrix(entries), blocks(0, 1, 0), blocks(np.inf, 1, seats)),
        integrality=blocks(1, 0, 0),
        bounds=Bounds(blocks(0, -1, 0), blocks(1, 1, 2)),
        options={"time_limit": seconds},
    )
    if found.x is None:
        return None
    chosen = [own[at] for own, at in zip(lists, found.x[: n * k].reshape(n, k).argmax(axis=1))]
    return unpopularity(rival_costs(lists, chosen, seats))
