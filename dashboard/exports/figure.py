"""A chart on paper, by Matplotlib. Importing it is slow, so that waits for a need."""

import io
import math
import textwrap
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.colors import ListedColormap, LogNorm, Normalize, to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator
from matplotlib.transforms import Bbox

from dashboard.charts import words
from dashboard.charts.chart import Chart, Image, Series
from dashboard.charts.look import DASHES, PAPER, VEIL
from dashboard.charts.scales import log_ticks
from dashboard.exports.fonts import set_type
from dashboard.studies.colours import colour_scale


class Size(NamedTuple):
    """A figure's page in inches, and its type in points."""

    width: float
    height: float
    type: float
    tallest: float  # that a drawing may be

    @property
    def small_type(self) -> float:
        """The least that is printed, in points."""
        return 0.875 * self.type

    @property
    def line(self) -> float:
        """The width of a curve, in points."""
        return self.type / 8


SIZES = {"column": Size(86 / 25.4, 2.5, 8, 5.5), "slide": Size(10, 5.625, 18, 5.625)}
KINDS = ("svg", "pdf", "png")

_DRAWING = threading.Lock()  # Matplotlib's caches of fonts are shared by all threads
# These keep text as text. Matplotlib takes them only from its global settings.
_REAL_TEXT: dict[Any, Any] = {"svg.fonttype": "none", "pdf.fonttype": 42}
_MARKERS = {"circle": "o", "square": "s", "triangle": "^"}
_MOST_DECADES = 10


def printed(
    draw: Callable[[Figure, Size], None], title: str, kind: str, size_name: str, link: str
) -> bytes:
    """Return a figure's file. Letters that it can't print raise `ValueError`."""
    size, file = SIZES[size_name], io.BytesIO()
    place = {"svg": "Description", "pdf": "Subject", "png": "Description"}[kind]
    with _DRAWING:
        figure = Figure((size.width, size.height), layout="compressed", facecolor="white")
        draw(figure, size)
        lacking = set_type(figure)
        if lacking and kind != "svg":
            raise ValueError(
                f"no font on the server has the letters {lacking}: choose SVG, whose text stays "
                "text, or install a font that has them"
            )
        if lacking:  # an SVG leaves them to its viewer
            warnings.filterwarnings("ignore", "Glyph .* missing", module=__name__)
        metadata, page = (
            {"Title": title, place: link},
            _grown(figure) or figure.bbox_inches.frozen(),
        )
        with _real_text():
            figure.savefig(file, format=kind, dpi=300, metadata=metadata, bbox_inches=page)
    return file.getvalue()


@contextmanager
def _real_text() -> Iterator[None]:
    """Set Matplotlib's two `_REAL_TEXT` settings for a moment.

    `rc_context` would put all the others back too, and so undo a change on a user's own thread.
    """
    before = {key: mpl.rcParams[key] for key in _REAL_TEXT}
    mpl.rcParams.update(_REAL_TEXT)
    try:
        yield
    finally:
        mpl.rcParams.update(before)


def _grown(figure: Figure) -> Bbox | None:
    """Return a larger page if a model's long words would be cut off, and otherwise None."""
    figure.draw_without_rendering()
    page = Bbox.union([figure.bbox_inches, figure.get_tightbbox()])
    return page if np.subtract(page.size, figure.bbox_inches.size).max() > 0.01 else None


def draw_chart(chart: Chart, caption: str, figure: Figure, size: Size) -> None:
    """Draw a chart on an empty figure, with any caption under it."""
    if chart.below:
        axes, lower = figure.subplots(2, sharex=True, height_ratios=(3, 1))
        axes.set_ylabel(chart.y_label)
        lower.set(xlabel=chart.x_label, ylabel=chart.below.y_label)
        _curves(lower, chart.below, size)
        lower.set_yticks([*(chart.below.y_ends or ()), 0])
    else:
        axes = figure.add_subplot(xlabel=chart.x_label, ylabel=chart.y_label)
    axes.set_xscale("log" if chart.log_x else "linear")
    if chart.image:
        _image(axes, chart, chart.image, size)
    else:
        _curves(axes, chart, size)
    for axis in axes.xaxis, axes.yaxis:
        _ticks(axis)
    for each in figure.axes:
        _scale_to(each, size)
    _legend(figure, axes, size)
    _line_names(axes, chart, size)
    if caption:
        lines = caption_lines(caption, size)
        figure.supxlabel("\n".join(lines), x=0.01, ha="left", size=size.small_type)
        # A slide keeps its shape, unless the caption would take over a third of it.
        spare = size.height / 3 if size is SIZES["slide"] else 0
        figure.set_figheight(figure.get_figheight() + max(0, caption_height(lines, size) - spare))


