"""Which blocks ρ[j, j'] some sensors have, how they are numbered, and which feeds which.

Sensor m has two indices: j_m on the ket, and j'_m on the bra. Each runs from 0 to the sensor's
last stage. A block's `label` is the number whose digits are those indices, the lowest first:
j_0, j'_0, j_1, j'_1, …. A block is fed by those in which one index is at an earlier stage, so
ascending labels are an order in which to solve them.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import chain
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


class Link(NamedTuple):
    """One block feeds another, in which an index has moved from one stage to a later one."""

    origin: int
    target: int
    moved: Index
    before: int
    after: int


Steps = tuple[tuple[int, int], ...]  # of one filter: each stage that feeds another, and that one


class Labels:
    """The labels of the blocks of sensors whose filters have these `steps`.

    Attributes:
        stages: The last stage of each sensor.
        all: Every label, ascending.
        top: The last one, in which every index is at its highest.
        indices: Every `Index`.
        kets: Those on the kets.
    """

    def __init__(self, steps: tuple[Steps, ...]) -> None:
        self.stages = tuple(max(after for _, after in own) for own in steps)
        self._steps, self._place_values = steps, dict[Index, int]()
        count = 1
        for m, highest in enumerate(self.stages):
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

    def link(self, origin: int, index: Index, after: int) -> Link:
        """Return the link by which an index of a block moves on to the stage `after`."""
        before = self.values[origin][index.sensor][index.on_bra]
        target = origin + (after - before) * self._place_values[index]
        return Link(origin, target, index, before, after)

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
    def patterns(self) -> list[int]:
        """By label, the label of the block in which each index above 0 is 1."""
        return [
            sum(self.label(m, min(ket, 1), min(bra, 1)) for m, (ket, bra) in enumerate(values))
            for values in self.values
        ]

    @cached_property
    def below(self) -> list[list[Link]]:
        """By label, the links that feed it."""
        return [
            [
                Link(label - (after - before) * place, label, index, before, after)
                for index, place in self._place_values.items()
                for before, after in self._steps[index.sensor]
                if own[index.sensor][index.on_bra] == after
            ]
            for label, own in enumerate(self.values)
        ]

    @cached_property
    def above(self) -> list[list[Link]]:
        """By label, the links by which it feeds others."""
        fed: list[list[Link]] = [[] for _ in self.all]
        for link in chain.from_iterable(self.below):
            fed[link.origin].append(link)
        return fed


def labels_of(sensors: Sequence[HierarchySensor]) -> Labels:
    """Return the labels of some sensors' blocks, the same object for the same stages."""
    return _labels(tuple(sensor.filter.steps for sensor in sensors))


_labels = lru_cache(maxsize=32)(Labels)
