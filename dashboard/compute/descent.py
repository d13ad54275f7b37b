"""The way down a dressed ladder that the filters' photons take, by the conservation of energy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from corrcore.models import Level, Transition
from dashboard.compute.bench import Bench, FilterSetting
from dashboard.state.optics import factors_of


@dataclass(frozen=True)
class Emission:
    """One photon, which leads one rung down.

    Attributes:
        filter: The number of the filter that passes it, or 0 for one that must leave in between.
        frequency: Its own, counted from the laser's.
        start, end: Energies within the two rungs.
        upper, lower: The names of the levels there, or "" where there is none.
    """

    filter: int
    frequency: float
    start: float
    end: float
    upper: str
    lower: str


def descent(
    bench: Bench, levels: Sequence[Level], filtered: Mapping[int, Transition]
) -> tuple[Emission, ...]:
    """Return a photon for each filter in turn. `filtered` has the line of each that sits on one."""
    if not levels or not all(x.picks_a_colour for x in bench.filters):
        return ()
    energies = {level.name: level.energy for level in levels}
    if len(filtered) == len(bench.filters):
        return _along_lines(bench, energies, filtered)
    starts = [filtered[1].upper] if 1 in filtered else energies
    carriers = bench.model.emitter().carriers
    filters = [
        replace(x, frequency=x.frequency - carriers.get(next(iter(factors_of(x.channel))), 0))
        for x in bench.filters
    ]
    ways = (_from_level(start, energies, filters) for start in starts)

    def misfit(way: Sequence[Emission]) -> tuple[float, float]:
        """Return how far a way ends from any level, and then how far from 0 its energies go."""
        gaps = [min(abs(photon.end - energy) for energy in energies.values()) for photon in way]
        return round(gaps[-1] / bench.width(1), 6), max(abs(photon.end) for photon in way)

    return min(ways, key=misfit)


def _along_lines(
    bench: Bench, energies: Mapping[str, float], filtered: Mapping[int, Transition]
) -> tuple[Emission, ...]:
    """Return jumps from level to level. Where one can't follow the last, another comes between."""

    def jump(n: int, upper: str, lower: str) -> Emission:
        start, end = energies[upper], energies[lower]
        return Emission(n, start - end, start, end, upper, lower)

    way: list[Emission] = []
    for n, line in sorted(filtered.items()):
        last = way[-1].lower if way else line.upper
        if line.upper != last:
            alike = (
                other
                for other in bench.lines(n)
                if other.upper == last
                and other.lower in energies
                and abs(other.frequency - line.frequency) <= line.width / 2
            )
            line = next(alike, line)
            way += [jump(0, last, line.upper)] if line.upper != last else []
        way.append(jump(n, line.upper, line.lower))
    return tuple(way)


def _from_level(
    start: str, energies: Mapping[str, float], filters: Sequence[FilterSetting]
) -> tuple[Emission, ...]:
    """Return the photons of these filters. One ends on a level if their widths reach that far."""
    totals = accumulate(one.frequency for one in filters)
    reaches = accumulate(one.width / 2 for one in filters)
    way, upper, begin = [], start, energies[start]
    for n, (one, total, reach) in enumerate(zip(filters, totals, reaches, strict=True), start=1):
        end = energies[start] - total
        gap, nearest = min((abs(energy - end), name) for name, energy in energies.items())
        lower = nearest if gap <= reach else ""
        way.append(Emission(n, one.frequency, begin, end, upper, lower))
        upper, begin = lower, end
    return tuple(way)
