"""All that a page shows of a state and its frame, as plain data. web/types.js describes it."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from dashboard.cards.registry import cards_for, cards_left_out, drawn_cards, readout_for
from dashboard.charts import words
from dashboard.charts.drawings.emitters import small_sketch
from dashboard.charts.look import HELD_DASHES, look_of, swatch
from dashboard.charts.readout import readout
from dashboard.compute.frame import Frame
from dashboard.page import controls, relevance
from dashboard.page.equations import equations
from dashboard.page.lesson import goals_met, has_left_step, lesson_strip, shows_the_answer
from dashboard.state.needs import Absent, why_not
from dashboard.state.snapshot import HELD, Snapshot
from dashboard.state.state import State


def form_of(state: State) -> dict[str, Any]:
    """Return the part of the page that changes only with the model or the look."""
    now = state.snapshot
    extras = {"look": look_of(now), "equations": equations(now.model_class)}
    return controls.form(now, state.catalogue) | extras


def content_of(state: State, frames: Sequence[Frame]) -> dict[str, Any]:
    """Return the page. One frame has every card, and a newer one may have only the first."""
    now = state.snapshot
    no_previews = relevance.why_no_previews(now)
    page: dict[str, Any] = {
        "link": state.link,
        "values": controls.values(now),
        "hints": controls.hints(now),
        "hidden": relevance.hidden(now, state.cards),
        "reasons": controls.reasons(now),
        "why_no_previews": no_previews and asdict(no_previews),
        "sketch": None if state.is_focused or "emitter" in state.cards else small_sketch(now),
        "left_out": _left_out(state),
        "held": _held_labels(state),
        "lesson": lesson_strip(state),
        "is_focused": state.is_focused,
        "has_left_step": has_left_step(state),
        "shown": state.cards,
        "can_hold": _can_hold(state, frames),
        "can_reset": any(not key.startswith("view.") for key, _ in now.overrides),
        "filters": {},
        "readout": [],
        "accuracy": "",
        "goals": [],
        "shows_the_answer": False,
        "lagging": [],
    }
    for frame in frames[:1]:
        page["readout"] = readout(frame, _readouts(state))
        if now["view.tab"] == "method":
            page["accuracy"] = words.how_computed("The readout", frame.accuracy["readout"])
        if frame.snapshot.model_class is now.model_class:
            page["filters"] = controls.filters(frames[-1].snapshot, frames[-1].readout)
            page["goals"] = goals_met(state.teaching.challenge, frame)
            page["shows_the_answer"] = shows_the_answer(state, frame)
    cards = drawn_cards(frames[0] if frames else None, now, state.cards)
    for first in frames[1:]:
        page["lagging"] = [name for name in state.cards if name not in first.parts]
        cards |= drawn_cards(first, now, state.cards)
    for name, (text, data) in cards.items():
        page |= {f"card:{name}": text, f"data:{name}": data}
    return page


def _left_out(state: State) -> dict[str, Any] | None:
    """Return why the open tab lacks some of its cards, and the remedy, or None if it has all."""
    cards = [] if state.is_focused else cards_left_out(state.snapshot)
    absent = why_not((need for card in cards for need in card.needs), state.snapshot)
    if not absent:
        return None
    *others, last = (card.name for card in cards)
    names = f"{', '.join(others)} or {last}" if others else last
    return asdict(absent) | {"reason": f"{absent.reason} So there is no {names}."}


def _can_hold(state: State, frames: Sequence[Frame]) -> bool:
    """Return whether a card in view has a curve for Hold to keep."""
    cards, parts = cards_for(state.snapshot.model_class), frames[0].parts if frames else {}
    drawn = (name for name in state.cards if not isinstance(parts.get(name), Absent | None))
    return any(cards[name].can_be_held for name in drawn)


def _readouts(state: State) -> tuple[str, ...]:
    """Return the names of the numbers that stand above the cards."""
    if state.is_focused:
        return state.teaching.readouts
    if state.cards == ("data",):  # the model's own g²(0) would be taken for that of the data
        return ()
    is_counting = state.snapshot["view.tab"] == "experiment"
    return (
        ("correlation", "light") if is_counting else readout_for(state.snapshot.model_class).numbers
    )


def _held_labels(state: State) -> list[dict[str, Any]]:
    """Return a legend's entry for each grey curve."""
    return [
        swatch(_held_label(state, held_state), "held", dash) | {"is_fixed": n < len(state.compared)}
        for n, (held_state, dash) in enumerate(zip(state.held_in_view, HELD_DASHES, strict=False))
    ]


def _held_label(state: State, held_state: Snapshot) -> str:
    """Return how a grey curve differs from the sliders.

    A step's own was held by no one, and a student may not have met Hold yet.
    """
    differences = words.differences(held_state, state.snapshot.only(*HELD))
    if state.is_focused and held_state in state.teaching.held_in_view:
        keys = [x.key for x in state.teaching.sliders if x.span]
        own = ", ".join(words.setting(held_state, key) for key in keys[:1])
        return f"grey: {differences or own or 'as the step starts'}"
    same = "as now" if state.is_focused else "as now; move a slider"  # a step says when to move
    return f"held: {differences or same}"
