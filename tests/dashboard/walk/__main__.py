"""The wide walk. It prints each fault with the moves that lead to it, and then what it has seen."""

import argparse
import asyncio
import math
import re
import sys
import time
from collections import Counter

from threadpoolctl import threadpool_limits

from tests.dashboard.walk.walker import shrunk, walk


def parsed():
    parser = argparse.ArgumentParser(prog="python -m tests.dashboard.walk", description=__doc__)
    add = parser.add_argument
    add("--moves", type=int, default=20_000, help="in all")
    add("--length", type=int, default=50, help="the moves of one visit, which has its own seed")
    add("--minutes", type=float, default=math.inf, help="after which no further visit starts")
    add("--first-seed", type=int, default=0)
    add("--time-limit", type=float, default=30, help="the seconds after which a move is stopped")
    add("--slow", type=float, default=10, help="the seconds above which a move is printed")
    add("--shrink", action="store_true", help="leave out the moves that a fault does not need")
    return parser.parse_args()


async def main(options):
    seen, faults, spent, made, seed = Counter(), Counter(), Counter(), 0, options.first_seed
    started = time.monotonic()
    while made < options.moves and time.monotonic() < started + 60 * options.minutes:
        count = min(options.length, options.moves - made)
        result = await walk(seed, count, seconds=options.time_limit)
        for took, move, _ in result.times:
            spent[f"move {move[0]}"] += took
        made += len(result.moves)
        seen += result.seen
        if result.fault:
            faults[result.fault.splitlines()[0]] += 1
            print(f"\nSeed {seed}. {await shrunk(result) if options.shrink else result}")
        for took, move, link in (x for x in result.times if x[0] > options.slow):
            print(f"{took:.0f} s for {move} at ?{link}")
        seconds = time.monotonic() - started
        print(f"seed {seed}: {made} moves, {faults.total()} faults, {seconds:.0f} s", flush=True)
        seed += 1
    alike = Counter()
    for name, count in seen.items():
        alike[re.sub(r"(?<!\w)[-−]?\d[\d.e+-]*", "#", name)] += count
    print(*(f"{count:6} {name}" for name, count in sorted((alike + faults).items())), sep="\n")
    print(", ".join(f"{took:.0f} s in all for {name}" for name, took in spent.most_common(6)))
    return bool(faults)


if __name__ == "__main__":
    threadpool_limits(1)
    sys.exit(asyncio.run(main(parsed())))
