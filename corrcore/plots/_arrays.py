"""A curve and an image from plain arrays. The plots of a solver's results are made of these."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import holoviews as hv
import numpy as np
from matplotlib.ticker import FormatStrFormatter, LogLocator, MaxNLocator
from numpy.typing import ArrayLike

from corrcore._types import Array
from corrcore.plots._style import COLOURS, styled

_DASHES = "solid", "dashed", "dotted", "dashdot"
_MARKERS = {"circle": "o", "square": "s", "triangle": "^"}  # Bokeh's names, and Matplotlib's
_STRAY_PIXELS = 0.001  # the share at each end that the colours need not reach


def curve(
    x: ArrayLike,
    y: ArrayLike,
    axes: Sequence[str | hv.Dimension] = ("x", "y"),
    *,
    label: str = "",
    colour: str = COLOURS["ink"],
    style: str = "solid",
    log_y: bool = False,
) -> hv.Curve | hv.Scatter:
    """Plot numbers of your own, such as a scan of a parameter, in the look of the other plots.

    Args:
        x: The places, in any order.
        y: The value at each. NaN leaves a gap.
        axes: The names of x and y, as texts or as HoloViews' dimensions.
        label: Its name in a legend.
        colour: A name such as "red", or a code such as "#1766d1".
        style: A line that is "solid", "dashed", "dotted" or "dashdot"; or with no line, a
            "circle", "square" or "triangle" at each point.
        log_y: Whether y has a logarithmic axis. It stays linear if any value is 0 or less.

    Returns:
        A `Curve`, or for points a `Scatter`, in ascending x.

    Example:
        >>> from corrcore import plots
        >>> plots.curve([2, 1], [0.5, 0.1], ("pump", "g"))["g"].tolist()
        [0.1, 0.5]
    """
    places, names = _row("x", x), _dimensions(axes, 2)
    values = _shaped("y", y, places.shape)
    styles = *_DASHES, *_MARKERS
    if style not in styles:
        raise ValueError(f"style must be one of {', '.join(styles)}, but is {style!r}")
    order = np.argsort(places, kind="stable")
    points = places[order], values[order]
    common = {"color": colour, "logy": bool(log_y and not (values <= 0).any()), "show_grid": True}
    bokeh = {"tools": ["hover"], "width": 480, "height": 320}
    if style in _MARKERS:
        return styled(
            hv.Scatter(points, *names, label=label),
            common,
            bokeh | {"marker": style, "size": 7, "fill_alpha": 0},
            {"marker": _MARKERS[style], "aspect": "auto"},
        )
    return styled(
        hv.Curve(points, *names, label=label),
        common,
        bokeh | {"line_dash": style},
        {"linestyle": style, "linewidth": 1.4, "aspect": "auto"},
    )


def image(
    x: ArrayLike,
    y: ArrayLike,
    values: ArrayLike,
    axes: Sequence[str | hv.Dimension] = ("x", "y", "g"),
) -> hv.Image | hv.QuadMesh:
    """Plot a correlation of your own over a plane: green below 1, white at 1 and purple above.

    For another quantity, choose other colours with `.opts(cmap=..., clim=..., logz=...)`.

    Args:
        x: The centres of the columns, in any order. At least two must differ.
        y: Those of the rows, likewise.
        values: `values[i, j]` is at `x[i]` and `y[j]`. NaN leaves a gap.
        axes: The names of x, y and the values, as texts or as HoloViews' dimensions.

    Returns:
        An `Image` on even grids, and otherwise a `QuadMesh`.

    Example:
        >>> from corrcore import plots
        >>> plane = plots.image([0, 1], [0, 5], [[0.5, 1], [1, 2]], ("pump", "drive", "g"))
        >>> float(plane[1, 5])
        2.0
    """
    across, up, (*plane, quantity) = _row("x", x), _row("y", y), _dimensions(axes, 3)
    pixels = _shaped("values", values, (len(across), len(up)))
    (across, columns), (up, rows) = (np.unique(axis, return_index=True) for axis in (across, up))
    if min(len(across), len(up)) < 2:
        raise ValueError(
            f"an image needs two values on each axis, but has {len(across)} by {len(up)}"
        )
    is_even = all(np.allclose(np.diff(axis), axis[1] - axis[0], 1e-6, 0) for axis in (across, up))
    kind: Any = hv.QuadMesh
    if is_even:
        # Left to find the densities itself, HoloViews would swap the process's warning filters.
        x_density, y_density = ((len(axis) - 1) / np.ptp(axis) for axis in (across, up))
        kind = partial(hv.Image, xdensity=x_density, ydensity=y_density)
    data = across, up, pixels[np.ix_(columns, rows)].T
    return styled(
        kind(data, plane, quantity.clone(range=_colour_range(pixels))),
        {"cmap": "PRGn_r", "logz": True, "colorbar": True},
        {"tools": ["hover"], "width": 480, "height": 380, "clabel": quantity.pprint_label},
        {"hooks": [_plain_ticks]},
    )


def _colour_range(values: Array) -> tuple[float, float]:
    """Return ends 1/g and g for a colour scale, between which nearly all these values lie."""
    lit = values[np.isfinite(values) & (values > 0)]
    ends = np.quantile(lit, [_STRAY_PIXELS, 1 - _STRAY_PIXELS]) if lit.size else 1
    depth = max(1.01, float(np.exp(abs(np.log(ends)).max())))
    return 1 / depth, depth


def _plain_ticks(plot: Any, _: Any) -> None:
    """Label a Matplotlib colour bar with 0.3, 1 and 3, in place of many powers of ten."""
    if bar := plot.handles.get("cbar"):
        high = bar.ax.get_ylim()[1]
        locator = LogLocator(subs=(1, 3) if high < 300 else (1,)) if high > 3 else MaxNLocator(5)
        bar.minorticks_off()
        bar.locator, bar.formatter = locator, FormatStrFormatter("%g")


def _real(name: str, given: ArrayLike) -> Array:
    """Return the argument of this name as an array of floats, or refuse it."""
    numbers = np.asarray(given)
    if numbers.dtype.kind not in "biuf":
        raise ValueError(f"{name} must hold real numbers, but holds {numbers.dtype}")
    return numbers.astype(float)


def _row(name: str, given: ArrayLike) -> Array:
    """Return the argument of this name as the places along an axis, or refuse it."""
    places = _real(name, given)
    if places.ndim != 1 or not np.isfinite(places).all():
        raise ValueError(f"{name} must be a 1-D array of finite numbers, but is {places!r}")
    return places


def _shaped(name: str, given: ArrayLike, shape: tuple[int, ...]) -> Array:
    """Return the argument of this name as an array of floats, or refuse it if it lacks a shape."""
    values = _real(name, given)
    if values.shape != shape:
        raise ValueError(f"{name} must have the shape {shape}, but has {values.shape}")
    return values


def _dimensions(axes: Sequence[str | hv.Dimension], count: int) -> list[hv.Dimension]:
    """Return the axes as HoloViews' dimensions, or refuse them unless `count` of them differ."""
    given = axes if isinstance(axes, list | tuple) else ()
    found = [hv.Dimension(x) for x in given if x != "" and isinstance(x, str | hv.Dimension)]
    if not len(given) == len({x.name for x in found}) == count:
        raise ValueError(f"axes must be {count} different names, but is {axes!r}")
    return found
