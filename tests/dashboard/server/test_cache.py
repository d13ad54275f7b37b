import asyncio

import pytest

from corrcore.models import Cascade
from dashboard.cards.registry import cards_in_tab
from dashboard.cards.request import Request
from dashboard.compute.frame import Detail
from dashboard.server import cache as module
from dashboard.server.cache import FrameCache
from dashboard.state.snapshot import Snapshot

pytestmark = pytest.mark.quick

START = Snapshot(Cascade)


def request(snapshot):
    return Request(snapshot, (), cards_in_tab(Cascade, "explore"))


class Recorder:
    """A pool that notes what it is asked for."""

    def __init__(self):
        self.asked = []

    async def run(self, task, slow, wanted):
        self.asked.append(({order.part for order in task.args[0]}, slow))
        await asyncio.sleep(0)
        return task()


def get(frames, pool, *snapshots, slow=False):
    async def together():
        asked = (
            frames.get(pool, request(one), Detail.FULL, slow, lambda: True) for one in snapshots
        )
        return await asyncio.gather(*asked)

    return [frame for frame, _ in asyncio.run(together())]


def test_visitors_who_want_the_same_frame_share_one_solve():
    first, second = get(frames := FrameCache(), pool := Recorder(), START, START)
    assert first.map is second.map is get(frames, pool, START)[0].map
    assert len(pool.asked) == 1


def test_moving_a_filter_does_not_recompute_the_map():
    get(frames := FrameCache(), pool := Recorder(), START)
    get(frames, pool, START.changed({"filter1.at": 3, "filter2.at": 4}))
    assert pool.asked[1][0] == {"cut", "traces", "readout", "levels", "after"}


def test_three_photons_and_slow_visitors_take_the_slow_lane():
    get(frames := FrameCache(), pool := Recorder(), START)
    get(frames, pool, START.changed({"filter.photons": 3}))
    get(frames, pool, START.changed({"pump": 1}), slow=True)
    assert [slow for _, slow in pool.asked] == [False, True, True]


def test_the_cache_is_bounded(monkeypatch):
    monkeypatch.setattr(module, "_CACHE_BYTES", 600_000)
    frames, snapshots = FrameCache(), [START.changed({"pump": p}) for p in (1, 2, 3, 4, 5)]
    get(frames, Recorder(), *snapshots)
    assert frames.cached(request(snapshots[0])) is None
    assert frames.cached(request(snapshots[-1])) is not None


def test_a_failure_is_not_remembered_as_under_way():
    class Failing:
        async def run(self, task, slow, wanted):
            raise ValueError("no light")

    with pytest.raises(ValueError, match="no light"):
        get(frames := FrameCache(), Failing(), START)
    assert get(frames, Recorder(), START)[0].snapshot == START
