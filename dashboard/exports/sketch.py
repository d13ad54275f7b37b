"""A drawing on paper, from the shapes of charts/drawings."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyBboxPatch, Patch, Polygon

from dashboard.charts.drawings.shapes import Shape
from dashboard.charts.look import PAPER
from dashboard.exports.figure import Size, caption_height, caption_lines

_TYPE = 20  # in a drawing's own units, unless it names its own
_ALIGNED = {"start": "left", "middle": "center", "end": "right"}


def draw_sketch(drawing: Mapping[str, Any], caption: str, figure: Figure, size: Size) -> None:
    """Draw a drawing on an empty figure, with any caption under it, and fit the page to them."""
    type_size = drawing.get("type", _TYPE)
    lines = caption_lines(caption, size)
    foot = caption_height([*lines, ""], size) if lines else 0
    layouts = [drawing, *drawing.get("alternatives", ())]
    layout, inches = _fitted(layouts, type_size, size, size.tallest - foot)
    width, height = layout["size"]
    page_width = max(width * inches, size.width)
    page_height = height * inches + foot

    figure.set_layout_engine("none")
    figure.set_size_inches(page_width, page_height)
    share = width * inches / page_width
    box = (1 - share) / 2, foot / page_height, share, 1 - foot / page_height
    axes = figure.add_axes(box, xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    for shape in layout["shapes"]:
        _draw(axes, shape, 72 * inches, type_size, 1)
    if lines:
        figure.text(0.01, 0.03 / page_height, "\n".join(lines), size=size.small_type, va="bottom")


def _fitted(
    layouts: Sequence[Mapping[str, Any]], type_size: float, size: Size, tallest: float
) -> tuple[Mapping[str, Any], float]:
    """Return the first layout whose words can be read on the page, and the inches of its unit.

    If there is none, it is the one that outgrows the page the least.
    """
    least, most = (points / 72 / type_size for points in (size.small_type, 1.2 * size.type))
    scales = [min(size.width / x["size"][0], tallest / x["size"][1], most) for x in layouts]
    best = int(np.argmax(np.minimum(scales, least)))
    return layouts[best], max(scales[best], least)


def _draw(axes: Axes, shape: Shape, points: float, type_size: float, opacity: float) -> None:
    """Draw a shape with its children, at so many `points` for a unit of the drawing."""
    tag, look, *children = shape
    opacity *= look.get("opacity", 1)
    if tag == "g":
        for child in children:
            _draw(axes, child, points, type_size, opacity)
    elif tag == "text":
        text = "".join(x if isinstance(x, str) else f"_{x[2]}" for x in children)
        # By name: Matplotlib before 3.11 fails on a number when it writes an SVG.
        weight = "bold" if look.get("font-weight", 400) >= 600 else "normal"
        style: dict[str, Any] = {"size": type_size * points, "weight": weight}
        colour = _colour(look["fill"], opacity)
        axes.text(
            look["x"], look["y"], text, color=colour, ha=_ALIGNED[look["text-anchor"]], **style
        )
    else:
        patch = _outline(tag, look)
        patch.set(
            edgecolor=_colour(look["stroke"], opacity),
            facecolor=_colour(look["fill"], opacity * look.get("fill-opacity", 1)),
            linewidth=look["stroke-width"] * points,
            linestyle="dashed" if "stroke-dasharray" in look else "solid",
        )
        axes.add_patch(patch)


def _outline(tag: str, look: Mapping[str, Any]) -> Patch:
    """Return the unpainted patch of a circle, a rectangle or a polyline."""
    if tag == "circle":
        return Circle((look["cx"], look["cy"]), look["r"])
    if tag == "rect":
        style = f"round,pad=0,rounding_size={min(look['rx'], look['width'] / 2)}"
        return FancyBboxPatch((look["x"], look["y"]), look["width"], look["height"], style)
    return Polygon(np.array([x.split(",") for x in look["points"].split()], float), closed=False)


def _colour(paint: str, opacity: float) -> tuple[float, float, float, float]:
    """Return the RGBA of a paint such as "var(--ink)"."""
    if paint == "none":
        return 0, 0, 0, 0
    return to_rgba(PAPER[paint.removeprefix("var(--").removesuffix(")")], opacity)
