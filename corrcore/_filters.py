"""A filter as a chain of one-pole stages, ds/dt = −(p + iω)·s + |p|·(the stage before).

The first stage is fed by the light itself, which counts as stage 0. A stage of infinite p follows
its inputs with no lag. A plain counter is one such stage, and a notch ends in one: the light less
the output of a Lorentzian.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from corrcore._types import Array

SHAPES = "etalon", "flat", "notch"
MOST_STAGES = 4


@dataclass(frozen=True, eq=False)
class Filter:
    """The equations of a filter, whatever its centre ω.

    Attributes:
        poles: The p of the stages 1, 2, …. Only the last can be infinite.
        gains: By (j, k), the factor with which stage j feeds stage k.
        area: That under its transmission, which is infinite for a notch or a plain counter.
    """

    poles: tuple[complex, ...]
    gains: dict[tuple[int, int], float]
    area: float

    @cached_property
    def last(self) -> int:
        """The number of the stage whose light is counted."""
        return len(self.poles)

    @cached_property
    def is_instant(self) -> bool:
        """Whether that stage has no lag."""
        return self.poles[-1] == math.inf

    @cached_property
    def lagging(self) -> range:
        """The stages that hold light for a while, and before them stage 0."""
        return range(self.last + 1 - self.is_instant)

    @cached_property
    def output(self) -> dict[int, float]:
        """The field that is counted, as a factor on each of some `lagging` stages."""
        if not self.is_instant:
            return {self.last: 1}
        return {j: gain for (j, k), gain in self.gains.items() if k == self.last}

    @cached_property
    def steps(self) -> tuple[tuple[int, int], ...]:
        """Each (j, k) for which stage j feeds stage k."""
        return tuple(self.gains)

    @cached_property
    def slowest_rate(self) -> float:
        """That at which the light in the filter dies away, once it is left alone."""
        return 2 * min(pole.real for pole in self.poles)

    @cached_property
    def yields(self) -> dict[int, complex]:
        """By stage j ≥ 1, the weight w of the counted flux, Σ 2 Re w⟨a†s_j⟩ + any of ⟨a†a⟩.

        It sums all that a moment's ⟨a†s_j⟩ will add to the clicks, while the stages ring down.
        """
        stages, later = self.lagging[:0:-1], dict[tuple[int, int], complex]()
        for j, k in ((j, k) for j in stages for k in stages):
            total = self.output.get(j, 0) * self.output.get(k, 0) + 0j
            total += self.gains.get((j, j + 1), 0) * later.get((j + 1, k), 0)
            total += self.gains.get((k, k + 1), 0) * later.get((j, k + 1), 0)
            later[j, k] = total / (self.poles[j - 1] + self.poles[k - 1].conjugate())
        at_once = {j: self.output.get(j, 0) * self.output.get(0, 0) for j in stages}
        return {j: self.gains[0, 1] * later[j, 1] + at_once[j] for j in stages}

    def fields(self, shift: Array) -> list[Array]:
        """Return the `lagging` stages' responses to a field a·exp(−iωt + shift·t), over a."""
        found = [np.ones(np.shape(shift), complex)]
        for j in self.lagging[1:]:
            found.append(found[-1] * self.gains[j - 1, j] / (self.poles[j - 1] + shift))
        return found

    def transmission(self, detuning: Array) -> Array:
        """Return the share of the power that passes, at these distances from the centre."""
        fields = self.fields(1j * detuning)
        passed = np.sum([gain * fields[j] for j, gain in self.output.items()], axis=0)
        return np.asarray(abs(passed) ** 2)


@lru_cache(maxsize=64)
def filter_of(linewidth: float, shape: str = "etalon", stages: int = 1) -> Filter:
    """Return the filter of this full width at half maximum. An infinite one is a plain counter."""
    half = linewidth / 2
    if linewidth == math.inf:
        return Filter((math.inf,), {(0, 1): 1}, math.inf)
    if shape == "notch":
        return Filter((half, math.inf), {(0, 1): half, (0, 2): 1, (1, 2): -1}, math.inf)
    poles: list[complex]
    if shape == "etalon" or stages == 1:
        pole = half / math.sqrt(2 ** (1 / stages) - 1)
        poles = [pole] * stages
        area = pole * math.pi * math.comb(2 * stages - 2, stages - 1) / 4 ** (stages - 1)
    else:  # Butterworth's poles, which lie evenly on a half circle
        angles = (math.pi * (2 * k + 1 - stages) / (2 * stages) for k in range(stages))
        poles = [half * complex(math.cos(x), math.sin(x)) for x in angles]
        area = half * math.pi / stages / math.sin(math.pi / (2 * stages))
    return Filter(tuple(poles), {(j, j + 1): abs(p) for j, p in enumerate(poles)}, area)
