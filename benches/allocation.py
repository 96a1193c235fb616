"""Allocations of real size."""

from collections.abc import Iterator
from pathlib import Path

import majrs

from . import baselines, instances
from .harness import Case, Row, Settings, check, duration, row, timed, timed_each


def growth(skew: float) -> Iterator[Row]:
    """Ten choices each. Uniform lists among 1.5 houses an agent admit a popular assignment."""
    sizes, houses = (1_000, 3_000, 10_000), 1.0 if skew else 1.5
    lists = [instances.short_lists(n, int(houses * n), 10, skew) for n in sizes]
    profiles = list(map(majrs.Profile, lists))
    best = timed_each(lambda profile: majrs.rank_maximal(profile).pick(), profiles)
    fair = timed_each(lambda profile: majrs.generous(profile).pick(), profiles)
    exists = timed_each(lambda profile: bool(majrs.popular(profile)), profiles)
    margin = timed_each(lambda pair: majrs.unpopularity(*pair), zip(profiles, fair.values))

    costs = [baselines.rival_costs(own, a.houses) for own, a in zip(lists, fair.values)]
    scipy = timed_each(baselines.unpopularity, costs)
    check(margin.values == scipy.values, "SciPy's margin differs")
    for own, profile, a, b, found in zip(lists, profiles, best.values, fair.values, exists.values):
        tops = {ranking[0] for ranking in own}
        check(sum(r[0] == house for r, house in zip(own, a.houses)) == len(tops), "first choices")
        check(len(own) - b.houses.count(None) == baselines.most_placed(own), "the number placed")
        # If popular, each agent has her first choice, or her best that is nobody's first.
        seconds = [
            next((h for h in r if h not in tops), 2 * len(own) + at) for at, r in enumerate(own)
        ]
        reduced = [[ranking[0], second] for ranking, second in zip(own, seconds)]
        check(found == (baselines.most_placed(reduced) == len(own)), "existence")
        check(
            not found or not majrs.unpopularity(profile, majrs.popular(profile).pick()), "popular"
        )

    timings = {"rank-maximal": best, "generous": fair, "popular": exists, "unpopularity": margin}
    for name, timing in timings.items():
        beside = "1,000 agents {}, 3,000 {}".format(*map(duration, timing.times))
        beside += f"; SciPy on 10,000 {duration(scipy.times[-1])}" * (timing is margin)
        timing.times = timing.times[-1:]
        yield row(f"`{name}`, 10,000 agents, {'skewed' if skew else 'uniform'}", timing, 1, beside)


def glasgow(data: Path) -> Iterator[Row]:
    """Each of the eight years, and again with its supervisors' limits where those are known."""
    profiles = {}
    for year in range(1, 9):
        path = data / "preflib" / f"00038-{year:08}.soi"
        profiles[year, False] = majrs.read(path)
        if path.with_suffix(".dat").exists():
            profiles[year, True] = majrs.read(path, groups=path.with_suffix(".dat"))
    for place_most, known in ((True, (51, 6)), (False, (46, 1))):
        timing = timed_each(
            lambda p, m=place_most: majrs.assign(p, place_most=m), profiles.values()
        )
        check(all(result.proven for result in timing.values), "not proven")
        seventh = dict(zip(profiles, timing.values))[7, True]
        check((seventh.placed, seventh.unpopularity) == known, "year 7")
        beside = f"{len(profiles)} instances, all proven; median {duration(timing.seconds)}"
        timing.times = [max(timing.times)]
        yield row(f"Glasgow's slowest year{', margin first' * (not place_most)}", timing, 3, beside)


def cohort(mip_seconds: float) -> Iterator[Row]:
    """1,000 agents, each with 6 of 300 houses of four seats."""
    lists = instances.short_lists(1_000, 300, 6, 0.7)
    profile = majrs.Profile(lists, 4)
    timing = timed(lambda: majrs.assign(profile))
    result = timing.value
    costs = baselines.rival_costs(lists, result.assignment.houses, 4)
    check((result.placed, result.unpopularity) == (1_000, baselines.unpopularity(costs)), "margin")
    beside = (
        f"lower bound {result.lower_bound}; rank-maximal has "
        f"{majrs.assign(profile, 'rank-maximal').unpopularity}, and the plain MIP "
        f"{baselines.margin_by_mip(lists, 4, mip_seconds)} after {mip_seconds:.0f} s"
    )
    time = f"margin {result.unpopularity} in {duration(timing.seconds)}"
    target = "margin 14" + ", missed" * (result.unpopularity > 14)
    yield Row("`assign`, the large cohort", time, timing.megabytes, target, beside)


def cases(settings: Settings) -> Iterator[Case]:
    yield from (Case(growth, (skew,)) for skew in (0.0, 0.7))
    if settings.data:
        yield Case(glasgow, (settings.data,))
    yield Case(cohort, (120 if settings.full else 10,))
