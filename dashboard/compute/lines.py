"""Which line a filter really sees, and which leaps over a level two filters can share."""

from dataclasses import dataclass

import numpy as np

from dashboard.compute.bench import Bench, FilterSetting

_MOST_LEAPS = 6
_STEPS_OF_LEAPS = 8  # the strongest lines, of which leaps are made


@dataclass(frozen=True)
class StrayLight:
    """Most of a filter's light is not that of the line which it follows.

    Attributes:
        own_share: That line's share of the light behind the filter.
        frequency: That of the line which gives the most instead.
        name: The name of that line's transition, or "".
        is_in_band: Whether that line is within the filter's width, and not only its tail.
    """

    own_share: float
    frequency: float
    name: str
    is_in_band: bool


@dataclass(frozen=True)
class Leap:
    """Two photons at once, from one level to another, whose frequencies add up to `total`."""

    upper: str
    lower: str
    total: float

    @property
    def name(self) -> str:
        return f"{self.upper}>>{self.lower}"


def stray_light(bench: Bench, one: FilterSetting) -> StrayLight | None:
    """Return what a filter sees, if under half of its light is that of the line it follows."""
    lines = bench.solver.lines(one.channel) if one.follows and one.picks_a_colour else ()
    if not lines:
        return None
    own = bench.transition(one.follows, one.channel)
    transitions, sensor = bench.source.transitions(one.channel), one.sensor
    centres = np.array([line.frequency for line in lines])
    light = np.array([line.spectrum(sensor) for line in lines])
    detunings = one.frequency - centres
    is_own = abs(detunings) <= own.width / 2 + 1e-6 * one.width
    share = light[is_own].sum() / light.sum()
    if share >= 0.5:
        return None
    seen = np.argmax(np.where(is_own, -np.inf, light))
    names = (x.name for x in transitions if abs(x.frequency - centres[seen]) <= x.width / 2)
    is_in_band = abs(detunings[seen]) <= one.width / 2
    return StrayLight(max(float(share), 0), float(centres[seen]), next(names, ""), bool(is_in_band))


def leaps(bench: Bench) -> tuple[Leap, ...]:
    """Return the strongest leaps over one level, with a photon for each of filters 1 and 2."""
    ones, twos = (bench.lines(n)[:_STEPS_OF_LEAPS] for n in (1, 2))
    steps = [(a, b) for x in ones for y in twos for a, b in ((x, y), (y, x)) if a.lower == b.upper]
    found: list[Leap] = []
    for a, b in sorted(steps, key=lambda pair: -pair[0].strength):
        total, blur = a.frequency + b.frequency, (a.width + b.width) / 4
        if all(abs(total - other.total) > blur for other in found):
            found.append(Leap(a.upper, b.lower, total))
    return tuple(found[:_MOST_LEAPS])
