"""A model's solver, and the few questions that steady and pulsed light answer differently."""

import math
from functools import cached_property, lru_cache

import numpy as np

from corrcore import PulsedSolver, Sensor, Solver
from corrcore.models import Diagram, Model, PulsedModel, Transition
from dashboard.arrays import Array
from dashboard.state.optics import Channel

RTOL = 1e-5  # far below what a screen shows, and it spares a drag the slowest routes
MOST_LINES = 16  # that can each draw a pixel onto themselves


class SteadySource:
    """The solver of a model of steady light, with the lines and the light of each channel."""

    def __init__(self, model: Model) -> None:
        self.model, self._lights = model, dict[Channel, float]()
        self._transitions: dict[Channel, tuple[Transition, ...]] = {}

    @cached_property
    def solver(self) -> Solver:
        return Solver(self.model.emitter(), rtol=RTOL, progress=False)

    @cached_property
    def diagram(self) -> Diagram:
        return Diagram(self.model)

    def light(self, channel: Channel) -> float:
        """Return ⟨a†a⟩ in a channel."""
        if channel not in self._lights:
            self._lights[channel] = float(self.solver.flux(Sensor(0, math.inf, channel)))
        return self._lights[channel]

    def transitions(self, channel: Channel) -> tuple[Transition, ...]:
        """Return the lines that a filter can follow, strongest first."""
        if channel not in self._transitions:
            self._transitions[channel] = self.diagram.transitions(channel)
        return self._transitions[channel]

    def places(self, channel: Channel) -> list[str | float]:
        """Return where a filter could start: the lines by name, or else by frequency."""
        names: list[str | float] = [line.name for line in self.transitions(channel)]
        return names or [line.frequency for line in self.solver.lines(channel)]

    def cautions(self, channel: Channel, photons: int) -> tuple[str, ...]:
        return self.solver.cautions(channel, photons)

    def pixels(self, channel: Channel, start: float, stop: float, count: int) -> Array:
        """Return pixel centres, each moved onto its strongest line so that lines don't flicker."""
        step = (stop - start) / count
        axis = start + step * (np.arange(count) + 0.5)
        lines = [line for line in self.solver.lines(channel) if start <= line.frequency < stop]
        for line in reversed(lines[:MOST_LINES]):
            axis[min(int((line.frequency - start) / step), count - 1)] = line.frequency
        return axis


class PulsedSource:
    """The solver of one shot of pulses, whose light has no sharp lines."""

    def __init__(self, model: PulsedModel) -> None:
        self.model, self._lights = model, dict[Channel, float]()

    @cached_property
    def solver(self) -> PulsedSolver:
        shot = self.model.emitter(), self.model.pulses(), self.model.initial()
        return PulsedSolver(*shot, rtol=RTOL, progress=False)

    @cached_property
    def diagram(self) -> Diagram:
        return Diagram(self.model)

    def light(self, channel: Channel) -> float:
        """Return the integral of ⟨a†a⟩ over the shot."""
        if channel not in self._lights:
            self._lights[channel] = float(self.solver.photons(Sensor(0, math.inf, channel)))
        return self._lights[channel]

    def transitions(self, channel: Channel) -> tuple[Transition, ...]:
        return ()

    def places(self, channel: Channel) -> list[str | float]:
        return []

    def cautions(self, channel: Channel, photons: int) -> tuple[str, ...]:
        return self.solver.cautions()

    def pixels(self, channel: Channel, start: float, stop: float, count: int) -> Array:
        return start + (stop - start) / count * np.arange(0.5, count)


def new_source(model: Model) -> SteadySource | PulsedSource:
    return PulsedSource(model) if isinstance(model, PulsedModel) else SteadySource(model)


@lru_cache(maxsize=2)
def source_of(model: Model, version: str) -> SteadySource | PulsedSource:
    """Return the source for a model in one version of its code.

    The parts of a frame are computed one by one, and share the solver's factorisations through it.
    """
    return new_source(model)
