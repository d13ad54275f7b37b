"""A class that arrives together, and then moves sliders."""

import asyncio
import random
import time

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.harness import Server, dashboard
from benchmarks.visitor import Visitor
from corrcore.models import VibronicDimer
from dashboard.frame.bench import hush_warnings
from dashboard.frame.parts import frame_of
from dashboard.state.snapshot import Snapshot

_PAUSE = 2  # seconds between one visitor's moves
_MOVES = 15
_SLIDERS = ("V", "delta_alpha", "g", "pump", "filter.width")


def run() -> None:
    hush_warnings()
    print(
        "visitors  all arrived  redraw: median    95%  slowest  lost  final plots right  "
        "memory  frame"
    )
    for count in (30, 100):
        with dashboard() as server:
            asyncio.run(_lecture(server, count))


def random_move(dice: random.Random) -> dict[str, float]:
    """One of the five sliders, to anywhere on it: no two moves share a frame."""
    key = dice.choice(_SLIDERS)
    option = Snapshot(VibronicDimer).changed({"sweep.parameter": key}).swept
    (low, high), share = option.span, dice.random()
    return {key: low * (high / low) ** share if option.log else low + (high - low) * share}


async def _lecture(server: Server, count: int) -> None:
    start = time.perf_counter()
    visitors = await asyncio.gather(
        *(Visitor.arrive(server.url, scripts=True) for _ in range(count))
    )
    arrived = time.perf_counter() - start

    students = asyncio.gather(*(_play(one, random.Random(n)) for n, one in enumerate(visitors)))
    memory = 0.0
    while not (await asyncio.wait([students], timeout=1))[0]:
        memory = max(memory, server.megabytes())
    start = time.perf_counter()
    with threadpool_limits(1):  # these frames also tell how fast the machine is just now
        right = sum(map(_shows, visitors, students.result()))
    frame = 1000 * (time.perf_counter() - start) / count
    delays = 1000 * np.concatenate([visitor.delays for visitor in visitors])
    median, most, slowest = np.percentile(delays, [50, 95, 100])
    print(
        f"{count:8} {arrived:10.1f} s {median:12.0f} ms {most:6.0f} {slowest:8.0f} "
        f"{count * _MOVES - len(delays):5} {right:11} of {count:<3} "
        f"{memory:4.0f} MB {frame:3.0f} ms"
    )
    for visitor in visitors:
        visitor.leave()


async def _play(visitor: Visitor, dice: random.Random) -> Snapshot:
    """Moves come by the clock, whether or not the last one was answered."""
    snapshot = Snapshot(VibronicDimer)
    await asyncio.sleep(_PAUSE * dice.random())
    for _ in range(_MOVES):
        visitor.send("set", move := random_move(dice))
        snapshot = snapshot.changed(move)
        await asyncio.sleep(_PAUSE)
    await visitor.settled()
    return snapshot


def _shows(visitor: Visitor, snapshot: Snapshot) -> bool:
    frame = frame_of(snapshot)
    pairs = [
        (visitor.curves("spectrum")["S"][1], frame.spectrum.curves[1]),
        (visitor.map()[2], frame.map.values),
        (visitor.curves("cut")["g²(0)"][1], frame.cut.values),
        (visitor.curves("traces")["g²"][1], frame.traces.curves["total"]),
    ]
    return all(a.shape == b.shape and np.allclose(a, b, rtol=1e-4, atol=0) for a, b in pairs)
