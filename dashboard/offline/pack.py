"""A lesson's states, solved and packed. web/types.js describes the result as `Stored`."""

import asyncio
import gzip
import itertools
import json
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Protocol

from dashboard import adapter
from dashboard.cards.registry import drawn_cards
from dashboard.cards.request import Request
from dashboard.catalogue import Catalogue
from dashboard.charts.look import look_of
from dashboard.compute.frame import Detail, Frame
from dashboard.failures import explained
from dashboard.offline.plan import Places, Plan
from dashboard.page.content import content_of, form_of
from dashboard.page.notices import notices
from dashboard.page.prose import needs_typesetter
from dashboard.state.lessons import Lesson
from dashboard.state.state import State

LARGEST_FILE = 10_000_000

# Compressed bytes: for the states, for one state's words, and for the typesetter.
_ROOM, _WORDS, _TYPESETTER = (LARGEST_FILE - 400_000) * 3 // 4, 700, 1_000_000
_MOST_STATES = 600  # of a step
_ONE_AT_A_TIME = "In this file one slider moves at a time, and the others go back."


class Site(Protocol):
    """What solves a lesson's states: the server's site, whether or not it serves anyone."""

    catalogue: Catalogue
    cores: int

    async def frame(self, request: Request, detail: Detail, is_slow: bool) -> Frame: ...


class Packer:
    """`prepare` refuses early what would not fit, and `pack` does the work.

    Beside visitors it is `modest`: it takes one worker, of low priority.
    """

    def __init__(self, site: Site, lesson: Lesson, modest: bool = False) -> None:
        self._site, self.lesson, self._modest = site, lesson, modest
        self.plans = [Plan(step) for step in lesson.steps]
        self._has_maths = needs_typesetter(lesson)
        self._room = _ROOM - _TYPESETTER * self._has_maths
        self._places = asyncio.Semaphore(1 if modest else site.cores)

    async def prepare(self) -> None:
        """Thin out the largest step, until the lesson is likely to fit."""
        sizes = [await self._likely_size(n) for n in range(len(self.plans))]
        while sum(sizes) > self._room:
            thinnable = [n for n, plan in enumerate(self.plans) if plan.thinner]
            if not thinnable:
                raise self._too_large(sizes.index(max(sizes)))
            n = max(thinnable, key=sizes.__getitem__)
            self.plans[n] = self.plans[n].thinner or self.plans[n]
            sizes[n] = await self._likely_size(n)

    async def pack(self, advance: Callable[[], object] = lambda: None) -> bytes:
        while True:
            pool: dict[str, int] = {}
            steps = [await self._stored_step(n, pool, advance) for n in range(len(self.plans))]
            packed = await asyncio.to_thread(gzip.compress, self._text(steps, pool), 6, mtime=0)
            if len(packed) <= _ROOM:
                return packed
            self._room = int(0.9 * self._room * _ROOM / len(packed))  # the estimate was too low
            await self.prepare()

    async def _likely_size(self, n: int) -> int:
        plan = self.plans[n]
        while plan.count > _MOST_STATES:
            if not plan.thinner:
                raise self._too_large(n)
            plan = self.plans[n] = plan.thinner
        request = plan.request(plan.start)
        try:
            full, other = [await self._frame(request, x) for x in (Detail.FULL, plan.detail())]
        except Exception as error:
            raise ValueError(f"step {n + 1} can't be computed: {explained(error)}") from None
        orders = {x for places in plan.places() for x in plan.request(places).orders()}
        versions = Counter(order.part for order in orders if not order.is_held)
        return plan.count * _WORDS + sum(
            _card_size(full, name) + (versions[name] - 1) * _card_size(other, name)
            for name in request.cards
            if versions[name]
        )

    def _too_large(self, n: int) -> ValueError:
        plan = self.plans[n]
        remedy = "Name its cards and sliders" if plan.is_one_at_a_time else "Name fewer sliders"
        return ValueError(
            f"step {n + 1} has {plan.count} states of {len(plan.step.teaching.cards)} cards even "
            f"at the fewest stops, and the lesson's {len(self.plans)} steps must fit in "
            f"{LARGEST_FILE // 10**6} MB, with at most {_MOST_STATES} states each. {remedy}, or "
            "split the lesson"
        )

    async def _frame(self, request: Request, detail: Detail) -> Frame:
        return await self._site.frame(request, detail, self._modest)

    async def _stored_step(
        self, n: int, pool: dict[str, int], advance: Callable[[], object]
    ) -> dict[str, Any]:
        plan = self.plans[n]
        lesson = replace(self.lesson, steps=tuple(each.step for each in self.plans))
        state = State(replace(self._site.catalogue, lessons={"file": lesson}))
        state.open_lesson("file", n)
        first = await self._frame(plan.request(plan.start), Detail.FULL)
        form: dict[str, Any] = form_of(state) | {
            "places": {},
            "models": [],
            "lessons": [],
            "tabs": [],
            "equations": [],
        }

        async def stored(places: Places) -> tuple[str, dict[str, int]]:
            request, frame, failure = plan.request(places), first, ""
            async with self._places:
                try:
                    frame = await self._frame(request, plan.detail(places))
                except Exception as error:
                    failure = explained(error)
                state.snapshot = request.snapshot
                page = content_of(state, [frame])
                page |= {"form": form, "link": ""}
                page["lesson"] |= {
                    "can_focus": False,
                    "hint": _ONE_AT_A_TIME * plan.is_one_at_a_time,
                }
                page |= {"stale": bool(failure), "notices": notices(frame, failure, [])}
                page |= {"figures": [], "studies": {}}
                advance()
                texts = {key: _json(value) for key, value in page.items()}
            return ",".join(map(str, places)), {
                k: pool.setdefault(x, len(pool)) for k, x in texts.items()
            }

        return {
            "sliders": [{"key": key, "values": x} for key, x in plan.values.items()],
            "is_one_at_a_time": plan.is_one_at_a_time,
            "pages": dict(await asyncio.gather(*map(stored, plan.places()))),
        }

    def _text(self, steps: list[dict[str, Any]], pool: dict[str, int]) -> bytes:
        start, looks = self.lesson.steps[0].snapshot, {}
        for theme, is_large in itertools.product(("light", "dark"), ("false", "true")):
            room = start.changed({"view.theme": theme, "view.projector": is_large})
            looks[f"{theme} {is_large}"] = look_of(room)
        typesetter = adapter.typesetter_alone() if self._has_maths else []
        rest = _json({"steps": steps, "looks": looks, "typesetter": typesetter})
        return f'{{"pool":[{",".join(pool)}],{rest[1:]}'.encode()


def _card_size(frame: Frame, name: str) -> int:
    return len(gzip.compress(_json(drawn_cards(frame, frame.snapshot, [name])).encode(), 1))


def _json(value: object) -> str:
    return json.dumps(value, default=str, ensure_ascii=False, separators=(",", ":"))
