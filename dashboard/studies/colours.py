"""The colours of an image, on the screen and on paper alike."""

import math

import matplotlib as mpl
import numpy as np

from dashboard.arrays import Array
from dashboard.charts.chart import Image


def colour_scale(image: Image) -> tuple[Array, Array, tuple[float, float]]:
    """Return its values with NaN where they have no colour, 256 colours, and the scale's ends."""
    is_shown = np.isfinite(image.values) & ((image.values > 0) | image.is_linear)
    values, shown = np.where(is_shown, image.values, np.nan), image.values[is_shown]
    if image.limits:  # neutral at 1, and as deep at g as at 1/g
        logs = np.linspace(math.log(image.limits[0]), math.log(image.limits[1]), 256)
        return values, mpl.colormaps["PRGn_r"](0.5 + logs / abs(logs).max() / 2), image.limits
    low, high = (float(shown.min()), float(shown.max())) if shown.size else (0.1, 1.0)
    low = low - 1e-3 * (abs(low) or 1) if image.is_linear else max(low, 1e-8 * high) / 1.001
    return values, mpl.colormaps["cividis"](np.linspace(0, 1, 256)), (low, high)
