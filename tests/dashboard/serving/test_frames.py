import asyncio

import pytest

from corrcore.models import Cascade
from dashboard.serving import frames as module
from dashboard.serving.frames import Frames
from dashboard.state.snapshot import Snapshot

START = Snapshot(Cascade)


class Recorder:
    """Workers that note what they are asked for."""

    def __init__(self):
        self.asked = []

    async def run(self, task, orders, slow):
        self.asked.append(({order.part for order in orders}, slow))
        await asyncio.sleep(0)
        return task(orders)


def get(frames, *snapshots, slow=False):
    async def together():
        return await asyncio.gather(*(frames.get(one, (), slow) for one in snapshots))

    return [frame for frame, _ in asyncio.run(together())]


def test_visitors_who_want_the_same_frame_share_one_solve():
    frames = Frames(workers := Recorder())
    first, second = get(frames, START, START)
    assert first.map is second.map is get(frames, START)[0].map
    assert len(workers.asked) == 1


def test_moving_a_filter_does_not_recompute_the_map():
    get(frames := Frames(workers := Recorder()), START)
    get(frames, START.changed({"filter1.at": 3, "filter2.at": 4}))
    assert workers.asked[1][0] == {"cut", "traces", "readout", "levels"}


def test_three_photons_and_slow_visitors_take_the_slow_lane():
    get(frames := Frames(workers := Recorder()), START)
    get(frames, START.changed({"filter.photons": 3}))
    get(frames, START.changed({"pump": 1}), slow=True)
    assert [slow for _, slow in workers.asked] == [False, True, True]


def test_the_cache_is_bounded(monkeypatch):
    monkeypatch.setattr(module, "_CACHE_BYTES", 600_000)
    frames, snapshots = Frames(Recorder()), [START.changed({"pump": p}) for p in (1, 2, 3, 4, 5)]
    get(frames, *snapshots)
    assert frames.cached(snapshots[0], ()) is None
    assert frames.cached(snapshots[-1], ()) is not None


def test_a_failure_is_not_remembered_as_under_way():
    class Failing:
        async def run(self, *arguments, slow):
            raise ValueError("no light")

    frames = Frames(Failing())
    for _ in range(2):
        with pytest.raises(ValueError, match="no light"):
            get(frames, START)
