"""The numbers for the chosen filters."""

import math
from dataclasses import dataclass

from corrcore.models import Transition
from dashboard.compute.bench import Bench, FilterSetting
from dashboard.compute.lines import Leap, StrayLight, leaps, stray_light
from dashboard.state.schema import FILTERS


@dataclass(frozen=True)
class Readout:
    """The filters of a state, what they see, and their numbers, which are NaN where missing."""

    filters: tuple[FilterSetting, ...]
    lines: tuple[tuple[Transition, ...], ...]  # that each filter can sit on
    cautions: tuple[str, ...]
    strays: tuple[StrayLight | None, ...]  # of each filter
    leaps: tuple[Leap, ...]
    dark_counters: tuple[int, ...]  # the numbers of those that get no light
    correlation: float = math.nan
    asymmetry: float = math.nan
    cauchy_schwarz: float = math.nan
    light: float = math.nan  # the share of its channel's that filter 1 passes
    photons: float = math.nan  # of a shot, behind filter 1
    indistinguishability: float = math.nan
    pairs: float = math.nan  # in a second at ideal counters, within the short window or one shot
    term_size: float = math.nan  # these three are those of `why.term_numbers`
    term_time: float = math.nan
    coherence: float = math.nan

    @property
    def is_one_light(self) -> bool:
        """Whether counters 1 and 2 see the same light, so that g² is an autocorrelation."""
        return self.filters[0].sees_as(self.filters[1])


def without_numbers(bench: Bench) -> Readout:
    """Return the readout of a bench with all but its numbers, which take the longest."""
    lines = tuple(bench.lines(n)[:16] for n in range(1, len(bench.filters) + 1))
    strays = tuple(stray_light(bench, one) for one in bench.filters)
    return Readout(
        bench.filters, lines, bench.cautions(), strays, leaps(bench), bench.dark_counters
    )


def of_no_emitter(bench: Bench) -> Readout:
    """Return the readout of a half-made scheme: dark counters, behind filters on no line."""
    middle, counters = sum(bench.model.detection.window) / 2, FILTERS[: bench.photons]
    places = (bench.snapshot[f"filter{n}.at"] for n in counters)
    filters = tuple(
        bench.filter_at(n, middle if isinstance(at, str) else at)
        for n, at in zip(counters, places, strict=True)
    )
    return Readout(filters, ((),) * len(filters), (), (None,) * len(filters), (), counters)
