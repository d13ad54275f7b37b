"""A sensor as the hierarchy takes it, for steady and for pulsed light."""

import math
from dataclasses import dataclass, replace

import numpy as np

from corrcore._channels import Field
from corrcore._filters import Filter, filter_of
from corrcore._types import Array


@dataclass(frozen=True, eq=False)
class HierarchySensor:
    """A `Sensor` with what its equations also need. Those with equal attributes are equal.

    Attributes:
        frequency: An array, which broadcasts against those of the other sensors.
        linewidth: The full width Γ, which is infinite for a plain counter.
        channel: The field that it sees, never None.
        coupling: The strength ε with which the emitter feeds it, which no result depends on.
        filter: The equations of its stages.
    """

    frequency: Array
    linewidth: float
    channel: Field
    coupling: float
    filter: Filter

    @classmethod
    def for_steady_light(
        cls,
        light: float,
        channel: Field,
        frequency: Array,
        linewidth: float,
        shape: str = "etalon",
        stages: int = 1,
    ) -> "HierarchySensor":
        """Return a sensor on a channel whose ⟨a†a⟩ is `light`.

        Its coupling is a power of two that keeps the blocks near 1, whatever the units and however
        faint the light.
        """
        is_plain = linewidth == math.inf
        power = round(math.log2((1 if is_plain else linewidth) / math.sqrt(light or 1)))
        tuning = np.zeros(()) if is_plain else frequency
        return cls(tuning, linewidth, channel, 2.0**power, filter_of(linewidth, shape, stages))

    @classmethod
    def for_pulses(
        cls,
        channel: Field,
        frequency: Array,
        linewidth: float,
        shape: str = "etalon",
        stages: int = 1,
    ) -> "HierarchySensor":
        """Return a sensor with a `frequency` for each point of a request. A plain counter's are 0.

        Its `scale` is 1, so that the trace of its top block is the flux behind its filter.
        """
        chain = filter_of(linewidth, shape, stages)
        tuning = np.zeros(len(frequency)) if linewidth == math.inf else frequency
        return cls(tuning, linewidth, channel, chain.gains[0, 1], chain)

    @property
    def is_plain(self) -> bool:
        """Whether it is a plain counter, with no filter."""
        return self.linewidth == math.inf

    @property
    def scale(self) -> float:
        """The factor by which its blocks hold the fields of its stages."""
        return self.coupling / self.filter.gains[0, 1]

    @property
    def kind(self) -> tuple[Field, float, tuple[complex, ...]]:
        """All but its frequency. Two sensors of one kind differ only in how they are tuned."""
        return self.channel, self.coupling, self.filter.poles

    def strength(self, before: int, after: int) -> float:
        """Return the factor with which one of its stages feeds another, in its blocks."""
        gains = self.filter.gains
        return gains[before, after] if before else gains[0, after] / gains[0, 1] * self.coupling

    def tuned(self, frequency: Array) -> "HierarchySensor":
        """Return the same sensor at other frequencies."""
        return replace(self, frequency=frequency)

    def at(self, points: Array | slice) -> "HierarchySensor":
        """Return a scanned sensor at those of its frequencies that `points` picks."""
        return self.tuned(self.frequency[points])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, HierarchySensor) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[object, ...]:
        values = self.frequency + 0.0  # so that -0.0 equals 0.0
        return values.shape, values.tobytes(), self.kind
