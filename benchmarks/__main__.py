"""Run the named benchmarks, or all of them."""

import argparse
import importlib
import subprocess
import sys
import timeit

import numpy as np
from threadpoolctl import threadpool_limits

NAMES = (
    *("solver", "hard", "baths", "pulses", "shots", "neighbours", "fits", "coverage", "tags"),
    *("apparatus", "drag", "overviews", "editor", "classroom", "memory"),
)


def yardstick() -> float:
    """Milliseconds for one fixed eigendecomposition, since a shared machine's speed wanders."""
    matrix = np.random.default_rng(0).normal(size=(180, 180))
    with threadpool_limits(1):
        return 1000 * timeit.timeit(lambda: np.linalg.eig(matrix), number=50) / 50


def run(name: str, quick: bool) -> None:
    print(f"\n== {name} ==", flush=True)
    before = yardstick()
    importlib.import_module(f"benchmarks.{name}").run(quick)
    print(f"yardstick: {before:.0f} ms before, {yardstick():.0f} ms after")


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    parser.add_argument("--quick", action="store_true", help="fewer cases and rounds")
    options = parser.parse_args()
    names = options.names or NAMES
    if unknown := set(names) - set(NAMES):
        parser.error(f"a name must be one of {', '.join(NAMES)}, but one is {unknown.pop()}")
    if len(names) == 1:
        return run(names[0], options.quick)
    flags = ["--quick"] if options.quick else []
    for name in names:  # each in a new process, whose peak of memory is then its own
        subprocess.run([sys.executable, "-m", "benchmarks", name, *flags], check=True)


if __name__ == "__main__":
    main()
