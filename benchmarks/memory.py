"""Whether the server's memory levels off, over many visits and many moves."""

import asyncio
import random

from benchmarks.classroom import random_move
from benchmarks.harness import Server, dashboard
from benchmarks.visitor import Visitor

_ROUNDS = 5
_VISITS, _MOVES = 60, 1000  # in each round
_TOGETHER = 4

# Bokeh forgets a closed page within this many seconds.
_FORGOTTEN = 35


def run(quick: bool = False) -> None:
    if quick:
        print("Skipped: a leak shows only in a long run.")
        return
    with dashboard() as server:
        asyncio.run(_wear(server))


async def _wear(server: Server) -> None:
    for done in range(1, _ROUNDS + 1):
        for _ in range(_VISITS):
            (await Visitor.arrive(server.url)).leave()
        await asyncio.sleep(_FORGOTTEN)
        print(f"after {done * _VISITS:4} visits {server.megabytes():5.0f} MB", flush=True)

    visitors = [await Visitor.arrive(server.url) for _ in range(_TOGETHER)]
    dice = random.Random(0)

    async def play(visitor: Visitor) -> None:
        for _ in range(_MOVES // _TOGETHER):
            await visitor.do("set", random_move(dice))

    for done in range(1, _ROUNDS + 1):
        await asyncio.gather(*map(play, visitors))
        print(f"after {done * _MOVES:4} moves  {server.megabytes():5.0f} MB", flush=True)
