"""Runs the benchmarks, and prints them as Markdown tables."""

import platform
from argparse import ArgumentParser
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from . import allocation, census, commands, rules, uncovered
from .harness import Settings, measure, processor

GROUPS = {
    "census": census.cases,
    "uncovered": uncovered.cases,
    "rules": rules.cases,
    "allocation": allocation.cases,
    "commands": commands.cases,
}


def main() -> None:
    parser = ArgumentParser(prog="python -m benches", description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"any of: {', '.join(GROUPS)} (default: all)")
    parser.add_argument("--data", type=Path, help="the folder of public data; see the manual")
    parser.add_argument("--full", action="store_true", help="add the cases that take minutes")
    options = parser.parse_args()
    if unknown := set(options.groups) - set(GROUPS):
        parser.error(f"there is no group {unknown.pop()}")
    cpu = processor()
    print(f"{cpu.get('model name', platform.machine())}, {cpu['cores']} cores", end=", ")
    print(f"Python {platform.python_version()}")
    if options.data is None:
        print("Without --data, the cases on real preferences are left out.")
    for group in options.groups or GROUPS:
        print(f"\n## {group}\n\n| Work | Time | MB | Target | Beside it |\n|---|--:|--:|---|---|")
        for case in GROUPS[group](Settings(options.data, options.full)):
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                print(*process.submit(measure, case).result(), sep="\n", flush=True)


if __name__ == "__main__":
    main()
