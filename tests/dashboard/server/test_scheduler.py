"""Who is served when, and how finely."""

import asyncio
import math

import pytest

from corrcore.models import Cascade
from dashboard.compute.frame import Detail
from dashboard.server import redraw as module
from dashboard.server.cache import FrameCache
from dashboard.server.redraw import Redraw
from dashboard.server.scheduler import Scheduler
from dashboard.state.state import State
from tests.dashboard.state.queries import CATALOGUE

pytestmark = pytest.mark.quick


class OneCore:
    """A site and its pool, which note the detail of each solve."""

    def __init__(self):
        self.cache, self.scheduler, self.details = FrameCache(), Scheduler(1), []

    def pool(self, model):
        return self

    async def run(self, task, slow, wanted):
        coarse = {order.part for order in task.args[0] if order.is_coarse}
        self.details.append(
            Detail.FIRST if "readout" in coarse else Detail.COARSE if coarse else Detail.FULL
        )
        await asyncio.sleep(0)
        return task()


def test_the_earliest_deadline_goes_first_and_a_long_turn_passes_on():
    scheduler, served = Scheduler(1), []

    async def take(name, priority, until=None):
        async with scheduler.turn(lambda: priority):
            served.append(name)
            await (until or asyncio.sleep(0))

    async def main():
        stuck = asyncio.create_task(take("stuck", (0, 0), asyncio.Event().wait()))
        await asyncio.sleep(0)
        await asyncio.gather(
            take("refined lately", (math.inf, 2)),
            take("refined long ago", (math.inf, 1)),
            take("later", (3, 0)),
            take("earlier", (2, 0)),
            take("lecturer", (-math.inf, 4)),
        )
        stuck.cancel()

    asyncio.run(main())
    assert served == ["stuck", "lecturer", "earlier", "later", "refined long ago", "refined lately"]


@pytest.mark.parametrize("are_plots_due", [False, True])
def test_a_crowd_gets_what_is_due_first_and_ends_in_full(monkeypatch, are_plots_due):
    monkeypatch.setattr("dashboard.server.scheduler._LONGEST_TURN", 60)
    monkeypatch.setattr(module, "_REST", 0)
    monkeypatch.setattr(module, "_LAST_DEADLINE", 0 if are_plots_due else 600)
    site, states = OneCore(), [State(CATALOGUE, [("model", Cascade.__name__)]) for _ in range(8)]

    async def settle(redraws, number):
        for redraw in redraws:
            redraw.progress.heard = number
            redraw.request()
        while any(redraw.progress.answered < number for redraw in redraws):
            await asyncio.sleep(0.01)

    async def main():
        redraws = [Redraw(state, site, lambda: None) for state in states]
        await settle(redraws, 1)
        site.details.clear()
        for n, state in enumerate(states, start=1):
            state.change({"pump": n})
        await settle(redraws, 2)
        return redraws

    for redraw, state in zip(asyncio.run(main()), states, strict=True):
        [frame] = redraw.progress.frames
        assert (frame.snapshot, frame.detail) == (state.snapshot, Detail.FULL)
    assert (Detail.FIRST in site.details) == (not are_plots_due)
    assert Detail.FULL not in site.details[1:7]
    # Everyone has every plot before anyone's are refined.
    last_coarse = max(n for n, detail in enumerate(site.details) if detail is Detail.COARSE)
    assert set(site.details[last_coarse + 1 :]) == {Detail.FULL}
    assert site.details[1:last_coarse].count(Detail.FULL) <= 1
