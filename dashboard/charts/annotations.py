"""What several charts say about their axes and their curves."""

import numpy as np

from dashboard.arrays import Array
from dashboard.charts import words
from dashboard.charts.chart import Band, Window
from dashboard.frame.frame import Frame
from dashboard.state.schema import RANGES
from dashboard.state.snapshot import Snapshot


def window(snapshot: Snapshot, name: str) -> Window:
    return Window(snapshot.range(name), RANGES[name], snapshot.span(name))


def filter_bands(frame: Frame) -> tuple[Band, ...]:
    return tuple(Band(n, x.frequency, x.width) for n, x in enumerate(frame.readout.filters, 1))


def extremes(x: Array, y: Array, symbol: str, unit: str) -> str:
    """Return the end of a sentence that says where a curve is lowest and highest."""
    if np.ptp(y) < 1e-3 * y.max():
        return f"is {y.mean():.3g} everywhere"
    low, high = (
        f"{round(y[k], 9):.3g} at {symbol} = {words.amount(float(x[k]), unit, 4)}"
        for k in (y.argmin(), y.argmax())
    )
    return f"runs from {low} to {high}"
