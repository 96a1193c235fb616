"""Uncovered sets of single profiles, and covering between single assignments."""

from collections.abc import Iterator
from pathlib import Path
from random import Random
from statistics import median

import majrs
from majrs import _core

from . import baselines, instances
from .harness import Case, Row, Settings, check, duration, row, spread, timed, timed_each

TARGETS = {7: 50e-6, 9: 2e-3, 11: 0.1, 12: 1.0, 14: 120.0}


def size(profile: majrs.Profile) -> int:
    return majrs.uncovered_set(profile).size


def small(n: int, phi: float, backend: str | None) -> Iterator[Row]:
    timing = timed_each(size, instances.classic(n, 2_000, phi))
    profiles = [instances.rankings(n, seed, phi) for seed in range({5: 20, 6: 5, 7: 3}[n])]
    dense = timed_each(baselines.dense_sizes, profiles)
    check([s["mckelvey"] for s in dense.values] == timing.values[: len(profiles)], "NumPy differs")
    beside = [f"mean {duration(timing.mean)}"] + [f"NumPy {duration(dense.seconds)}"] * (
        not backend
    )
    if n < 7 and (peer := baselines.pref_voting(profiles)):
        check([size for size, _ in peer] == timing.values[: len(peer)], "pref_voting differs")
        beside.append(f"pref_voting {duration(median(time for _, time in peer))}")
    work = ", ".join(filter(None, (f"n = {n}", instances.culture(phi), backend)))
    target = TARGETS.get(n) if phi == 1 and not backend else None
    yield row(work, timing, target, ", ".join(beside))


def check_by_search(profile: majrs.Profile, chosen: majrs.AssignmentSet) -> None:
    """The search for one assignment's coverer is another algorithm than the listing."""
    tried = [next(iter(chosen)), *(majrs.pareto_optimal(profile).pick(seed) for seed in range(4))]
    for assignment in tried:
        check((majrs.find_cover(profile, assignment) is None) == (assignment in chosen), "search")


def large(n: int, count: int, phi: float, backend: str | None = None) -> Iterator[Row]:
    profiles = instances.classic(n, count, phi)
    sets = list(map(majrs.uncovered_set, profiles))
    timing = timed_each(lambda chosen: chosen.size, sets)
    for profile, chosen in list(zip(profiles, sets))[:5]:
        check_by_search(profile, chosen)
    work = ", ".join(filter(None, (f"n = {n}", instances.culture(phi), backend)))
    target = TARGETS.get(n) if phi == 1 and not backend else None
    yield row(work, timing, target, f"{count} profiles: {spread(timing)}")


def shirts(data: Path) -> Iterator[Row]:
    timing = timed(lambda: size(majrs.read(data / "square" / "shirts-11.soc")), 5)
    check(timing.value == 12_210, "the size")
    yield row("n = 11, T-shirt rankings", timing, 0.5)


def covers() -> Iterator[Row]:
    """A rank-maximal assignment over Pareto-optimal and random ones that it beats."""
    questions = []
    for seed, profile in enumerate(instances.classic(30, 10)):
        a, rivals = majrs.rank_maximal(profile).pick(), majrs.pareto_optimal(profile)
        tried = [rivals.pick(at).houses for at in range(5)] + [
            tuple(Random(at).sample(range(30), 30)) for at in range(5)
        ]
        questions += [
            (profile, a.houses, b, seed) for b in tried if majrs.margin(profile, a, b) > 0
        ]
    timing = timed_each(lambda question: majrs.covers(*question[:3]), questions)
    mip = timed_each(
        lambda q: baselines.covers_by_mip(instances.rankings(30, q[3]), q[1], q[2]), questions
    )
    check(timing.values == mip.values and len(set(mip.values)) == 2, "the integer program differs")
    beside = f"{spread(timing)}; SciPy's MIP {duration(mip.seconds)}"
    yield row("`covers`, n = 30", timing, 0.05, beside)


def no_cover(n: int, count: int, target: float) -> Iterator[Row]:
    """Of profiles without a popular assignment, for which the answer would be immediate."""
    profiles = [p for p in instances.classic(n, 40 * count) if not majrs.popular(p)][:count]
    questions = []
    for profile in profiles:
        assignment = majrs.serial_dictatorship(profile, Random(0).sample(profile.agents, n))
        while cover := majrs.find_cover(profile, assignment, time_limit=None):
            check(majrs.covers(profile, cover, assignment), "a coverer")
            assignment = cover
        questions.append((profile, assignment))
    timing = timed_each(lambda question: majrs.find_cover(*question, time_limit=None), questions)
    for profile, assignment in questions:
        tried = map(majrs.pareto_optimal(profile).pick, range(300))
        check(not any(majrs.covers(profile, a, assignment) for a in tried), "there is a coverer")
    beside = f"{len(profiles)} profiles: {spread(timing)}"
    yield row(f"`find_cover` finds none, n = {n}", timing, target, beside)


def cases(settings: Settings) -> Iterator[Case]:
    yield from (Case(small, (n, 1.0, None)) for n in (5, 6, 7))
    counts = {8: 200, 9: 100, 10: 40, 11: 20, 12: 11, 13: 5} | ({14: 7} if settings.full else {})
    yield from (Case(large, (n, count, 1.0)) for n, count in counts.items())
    for backend in reversed(_core.backends()[1]):
        yield Case(small, (7, 1.0, backend), backend)
        yield Case(large, (11, counts[11], 1.0, backend), backend)
    yield Case(small, (7, 0.5, None))
    yield from (Case(large, (n, count, 0.5)) for n, count in ((9, 20), (11, 5)))
    if settings.data:
        yield Case(shirts, (settings.data,))
    yield Case(covers)
    yield Case(no_cover, (16, 10, 5.0))
    yield Case(no_cover, (20, 7 if settings.full else 3, 60.0))
