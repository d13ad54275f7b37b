"""A few short walks, and proof that the walk sees a fault and names its cause."""

import asyncio

import pytest

from dashboard.catalogue import BUILT_IN
from dashboard.state.state import State
from tests.dashboard.walk.walker import replay, shrunk, walk

SEEDS = range(len(BUILT_IN) + 1)  # one to start from each model, a user's included


@pytest.mark.parametrize(
    "seed", [pytest.param(n, marks=[pytest.mark.slow] * (n % 3 != 1)) for n in SEEDS]
)
def test_a_short_walk_finds_nothing(seed):
    result = asyncio.run(walk(seed, 20, skipped=["lesson-file"]))
    assert not result.fault, str(result)


def test_a_fault_is_found_and_shrunk_to_the_moves_that_it_needs(monkeypatch):
    def redo_that_drops_the_held_curves(state):
        redo(state)
        state.held = ()

    async def story():
        return await shrunk(await replay("model=Cascade", moves))

    redo = State.redo
    monkeypatch.setattr(State, "redo", redo_that_drops_the_held_curves)
    moves = [["set", {"pump": 1}], ["set", {"filter.out": True}], ["undo"], ["hold"], ["reset"]]
    assert asyncio.run(story()).moves == [["hold"]]
