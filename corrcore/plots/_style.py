"""Curves and images in the dashboard's colours, with options for both of HoloViews' backends."""

from collections.abc import Mapping
from functools import partial
from importlib import import_module
from typing import Any

import holoviews as hv
import numpy as np
from matplotlib.ticker import FormatStrFormatter, LogLocator, MaxNLocator

from corrcore._types import Array

# The first to be loaded becomes the default, unless the user has chosen one.
import_module("holoviews.plotting.bokeh")
import_module("holoviews.plotting.mpl")

COLOURS = {"ink": "#1b2230", "muted": "#566072", "i0": "#c96a00", "i1": "#d0428f", "i2": "#008c9e"}
DASHES = {"i0": "dashed", "i1": "dotted", "i2": "dashdot"}

_STRAY_PIXELS = 0.001  # the share at each end that the colours need not reach


def curve(x: Array, y: Array, axes: tuple[hv.Dimension, hv.Dimension], **look: Any) -> hv.Curve:
    """Return a curve in ascending x. Its `look` may have a `label`, a `role`, and `is_log`."""
    order, role = np.argsort(x, kind="stable"), look.get("role", "ink")
    element = hv.Curve((x[order], y[order]), *axes, label=look.get("label", ""))
    is_log, dash = bool(look.get("is_log") and (y > 0).all()), DASHES.get(role, "solid")
    return styled(
        element,
        {"color": COLOURS[role], "logy": is_log, "show_grid": True},
        {"line_dash": dash, "tools": ["hover"], "width": 480, "height": 320},
        {"linestyle": dash, "linewidth": 1.4, "aspect": "auto"},
    )


def image(x: Array, y: Array, values: Array, axes: tuple[hv.Dimension, ...]) -> hv.Element:
    """Return a correlation, `values[i, j]` at `x[i]` and `y[j]`: green below 1 and purple above."""
    (x, columns), (y, rows) = (np.unique(axis, return_index=True) for axis in (x, y))
    if min(len(x), len(y)) < 2:
        raise ValueError(f"an image needs two values on each axis, but has {len(x)} by {len(y)}")
    lit = values[values > 0]
    ends = np.quantile(lit, [_STRAY_PIXELS, 1 - _STRAY_PIXELS]) if lit.size else 1
    depth = max(1.01, float(np.exp(abs(np.log(ends)).max())))
    is_even = all(np.allclose(np.diff(axis), axis[1] - axis[0], 1e-6, 0) for axis in (x, y))
    kind: Any = hv.QuadMesh
    if is_even:
        # Left to find the densities itself, HoloViews would swap the process's warning filters.
        across, up = ((len(axis) - 1) / np.ptp(axis) for axis in (x, y))
        kind = partial(hv.Image, xdensity=across, ydensity=up)
    data = x, y, values[np.ix_(columns, rows)].T
    return styled(
        kind(data, list(axes[:2]), axes[2].clone(range=(1 / depth, depth))),
        {"cmap": "PRGn_r", "logz": True, "colorbar": True},
        {"tools": ["hover"], "width": 480, "height": 380, "clabel": axes[2].pprint_label},
        {"hooks": [_plain_ticks]},
    )


def styled(
    element: Any, common: Mapping[str, Any], bokeh: Mapping[str, Any], matplotlib: Mapping[str, Any]
) -> Any:
    """Return an element with these options for each backend."""
    # Matplotlib would read a unit such as "$" as the start of TeX.
    labels = zip(("xlabel", "ylabel", "clabel"), element.dimensions(), strict=False)
    plain = {k: x.pprint_label.replace("$", r"\$") for k, x in labels if "$" in x.pprint_label}
    element.opts(backend="bokeh", **common, **bokeh)
    return element.opts(backend="matplotlib", **common, **matplotlib, **plain)


def _plain_ticks(plot: Any, _: Any) -> None:
    """Label a Matplotlib colour bar with 0.3, 1 and 3, in place of many powers of ten."""
    if bar := plot.handles.get("cbar"):
        high = bar.ax.get_ylim()[1]
        locator = LogLocator(subs=(1, 3) if high < 300 else (1,)) if high > 3 else MaxNLocator(5)
        bar.minorticks_off()
        bar.locator, bar.formatter = locator, FormatStrFormatter("%g")


def dimension(name: str, label: str, unit: str = "") -> hv.Dimension:
    return hv.Dimension(name, label=label, unit=unit or None)
