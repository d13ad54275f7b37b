"""A sensor as the hierarchy takes it, for steady and for pulsed light."""

import math
from dataclasses import dataclass, replace

import numpy as np

from corrcore._types import Array


@dataclass(frozen=True, eq=False)
class HierarchySensor:
    """A `Sensor` with what its equations also need. Those with equal attributes are equal.

    Attributes:
        frequency: An array, which broadcasts against those of the other sensors.
        linewidth: The full width Γ, which is infinite for a plain counter.
        channel: The channel's name, never None.
        coupling: The strength ε with which the emitter feeds it, which no result depends on.
        stages: The poles of its filter, one after the other. Its j and j' run from 0 to this.
    """

    frequency: Array
    linewidth: float
    channel: str
    coupling: float
    stages: int = 1

    @classmethod
    def for_steady_light(
        cls, light: float, channel: str, frequency: Array, linewidth: float
    ) -> "HierarchySensor":
        """Return a sensor on a channel whose ⟨a†a⟩ is `light`.

        Its coupling is a power of two that keeps the blocks near 1, whatever the units and however
        faint the light.
        """
        is_plain = linewidth == math.inf
        power = round(math.log2((1 if is_plain else linewidth) / math.sqrt(light or 1)))
        return cls(np.zeros(()) if is_plain else frequency, linewidth, channel, 2.0**power)

    @classmethod
    def for_pulses(cls, channel: str, frequency: Array, linewidth: float) -> "HierarchySensor":
        """Return a sensor with a `frequency` for each point of a request. A plain counter's are 0.

        Its coupling is Γ/2, so that Tr ρ[1, 1] is the flux behind its filter.
        """
        is_plain = linewidth == math.inf
        return cls(
            np.zeros(len(frequency)) if is_plain else frequency, linewidth, channel, linewidth / 2
        )

    @property
    def is_plain(self) -> bool:
        """Whether it is a plain counter, with no filter. Its blocks then follow with no lag."""
        return self.linewidth == math.inf

    @property
    def kind(self) -> tuple[float, str, float, int]:
        """All but its frequency. Two sensors of one kind differ only in how they are tuned."""
        return self.linewidth, self.channel, self.coupling, self.stages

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
