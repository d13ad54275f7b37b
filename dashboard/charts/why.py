"""The terms of a trace in words, with the model's own names for its levels."""

import math

import numpy as np

from corrcore import Term
from dashboard.charts import glossary, words
from dashboard.compute.why import (
    Cause,
    Difference,
    is_coherence,
    is_of_the_filter,
    is_population,
    swings,
)
from dashboard.state.inspection import levels_of
from dashboard.state.optics import shape_of
from dashboard.state.snapshot import Snapshot

_MIXED = 0.3  # the share below which a mode is not named after any one element of ρ


def cause_in_words(snapshot: Snapshot, cause: Cause, sign: int) -> str:
    """Return what a cause on one side is, and its time, such as "F1 refills, in 73 ps"."""
    term, later = cause.terms[0], 2 if sign > 0 else 1
    if swings(term):
        return f"{_swinging(snapshot, cause, later)}, every {_time(snapshot, term.period)}"
    if len(cause.terms) > 1:
        return f"filter {later} fills and empties, in {_time(snapshot, term.time)}"
    return f"{_settling(snapshot, cause, later)}, in {_time(snapshot, term.time)}"


def cause_size(cause: Cause) -> str:
    """Return the most by which a cause moves the curve, with its sign, or ± for a swing."""
    extreme = float(cause.values[abs(cause.values).argmax()])
    sign = "±" if swings(cause.terms[0]) else "+" if extreme > 0 else "−"
    return sign + words.figure(float(f"{abs(extreme):.2g}"))


def difference_in_words(snapshot: Snapshot, difference: Difference) -> str:
    """Return the one sentence that says what makes the two sides of τ = 0 differ."""
    leader = difference.leader
    if not difference.is_visible:
        return "The two sides are alike."
    if leader is None:
        return "No one term makes the two sides differ: several share in it."
    sentence = f"The sides differ mostly through {_subject(snapshot, leader)}"
    if not swings(leader):
        sentence += f", which leaves g² higher at τ {'>' if difference.higher > 0 else '<'} 0"
    if is_population(leader) and not difference.has_coherence:
        return f"{sentence}: that is transfer, and not coherence."
    return f"{sentence}."


def levels_of_cause(snapshot: Snapshot, cause: Cause) -> tuple[str, ...]:
    """Return the ket and the bra after which a cause is named, or none if it is no one element."""
    if cause.level and cause.level != cause.terms[0].levels[0]:
        return cause.level, cause.level
    is_named = cause.terms[0].share >= _MIXED and levels_of(snapshot.model_class)
    return cause.terms[0].levels if is_named else ()


def _names(snapshot: Snapshot, cause: Cause) -> list[str]:
    """Return the `levels_of_cause` as the page writes them."""
    return [glossary.level_name(snapshot, level) for level in levels_of_cause(snapshot, cause)]


def _swinging(snapshot: Snapshot, cause: Cause, later: int) -> str:
    """Return the words for a cause that swings, given the number of the `later` filter."""
    term, names = cause.terms[0], _names(snapshot, cause)
    if term.kind == "beat":
        return f"{_line(snapshot, cause, later)} beats against filter {later}"
    if not names:
        return "the source swings"
    return f"{names[0]} rises and falls" if is_population(term) else f"{_both(names)} beat"


def _settling(snapshot: Snapshot, cause: Cause, later: int) -> str:
    """Return the words for a cause that does not swing, given the number of the `later` filter."""
    term, names = cause.terms[0], _names(snapshot, cause)
    if term.kind == "filter":
        return f"filter {later} empties"
    if term.kind == "beat":
        return f"{_line(snapshot, cause, later)} rings down in filter {later}"
    if not names:
        return "the source settles"
    if is_coherence(term):
        return f"{_both(names)} fall out of step"
    return f"{names[0]} {'refills' if cause.rise > 0 else 'drains'}"


def _subject(snapshot: Snapshot, term: Term) -> str:
    """Return a term that both sides have as a noun, such as "the population of F1"."""
    names = _names(snapshot, Cause((term,), np.empty(0)))
    if is_of_the_filter(term):
        return "the filters' own response"
    if is_population(term) and term.kind == "coherence":
        return "the flow of population from level to level"
    if not names:
        return f"a change in the source that takes {_time(snapshot, term.time)}"
    if is_population(term):
        return f"the population of {names[0]}"
    return f"the coherence of {_both(names)}"


def _both(names: list[str]) -> str:
    """Return the ket and the bra of a coherence, the lower level first."""
    return f"{names[1]} and {names[0]}"


def _line(snapshot: Snapshot, cause: Cause, later: int) -> str:
    """Return the line of a beat, whose element is |lower⟩⟨upper|. An elastic one has no width."""
    width, names = (
        snapshot[f"filter{later}.width"] or snapshot["filter.width"],
        _names(snapshot, cause),
    )
    decays = shape_of(snapshot, later).decays
    if any(math.isclose(cause.terms[0].rate, x * width, rel_tol=1e-9) for x in decays):
        return "the elastic line"
    return f"{names[1]}→{names[0]}" if names else "the light"


def _time(snapshot: Snapshot, time: float) -> str:
    """Return a time to two digits, with its unit."""
    return words.amount(float(f"{time:.2g}"), snapshot.model_class.units.time)
