"""Every rule in the registry against its definition."""

import itertools
import math
import random
import sys

import numpy as np
import pytest

import majrs
from majrs import RULES, Profile
from majrs.rules.lp.essential import largest_support
from naive import Naive, classic, covering, general, members


def agrees(profile, names=RULES):
    naive = Naive(profile)
    for name in names:
        expected, chosen = naive.rule(name), RULES[name](profile)
        probes = random.Random(0).sample(naive.feasible, min(len(naive.feasible), 25))
        for assignment in probes + sorted(expected, key=str)[:5]:
            assert (assignment in chosen) == (assignment in expected), (name, profile, assignment)
        assert bool(chosen) == bool(expected), (name, profile)
        if expected:
            assert chosen.pick(7).houses in expected, (name, profile)
            assert chosen.pick(7) == RULES[name](profile).pick(7)
        assert members(chosen) == expected, (name, profile)


@pytest.mark.parametrize("seed", range(32))
def test_classic_profiles(seed):
    agrees(classic((1, 2, 3, 4, 4, 5, 5, 5)[seed % 8], seed))


@pytest.mark.parametrize("seed", range(120))
def test_general_profiles(seed):
    agrees(general(seed))


@pytest.mark.parametrize("seed", range(80))
def test_the_scalable_methods_on_profiles_small_enough_to_check(seed, monkeypatch):
    for module in ("least_unpopular", "mixed_popular"):
        monkeypatch.setattr(sys.modules[f"majrs.rules.{module}"], "is_small", lambda *_: False)
    profile = classic(4, seed) if seed % 4 == 0 else general(seed, agents=(4, 5), houses=(3, 4))
    agrees(profile, ["pareto", "popular", "rank-maximal", "generous", "mixed-popular"])
    # Each member may take an integer program.
    if majrs.popular(profile) or len(Naive(profile).rule("least-unpopular")) <= 8:
        agrees(profile, ["least-unpopular"])


def test_margins_past_a_byte():
    crowd = Profile([["x"]] * 130 + [["y", "x"]])
    assert {RULES[name](crowd).size for name in ("top-cycle", "mckelvey", "copeland")} == {130}
    distinct = Profile([[at, at + 1] for at in range(299)] + [[299, 0]])
    assert majrs.margin(distinct, range(300), [*range(1, 300), 0]) == 300
    assert majrs.unpopularity(distinct, [*range(1, 300), 0]) == 300


@pytest.mark.parametrize("seed", range(40))
def test_functions_of_single_assignments(seed):
    profile = classic(5, seed) if seed % 2 else general(seed)
    naive, rng = Naive(profile), random.Random(seed)
    graph = majrs.majority_graph(profile)
    order = [naive.assignments.index(a.houses) for a in graph.assignments]
    assert sorted(order) == list(range(len(naive.assignments)))
    assert (graph.margins == naive.margins[np.ix_(order, order)]).all()
    for a in rng.choices(naive.feasible, k=10):
        assert majrs.unpopularity(profile, a) == -naive.against_all(a).min()
        assert majrs.copeland_score(profile, a) == np.sign(naive.against_all(a)).sum()
    for kind in ("mckelvey", "bordes", "gillies"):
        covers = covering(naive.margins, kind)
        for b in rng.choices(range(len(order)), k=6):
            found = majrs.find_cover(profile, naive.assignments[b], kind)
            assert (
                covers[naive.assignments.index(found.houses), b]
                if found
                else not covers[:, b].any()
            )
            for a in np.flatnonzero(naive.margins[:, b] >= 0)[:15]:
                pair = naive.assignments[a], naive.assignments[b]
                assert majrs.covers(profile, *pair, covering=kind) == covers[a, b]


@pytest.mark.parametrize("seed", range(60))
def test_serial_dictatorship_is_best_for_each_in_turn(seed):
    profile = general(seed)
    naive = Naive(profile)
    order = random.Random(seed).sample(range(len(profile.agents)), len(profile.agents))
    found = majrs.serial_dictatorship(profile, [profile.agents[at] for at in order])
    assert np.array(naive.ranks_in(found.houses))[order].tolist() == min(
        naive.ranks[:, order].tolist()
    )


@pytest.mark.parametrize("seed", range(60))
def test_popular_lotteries_lose_to_nothing(seed):
    profile = (
        classic(5, seed, noise=2.5) if seed % 2 else general(seed, agents=(4, 5), houses=(3, 4))
    )
    naive, lottery = Naive(profile), majrs.popular_lottery(profile)
    assert sum(lottery.values()) == 1
    assert min(lottery.values()) > 0
    assert min(sum(chance * naive.against_all(a.houses) for a, chance in lottery.items())) >= 0


