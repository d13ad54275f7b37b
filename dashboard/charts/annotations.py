"""What several charts say about their axes and their curves."""

from functools import cache

import numpy as np

from dashboard.arrays import Array
from dashboard.charts import words
from dashboard.charts.chart import Band, Feature, Window
from dashboard.charts.glossary import leap_name, line_name
from dashboard.compute.frame import Frame
from dashboard.state.optics import Shape, channel_of
from dashboard.state.schema import RANGES
from dashboard.state.snapshot import Snapshot

_MOST_FEATURES = 8


def window(snapshot: Snapshot, name: str) -> Window:
    """Return the present ends of one of the `RANGES`, with its keys and its limits."""
    return Window(snapshot.range(name), RANGES[name], snapshot.span(name))


def filter_bands(frame: Frame) -> tuple[Band, ...]:
    """Return a band for each filter in use, at its frequency and with its width."""
    filters = enumerate(frame.readout.filters, 1)
    return tuple(Band(n, x.frequency, x.width, _outline(x.shape)) for n, x in filters)


@cache
def _outline(shape: Shape) -> tuple[tuple[float, float], ...]:
    """Return the `Band.outline` of a shape, out to where it is level."""
    if shape == Shape():
        return ()
    distances = np.r_[-1e6, np.sinh(np.linspace(-3.6, 3.6, 73)) / 3, 1e6].round(3)
    shares = np.round(shape.sensor(0, 1).transmission(distances), 3)
    return tuple(zip(distances.tolist(), shares.tolist(), strict=True))


def features(frame: Frame, *axes: str) -> tuple[Feature, ...]:
    """Return filter 1's strongest lines along "x", filter 2's along "y", and leaps for "sum".

    For "difference" there is the line on which both filters pass the very same light.
    """
    snapshot, readout, found = frame.snapshot, frame.readout, list[Feature]()
    for axis, lines in zip("xy", readout.lines, strict=False):
        for line in lines[:_MOST_FEATURES] if axis in axes else ():
            found.append(Feature(line.name, line_name(snapshot, line.name), axis, line.frequency))
    for leap in readout.leaps if "sum" in axes else ():
        found.append(Feature(leap.name, leap_name(snapshot, leap.name), "sum", leap.total))
    if "difference" in axes and channel_of(snapshot, 1) == channel_of(snapshot, 2):
        found.append(Feature("ω₁ = ω₂", "ω₁ = ω₂", "difference", 0.0))
    return tuple(found)


def extremes(x: Array, y: Array, symbol: str, unit: str) -> str:
    """Return the end of a sentence that says where a curve is lowest and highest."""
    if np.ptp(y) <= 1e-3 * y.max():
        return f"is {y.mean():.3g} everywhere"
    low, high = (
        f"{round(y[k], 9):.3g} at {symbol} = {words.amount(float(x[k]), unit, 4)}"
        for k in (y.argmin(), y.argmax())
    )
    return f"runs from {low} to {high}"
