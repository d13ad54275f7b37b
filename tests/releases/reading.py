"""How the frozen tests read today's code. This file follows the code; they never change."""

import asyncio
import math
import sys
import warnings
from functools import cache
from urllib.parse import parse_qsl

import numpy as np

from benchmarks.harness import free_port, listening
from benchmarks.visitor import Visitor
from corrcore import TruncationWarning
from dashboard.cards.request import frame_of
from dashboard.catalogue import Catalogue
from dashboard.page.lesson import goals_met, lesson_strip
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
    every, readout = [frame, *frame.held], frame.readout
    return plain(
        {
            "exact": _exact(state),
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


def shown(query, model_file, lesson_file, kinds):
    """As `opened`, for any source of light and either lesson format. It solves only if asked."""
    state = State(_catalogue(model_file, lesson_file), parse_qsl(query, keep_blank_values=True))
    found = {"exact": _exact(state)}
    if "teaching" in kinds:
        found["teaching"] = _teaching(state)
    if "solved" in kinds or "sampled" in kinds:
        with warnings.catch_warnings(action="ignore", category=TruncationWarning):
            frame = frame_of(state.snapshot, state.held, ("spectrum", "flux", "traces"))
        found |= {"solved": _solved(state, frame), "sampled": _sampled(frame)}
    return plain(found)


def presented(query, model_file, lesson_file, kinds):
    """As `shown`, with what lesson format 3 adds, and the populations after a click."""
    state = State(_catalogue(model_file, lesson_file), parse_qsl(query, keep_blank_values=True))
    found = shown(query, model_file, lesson_file, kinds)
    if "format 3" in kinds:
        found["format 3"] = _format_3(state)
    if "after a click" in kinds:
        found["after a click"] = _after_a_click(state.snapshot)
    return plain(found)


def served_title(arguments, path, folder):
    """The title of the step that `python -m <arguments>` serves. `{}` stands for the port."""

    async def visit(url):
        visitor = await Visitor.arrive(url + path)
        visitor.leave()
        return visitor.page["lesson"]["title"]

    port = free_port()
    command = [sys.executable, "-m", *(str(port) if x == "{}" else x for x in arguments)]
    with listening(command, port, cwd=str(folder)) as server:
        return asyncio.run(visit(server.url))


def _exact(state):
    return {
        "problems": state.link_problems,
        "model": state.snapshot.model_class.__name__,
        "settings": _settings(state.snapshot),
        "held": [dict(held_state.overrides) for held_state in state.held],
        "in a lesson": bool(state.lesson),
    }


def _teaching(state):
    strip, teaching = lesson_strip(state), state.teaching
    challenge = teaching.challenge
    return {
        **{key: strip[key] for key in ("lesson", "title", "step", "html", "choices", "equations")},
        "cards": teaching.cards,
        "focused": state.is_focused,
        "sliders": [[one.key, one.span, one.marks] for one in teaching.sliders],
        "readouts": teaching.readouts,
        "points": [[one.card, one.text, one.x, one.y, one.part] for one in teaching.pointers],
        "challenge": challenge
        and {
            "text": strip["challenge"]["text"],
            "done": strip["challenge"]["done"],
            "goals": [[x.measure, _finite(x.above), _finite(x.below)] for x in challenge.goals],
        },
    }


def _format_3(state):
    lesson, plot_options = state.catalogue.lessons[state.lesson], state.plot_options
    return {
        "listing": [lesson.summary, lesson.needs, lesson.minutes],
        "compared": [dict(one.overrides) for one in state.compared],
        "axes": [[one.card, one.x, one.y] for one in plot_options.axes],
        "labels": plot_options.labels,
        "filters": plot_options.filters,
        "parts": plot_options.parts,
    }


def _after_a_click(snapshot):
    """By level, the population on average and at the delay `trace.delay` after a click."""
    data = frame_of(snapshot, cards=["after"]).after
    [column] = np.flatnonzero(data.tau == snapshot["trace.delay"])
    levels = {ket: n for n, (ket, bra) in enumerate(data.elements) if ket == bra}
    return {name: [data.before[n], data.after[n, column]] for name, n in levels.items()}


def _solved(state, frame):
    every, readout = [frame, *frame.held], frame.readout
    return {
        "filters": [[one.frequency, _finite(one.width), one.channel] for one in readout.filters],
        "correlation": readout.correlation,
        "light": readout.light,
        "photons": readout.photons,
        "indistinguishability": readout.indistinguishability,
        "traces' ends": [one.traces.curves["total"][[0, -1]] for one in every],
        "goals met": goals_met(state.teaching.challenge, frame),
    }


def _sampled(frame):
    every, found = [frame, *frame.held], {}
    if not frame.snapshot["filter.out"]:
        found["spectra's peaks"] = [one.spectrum.curves[1].max() for one in every]
    if frame.snapshot.is_pulsed:
        found["fluxes' peaks"] = [one.flux.counted.max() for one in every]
    return found


def _finite(value):
    return value if math.isfinite(value) else None


@cache
def _catalogue(model_file, lesson_file):
    return Catalogue.load([model_file], [lesson_file])


def _settings(snapshot):
    return {key: snapshot[key] for key in snapshot.options}
