"""Our sets against pref_voting's on the same graphs.

It runs in its own interpreter, MAJRS_PEER_PYTHON, since its ortools clashes with HiGHS.
"""

import importlib.util
import json
import os
import subprocess
import sys

import pytest

import majrs
from naive import classic, general, members

PEER = """
import json, sys
from pref_voting import c1_methods as c1
from pref_voting.weighted_majority_graphs import MajorityGraph
methods = {"mckelvey": c1.uc_mckelvey, "bordes": c1.uc_bordes, "gillies": c1.uc_gill,
           "top-cycle": c1.top_cycle, "schwartz": c1.gocha, "copeland": c1.copeland}
found = []
for margins in json.load(sys.stdin):
    nodes = list(range(len(margins)))
    graph = MajorityGraph(nodes, [(a, b) for a in nodes for b in nodes if margins[a][b] > 0])
    found.append({name: [int(a) for a in method(graph)] for name, method in methods.items()})
print(json.dumps(found))
"""


def test_pref_voting_chooses_the_same():
    python = os.environ.get("MAJRS_PEER_PYTHON")
    if not python and not importlib.util.find_spec("pref_voting"):
        pytest.skip("pref_voting is absent: set MAJRS_PEER_PYTHON to an interpreter that has it")
    profiles = [classic(4 + (seed < 3), seed) for seed in range(15)]
    profiles += [general(seed, agents=(3, 4), houses=(3, 4)) for seed in range(15)]
    graphs = list(map(majrs.majority_graph, profiles))
    margins = json.dumps([graph.margins.tolist() for graph in graphs])
    answer = subprocess.run(
        [python or sys.executable, "-c", PEER],
        input=margins,
        text=True,
        stdout=subprocess.PIPE,
        check=True,
    )
    for profile, graph, theirs in zip(
        profiles, graphs, json.loads(answer.stdout.splitlines()[-1]), strict=True
    ):
        for name, indices in theirs.items():
            assert members(majrs.RULES[name](profile)) == {
                graph.assignments[at].houses for at in indices
            }, (name, profile)