def caption_lines(caption: str, size: Size) -> list[str]:
    """Return a caption in lines of small type that fit a page's width."""
    return textwrap.wrap(
        caption, int(size.width * 72 / (0.58 * size.small_type)), break_on_hyphens=False
    )


def caption_height(lines: list[str], size: Size) -> float:
    """Return the inches that some lines of a caption need."""
    return len(lines) * 1.25 * size.small_type / 72


def _scale_to(axes: Axes, size: Size) -> None:
    """Give some axes' frame, ticks and labels the type and the strokes of a size."""
    axes.tick_params(labelsize=size.type, width=0.6 * size.line)
    for spine in axes.spines.values():
        spine.set_linewidth(0.6 * size.line)
    for axis in axes.xaxis, axes.yaxis:
        axis.label.set_fontsize(size.type)


def _curves(axes: Axes, chart: Chart, size: Size) -> None:
    """Draw a chart's series and its filters' bands, and fit the y axis to them."""
    line = size.line
    axes.set_yscale(
        "log" if chart.log_y else "linear", **{"nonpositive": "mask"} if chart.log_y else {}
    )
    for one in chart.series:
        _series(axes, one, line)
    # A limiting form may run off the plot, but a held curve must stay on it.
    shown = np.concatenate([x.y for x in chart.series if not x.is_guide or x.colour == "held"])
    shown = shown[np.isfinite(shown) & ((shown > 0) | (not chart.log_y))]
    if chart.y_ends:
        axes.set_ylim(chart.y_ends)
    elif shown.size:
        axes.set_ylim(_limits(float(shown.min()), float(shown.max()), chart))
    if chart.windows:
        axes.set_xlim(chart.windows[0].ends)
    if chart.is_correlation:
        axes.axhline(1, color=PAPER["rule"], lw=0.7 * line, zorder=0)
    for shade in chart.shades:
        axes.axvspan(shade.low, shade.high, color=PAPER[shade.colour], alpha=0.14, lw=0, zorder=0)
    low, high = axes.get_xlim()
    for band in (band for band in chart.bands if low <= band.centre <= high):
        colour, label = PAPER[f"filter{band.number}"], f"filter {band.number}"
        axes.axvline(band.centre, color=colour, lw=0.6 * line, zorder=1, label=label)
        ends = band.centre - band.width / 2, band.centre + band.width / 2
        if band.outline:
            distances, shares = np.transpose(band.outline)
            at, whole = band.centre + band.width * distances, axes.get_xaxis_transform()
            axes.fill_between(
                at, shares, shares[0], transform=whole, color=colour, alpha=0.1, lw=0, zorder=0
            )
        else:
            axes.axvspan(*ends, color=colour, alpha=0.1, lw=0, zorder=0)
    axes.set_xlim(low, high)


def _series(axes: Axes, one: Series, line: float) -> None:
    """Draw one series as bars, points or a curve, with strokes of this width."""
    style: dict[str, Any] = {"color": _colour(one), "label": one.label}
    if one.style == "bars":
        axes.bar(one.x, one.y, 0.94 * (one.x[1] - one.x[0]), alpha=0.5, **style)
    elif one.style == "dots":
        axes.plot(one.x, one.y, ".", ms=3 * line, mew=0, **style)
    elif one.style in _MARKERS:
        style |= {"fillstyle": "none", "mew": 0.7 * line, "ms": 3.5 * line}
        axes.plot(one.x, one.y, _MARKERS[one.style], **style)
    else:
        dashes = [length / 2 for length in DASHES[one.style]] or (None, None)
        axes.plot(one.x, one.y, dashes=dashes, lw=line * (0.7 if one.is_guide else 1), **style)


def _colour(one: Series) -> str:
    """Return a series' colour. A held one keeps a tint of its own, by which a legend tells it."""
    if not one.origin or one.origin.colour == "ink":
        return PAPER[one.colour]
    own, pale = to_rgb(PAPER[one.origin.colour]), to_rgb(PAPER["rule"])
    return to_hex(tuple(np.add(own, pale) / 2))


def _limits(low: float, high: float, chart: Chart) -> tuple[float, float]:
    """Return the ends of a y axis for curves that run from `low` to `high`."""
    headroom = 0.18 if chart.labels else 0.06
    if chart.log_y:
        low = max(low, high / 10**_MOST_DECADES)
        ratio = max(high / low, 1.01)
        return low / ratio**0.05, high * ratio**headroom
    low, high = min(low, 0), max(high, 1) if chart.is_correlation and high > 0.25 else high or 1
    return low - 0.04 * (high - low) * (low < 0), high + headroom * (high - low)


