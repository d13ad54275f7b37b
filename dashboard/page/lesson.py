"""The strip that shows a lesson's step."""

from typing import Any

from dashboard.cards.registry import cards_for, cards_in_view
from dashboard.charts import words
from dashboard.compute.frame import Frame
from dashboard.page.controls import step_controls
from dashboard.page.course import sequel_of
from dashboard.page.prose import as_html, as_label, needs_typesetter
from dashboard.state.options import Choice
from dashboard.state.snapshot import HELD, Snapshot
from dashboard.state.state import State
from dashboard.state.teaching import READOUTS, Challenge, Goal, Teaching


def lesson_strip(state: State) -> dict[str, Any] | None:
    """Return the open step as the `Step` of web/types.js, or None outside a lesson."""
    if not state.lesson:
        return None
    lesson, teaching = state.catalogue.lessons[state.lesson], state.teaching
    step, challenge, version = lesson.steps[state.step], teaching.challenge, lesson.format
    return {
        "sequel": sequel_of(state.lesson, state.catalogue.lessons),
        "name": state.lesson,
        "lesson": lesson.title,
        "format": version,
        "step": state.step,
        "steps": len(lesson.steps),
        "title": step.title,
        "html": {x: as_html(getattr(step, x), version) for x in ("text", "question", "answer")},
        "choices": [
            {"text": x.text, "html": as_label(x.text, version), "reply": as_html(x.reply, version)}
            for x in teaching.choices
        ],
        "challenge": challenge and _challenge(challenge, step.snapshot, version),
        "demonstration": _demonstration(step.snapshot, teaching),
        "mistakes": step.mistakes,
        "equations": teaching.equations,
        "has_maths": needs_typesetter(lesson),
        "can_focus": bool(teaching.cards),
        "everything": _everything(step.snapshot, teaching),
        "controls": step_controls(step.snapshot, teaching),
        "pointers": [vars(pointer) for pointer in teaching.pointers],
    }


def has_left_step(state: State) -> bool:
    """Return whether a lesson is open, and its step's settings or held curves were changed."""
    if not state.lesson:
        return False
    step = state.catalogue.lessons[state.lesson].steps[state.step]
    physics = "model", "filter", "spectrum", "map", "trace"
    has_moved = state.snapshot.only(*physics) != step.snapshot.only(*physics)
    return has_moved or state.held != step.teaching.held


def shows_the_answer(state: State, frame: Frame) -> bool:
    """Return whether a frame is of the state that the open step's answer speaks of.

    Any is, if the step asks for nothing to be moved.
    """
    if not (moves := state.teaching.moves):
        return True
    moved = dict(moves[-1])
    end = state.catalogue.lessons[state.lesson].steps[state.step].snapshot.changed(moved)
    return frame.snapshot.only(*HELD, *moved) == end.only(*HELD, *moved)


def _demonstration(snapshot: Snapshot, teaching: Teaching) -> dict[str, Any]:
    """Return what a clicker does in a step, as the `Demonstration` of web/types.js."""
    counts = {"run", "histogram"} & set(teaching.cards)
    needs_bars = bool(counts and (snapshot["view.hurried"] or not teaching.moves))
    last = teaching.moves[-1] if teaching.moves else ()
    task = " and ".join(
        f"{snapshot.options[key].symbol} to {words.amount(_as_shown(snapshot, key, value))}"
        for key, value in last
    )
    physics = (key for key in snapshot.options if key in snapshot.model_class.parameters)
    keys = [*physics, *(key for key in snapshot.options if key.startswith(HELD))]
    return {
        "start": {key: snapshot[key] for key in keys},
        "moves": [dict(move) for move in teaching.moves],
        "needs_bars": needs_bars,
        "task": f"set {task}" if task else "press Fast-forward" * needs_bars,
    }


def _as_shown(snapshot: Snapshot, key: str, value: Any) -> Any:
    """Return a setting's value as its control shows it."""
    if isinstance(option := snapshot.options[key], Choice):
        return option.labels[value]
    return ("on" if value else "off") if isinstance(value, bool) else value


def _everything(snapshot: Snapshot, teaching: Teaching) -> dict[str, Any]:
    """Return what "Show everything" sets, so that one of the step's own cards stays in view."""
    settings: dict[str, Any] = {"view.everything": True}
    own = (cards_for(snapshot.model_class)[name] for name in teaching.cards)
    card = next((card for card in own if card.tab), None)
    if card and not set(teaching.cards) & set(cards_in_view(snapshot)):
        settings["view.tab"] = card.tab
        if card.switch.startswith("view."):  # any other would change the physics
            settings[card.switch] = True
    return settings


def _challenge(challenge: Challenge, snapshot: Snapshot, version: int) -> dict[str, Any]:
    """Return a challenge's texts as HTML, and the name of what each goal measures."""
    names = READOUTS | {"correlation": words.at_once(snapshot)}
    names |= {key: option.symbol for key, option in snapshot.options.items()}
    goals = [names[goal.measure] for goal in challenge.goals]
    text, done = as_html(challenge.text, version), as_html(challenge.done, version)
    return {"text": text, "done": done, "goals": goals, "solution": dict(challenge.solution)}


def goals_met(challenge: Challenge | None, frame: Frame) -> list[bool]:
    """Return whether each goal of a challenge is met, by the numbers on the screen."""
    frequencies = [one.frequency for one in frame.readout.filters]

    def measured(goal: Goal) -> float:
        if goal.measure in READOUTS:
            return float(getattr(frame.readout, goal.measure))
        return goal.setting(frame.snapshot, frequencies)

    return [not goal.miss(measured(goal)) for goal in challenge.goals] if challenge else []
