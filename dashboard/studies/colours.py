"""The colours of an image, on the screen and on paper alike."""

import math

import matplotlib as mpl
import numpy as np

from dashboard.arrays import Array
from dashboard.charts.chart import Image


def colour_scale(image: Image) -> tuple[Array, Array, tuple[float, float]]:
    """Return its values with NaN where they have no colour, 256 colours, and the scale's ends."""
    if image.limits:
        return _around_one(image.values, *image.limits)
    is_shown = np.isfinite(image.values) & ((image.values > 0) | image.is_linear)
    values, shown = np.where(is_shown, image.values, np.nan), image.values[is_shown]
    low, high = (float(shown.min()), float(shown.max())) if shown.size else (0.1, 1.0)
    low = low - 1e-3 * (abs(low) or 1) if image.is_linear else max(low, 1e-8 * high) / 1.001
    return values, mpl.colormaps["cividis"](np.linspace(0, 1, 256)), (low, high)


def _around_one(ratios: Array, low: float, high: float) -> tuple[Array, Array, tuple[float, float]]:
    """Return the same for ratios, on a scale that is neutral at 1 and as deep at g as at 1/g.

    0 and ∞ are values and not gaps, so they take the place of the scale's ends.
    """
    values = np.select([ratios <= 0, np.isposinf(ratios)], [low, high], ratios)
    logs = np.linspace(math.log(low), math.log(high), 256)
    return values, mpl.colormaps["PRGn_r"](0.5 + logs / abs(logs).max() / 2), (low, high)
