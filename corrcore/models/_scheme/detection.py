"""Where to look at a scheme: its window, its filters and its delays, from its arrows alone."""

import math
from collections import defaultdict
from fractions import Fraction

from corrcore.models._scheme.frame import laser_frequency
from corrcore.models._scheme.mistakes import acts, lasting_sets
from corrcore.models._scheme.parts import Arrow, Parts
from corrcore.models.base import Detection
from corrcore.models.parameters import rate
from corrcore.units import Units

_WIDTH = 3  # of the filters, in the fastest decay rate: wide enough to follow the emitter
_NEAR = 30  # decay rates, within which two lines of one channel beat visibly
_SLOWEST = 1e-20  # a rate below which is taken for none


def detection_for(parts: Parts, units: Units) -> Detection:
    """Return the `Detection` at the defaults. The filters start on the two highest bright lines."""
    values = parts.defaults
    energies, emptying = parts.energies(values), _emptying_rates(parts)
    lines = _lines(parts)
    rates = [emptying[x.ends[0]] for x in lines if x.ends[0] in emptying] or [1.0]
    frequencies = [energies[x.ends[0]] - energies[x.ends[1]] for x in lines] or [0.0]
    width = _WIDTH * max(rates)
    if (
        len(lines) > 1
        and lines[0].channel == lines[1].channel
        and lines[0].ends[1] == lines[1].ends[1]
    ):
        gap = abs(frequencies[0] - frequencies[1])
        width = max(width, 2 * gap) if gap < _NEAR * max(rates) else width
    shifts = [_shift(x, energies, parts) for x in parts.arrows if x.is_coherent]
    low, high, width = min(frequencies), max(frequencies), _round(width)
    margin = max(4 * width, 2 * max(shifts, default=0), 0.15 * (high - low), 1e-9 * abs(high))
    short = _round(5 * units.lifetime(min(rates)))
    long = _round(max(6 * short, 5 * units.lifetime(min(emptying.values(), default=1.0))))
    followed = [*lines[:2], *lines[:2][-1:], *lines[:1]][:3]
    return Detection(
        window=(low - _round(margin), high + _round(margin)),
        linewidth=rate(width, "Γ", "Full width of the filters.", span=(width / 300, width * 300)),
        delays=(short, long),
        filters=tuple(_place(x, energies, parts, width) for x in followed),
        channels=tuple(x.channel for x in followed),
    )


def _lines(parts: Parts) -> list[Arrow]:
    """Return the decays that go on giving light, with the first photon of any cascade first.

    The second is one that can follow it, if there is one.
    """
    energies, lasting = parts.energies(parts.defaults), lasting_sets(parts)
    bright = [x for x in parts.arrows if x.channel and acts(x)]
    steady = [x for x in bright if any(x.ends[0] in one for one in lasting)] or bright
    lines = sorted(steady, key=lambda x: -energies[x.ends[0]])
    return lines[:1] + sorted(lines[1:], key=lambda x: x.ends[0] != lines[0].ends[1])


def _place(line: Arrow, energies: dict[str, float], parts: Parts, width: float) -> str | float:
    """Return the line for a filter to follow, or its frequency if a laser splits it too little.

    A filter that passes all the dressed lines at once would follow none of them.
    """
    lasers = (x for x in parts.arrows if x.kind == "laser" and {*x.ends} & {*line.ends})
    shifts = [_shift(x, energies, parts) for x in lasers]
    upper, lower = line.ends
    is_unresolved = shifts and max(shifts) < 2 * width
    return energies[upper] - energies[lower] if is_unresolved else f"{upper}>{lower}"


def _emptying_rates(parts: Parts) -> dict[str, float]:
    """Return the whole rate at which jumps leave each level but the lowest, which only waits."""
    rates = defaultdict[str, float](float)
    for arrow in (x for x in parts.arrows if x.kind in ("decay", "pump")):
        rates[arrow.ends[0]] += abs(arrow.strength.at(parts.defaults))
    lowest = min(parts.levels, key=parts.energies(parts.defaults).__getitem__, default="")
    return {name: x for name, x in rates.items() if x > _SLOWEST and name != lowest}


def _shift(arrow: Arrow, energies: dict[str, float], parts: Parts) -> float:
    """Return about how far a laser or a coupling puts light from the lines of the bare levels."""
    strength, gap = (
        arrow.strength.at(parts.defaults),
        abs(energies[arrow.ends[0]] - energies[arrow.ends[1]]),
    )
    if arrow.kind == "coupling":
        return abs(strength)
    return math.hypot(strength, gap - float(laser_frequency(arrow, Fraction(gap), parts.defaults)))


def _round(value: float) -> float:
    """Return a value to two digits."""
    return float(f"{value:.2g}")
