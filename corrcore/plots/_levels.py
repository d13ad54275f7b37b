"""A model's level diagram."""

import holoviews as hv

from corrcore.models import Diagram, Model
from corrcore.plots._style import COLOURS, dimension, styled

_MOST_LINES = 6
_LABEL_ROOM = 0.05  # of the diagram's height


def levels(model: Model) -> hv.Overlay:
    """Plot a model's levels at their energies, and its strongest transitions as arrows.

    Args:
        model: A `Model` that has `eigenstates`.

    Returns:
        An overlay. Its first layer has a segment for each level, with its "energy", "level",
        "population" and "composition". Its second has one for each "transition", with its
        "frequency". The rest are the arrows' heads and the names that there is room for.

    Example:
        >>> from corrcore import plots
        >>> from corrcore.models import Cascade
        >>> ladder, *_ = plots.levels(Cascade())
        >>> ladder["level"].tolist(), ladder["energy"].tolist()
        (['ground', 'middle', 'top'], [0.0, 10.0, 18.0])
    """
    if not isinstance(model, Model):
        raise ValueError(f"model must be a Model, but is {model!r}")
    diagram = Diagram(model)
    if not diagram.levels:
        raise ValueError(f"model must have eigenstates to draw, but {model!r} has none")
    energies, unit = {x.name: x.energy for x in diagram.levels}, model.units.frequency
    found = (x for channel in model.emitter().channels for x in diagram.transitions(channel))
    lines = [x for x in {x.name: x for x in found}.values() if x.upper != x.lower][:_MOST_LINES]
    places = [(n + 1) / (len(lines) + 1) for n in range(len(lines))]
    # Only in a rotating frame does a strong line lead up.
    is_rotating = any(energies[x.upper] < energies[x.lower] for x in lines)
    is_rotating &= not model._rotations()
    label = "energy in the rotating frame" if is_rotating else "energy"
    axes = [dimension("place", " "), dimension("energy", label, unit)]
    ends = [*axes, "place_end", "energy_end"]
    rungs = [
        (0, x.energy, 1, x.energy, x.name, x.population, _composition(diagram, x.name))
        for x in diagram.levels
    ]
    shafts = [
        (at, energies[x.upper], at, energies[x.lower], x.name.replace(">", "→"), x.frequency)
        for at, x in zip(places, lines, strict=True)
    ]
    ladder = hv.Segments(rungs, ends, ["level", "population", "composition"])
    light = hv.Segments(shafts, ends, ["transition", dimension("frequency", "frequency", unit)])
    layers = [
        styled(x, {"color": COLOURS[role]}, {"tools": ["hover"], "line_width": 2}, {})
        for x, role in ((ladder, "ink"), (light, "i2"))
    ]
    for is_down, markers in (True, ("inverted_triangle", "v")), (False, ("triangle", "^")):
        heads = hv.Points([(x[0], x[3]) for x in shafts if (x[1] > x[3]) == is_down], axes)
        sizes = {"marker": markers[0], "size": 9}, {"marker": markers[1], "s": 30}
        layers.append(styled(heads, {"color": COLOURS["i2"]}, *sizes))
    names = hv.Labels(_names(diagram, [end for x in lines for end in (x.upper, x.lower)]), axes)
    looks = (
        {"text_align": "left", "text_font_size": "9pt"},
        {"horizontalalignment": "left", "size": 8},
    )
    layers.append(styled(names, {}, *looks))
    frame = {"xaxis": None, "xlim": (-0.05, 1.6), "padding": 0.05, "show_legend": False}
    return styled(hv.Overlay(layers), frame, {"width": 340, "height": 380}, {"aspect": 0.8})


def _composition(diagram: Diagram, name: str) -> str:
    """Return the main parts of a level in the basis, each with its weight in per cent."""
    weights = diagram.composition(name).items()
    return ", ".join(f"{weight:.0%} {state}" for state, weight in weights if weight >= 0.05)


def _names(diagram: Diagram, first: list[str]) -> list[tuple[float, float, str]]:
    """Return the labels of those levels that leave each other room, with some taken `first`."""
    energies = [level.energy for level in diagram.levels]
    room, labels = _LABEL_ROOM * (max(energies) - min(energies)), list[tuple[float, float, str]]()
    for level in sorted(diagram.levels, key=lambda x: (x.name not in first, -x.population)):
        if all(abs(level.energy - other) > room for _, other, _ in labels):
            labels.append((1.04, level.energy, f"{level.name}: {level.population:.1%}"))
    return labels
