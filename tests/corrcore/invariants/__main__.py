"""The wide run. It prints each case that is not right or is slow, and then the counts."""

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from tests.corrcore.invariants.cases import (
    OUTCOMES,
    PROPERTIES,
    RIGHT,
    WRONG,
    use_one_thread,
    verdict,
)


def parsed():
    parser = argparse.ArgumentParser(
        prog="python -m tests.corrcore.invariants",
        description=__doc__,
        epilog=f"The properties are {', '.join(PROPERTIES)}.",
    )
    add = parser.add_argument
    add("--cases", type=int, default=4600, help="in all, shared among the properties")
    add("--only", default="", metavar="PROPERTY", help="a name, or a part of one such as pulsed")
    add("--seed", type=int, help="run this seed alone, and print it even if it is right")
    add("--first-seed", type=int, default=0, help="where each property's seeds start")
    add("--processes", type=int, default=1)
    add("--time-limit", type=float, default=20, help="the seconds after which a case is stopped")
    add("--slow", type=float, default=2, help="the seconds above which a case is printed")
    options = parser.parse_args()
    options.names = [name for name in PROPERTIES if options.only in name]
    if not options.names:
        parser.error(f"--only must be a part of one of {', '.join(PROPERTIES)}")
    return options


def verdicts(options):
    """Take the properties in turn, so that a run that is cut short has tried them all."""
    if options.seed is None:
        turns = [divmod(n, len(options.names)) for n in range(options.cases)]
        names = [options.names[place] for _, place in turns]
        seeds = [options.first_seed + turn for turn, _ in turns]
    else:
        names, seeds = options.names, [options.seed] * len(options.names)
    run = partial(verdict, time_limit=options.time_limit)
    if options.processes == 1:
        yield from map(run, names, seeds)
        return
    pool = ProcessPoolExecutor(options.processes, initializer=use_one_thread)
    try:
        yield from pool.map(run, names, seeds)
    finally:
        pool.shutdown(cancel_futures=True)


def print_counts(names, found):
    print(f"\n{'property':28}" + "".join(f"  {x:>7}" for x in (*OUTCOMES, "seconds")))
    groups = {name: [x for x in found if x.name == name] for name in names}
    for name, group in {**groups, "total": found}.items():
        counts = Counter(x.outcome for x in group)
        cells = "".join(f"  {counts[x]:{max(7, len(x))}}" for x in OUTCOMES)
        print(f"{name:28}{cells}  {sum(x.seconds for x in group):7.1f}")


def main():
    options, found = parsed(), []
    use_one_thread()
    try:
        for result in verdicts(options):
            found.append(result)
            if result.outcome != RIGHT or result.seconds > options.slow or options.seed is not None:
                print(result, flush=True)
    finally:
        print_counts(options.names, found)
    return int(any(result.outcome == WRONG for result in found))


if __name__ == "__main__":
    sys.exit(main())