def test_a_large_lottery_is_small_and_inside_the_set():
    profile = classic(25, 0, noise=1000)
    lottery, chosen = majrs.popular_lottery(profile), majrs.mixed_popular(profile)
    assert 1 < len(lottery) <= 3 * 25
    assert all(assignment in chosen for assignment in lottery)
    rival = majrs.rank_maximal(profile).pick()
    assert sum(p * majrs.margin(profile, a, rival) for a, p in lottery.items()) >= 0


@pytest.mark.parametrize("seed", range(4))
def test_the_lp_for_games_agrees_with_one_lp_for_each_strategy(seed):
    from naive import essential

    signs = np.sign(Naive(classic(5, seed, noise=2)).margins).astype(np.int32)
    assert largest_support(120, signs.tobytes()) == essential(signs).tolist()


@pytest.mark.parametrize("seed", range(25))
def test_inclusions_that_the_paper_proves(seed):
    profile = classic(6, seed, noise=6 + seed)
    sets = {name: members(rule(profile)) for name, rule in RULES.items()}
    assert sets["bordes"] | sets["gillies"] <= sets["mckelvey"] <= sets["pareto"]
    assert sets["pareto"] <= sets["top-cycle"] & sets["semi-popular"]
    assert sets["pessimal"] <= sets["bottom-cycle"]
    assert sets["popular"] <= sets["mckelvey"]
    assert sets["bipartisan"] <= sets["minimal-covering"] <= sets["mckelvey"]


def test_popular_sets_are_counted_without_listing():
    n = 400
    pairs = [[at // 2 * 2, at // 2 * 2 + 1] for at in range(n)]
    profile = Profile([pair + [h for h in range(n) if h not in pair] for pair in pairs])
    assert majrs.popular(profile).size == 2 ** (n // 2)


def test_listing_is_lazy_at_real_size():
    rng = random.Random(0)
    profile = Profile([rng.sample(range(700), 6) for _ in range(2000)], capacities=3)
    for name in ("pareto", "rank-maximal", "generous"):
        chosen = RULES[name](profile)
        first = list(itertools.islice(chosen, 3))
        assert len(set(first)) == 3
        assert all(assignment in chosen for assignment in [*first, chosen.pick(1)])


def test_twins_are_collapsed():
    unanimous = Profile(["abcdefgh"] * 8)
    for name in ("mckelvey", "gillies", "copeland", "pareto"):
        assert RULES[name](unanimous).size == math.factorial(8)


def test_single_assignments_reach_past_listing():
    profile = classic(15, 1, noise=1000)
    uncovered = majrs.uncovered_set(profile)
    assert uncovered.pick(3) in uncovered
    large = classic(200, 1, noise=1000)
    assert majrs.serial_dictatorship(large) in majrs.semi_popular(large)
    assert majrs.pareto_pessimal(large).pick() not in majrs.uncovered_set(large)


@pytest.mark.parametrize(
    "name",
    [
        "mckelvey",
        "semi-popular",
        "schwartz",
        "copeland",
        "bipartisan",
        "minimal-covering",
        "pareto",
    ],
)
@pytest.mark.parametrize("n", [25, 70])
def test_past_its_reach_a_rule_says_what_still_works(name, n):
    with pytest.raises(majrs.TooLargeError, match=r"out of reach: .*\d.*\. .*(work|reach)"):
        _ = RULES[name](classic(n, 0, noise=n)).size


def test_a_search_that_runs_out_of_time_does_not_guess():
    profile = classic(30, 0, noise=8)
    with pytest.raises(majrs.UndecidedError):
        majrs.find_cover(profile, majrs.rank_maximal(profile).pick(), time_limit=0.05)
    with pytest.raises(majrs.UndecidedError, match="least margin is from"):
        majrs.least_unpopular(profile, time_limit=0)


def test_a_new_rule_needs_one_registry_line(monkeypatch, command):
    monkeypatch.setitem(RULES, "greedy", lambda p: majrs.rank_maximal(p, place_most=True))
    assert majrs.verify("greedy == rank-maximal", 3).holds
    sizes = majrs.census(3, ["greedy", "rank-maximal"]).sizes
    assert sizes["greedy"] == sizes["rank-maximal"]
    assert command("report", "--json").json["rules"]["greedy"]["size"] == 1
    assert majrs.check(Profile(["ab", "ba"]), "ab").member_of["greedy"]
