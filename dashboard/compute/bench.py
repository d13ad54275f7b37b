"""A snapshot as corrcore's objects: an emitter with filters in front of it."""

import math
import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from corrcore import CouplingWarning, PulsedSolver, Sensor, Solver, TruncationWarning
from corrcore.models import Diagram, Model, PulsedModel, Transition
from dashboard.arrays import Array
from dashboard.compute.sources import new_source, source_of
from dashboard.state.model_versions import once_per_version
from dashboard.state.needs import Absent
from dashboard.state.optics import Channel, Shape, channel_of, factors_of, shape_of
from dashboard.state.schema import FILTERS
from dashboard.state.snapshot import Snapshot

_LORENTZIAN = Shape()


def hush_warnings() -> None:
    """Silence the library's warnings of the dashboard's calls, which the page shows itself."""
    for category in (CouplingWarning, TruncationWarning):
        warnings.filterwarnings("ignore", category=category, module="dashboard")


@dataclass(frozen=True)
class FilterSetting:
    """One filter as it stands in a state, with the line that it follows resolved."""

    frequency: float
    width: float
    channel: Channel
    follows: str  # the name of a transition, or "" if it is placed freely
    is_out: bool = False
    shape: Shape = _LORENTZIAN

    @property
    def sensor(self) -> Sensor:
        width = math.inf if self.is_out else self.width
        return self.shape.sensor(self.frequency, width, self.channel)

    @property
    def picks_a_colour(self) -> bool:
        """Whether its photons have its frequency, unlike those behind a notch or no filter."""
        return not (self.is_out or self.shape.is_notch)

    def sees_as(self, other: "FilterSetting") -> bool:
        """Return whether the counters behind this filter and another get the same light."""
        is_centred = abs(self.frequency - other.frequency) <= 1e-9 * self.width
        is_alike = self.is_out or (is_centred and self.width == other.width)
        return is_alike and (self.channel, self.shape) == (other.channel, other.shape)


# Stands for the reason until `darkness.why_dark` has found it.
DARK = Absent("No light reaches a counter, so there is nothing to count.")


