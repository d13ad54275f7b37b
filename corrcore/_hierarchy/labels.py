"""Which blocks ρ[j, j'] some sensors have, how they are numbered, and which feeds which.

Sensor m has two indices: j_m on the ket, and j'_m on the bra. Each runs from 0 to the sensor's
number of stages. A block's `label` is the number whose digits are those indices, the lowest first:
j_0, j'_0, j_1, j'_1, …. A block is fed by those in which one index is lower by 1, so ascending
labels are an order in which to solve them.
"""

from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._types import Array

Label = TypeVar("Label", int, Array)  # one, or an array of them

EMPTY = 0  # the label of ρ[0, 0], the emitter's own state


class Index(NamedTuple):
    """Names one index of a block: the j of a sensor, or if it is `on_bra` its j'."""

    sensor: int
    on_bra: bool


# The label of a block that differs from another by 1 in one index, and that index.
Neighbour = tuple[int, Index]


class Labels:
    """The labels of the blocks of sensors that have so many `stages` each.

    Attributes:
        all: Every label, ascending.
        top: The last one, in which every index is at its highest.
        indices: Every `Index`.
        kets: Those on the kets.
    """

    def __init__(self, stages: tuple[int, ...]) -> None:
        self.stages, self._place_values = stages, dict[Index, int]()
        count = 1
        for m, highest in enumerate(stages):
            for on_bra in False, True:
                self._place_values[Index(m, on_bra)] = count
                count *= highest + 1
        self.all, self.top = range(count), count - 1
        self.indices = frozenset(self._place_values)
        self.kets = frozenset(index for index in self.indices if not index.on_bra)

    def indices_of(self, sensors: Iterable[int]) -> frozenset[Index]:
        """Return both indices of each of some sensors."""
        return frozenset(Index(m, on_bra) for m in sensors for on_bra in (False, True))

    def label(self, m: int, ket: Label, bra: Label) -> Label:
        """Return the label in which sensor m has j = `ket` and j' = `bra`, and the rest are empty.

        Such labels of different sensors add up to the label that has them all.
        """
        own: Label = ket + bra * (self.stages[m] + 1)
        own *= self._place_values[Index(m, False)]
        return own

    def excited(self, m: int) -> int:
        """Return the label in which sensor m is ready to click, and the others are empty."""
        return self.label(m, self.stages[m], self.stages[m])

    def ket_and_bra(self, label: Label, m: int) -> tuple[Label, Label]:
        """Return the j and the j' of sensor m in a label."""
        digits, base = label // self._place_values[Index(m, False)], self.stages[m] + 1
        return digits % base, digits // base % base

    def raised(self, label: int, index: Index) -> int:
        """Return a label with one index higher by 1."""
        return label + self._place_values[index]

    def with_first(self, first: int, others: Array) -> Array:
        """Return whole labels, from the first sensor's own and some of the other sensors' own."""
        return np.asarray(first + others * (self.excited(0) + 1))

    @cached_property
    def values(self) -> list[tuple[tuple[int, int], ...]]:
        """By label, the (j, j') of each sensor."""
        sensors = range(len(self.stages))
        return [tuple(self.ket_and_bra(label, m) for m in sensors) for label in self.all]

    @cached_property
    def adjoint(self) -> list[int]:
        """By label, the label of ρ[j', j] = ρ[j, j']†."""
        every, adjoints = np.array(self.all), np.zeros(len(self.all), int)
        for m in range(len(self.stages)):
            ket, bra = self.ket_and_bra(every, m)
            adjoints += self.label(m, bra, ket)
        return list(adjoints.tolist())

    @cached_property
    def below(self) -> list[list[Neighbour]]:
        """By label, the blocks that feed it."""
        return [
            [(label - step, x) for x, step in self._place_values.items() if own[x.sensor][x.on_bra]]
            for label, own in enumerate(self.values)
        ]

    @cached_property
    def above(self) -> list[list[Neighbour]]:
        """By label, the blocks that it feeds."""
        fed: list[list[Neighbour]] = [[] for _ in self.all]
        for label, origins in enumerate(self.below):
            for origin, index in origins:
                fed[origin].append((label, index))
        return fed


def labels_of(sensors: Sequence[HierarchySensor]) -> Labels:
    """Return the labels of some sensors' blocks, the same object for the same stages."""
    return _labels(tuple(sensor.stages for sensor in sensors))


_labels = cache(Labels)
