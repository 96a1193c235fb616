"""All profiles of n = 5, shards of n = 6, and samples of n = 7."""

import json
import math
from collections import Counter
from collections.abc import Iterator
from importlib.resources import files
from random import Random
from statistics import median

import majrs
from majrs import _core

from . import baselines, instances
from .harness import Case, Row, Settings, check, duration, processor, row, timed, timed_each

CLASSES = {5: 1_876_255, 6: 274_382_326_290}
RULES = ("mckelvey", "bordes", "gillies", "pareto")


def check_figure_1(result: dict[str, dict[str, dict[str, int]]]) -> None:
    paper = json.loads(files("majrs.experiments.paper").joinpath("figures.json").read_text())
    for rule, counts in paper["figure1"].items():
        check(result["sizes"][rule] == {str(s): c for s, c in enumerate(counts) if c}, "Figure 1")


def five(backend: str, fastest: bool) -> Iterator[Row]:
    # Taking turns exposes both to the same noise.
    turns = timed_each(lambda threads: majrs.census(5, threads=threads), [1, 2] * 9)
    for result in turns.values:
        check_figure_1(result.to_dict())
    one, two = median(turns.times[0::2]), median(turns.times[1::2])
    yield Row(f"n = 5, {backend}, one thread", duration(one), turns.megabytes)
    turns.times = turns.times[1::2]
    speed_up = f"{one / two:.2f} times one thread" + " (target 1.8)" * fastest
    yield row(f"n = 5, {backend}, two threads", turns, 0.2 if fastest else None, speed_up)
    if fastest:
        yield distance_to_limit(5, one / CLASSES[5], majrs.census(5, weights="classes").sizes)


def distance_to_limit(n: int, seconds: float, sizes: dict[str, dict[int, int]]) -> Row:
    """Cycles for a class, beside the 512-bit operations that a class takes on its own: for each
    Pareto-optimal assignment, a row (n - 1 additions and two comparisons for each 64 rivals), and
    two subset tests for each eight coverers and each word of the row."""
    words, pareto = math.ceil(math.factorial(n) / 64), sizes["pareto"]
    steps = sum(w * p * words * (n + 1 + 2 * math.ceil(p / 8)) for p, w in pareto.items())
    operations = steps / sum(pareto.values())
    clock = float(processor().get("cpu MHz", "nan"))
    beside = f"{operations:,.0f} vector operations, so {operations / 2:,.0f} cycles, unshared"
    return Row(f"n = {n}, a class", f"{seconds * clock * 1e6:,.0f} cycles", beside=beside)


def numpy_baseline() -> Iterator[Row]:
    profiles = [instances.rankings(5, seed) for seed in range(1_000)]
    dense = timed_each(baselines.dense_sizes, profiles)
    ours = majrs.census(profiles).sizes
    check(ours == {rule: Counter(sizes[rule] for sizes in dense.values) for rule in RULES}, "sizes")
    beside = f"projected from 1,000 profiles at {duration(dense.mean)} each"
    yield Row("n = 5, NumPy", duration(dense.mean * 9_078_630), dense.megabytes, beside=beside)


def six() -> Iterator[Row]:
    def shard(index: int, count: int, rules: tuple[str, ...] = RULES) -> dict[str, dict[int, int]]:
        return majrs.census(6, rules, weights="classes", shard=(index, count), threads=1).sizes

    # One more rule takes a census off the path that shares work between classes.
    alone = shard(5, 10**7, (*RULES, "popular"))
    check(shard(5, 10**7) == {rule: alone[rule] for rule in RULES}, "a shard of n = 6")
    parts = 20_000
    shards = timed_each(lambda index: shard(index, parts), Random(0).sample(range(parts), 3))
    classes = sum(sum(sizes["pareto"].values()) for sizes in shards.values)
    each = sum(shards.times) / classes
    hours = each * CLASSES[6] / 3_600
    target = "50 core-hours" + ", missed" * (hours > 50)
    beside = f"projected from {classes:,} classes at {duration(each)} each"
    yield Row("n = 6", f"{hours:.0f} core-hours", shards.megabytes, target, beside)
    yield distance_to_limit(6, each, shards.value)


def seven(culture: str) -> Iterator[Row]:
    samples = 100_000 if culture == "impartial" else 10_000
    timing = timed(lambda: majrs.census(7, samples=samples, culture=culture), 3)
    seen: list[dict[str, int]] = []

    def note(profile: majrs.Profile) -> bool:
        seen.append(baselines.dense_sizes(profile.ranks.argsort(axis=1).tolist()))
        return True

    majrs.verify(note, 7, samples=10, culture=culture)
    first = majrs.census(7, samples=10, culture=culture).sizes
    check(first == {rule: Counter(sizes[rule] for sizes in seen) for rule in RULES}, "samples")
    check(timing.value.total == samples, "the number of samples")
    yield row(f"n = 7, {samples:,} samples, {culture}", timing, 3 if samples > 10_000 else None)


def cases(settings: Settings) -> Iterator[Case]:
    fastest, available = _core.backends()
    for backend in reversed(available):
        yield Case(five, (backend, backend == fastest), backend)
    yield Case(numpy_baseline)
    yield Case(six)
    yield Case(seven, ("impartial",))
    yield Case(seven, ("mallows:0.5",))