class Bench:
    """The optical bench of one state: its source of light, and the filters that watch it."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, self.model = snapshot, snapshot.model
        self.source = source_of(self.model, snapshot.model_version)
        self.photons: int = snapshot["filter.photons"]
        self.is_out: bool = snapshot["filter.out"]

    @property
    def solver(self) -> Solver:
        """The solver of a steady model."""
        assert isinstance(self.source.solver, Solver)
        return self.source.solver

    @property
    def shot(self) -> PulsedSolver:
        """The solver of a pulsed model."""
        assert isinstance(self.source.solver, PulsedSolver)
        return self.source.solver

    @property
    def pulsed_model(self) -> PulsedModel:
        assert isinstance(self.model, PulsedModel)
        return self.model

    @property
    def diagram(self) -> Diagram:
        return self.source.diagram

    @property
    def is_dark(self) -> bool:
        """Whether any counter in use gets no light."""
        return bool(self.dark_counters)

    @property
    def dark_counters(self) -> tuple[int, ...]:
        """The numbers of the counters in use that get no light."""
        return tuple(n for n in FILTERS[: self.photons] if not self.light(n))

    def light(self, n: int) -> float:
        """Return ⟨a†a⟩ in front of filter n, or its integral over a shot."""
        return self.source.light(self.channel(n))

    def width(self, n: int) -> float:
        """Return the width of filter n: its own if it has one, or else the common one."""
        return float(self.snapshot[f"filter{n}.width"] or self.snapshot["filter.width"])

    def channel(self, n: int) -> Channel:
        """Return the light that reaches filter n."""
        return channel_of(self.snapshot, n)

    def operator(self, channel: Channel) -> Array:
        """Return the emission operator of some light."""
        operators = self.model.emitter().channels
        return np.asarray(sum(x * operators[name] for name, x in factors_of(channel).items()))

    def lines(self, n: int) -> tuple[Transition, ...]:
        """Return the transitions that filter n can sit on, strongest first."""
        return self.source.transitions(self.channel(n))

    def transition(self, name: str, channel: Channel) -> Transition:
        """Return the transition of this name, even if it is too dark to be among the lines."""
        lit = (line for line in self.source.transitions(channel) if line.name == name)
        return next(lit, None) or self.diagram.transition(name, channel)

    def scan(self, n: int, frequencies: ArrayLike) -> Sensor:
        """Return filter n as a sensor that scans these frequencies."""
        return shape_of(self.snapshot, n).sensor(frequencies, self.width(n), self.channel(n))

    def spectrum(self, n: int, frequencies: ArrayLike) -> Array:
        """Return the spectrum that filter n sees at these frequencies."""
        shape = shape_of(self.snapshot, n).for_spectrum
        sensor = shape.sensor(frequencies, self.width(n), self.channel(n))
        return np.asarray(self.source.solver.spectrum(sensor))

    def pixels(self, n: int, name: str, count: int) -> Array:
        """Return the frequencies of filter n for a row of pixels across the range of this name."""
        return self.source.pixels(self.channel(n), *self.snapshot.range(name), count)

    def distinct_filters(self) -> list[int]:
        """Return the numbers of the filters, without any that has an earlier one's spectrum."""
        seen = {
            (self.channel(n), self.width(n), shape_of(self.snapshot, n).for_spectrum): n
            for n in FILTERS[: self.photons][::-1]
        }
        return sorted(seen.values())

    def filter(self, n: int) -> FilterSetting:
        """Return filter n at its frequency, or refuse a line whose levels this state lacks."""
        at = place_of(self.snapshot, n)
        if not isinstance(at, str):
            return self.filter_at(n, at)
        try:
            return self.filter_at(n, self.transition(at, self.channel(n)).frequency, at)
        except ValueError:
            lack = f"filter {n} follows {at}, but this state has no such levels"
            raise ValueError(f"{lack}: move the filter, or raise the truncation") from None

    def filter_at(self, n: int, frequency: float, follows: str = "") -> FilterSetting:
        """Return filter n at some frequency, which is that of any line that it `follows`."""
        optics = self.width(n), self.channel(n), follows, self.is_out, shape_of(self.snapshot, n)
        return FilterSetting(self.snapshot.snapped(frequency), *optics)

    @cached_property
    def filters(self) -> tuple[FilterSetting, ...]:
        """The two or three filters in use."""
        return tuple(self.filter(n) for n in FILTERS[: self.photons])

    @cached_property
    def sensors(self) -> tuple[Sensor, ...]:
        return tuple(self.filter(n).sensor for n in FILTERS)

    def cautions(self) -> tuple[str, ...]:
        """Return the solver's cautions for the channels in use, each once."""
        found = (self.source.cautions(one.channel, self.photons) for one in self.filters)
        return tuple(dict.fromkeys(text for texts in found for text in texts))

    def third(self) -> list[Sensor]:
        """Return a list of the fixed third sensor, which is empty with two photons."""
        return [self.filter(3).sensor] if self.photons == 3 else []


def place_of(snapshot: Snapshot, n: int) -> str | float:
    """Return the name of the line that filter n follows in a state, or else its frequency."""
    at: str | float = snapshot[f"filter{n}.at"]
    channel = snapshot[f"filter{n}.channel"]
    return _strongest(snapshot.model_class, channel, n) if at == "auto" else at


@once_per_version
def _strongest(model_class: type[Model], channel: str, n: int) -> str | float:
    """Return the name or frequency of a channel's nth strongest line, for a filter at "auto".

    It is chosen at the default parameters, so that a filter never hops as the sliders move.
    """
    places = new_source(model_class()).places(channel)
    return places[(n - 1) % len(places)] if places else sum(model_class.detection.window) / 2