def _image(axes: Axes, chart: Chart, image: Image, size: Size) -> None:
    """Draw a chart's image with its colour bar, the filters' paths and their place."""
    (left, right), (bottom, top) = image.bounds
    values, colours, limits = colour_scale(image)
    x, y = (
        np.geomspace(low, high, count + 1) if is_log else np.linspace(low, high, count + 1)
        for low, high, count, is_log in (
            (left, right, len(image.x), chart.log_x),
            (bottom, top, len(image.y), chart.log_y),
        )
    )
    norm = (Normalize if image.is_linear else LogNorm)(*limits)
    mesh = axes.pcolormesh(x, y, values.T, cmap=ListedColormap(colours), norm=norm, rasterized=True)
    if image.veil is not None:
        veil = np.ma.masked_equal(image.veil.T, False)
        axes.pcolormesh(x, y, veil, cmap=ListedColormap([VEIL]), rasterized=True)
    for one in chart.series:
        _series(axes, one, size.line / 2 if one.style == "dots" else size.line)
    axes.set_yscale("log" if chart.log_y else "linear")
    bar = axes.figure.colorbar(mesh, label=image.label, pad=0.03, aspect=25)
    _ticks(bar.ax.yaxis)
    if len(chart.bands) == 2:
        axes.set_box_aspect(1)
        line, centre = size.line, [band.centre for band in chart.bands]
        for colour, width in ("white", 2.2), ("black", 0.9):
            axes.plot(*centre, "o", fillstyle="none", color=colour, mew=width * line, ms=6 * line)
    axes.set(xlim=(left, right), ylim=(bottom, top))


def _ticks(axis: Axis) -> None:
    """Give an axis a few round ticks, written as on the screen."""
    is_log = axis.get_scale() == "log"
    low, high = axis.get_view_interval()
    most = 4 if isinstance(axis, XAxis) and abs(high) > 1000 else 6
    axis.set_major_locator(
        FixedLocator(log_ticks(low, high))
        if is_log
        else MaxNLocator(most, steps=[1, 2, 2.5, 5, 10])
    )
    axis.set_minor_locator(NullLocator())

    def written(tick: float, _: int) -> str:
        is_small = is_log and tick < 2e-4
        text = words.figure(tick, 9) if not is_small else words.power(tick)
        return text.replace("-", "−")

    axis.set_major_formatter(FuncFormatter(written))


def _legend(figure: Figure, axes: Axes, size: Size) -> None:
    """Put the names of several curves above the plot. The figure grows to make room for them."""
    handles, labels = axes.get_legend_handles_labels()
    if len(labels) < 2:
        return
    letters = int(size.width * 72 / (0.58 * size.type))
    labels = [textwrap.fill(label, letters - 8) for label in labels]
    widths = np.array([max(map(len, label.splitlines() or [""])) + 5.5 for label in labels])
    columns = max(
        n
        for n in range(1, len(labels) + 1)
        if n == 1 or sum(column.max() for column in np.array_split(widths, n)) <= letters
    )
    spacing = {"handlelength": 1.8, "columnspacing": 1, "handletextpad": 0.4, "borderpad": 0}
    figure.legend(
        handles,
        labels,
        loc="outside upper center",
        ncols=columns,
        frameon=False,
        fontsize=size.type,
        **spacing,
    )
    if size is SIZES["column"]:
        rows = sum(label.count("\n") + 1 for label in labels) / columns
        figure.set_figheight(size.height + math.ceil(rows) * 1.5 * size.type / 72)


def _line_names(axes: Axes, chart: Chart, size: Size) -> None:
    """Write as many of the lines' names over their peaks as fit, the tallest first."""
    (low, high), taken = axes.get_xlim(), list[tuple[float, float]]()
    for label in chart.labels:
        half = 0.36 * len(label.text) * size.type / (0.8 * 72 * size.width) * (high - low)
        x = min(max(label.x, low + half), high - half)
        if len(taken) < 7 and all(abs(x - at) > half + other for at, other in taken):
            taken.append((x, half))
            backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
            place: dict[str, Any] = {
                "xytext": (0, 3),
                "textcoords": "offset points",
                "ha": "center",
            }
            axes.annotate(label.text, (x, label.y), size=size.small_type, bbox=backing, **place)
