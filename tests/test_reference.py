"""Right answers from independent programs, and real files, where that folder is present."""

import csv
import json
import warnings

import pytest

import majrs
from naive import members

pytestmark = pytest.mark.filterwarnings("ignore::majrs.ProfileWarning")


def cases(shared, name):
    return [json.loads(line) for line in (shared / "expected" / name).read_text().splitlines()]


def test_all_rules(shared):
    for case in cases(shared, "rules.jsonl"):
        profile = majrs.Profile(case["profile"].split())
        found = {name: members(rule(profile)) for name, rule in majrs.RULES.items()}
        assert {name: len(found[name]) for name in case["sizes"]} == case["sizes"]
        for name, words in case["members"].items():
            assert found[name] == set(map(tuple, words.split()))


def test_small_censuses(shared):
    for case in cases(shared, "census-small.jsonl"):
        found = majrs.census(case["n"], case["sizes"], weights=case["weights"]).to_dict()
        assert {key: found[key] for key in case} == case


def test_uncovered_sets(shared):
    for case in cases(shared, "uncovered.jsonl"):
        profile = (
            majrs.read(shared / "data" / case["file"])
            if "file" in case
            else majrs.parse(case["profile"])
        )
        assert {name: majrs.RULES[name](profile).size for name in case["sizes"]} == case["sizes"]


def test_figure_1(shared):
    rows = list(
        csv.DictReader((shared / "paper" / "figure1-sizes-n5.csv").read_text().splitlines())
    )
    for rule, counts in majrs.census(5).sizes.items():
        assert counts == {int(row["size"]): int(row[rule]) for row in rows if row[rule] != "0"}


@pytest.mark.parametrize("line", range(10))
def test_allocations(shared, line):
    case = cases(shared, "allocations.jsonl")[line]
    files = {key: shared / "data" / case[key] for key in ("capacities", "groups") if key in case}
    profile = majrs.read(shared / "data" / case["file"], capacity=case.get("capacity"), **files)
    # The last of them is found at once, but its proof takes up to a minute.
    limit = 4 if "capacities" in case else None
    most, least = (majrs.assign(profile, place_most=m, time_limit=limit) for m in (True, False))
    found = {
        "agents": len(profile.agents),
        "most_placed": most.placed,
        "least_margin": least.unpopularity,
        "placed_at_least_margin": least.placed,
        "least_margin_placing_most": most.unpopularity,
        "rank_maximal": majrs.assign(profile, "rank-maximal", place_most=False).rank_counts,
        "rank_maximal_placing_most": majrs.assign(profile, "rank-maximal").rank_counts,
        "generous": majrs.assign(profile, "generous").rank_counts,
    }
    assert found == {key: case[key] for key in found}


def test_preflib_files_agree_with_preflibtools(shared):
    from preflibtools.instances import get_parsed_instance

    for path in (shared / "data" / "preflib").glob("*.[stc][oa][cit]"):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            peer = get_parsed_instance(str(path))
        names = peer.alternatives_name
        orders = (order for order, times in peer.multiplicity.items() for _ in range(times))
        rankings = [[{names[h] for h in tier} for tier in order] for order in orders]
        assert majrs.read(path) == majrs.Profile(rankings, houses=names.values())


def test_legacy_preflib_files_hold_the_same_rankings(shared):
    for path in (shared / "data" / "preflib" / "legacy").iterdir():
        old, new = majrs.read(path), majrs.read(path.parents[1] / path.name)
        assert sorted(old.ranks.tolist()) == sorted(new.ranks.tolist())
        assert old.houses == new.houses


@pytest.mark.parametrize(
    ("file", "flags", "agents", "seats", "first"),
    [
        ("algmatch/spa1.txt", {}, 4, 4, "1 2"),
        ("matchingproblems/spa_0.txt", {}, 6, 10, "2 4 8 6"),
        (
            "matched_long/choices.csv",
            {"capacities": "projects.csv", "ignore_unknown": True},
            5,
            6,
            "code1 code3",
        ),
        (
            "matched_wide/internal-choices.csv",
            {"capacities": "projects.csv"},
            10,
            92,
            "mabe-007 upsi-222 kilo-122 osca-166",
        ),
        (
            "morey/students.txt",
            {"capacities": "projects.txt", "groups": "lecturers.txt"},
            100,
            100,
            "p1 p13 p5 p15",
        ),
        ("morey/students.txt", {}, 100, 19, "p1 p13 p5 p15"),
        (
            "msforms/msforms_data.xlsx",
            {"columns": "Question", "agent_column": "ID"},
            2,
            3,
            "Option 2 Option 1 Option 3",
        ),
        (
            "ucl/student_preferences.csv",
            {"capacities": "project_capacities.csv"},
            20,
            34,
            "Project1 Project20 Project3 Project21 Project2",
        ),
        ("ulb/input.csv", {}, 8, 9, "Service1 Service2 Service3 Service4 Service5"),
        ("ulb/input2.csv", {}, 8, 9, "Service6 Service3 Service4 Service5"),
    ],
)
def test_other_tools_tables(shared, file, flags, agents, seats, first):
    path = shared / "data" / "tables" / file
    beside = {key: path.parent / flags[key] for key in ("capacities", "groups") if key in flags}
    profile = majrs.read(path, **flags | beside)
    assert (len(profile.agents), sum(profile.capacities.values())) == (agents, seats)
    assert " ".join(profile.rankings[0]) == first
