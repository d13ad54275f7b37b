"""What a sweep's charts must say beside their numbers: gaps, dark lines, dim light, truncation."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from dashboard.arrays import Array
from dashboard.charts import words
from dashboard.charts.chart import Chart
from dashboard.compute.bench import Bench
from dashboard.compute.counting import is_beyond_a_night
from dashboard.state.snapshot import Snapshot
from dashboard.studies.points import Point, commonest, with_numbers
from dashboard.studies.truncation import doubted_among

FOLLOWING = "For the present filters. One that sits on a line follows it."


def has_truncation(snapshot: Snapshot) -> bool:
    """Return whether a model has a whole parameter, which is what a truncation is set by."""
    return any(declared.is_whole for declared in snapshot.model_class.parameters.values())


def truncated_among(names: Sequence[str], snapshot: Snapshot) -> set[str]:
    """Return those of some numbers that the page would mark or warn of for their truncation."""
    with suppress(ValueError):  # such a state is a gap already, and says why
        state = with_numbers(snapshot, names)
        return set(names) if Bench(state).cautions() else doubted_among(set(names), state)
    return set()


def beyond_a_night(solved: Sequence[Point], snapshot: Snapshot) -> Array:
    """Return which points a night's counting can't reach, at a state's efficiency."""
    return is_beyond_a_night(np.array([x.pairs for x in solved]), snapshot)


def about_a_night(solved: Sequence[Point], snapshot: Snapshot) -> str:
    """Return the sentences for the points that a night can't reach, or "" for none."""
    count = int(beyond_a_night(solved, snapshot).sum())
    return f"At {_share(count, len(solved))} {words.too_few_pairs(snapshot)}" if count else ""


def with_notes(chart: Chart, *sentences: str) -> Chart:
    """Return a chart that has these sentences in its help, and in the notes of its exports."""
    notes = tuple(filter(None, sentences))
    return replace(chart, help=" ".join((chart.help, *notes)), notes=chart.notes + notes)


def about_truncation(count: int, checked: int) -> str:
    """Return the sentence for `count` states that depend on the truncation, or "" for none."""
    if not count:
        return ""
    return f"The number depends on where the basis is cut off, at {_share(count, checked)} checked."


def about_dark_lines(solved: Sequence[Point]) -> str:
    """Return the sentence for the points where a filter's own line is dark, or "" for none."""
    count = sum(x.has_stray_light for x in solved)
    if not count:
        return ""
    return (
        f"At {_share(count, len(solved))} a filter's own line is nearly dark, so that it mostly "
        "sees the tail of another."
    )


def about_gaps(solved: Sequence[Point]) -> str:
    """Return the sentence for the points with no value, with the commonest reason, or ""."""
    reasons = [x.absent for x in solved if x.absent]
    reason = commonest(reasons)
    if not reason:
        return ""
    lead = "" if len(set(reasons)) == 1 else "The commonest reason: "
    return f"There is a gap at {_share(len(reasons), len(solved))}. {lead}{reason.reason}"


def about_photons(snapshot: Snapshot, name: str) -> str:
    """Return what a third photon means for a number of the readout, or "" with two."""
    if snapshot["filter.photons"] == 2:
        return ""
    return {
        "asymmetry": "Counter 3 clicks together with the earlier of the other two.",
        "cauchy_schwarz": "The ratio is that of counters 1 and 2 alone.",
    }.get(name, "")


def _share(count: int, total: int) -> str:
    """Return such words as "3 of the 61 states", or "all 61 states"."""
    return f"all {total} states" if count == total else f"{count} of the {total} states"
