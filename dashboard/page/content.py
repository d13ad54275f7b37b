"""All that a page shows of a state and its frame, as plain data. web/types.js describes it."""

from collections.abc import Sequence
from typing import Any

from dashboard.cards.registry import cards_for, drawn_cards, readout_for
from dashboard.charts import words
from dashboard.charts.look import HELD_DASHES, look_of, swatch
from dashboard.charts.readout import readout
from dashboard.compute.frame import Frame
from dashboard.page import controls
from dashboard.page.equations import equations
from dashboard.page.lesson import goals_met, has_left_step, lesson_strip
from dashboard.state.snapshot import HELD
from dashboard.state.state import State


def form_of(state: State) -> dict[str, Any]:
    """What changes only with the model or the look."""
    now = state.snapshot
    extras = {"look": look_of(now), "equations": equations(now.model_class)}
    return controls.form(now, state.catalogue) | extras


def content_of(state: State, frames: Sequence[Frame]) -> dict[str, Any]:
    """Return the page. One frame has every card, and a newer one may have only the first."""
    now = state.snapshot
    page: dict[str, Any] = {
        "link": state.link,
        "values": controls.values(now),
        "hints": controls.hints(now),
        "hidden": controls.hidden(now),
        "held": _held_labels(state),
        "lesson": lesson_strip(state),
        "is_focused": state.is_focused,
        "has_left_step": has_left_step(state),
        "shown": state.cards,
        "can_hold": any(cards_for(now.model_class)[name].can_be_held for name in state.cards),
        "filters": {},
        "readout": [],
        "goals": [],
        "lagging": [],
    }
    for frame in frames[:1]:
        page["readout"] = readout(frame, _readouts(state))
        if frame.snapshot.model_class is now.model_class:
            page["filters"] = controls.filters(frames[-1].snapshot, frames[-1].readout)
            page["goals"] = goals_met(state.teaching.challenge, frame)
    cards = drawn_cards(frames[0] if frames else None, now, state.cards)
    for first in frames[1:]:
        page["lagging"] = [name for name in state.cards if name not in first.parts]
        cards |= drawn_cards(first, now, state.cards)
    for name, (text, data) in cards.items():
        page |= {f"card:{name}": text, f"data:{name}": data}
    return page


def _readouts(state: State) -> tuple[str, ...]:
    if state.is_focused:
        return state.teaching.readouts
    if state.cards == ("data",):  # the model's own g²(0) would be taken for that of the data
        return ()
    is_counting = state.snapshot["view.tab"] == "experiment"
    return (
        ("correlation", "light") if is_counting else readout_for(state.snapshot.model_class).numbers
    )


def _held_labels(state: State) -> list[dict[str, Any]]:
    now = state.snapshot.only(*HELD)
    same = "as now" if state.is_focused else "as now; move a slider"  # a step says when to move
    return [
        swatch(f"held: {words.differences(held_state, now) or same}", "held", dash)
        | {"is_fixed": n < len(state.compared)}
        for n, (held_state, dash) in enumerate(zip(state.held_in_view, HELD_DASHES, strict=False))
    ]
