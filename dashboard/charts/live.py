"""The charts of a frame."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from dashboard.arrays import Array
from dashboard.charts import glossary, words
from dashboard.charts.chart import Band, Chart, Image, Label, Series, Window
from dashboard.charts.scales import colour_limits
from dashboard.frame.bench import Absent
from dashboard.frame.parts import Frame
from dashboard.frame.trace import jitter_of
from dashboard.state.schema import RANGES
from dashboard.state.snapshot import Snapshot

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
    "g": "Green pairs of colours avoid each other (antibunched), purple ones come together "
    "(bunched), and white is chance.",
    "ratio": "The ratio g12²/(g11·g22) can't pass 1 for classical light, so purple is a quantum "
    "correlation between two colours.",
}


def spectrum_chart(frame: Frame) -> Chart:
    snapshot, data, filters = frame.snapshot, frame.spectrum, frame.readout.filters
    chart = Chart(
        "spectrum",
        "Spectrum",
        "How much light passes a filter at each frequency. The numbered bands are the filters, at "
        "their true widths.",
        words.frequency_label(snapshot),
        words.spectrum_label(snapshot),
        usage="Click or drag to move the nearest filter, which follows any line that it lands on. "
        "Scroll to zoom.",
    )
    if isinstance(data, Absent):
        return _without(chart, data)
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
    unit, is_lit = snapshot.model_class.units.frequency, any(one.y.any() for one in series)
    labels = tuple(
        Label(
            peak.frequency,
            peak.height,
            glossary.line_name(snapshot, peak.names[0]),
            " ".join(glossary.line_meaning(snapshot, name) for name in peak.names[:2])
            + f" It lies at {words.amount(peak.frequency, unit)}.",
        )
        for peak in data.peaks
    )
    top = words.amount(float(data.frequency[series[0].y.argmax()]), unit, 5)
    return replace(
        chart,
        series=(*_ghosts(frame, "spectrum", lambda x: (x.frequency, x.curves[1])), *series),
        log_y=is_lit and not snapshot["view.linear"],
        notes=_cautions(frame),
        summary=f"The light is brightest at {top}." if is_lit else "It is zero: there is no light.",
        windows=(window(snapshot, "spectrum"),),
        bands=_bands(frame),
        labels=labels,
    )


def cut_chart(frame: Frame) -> Chart:
    snapshot, data, g = frame.snapshot, frame.cut, words.correlation_symbol(frame.snapshot)
    chart = Chart(
        "cut",
        f"Cut {g}(0), with ω₂ fixed",
        "One row of the map, on a grid that resolves every line: filter 2 stays put while filter 1 "
        "scans. Above 1 the photons are bunched, and below 1 antibunched.",
        words.frequency_label(snapshot, "ω₁"),
        f"{g}(0)",
        usage="Click to place filter 1. Drag or scroll to zoom.",
    )
    if isinstance(data, Absent):
        return _without(chart, data)
    ghosts = _ghosts(frame, "cut", lambda held: (held.frequency, held.values))
    unit = snapshot.model_class.units.frequency
    return replace(
        chart,
        series=(*ghosts, Series(f"{g}(0)", data.frequency, data.values)),
        log_y=True,
        notes=_cautions(frame),
        summary=f"{g}(0) {_extremes(data.frequency, data.values, 'ω₁', unit)}.",
        windows=(window(snapshot, "spectrum"),),
        bands=_bands(frame),
        is_correlation=True,
    )


def traces_chart(frame: Frame) -> Chart:
    snapshot, data, g = frame.snapshot, frame.traces, words.correlation_symbol(frame.snapshot)
    if snapshot.is_pulsed:
        return _comb_chart(frame)
    jitter = jitter_of(snapshot)
    chart = Chart(
        "traces",
        f"Traces {g}(τ)" + (f", {words.setting(snapshot, 'trace.jitter')}" if jitter else ""),
        "How likely two clicks are at a delay τ, against that for independent photons. Behind a "
        "filter it is the sum of three parts: at the first click, the later photon was already in "
        "its filter (I0), partly in it (I1, which can be negative), or not yet emitted (I2).",
        words.delay_label(snapshot),
        f"{g}(τ)",
        usage="Drag or scroll to zoom.",
    )
    if isinstance(data, Absent):
        return _without(chart, data)
    tau, curves = data.tau, data.curves
    series = _ghosts(frame, "traces", lambda held: (held.tau, held.curves["total"]))
    series.append(Series(g, tau, curves["total"]))
    if snapshot["trace.parts"] and not snapshot["filter.out"]:
        series += [
            Series(label, tau, curves[key], key, dash) for key, (label, dash) in _PARTS.items()
        ]
    for key, (label, colour, dash) in _LIMITS.items():
        if key in curves:
            series.append(Series(label, tau, curves[key], colour, dash, is_guide=True))
    return replace(
        chart,
        series=tuple(series),
        notes=("At τ > 0 counter 1 clicks first.", *_cautions(frame)),
        summary=f"{g} {_extremes(tau, curves['total'], 'τ', snapshot.model_class.units.time)}.",
        windows=(window(snapshot, "trace"),),
        is_correlation=True,
    )


def _comb_chart(frame: Frame) -> Chart:
    snapshot, data = frame.snapshot, frame.traces
    period = words.amount(
        getattr(snapshot.model_class, "period", 0), snapshot.model_class.units.time
    )
    assumed = f"It assumes that the source is fully reset before each pulse, every {period}."
    chart = Chart(
        "traces",
        f"Pairs, with a fresh start every {period}",
        "The outer peaks are pairs of photons from different pulses, and the middle one those from "
        f"the same pulse. Its area, over that of an outer peak, is g²[0]. {assumed}",
        words.delay_label(snapshot),
        "g²(τ)",
        usage="Drag or scroll to zoom.",
    )
    if isinstance(data, Absent):
        return _without(chart, data)
    ghosts = _ghosts(frame, "traces", lambda held: (held.tau, held.curves["total"]))
    share = words.figure(frame.readout.correlation, 3)
    return replace(
        chart,
        series=(*ghosts, Series("g²", data.tau, data.curves["total"])),
        notes=(assumed, "At τ > 0 counter 1 clicks first.", *_cautions(frame), *of_memory(frame)),
        caution=_not_reset(data.memory),
        summary=f"A comb whose middle peak has {share} of the area of the others.",
        windows=(window(snapshot, "trace"),),
    )


def flux_chart(frame: Frame) -> Chart:
    snapshot, data = frame.snapshot, frame.flux
    unit = snapshot.model_class.units.time
    chart = Chart(
        "flux",
        "Pulse and light",
        "The laser's pulse, to no scale, and the photons that follow it, on average over many "
        "shots. The area under a curve is its number of photons.",
        words.time_label(snapshot),
        words.with_unit(
            "photon rate", unit[2:] if unit.startswith("1/") else unit and f"per {unit}"
        ),
    )
    if isinstance(data, Absent):
        return _without(chart, data)
    series = _ghosts(frame, "flux", lambda held: (held.time, held.counted))
    pulse = data.pulse * (data.unfiltered.max() or 1)
    series += [Series("pulse", data.time, pulse, "muted", "dashed", is_guide=True)] * bool(
        pulse.any()
    )
    series.append(Series("emitted", data.time, data.unfiltered))
    if not snapshot["filter.out"]:
        series.append(Series("past filter 1", data.time, data.counted, "filter1"))
    peak = words.amount(float(data.time[data.unfiltered.argmax()]), unit, 3)
    return replace(
        chart,
        series=tuple(series),
        notes=("The pulse is to no scale.", *_cautions(frame)),
        summary=f"The light peaks at t = {peak}."
        if data.unfiltered.any()
        else "There is no light.",
        windows=(Window(ends := (float(data.time[0]), float(data.time[-1])), ("", ""), ends),),
    )


def map_chart(frame: Frame) -> Chart:
    snapshot, data, show = frame.snapshot, frame.map, frame.snapshot["map.show"]
    g, notes = words.correlation_symbol(snapshot), [f"map.show = {show}"]
    if show == "delayed":
        notes += [words.stored(snapshot, "map.delay"), "At a positive delay filter 1 clicks first."]
    delay = words.amount(snapshot["map.delay"], snapshot.model_class.units.time)
    label = {"g": words.at_once(snapshot), "delayed": f"{g}({delay})", "ratio": "g12²/(g11·g22)"}[
        show
    ]
    chart = Chart(
        "map",
        f"Map {label}",
        f"Every pair of filter frequencies at once. {_MAP_COLOURS.get(show, _MAP_COLOURS['g'])}",
        words.frequency_label(snapshot, "ω₁"),
        words.frequency_label(snapshot, "ω₂"),
        usage="Click to place both filters. Drag a box or scroll to zoom.",
    )
    if isinstance(data, Absent):
        return _without(chart, data)
    low, high = colour_limits(*data.extremes)
    low, high = snapshot["map.low"] or low, snapshot["map.high"] or high
    if low >= high:  # one end is locked, beyond all the data
        low, high = (low, 10 * low) if snapshot["map.low"] else (high / 10, high)
    across, up = window(snapshot, "map.x"), window(snapshot, "map.y")
    return replace(
        chart,
        image=Image(label, data.x, data.y, data.values, (across.ends, up.ends), (low, high)),
        notes=(*notes, *_cautions(frame)),
        summary=f"{label} runs from {data.extremes[0]:.2g} to {data.extremes[1]:.2g}, and is "
        f"above 1 for {(data.values > 1.005).mean():.0%} of the pairs of colours.",
        windows=(across, up),
        bands=_bands(frame)[:2],
    )


def levels_chart(frame: Frame) -> Chart:
    bands = () if isinstance(frame.levels, Absent) else frame.levels.bands
    levels = [level for band in bands for level in band]
    chart = Chart(
        "levels",
        "Levels",
        "The eigenstates near the filtered transitions, with their steady populations. A numbered "
        "arrow is the transition under that filter. Gaps marked ≈ are not to scale.",
        words.frequency_label(frame.snapshot, "energy"),
        "",
    )
    if not levels:
        return _without(chart, Absent("This source has no levels to show."))
    energies, shares = np.transpose([(level.energy, level.population) for level in levels])
    fullest = glossary.level_name(frame.snapshot, levels[shares.argmax()].name)
    return replace(
        chart,
        series=(Series("population", energies, shares),),
        notes=(f"levels by row: {' '.join(level.name for level in levels)}", *_cautions(frame)),
        summary=f"Of {len(levels)} levels the fullest is {fullest}, with {shares.max():.0%}.",
    )


CHARTS = {
    "spectrum": spectrum_chart,
    "map": map_chart,
    "cut": cut_chart,
    "flux": flux_chart,
    "traces": traces_chart,
    "levels": levels_chart,
}


def window(snapshot: Snapshot, name: str) -> Window:
    return Window(snapshot.range(name), RANGES[name], snapshot.span(name))


def _without(chart: Chart, absent: Absent) -> Chart:
    return replace(chart, absent=absent, summary=absent.reason)


def _bands(frame: Frame) -> tuple[Band, ...]:
    return tuple(Band(n, x.frequency, x.width) for n, x in enumerate(frame.readout.filters, 1))


def _extremes(x: Array, y: Array, symbol: str, unit: str) -> str:
    if np.ptp(y) < 1e-3 * y.max():
        return f"is {y.mean():.3g} everywhere"
    low, high = (
        f"{round(y[k], 9):.3g} at {symbol} = {words.amount(float(x[k]), unit, 4)}"
        for k in (y.argmin(), y.argmax())
    )
    return f"runs from {low} to {high}"


def _cautions(frame: Frame) -> tuple[str, ...]:
    return tuple(f"Caution: {text}" for text in frame.readout.cautions)


def of_memory(frame: Frame) -> tuple[str, ...]:
    """For a file: the whole caution of a comb whose source is not reset within its period."""
    memory = "" if isinstance(frame.traces, Absent) else frame.traces.memory
    return (f"Caution: {memory}",) if memory else ()


def _not_reset(memory: str) -> str:
    """The solver's caution, cut down to fit on a small card."""
    if not (amount := re.search(r"\S+%", memory)):
        return memory
    return f"{amount[0]} of the source is not reset by the next pulse, so real peaks differ."


def _ghosts(frame: Frame, part: str, curve: Callable[[Any], tuple[Array, Array]]) -> list[Series]:
    return [
        Series(f"held {n}", *curve(getattr(held, part)), "ghost", dash, is_guide=True)
        for n, (held, dash) in enumerate(zip(frame.ghosts, GHOST_DASHES, strict=False), start=1)
        if not isinstance(getattr(held, part), Absent)
    ]
