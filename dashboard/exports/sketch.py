"""A drawing on paper, from the shapes of charts/drawings."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyBboxPatch, Patch, Polygon

from dashboard.charts.drawings.shapes import Shape
from dashboard.charts.look import PAPER
from dashboard.exports.figure import Size

_TYPE = 20  # in a drawing's own units, unless it names its own
_ALIGNED = {"start": "left", "middle": "center", "end": "right"}


def draw_sketch(drawing: Mapping[str, Any], figure: Figure, size: Size) -> None:
    width, height = drawing["size"]
    type_size = drawing.get("type", _TYPE)
    inches = min(size.width / width, size.height / height, 1.2 * size.type / 72 / type_size)
    figure.set_layout_engine("none")
    figure.set_size_inches(width * inches, height * inches)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    for shape in drawing["shapes"]:
        _draw(axes, shape, 72 * inches, type_size, 1)


def _draw(axes: Axes, shape: Shape, points: float, type_size: float, opacity: float) -> None:
    tag, look, *children = shape
    opacity *= look.get("opacity", 1)
    if tag == "g":
        for child in children:
            _draw(axes, child, points, type_size, opacity)
    elif tag == "text":
        text = "".join(x if isinstance(x, str) else f"_{x[2]}" for x in children)
        style = {"size": type_size * points, "weight": look.get("font-weight", 400)}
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
    if tag == "circle":
        return Circle((look["cx"], look["cy"]), look["r"])
    if tag == "rect":
        style = f"round,pad=0,rounding_size={min(look['rx'], look['width'] / 2)}"
        return FancyBboxPatch((look["x"], look["y"]), look["width"], look["height"], style)
    return Polygon(np.array([x.split(",") for x in look["points"].split()], float), closed=False)


def _colour(paint: str, opacity: float) -> tuple[float, float, float, float]:
    if paint == "none":
        return 0, 0, 0, 0
    return to_rgba(PAPER[paint.removeprefix("var(--").removesuffix(")")], opacity)
