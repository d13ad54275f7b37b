import asyncio

import pytest

from corrcore.models import Cascade
from dashboard.frame.parts import Detail, Request
from dashboard.state.snapshot import Snapshot
from dashboard.work import frames as module
from dashboard.work.frames import Frames

START = Snapshot(Cascade)


class Recorder:
    """A crew that notes what it is asked for."""

    def __init__(self):
        self.asked = []

    async def run(self, task, slow, wanted):
        self.asked.append(({order.part for order in task.args[0]}, slow))
        await asyncio.sleep(0)
        return task()


def get(frames, crew, *snapshots, slow=False):
    async def together():
        asked = (
            frames.get(crew, Request(one), Detail.FULL, slow, lambda: True) for one in snapshots
        )
        return await asyncio.gather(*asked)

    return [frame for frame, _ in asyncio.run(together())]


def test_visitors_who_want_the_same_frame_share_one_solve():
    first, second = get(frames := Frames(), crew := Recorder(), START, START)
    assert first.map is second.map is get(frames, crew, START)[0].map
    assert len(crew.asked) == 1


def test_moving_a_filter_does_not_recompute_the_map():
    get(frames := Frames(), crew := Recorder(), START)
    get(frames, crew, START.changed({"filter1.at": 3, "filter2.at": 4}))
    assert crew.asked[1][0] == {"cut", "traces", "readout", "levels"}


def test_three_photons_and_slow_visitors_take_the_slow_lane():
    get(frames := Frames(), crew := Recorder(), START)
    get(frames, crew, START.changed({"filter.photons": 3}))
    get(frames, crew, START.changed({"pump": 1}), slow=True)
    assert [slow for _, slow in crew.asked] == [False, True, True]


def test_the_cache_is_bounded(monkeypatch):
    monkeypatch.setattr(module, "_CACHE_BYTES", 600_000)
    frames, snapshots = Frames(), [START.changed({"pump": p}) for p in (1, 2, 3, 4, 5)]
    get(frames, Recorder(), *snapshots)
    assert frames.cached(Request(snapshots[0])) is None
    assert frames.cached(Request(snapshots[-1])) is not None


def test_a_failure_is_not_remembered_as_under_way():
    class Failing:
        async def run(self, task, slow, wanted):
            raise ValueError("no light")

    with pytest.raises(ValueError, match="no light"):
        get(frames := Frames(), Failing(), START)
    assert get(frames, Recorder(), START)[0].snapshot == START
