"""A class that arrives together, and then moves sliders."""

import asyncio
import itertools
import random
import time
from collections.abc import Callable

import numpy as np

from benchmarks.harness import Server, checkouts, dashboard
from benchmarks.visitor import Visitor
from corrcore.models import VibronicDimer
from dashboard.cards.request import frame_of
from dashboard.catalogue import Catalogue
from dashboard.compute.bench import hush_warnings
from dashboard.state.links import pairs_in
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import State

Move = Callable[[random.Random], dict[str, float]]

_PAUSE = 2  # seconds between one visitor's moves
_MOVES = 15
_STEP = "lesson=4-vibronic-resonance"
_SLIDERS = ("V", "delta_alpha", "g", "pump", "filter.width")


def run(quick: bool = False) -> None:
    hush_warnings()
    for count in () if quick else (30, 50):
        with dashboard() as server:
            asyncio.run(_lecture(server, count, random_move))
    with checkouts() as folders:
        for name, folder in folders.items():
            print(name)
            with dashboard(checkout=folder) as server:
                asyncio.run(_lecture(server, 100, random_move))
    if not quick:
        with dashboard() as server:
            asyncio.run(_lecture(server, 100, _lesson_move, _STEP))


def random_move(dice: random.Random) -> dict[str, float]:
    """One of the five sliders, to anywhere on it: no two moves share a frame."""
    key = dice.choice(_SLIDERS)
    option = Snapshot(VibronicDimer).changed({"sweep.parameter": key}).swept()
    (low, high), share = option.span, dice.random()
    return {key: low * (high / low) ** share if option.log else low + (high - low) * share}


def _lesson_move(dice: random.Random) -> dict[str, float]:
    """Anywhere that the step's slider stops."""
    (slider,) = _state(_STEP).teaching.sliders
    return {slider.key: dice.choice(slider.stops)}


def _state(query: str) -> State:
    return State(Catalogue.load(), pairs_in(query))


async def _lecture(server: Server, count: int, move: Move, query: str = "") -> None:
    start, address = time.perf_counter(), f"{server.url}?{query}"
    students = await asyncio.gather(*(Visitor.arrive(address, scripts=True) for _ in range(count)))
    arrived = time.perf_counter() - start
    visitors = [*students, await Visitor.arrive(f"{server.lecturers_url}?{query}")]

    states = [_state(query) for _ in visitors]
    plays = map(
        _play, visitors, states, [move] * len(states), map(random.Random, itertools.count())
    )
    everyone, memory = asyncio.gather(*plays), 0.0
    while not (await asyncio.wait([everyone], timeout=1))[0]:
        memory = max(memory, server.megabytes())
    right = sum(map(_shows, students, states))
    lost = sum(1 + _MOVES - len(student.delays["answered"]) for student in students)
    print(f"{count} visitors{query and ' in a lesson'}: all arrived in {arrived:.1f} s")
    print(f"  {lost} moves lost; {right} have the right final plots; {memory:.0f} MB")
    for label, group, kind in (
        ("any answer", students, "partly_answered"),
        ("every plot", students, "drawn"),
        ("in full", students, "answered"),
        ("lecturer, every plot", visitors[-1:], "drawn"),
    ):
        delays = np.concatenate([visitor.delays[kind][-_MOVES:] for visitor in group])
        print(
            "  {:<21} median {:5.2f} s, 95% {:5.2f}, slowest {:5.2f}".format(
                label, *np.percentile(delays, [50, 95, 100])
            ),
            flush=True,
        )
    for visitor in visitors:
        visitor.leave()


async def _play(visitor: Visitor, state: State, move: Move, dice: random.Random) -> None:
    """Moves come by the clock, whether or not the last one was answered."""
    await asyncio.sleep(_PAUSE * dice.random())
    for _ in range(_MOVES):
        visitor.send("set", values := move(dice))
        state.change(values)
        await asyncio.sleep(_PAUSE)
    await visitor.settled()


def _shows(visitor: Visitor, state: State) -> bool:
    frame = frame_of(state.snapshot, cards=state.cards, plot_options=state.plot_options)
    pairs = [(visitor.curves("spectrum")["S"][1], frame.spectrum.curves[1])]
    if "map" in state.cards:
        pairs += [
            (visitor.map()[2], frame.map.values),
            (visitor.curves("cut")["g²(0)"][1], frame.cut.values),
            (visitor.curves("traces")["g²"][1], frame.traces.curves["total"]),
        ]
    return all(a.shape == b.shape and np.allclose(a, b, rtol=1e-4, atol=0) for a, b in pairs)
