"""How the frozen tests read today's code. This file follows the code; they never change."""

import warnings
from functools import cache
from urllib.parse import parse_qsl

import numpy as np

from corrcore import TruncationWarning
from dashboard.catalogue import Catalogue
from dashboard.frame.parts import frame_of
from dashboard.page.lesson import lesson_strip
from dashboard.state.state import State


def plain(value):
    """As JSON holds it."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return {"re": value.real, "im": value.imag} if isinstance(value, complex) else value


def differences(found, recorded, rtol, atol, place=""):
    """Where today's values depart from the recorded ones. Keys that are new do not count."""
    if isinstance(recorded, dict) and isinstance(found, dict) and recorded.keys() <= found.keys():
        inner = [(key, found[key], recorded[key]) for key in recorded]
    elif isinstance(recorded, list) and isinstance(found, list) and len(found) == len(recorded):
        inner = list(zip(range(len(found)), found, recorded, strict=True))
    else:
        are_numbers = isinstance(recorded, float) and isinstance(found, int | float)
        is_same = np.isclose(found, recorded, rtol, atol) if are_numbers else found == recorded
        return [] if is_same else [f"{place} is {found!r}, but was {recorded!r}"]
    return [text for key, a, b in inner for text in differences(a, b, rtol, atol, f"{place}/{key}")]


def opened(query, model_file, lesson_file):
    """What a visitor gets from a link, on a server that has those files."""
    state = State(_catalogue(model_file, lesson_file), parse_qsl(query, keep_blank_values=True))
    with warnings.catch_warnings(action="ignore", category=TruncationWarning):  # the page shows it
        frame, strip = frame_of(state.snapshot, state.held), lesson_strip(state)
    every, readout = [frame, *frame.ghosts], frame.readout
    return plain(
        {
            "exact": {
                "problems": state.link_problems,
                "model": state.snapshot.model_class.__name__,
                "settings": _settings(state.snapshot),
                "held": [dict(ghost.overrides) for ghost in state.held],
                "in a lesson": strip is not None,
            },
            "texts": strip and {key: strip[key] for key in ("lesson", "title", "step", "html")},
            "solved": {
                "filters": [[one.frequency, one.width, one.channel] for one in readout.filters],
                "correlation": readout.correlation,
                "Cauchy–Schwarz": readout.cauchy_schwarz,
                "traces' ends": [one.traces.curves["total"][[0, -1]] for one in every],
                "cuts' ends": [one.cut.values[[0, -1]] for one in every],
            },
            "sampled": {
                "1 + asymmetry": 1 + readout.asymmetry,
                "spectra's peaks": [one.spectrum.curves[1].max() for one in every],
                "map's median": np.median(frame.map.values),
            },
        }
    )


@cache
def _catalogue(model_file, lesson_file):
    return Catalogue.load([model_file], [lesson_file])


def _settings(snapshot):
    return {key: snapshot[key] for key in snapshot.options}
