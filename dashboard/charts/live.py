"""The charts of a frame."""

from collections.abc import Callable

import numpy as np

from dashboard.arrays import Array
from dashboard.charts import words
from dashboard.charts.chart import Chart, Image, Series
from dashboard.frame.parts import Curves, Frame
from dashboard.frame.trace import jitter_of

GHOST_DASHES = ("solid", "dashed", "dotted")

_FILTER_DASHES = {1: "solid", 2: "dashed", 3: "dotted"}
_PARTS = {"i0": ("I0", "dashed"), "i1": ("I1", "dotted"), "i2": ("I2", "dashdot")}
_LIMITS = {
    "i1_short": ("I1 ∝ τ", "i1", "solid"),
    "i1_fast_emitter": ("I1, fast emitter", "i1", "dashed"),
    "i1_slow_emitter": ("I1, slow emitter", "i1", "dashdot"),
    "i2_short": ("I2 ∝ τ²", "i2", "solid"),
    "i2_long": ("I2, long delay", "i2", "dashed"),
}
_MAP_COLOURS = {
    "g": "Blue pairs of colours avoid each other (antibunched), red ones come together "
    "(bunched), and white is chance.",
    "ratio": "The ratio g12²/(g11·g22) can't pass 1 for classical light, so red is a quantum "
    "correlation between two colours.",
}


def spectrum_chart(frame: Frame) -> Chart:
    data, filters = frame.spectrum, frame.readout.filters
    series = [Series("S", data.frequency, data.curves[1])]
    if len(data.curves) > 1:
        series = [
            Series(
                f"S{n} ({filters[n - 1].channel})",
                data.frequency,
                y,
                f"filter{n}",
                _FILTER_DASHES[n],
            )
            for n, y in data.curves.items()
        ]
    ghosts = _ghosts(frame, lambda held: (held.spectrum.frequency, held.spectrum.curves[1]))
    return Chart(
        "spectrum",
        "Spectrum",
        "How much light passes a filter at each frequency. The numbered bands are the filters, at "
        "their true widths. Click or drag to move the nearest: on a line, it follows that line. "
        "Hover over a peak to name its transition. Scroll to zoom.",
        words.frequency_label(frame.snapshot),
        words.spectrum_label(frame.snapshot),
        (*ghosts, *series),
        log_y=True,
        notes=_cautions(frame),
    )


def cut_chart(frame: Frame) -> Chart:
    snapshot, g = frame.snapshot, words.correlation_symbol(frame.snapshot)
    ghosts = _ghosts(frame, lambda held: (held.cut.frequency, held.cut.values))
    return Chart(
        "cut",
        f"Cut {g}(0), with ω₂ fixed",
        "One row of the map, on a grid that resolves every line: filter 2 stays put while filter 1 "
        "scans. Above 1 the photons are bunched, and below 1 antibunched. Click to place filter 1. "
        "Drag or scroll to zoom.",
        words.frequency_label(snapshot, "ω₁"),
        f"{g}(0)",
        (*ghosts, Series(f"{g}(0)", frame.cut.frequency, frame.cut.values)),
        log_y=True,
        notes=_cautions(frame),
    )


def traces_chart(frame: Frame) -> Chart:
    snapshot, g = frame.snapshot, words.correlation_symbol(frame.snapshot)
    tau, curves = frame.traces.tau, frame.traces.curves
    series = _ghosts(frame, lambda held: (held.traces.tau, held.traces.curves["total"]))
    series.append(Series(g, tau, curves["total"]))
    if snapshot["trace.parts"]:
        series += [
            Series(label, tau, curves[key], key, dash) for key, (label, dash) in _PARTS.items()
        ]
    for key, (label, colour, dash) in _LIMITS.items():
        if key in curves:
            series.append(Series(label, tau, curves[key], colour, dash, is_guide=True))
    jitter = jitter_of(snapshot)
    return Chart(
        "traces",
        f"Traces {g}(τ)" + (f", {words.setting(snapshot, 'trace.jitter')}" if jitter else ""),
        "How likely two clicks are at a delay τ, against that for independent photons. It is the "
        "sum of three parts: at the first click, the later photon was already in its filter (I0), "
        "partly in it (I1, which can be negative), or not yet emitted (I2). "
        "Drag or scroll to zoom.",
        words.delay_label(snapshot),
        f"{g}(τ)",
        tuple(series),
        notes=("At τ > 0 filter 1 clicks first.", *_cautions(frame)),
    )


def map_chart(frame: Frame) -> Chart:
    snapshot, show = frame.snapshot, frame.snapshot["map.show"]
    g, notes = words.correlation_symbol(snapshot), [f"map.show = {show}"]
    if show == "delayed":
        notes += [words.stored(snapshot, "map.delay"), "At a positive delay filter 1 clicks first."]
    delay = words.amount(snapshot["map.delay"], snapshot.model_class.units.time)
    label = {"g": f"{g}(0)", "delayed": f"{g}({delay})", "ratio": "g12²/(g11·g22)"}[show]
    bounds = snapshot.range("map.x"), snapshot.range("map.y")
    return Chart(
        "map",
        f"Map {label}",
        f"Every pair of filter frequencies at once. {_MAP_COLOURS.get(show, _MAP_COLOURS['g'])} "
        "Click to place both filters. Drag a box or scroll to zoom, and the window is recomputed.",
        words.frequency_label(snapshot, "ω₁"),
        words.frequency_label(snapshot, "ω₂"),
        image=Image(label, frame.map.x, frame.map.y, frame.map.values, bounds),
        notes=(*notes, *_cautions(frame)),
    )


def levels_chart(frame: Frame) -> Chart:
    levels = [level for band in frame.levels.bands for level in band]
    energies = np.array([level.energy for level in levels])
    return Chart(
        "levels",
        "Levels",
        "The eigenstates near the filtered transitions, with their steady populations. A numbered "
        "arrow is the transition under that filter. Gaps marked ≈ are not to scale.",
        words.frequency_label(frame.snapshot, "energy"),
        "",
        (Series("population", energies, np.array([level.population for level in levels])),),
        notes=(f"levels by row: {' '.join(level.name for level in levels)}", *_cautions(frame)),
    )


def _cautions(frame: Frame) -> tuple[str, ...]:
    return tuple(f"Caution: {text}" for text in frame.readout.cautions)


def _ghosts(frame: Frame, curve: Callable[[Curves], tuple[Array, Array]]) -> list[Series]:
    return [
        Series(f"held {n}", *curve(held), "ghost", dash, is_guide=True)
        for n, (held, dash) in enumerate(zip(frame.ghosts, GHOST_DASHES, strict=False), start=1)
    ]
