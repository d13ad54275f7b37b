"""Who is served when, and how finely."""

import asyncio

from corrcore.models import Cascade
from dashboard.frame.parts import Detail
from dashboard.state.state import State
from dashboard.visit.redraw import Redraw
from dashboard.work.frames import Frames
from dashboard.work.turns import Claim, Need, Turns
from tests.dashboard.state.queries import CATALOGUE


class OneCore:
    """A site and its crew, which note the detail of each solve."""

    def __init__(self):
        self.frames, self.turns, self.details = Frames(), Turns(1), []

    def crew(self, model):
        return self

    async def run(self, task, slow, wanted):
        self.details.append(min(order.detail for order in task.args[0]))
        await asyncio.sleep(0)
        return task()


def test_the_greatest_need_goes_first_and_a_long_turn_passes_on():
    turns, served = Turns(1), []

    async def take(name, claim, until=None):
        async with turns.turn(claim):
            served.append(name)
            await (until or asyncio.sleep(0))

    async def main():
        stuck = asyncio.create_task(take("stuck", Claim(Need.ANSWER, 0), asyncio.Event().wait()))
        await asyncio.sleep(0)
        await asyncio.gather(
            take("detail", Claim(Need.DETAIL, 1)),
            take("later", Claim(Need.ANSWER, 3)),
            take("earlier", Claim(Need.ANSWER, 2)),
            take("lecturer", Claim(Need.LECTURER, 4)),
        )
        stuck.cancel()

    asyncio.run(main())
    assert served == ["stuck", "lecturer", "earlier", "later", "detail"]


def test_a_crowd_is_answered_coarsely_before_anyone_finely_and_ends_in_full(monkeypatch):
    monkeypatch.setattr("dashboard.work.turns._LONGEST", 60)
    site, states = OneCore(), [State(CATALOGUE, [("model", Cascade.__name__)]) for _ in range(8)]

    async def settle(redraws, number):
        for redraw in redraws:
            redraw.heard = number
            redraw.request()
        while any(redraw.answered < number for redraw in redraws):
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
        assert (redraw.frame.snapshot, redraw.frame.detail) == (state.snapshot, Detail.FULL)
        assert redraw.glance is None
    assert Detail.GLANCE in site.details[1:8]
    assert Detail.FULL not in site.details[1:7]
    assert set(site.details[8:]) == {Detail.FULL}
