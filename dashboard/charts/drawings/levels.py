"""The level diagram."""

from collections.abc import Mapping, Sequence
from typing import Any

from corrcore.models import Level, Transition
from dashboard.charts import glossary, words
from dashboard.charts.drawings.shapes import arrow, box, line, text
from dashboard.state.snapshot import Snapshot

_WIDTH, _ROW = 320, 56
_LEFT, _RIGHT, _BAR = 8, 118, 140


def level_diagram(
    snapshot: Snapshot, bands: Sequence[Sequence[Level]], arrows: Mapping[int, Transition]
) -> dict[str, Any]:
    levels = [level for band in bands for level in band]
    size, (heights, breaks) = _ROW * max(6, len(levels) + 1), _heights(bands)
    scale = (size - 70) / (max(heights.values()) or 1)
    y = {name: size - 40 - scale * height for name, height in heights.items()}
    rows = _spread([*y.values()][::-1], _ROW, 28, size - 34)[::-1]
    shapes = [text((_LEFT + 8, size - 34 - scale * height), "≈", "muted") for height in breaks]
    for level, row in zip(levels, rows, strict=True):
        name, at = glossary.level_name(snapshot, level.name), y[level.name]
        energy = words.amount(level.energy, snapshot.model_class.units.frequency, 5)
        filled = _BAR + (_WIDTH - 8 - _BAR) * level.population
        shapes += [
            line((_LEFT, at), (_RIGHT, at)),
            line((_RIGHT, at), (_BAR - 4, row), colour="rule", width=1.5),
            text((_BAR, row - 5), f"{name}: {_percent(level.population)}", anchor="start"),
            text((_BAR, row + 15), energy, "muted", "start"),
            line((_BAR, row + 24), (_WIDTH - 8, row + 24), colour="grid", width=6),
            line((_BAR, row + 24), (filled, row + 24), colour="accent", width=6),
        ]
    for n, transition in arrows.items():
        x, colour, top, bottom = (
            _LEFT + 4 + 30 * n,
            f"filter{n}",
            y[transition.upper],
            y[transition.lower],
        )
        middle = (top + bottom) / 2 - 16 * (top == bottom)
        if top != bottom:
            shapes.append(arrow((x, top), (x, bottom), colour))
        shapes += [
            box((x, middle), (22, 24), colour, colour),
            text((x, middle + 7), str(n), "card", font_weight=700),
        ]
    return {"size": [_WIDTH, size], "shapes": shapes}


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%" if share >= 0.01 else f"{100 * share:.2g}%"


def _heights(bands: Sequence[Sequence[Level]]) -> tuple[dict[str, float], list[float]]:
    """Where each level is drawn, and each break. All bands have the same scale."""
    gap = 0.3 * sum(band[-1].energy - band[0].energy for band in bands) or 1.0
    heights, breaks, floor = dict[str, float](), [], 0.0
    for band in bands:
        heights |= {level.name: floor + level.energy - band[0].energy for level in band}
        floor = heights[band[-1].name] + gap
        breaks.append(floor - gap / 2)
    return heights, breaks[:-1]


def _spread(places: Sequence[float], distance: float, low: float, high: float) -> list[float]:
    """Ascending places, pushed apart and kept between the ends."""
    spread = list(places)
    for n in range(len(spread)):
        spread[n] = max(spread[n], spread[n - 1] + distance if n else low)
    for n in reversed(range(len(spread))):
        spread[n] = min(spread[n], spread[n + 1] - distance if n + 1 < len(spread) else high)
    return spread
