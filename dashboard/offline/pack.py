"""A lesson's states, solved and packed. web/types.js describes the result as `Stored`."""

import gzip
import itertools
import json
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from dashboard import adapter
from dashboard.cards.registry import drawn_cards
from dashboard.cards.request import Request, frame_plan
from dashboard.catalogue import Catalogue
from dashboard.charts.look import look_of
from dashboard.compute.frame import Detail, Frame
from dashboard.failures import Failed
from dashboard.jobs import Plan, Work, result_from_worker
from dashboard.offline.step_states import StepStates
from dashboard.page.content import content_of, form_of
from dashboard.page.notices import notices
from dashboard.page.prose import needs_typesetter
from dashboard.state.lessons import Lesson
from dashboard.state.state import State

LARGEST_FILE = 10_000_000

# Compressed bytes: for the states, for one state's words, and for the typesetter.
_ROOM, _WORDS, _TYPESETTER = (LARGEST_FILE - 400_000) * 3 // 4, 700, 1_000_000
_MOST_STATES = 600  # of a step
_AT_ONCE = 12  # states in one request for work, after which the server's event loop has its turn
_ONE_AT_A_TIME = "In this file one slider moves at a time, and the others go back."


class Packer:
    """`prepare` refuses early what would not fit, and `pack` does the work. Both return plans."""

    def __init__(self, catalogue: Catalogue, lesson: Lesson) -> None:
        self._catalogue, self.lesson = catalogue, lesson
        self.steps = [StepStates(step) for step in lesson.steps]
        self._has_maths = needs_typesetter(lesson)
        self._room = _ROOM - _TYPESETTER * self._has_maths

    def prepare(self) -> Plan[None]:
        """Thin out the largest step, until the lesson is likely to fit."""
        sizes = []
        for n in range(len(self.steps)):
            sizes.append((yield from self._likely_size(n)))
        while sum(sizes) > self._room:
            thinnable = [n for n, states in enumerate(self.steps) if states.thinner]
            if not thinnable:
                raise self._too_large(sizes.index(max(sizes)))
            n = max(thinnable, key=sizes.__getitem__)
            self.steps[n] = self.steps[n].thinner or self.steps[n]
            sizes[n] = yield from self._likely_size(n)

    def pack(self, advance: Callable[[], object] = lambda: None) -> Plan[bytes]:
        """Give the compressed states, and call `advance` for each state."""
        while True:
            pool, steps = dict[str, int](), []
            for n in range(len(self.steps)):
                steps.append((yield from self._stored_step(n, pool, advance)))
            compress = partial(gzip.compress, self._text(steps, pool), 6, mtime=0)
            packed: bytes = yield from result_from_worker(None, compress)
            if len(packed) <= _ROOM:
                return packed
            self._room = int(0.9 * self._room * _ROOM / len(packed))  # the estimate was too low
            yield from self.prepare()

    def _likely_size(self, n: int) -> Plan[int]:
        """Give the compressed bytes of a step, from those of its first state."""
        states = self.steps[n]
        while states.count > _MOST_STATES:
            if not states.thinner:
                raise self._too_large(n)
            states = self.steps[n] = states.thinner
        request = states.request(states.start)
        try:
            full = yield from frame_plan(request, Detail.FULL)
            other = yield from frame_plan(request, states.detail())
        except Failed as error:
            raise ValueError(f"step {n + 1} can't be computed: {error}") from None
        requests = (states.request(places) for places in states.places())
        live = (Request(one.snapshot, (), one.cards) for one in requests)
        keys = {key for one in live for key in one.part_keys()}
        versions = Counter(key.part for key in keys)
        return states.count * _WORDS + sum(
            _card_size(full, name) + (versions[name] - 1) * _card_size(other, name)
            for name in request.cards
            if versions[name]
        )

    def _too_large(self, n: int) -> ValueError:
        states = self.steps[n]
        remedy = "Name its cards and sliders" if states.is_one_at_a_time else "Name fewer sliders"
        return ValueError(
            f"step {n + 1} has {states.count} states of {len(states.step.teaching.cards)} cards "
            f"even at the fewest stops, and the lesson's {len(self.steps)} steps must fit in "
            f"{LARGEST_FILE // 10**6} MB, with at most {_MOST_STATES} states each. {remedy}, or "
            "split the lesson"
        )

    def _stored_step(
        self, n: int, pool: dict[str, int], advance: Callable[[], object]
    ) -> Plan[dict[str, Any]]:
        """Give a `StoredStep` of web/types.js, and add the texts of its pages to the `pool`."""
        states, pages = self.steps[n], {}
        lesson = replace(self.lesson, steps=tuple(each.step for each in self.steps))
        state = State(replace(self._catalogue, lessons={"file": lesson}))
        state.open_lesson("file", n)
        first = yield from frame_plan(states.request(states.start), Detail.FULL)
        no_menus: dict[str, Any] = {name: [] for name in ("models", "lessons", "tabs", "equations")}
        no_menus["places"] = {}
        form, every = form_of(state) | no_menus, list(states.places())
        for start in range(0, len(every), _AT_ONCE):
            some = {
                x: (states.request(x), states.detail(x)) for x in every[start : start + _AT_ONCE]
            }
            batches = [request.pieces(detail) for request, detail in some.values()]
            outcomes = yield Work(first.snapshot.model_class, batches)
            for (places, (request, detail)), parts in zip(some.items(), outcomes, strict=True):
                state.snapshot = request.snapshot
                try:
                    page = _page(state, request.frame(parts, detail), "", states)
                except Failed as error:
                    page = _page(state, first, str(error), states)
                texts = {key: _json(value) for key, value in (page | {"form": form}).items()}
                pages[",".join(map(str, places))] = {
                    key: pool.setdefault(text, len(pool)) for key, text in texts.items()
                }
                advance()
        return {
            "sliders": [{"key": key, "values": x} for key, x in states.values.items()],
            "is_one_at_a_time": states.is_one_at_a_time,
            "pages": pages,
        }

    def _text(self, steps: list[dict[str, Any]], pool: dict[str, int]) -> bytes:
        start, looks = self.lesson.steps[0].snapshot, {}
        for theme, is_large in itertools.product(("light", "dark"), ("false", "true")):
            room = start.changed({"view.theme": theme, "view.projector": is_large})
            looks[f"{theme} {is_large}"] = look_of(room)
        typesetter = adapter.typesetter_alone() if self._has_maths else []
        rest = _json({"steps": steps, "looks": looks, "typesetter": typesetter})
        return f'{{"pool":[{",".join(pool)}],{rest[1:]}'.encode()


def _page(state: State, frame: Frame, failure: str, states: StepStates) -> dict[str, Any]:
    """Return the page of one stored state. With a `failure`, the frame is a stale one."""
    page = content_of(state, [frame])
    page["lesson"] |= {"can_focus": False, "hint": _ONE_AT_A_TIME * states.is_one_at_a_time}
    page |= {"stale": bool(failure), "failure": failure, "notices": notices(frame, failure, [])}
    return page | {"link": "", "figures": [], "studies": {}}


def _card_size(frame: Frame, name: str) -> int:
    return len(gzip.compress(_json(drawn_cards(frame, frame.snapshot, [name])).encode(), 1))


def _json(value: object) -> str:
    return json.dumps(value, default=str, ensure_ascii=False, separators=(",", ":"))
