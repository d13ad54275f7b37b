"""The strokes that drawings are made of. A shape is [tag, attributes, *children]."""

import math
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from dashboard.arrays import Array

Shape = list[Any]
Point = tuple[float, float]


def part(name: str, keys: Sequence[str], meaning: str, *shapes: Shape) -> Shape:
    """Return a group to touch. It leads to the controls of these settings, which light it."""
    return ["g", {"data-part": name, "data-keys": " ".join(keys), "data-meaning": meaning}, *shapes]


def text(at: Point, words: str, colour: str = "ink", anchor: str = "middle", **more: Any) -> Shape:
    """Return words at a point. They may end in a subscript, as "ω_vib" does."""
    place = {"x": round(at[0], 1), "y": round(at[1], 1), "text-anchor": anchor}
    head, _, low = words.partition("_") if words.count("_") == 1 else (words, "", "")
    subscript = [["tspan", {"dy": 5, "font-size": "75%"}, low]] if low else []
    return ["text", place | {"fill": f"var(--{colour})"} | _attributes(more), head, *subscript]


def line(
    *points: Point, colour: str = "ink", width: float = 3, fill: str = "", **more: Any
) -> Shape:
    """Return the line through some points."""
    route = ("%.1f,%.1f " * len(points) % tuple(chain(*points)))[:-1]  # a drag draws thousands
    return ["polyline", {"points": route} | _paint(colour, width, fill) | _attributes(more)]


def circle(at: Point, radius: float, colour: str = "ink", fill: str = "", **more: Any) -> Shape:
    """Return a circle about a point."""
    place = {"cx": round(at[0], 1), "cy": round(at[1], 1), "r": round(radius, 1)}
    return ["circle", place | _paint(colour, 2.5, fill) | _attributes(more)]


def box(centre: Point, size: Point, colour: str = "ink", fill: str = "", **more: Any) -> Shape:
    """Return a rectangle with round corners about its centre."""
    corner = {"x": round(centre[0] - size[0] / 2, 1), "y": round(centre[1] - size[1] / 2, 1)}
    sides = {"width": round(size[0], 1), "height": round(size[1], 1), "rx": 5}
    return ["rect", corner | sides | _paint(colour, 2.5, fill) | _attributes(more)]


def arrow(
    start: Point, end: Point, colour: str = "ink", width: float = 3, both: bool = False
) -> Shape:
    """Return an arrow. One of no width is a faint hint of where it would be."""
    faint = {} if width else {"opacity": 0.35, "stroke-dasharray": "4 5"}
    width = width or 1.5
    size, (a, b) = 9 + 1.2 * width, (complex(*point) for point in (start, end))
    unit, heads = (b - a) / (abs(b - a) or 1), []
    for tip, way in [(b, unit), (a, -unit)][: 1 + both]:
        corners = tip, tip - way * size * (1 + 0.55j), tip - way * size * (1 - 0.55j)
        heads.append(line(*map(_point, corners), colour=colour, width=0, fill=colour))
    shaft = _point(a + unit * size * 0.8 * both), _point(b - unit * size * 0.8)
    return ["g", faint, line(*shaft, colour=colour, width=width), *heads]


def wave(
    start: Point,
    end: Point,
    height: float | Array,
    turns: float,
    colour: str = "ink",
    width: float = 2.5,
) -> Shape:
    """Return a sine between two points. Its `height` may be an envelope, at even steps."""
    along = np.linspace(0, 1, np.size(height) if np.ndim(height) else int(10 * turns) + 1)
    a, b = complex(*start), complex(*end)
    points = a + (b - a) * (along + 1j * height * np.sin(2 * math.pi * turns * along) / abs(b - a))
    return line(*points.view(float).reshape(-1, 2).tolist(), colour=colour, width=width)


def photon(
    start: Point, end: Point, colour: str = "ink", width: float = 2.5, turns: float = 4
) -> Shape:
    """Return a wavy arrow."""
    a, b = complex(*start), complex(*end)
    neck = _point(b - (b - a) / abs(b - a) * (16 + width))
    return ["g", {}, wave(start, neck, 7, turns, colour, width), arrow(neck, end, colour, width)]


def _point(z: complex) -> Point:
    """Return x + iy as (x, y)."""
    return z.real, z.imag


def _paint(colour: str, width: float, fill: str) -> dict[str, Any]:
    """Return the attributes of a stroke and a filling, whose colours are roles of the look."""
    inside = f"var(--{fill})" if fill else "none"
    return {"stroke": f"var(--{colour})", "stroke-width": round(width, 1), "fill": inside}


def _attributes(more: dict[str, Any]) -> dict[str, Any]:
    """Return keyword arguments under the names that SVG has for them."""
    return {name.replace("_", "-"): value for name, value in more.items()}
