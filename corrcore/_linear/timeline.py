"""Panels of time that resolve some drives. On each, a function is a polynomial."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from corrcore._limits import MAX_PULSED_TIMES, require_within
from corrcore._types import Array

NODES = 16

_ROOTS, _WEIGHTS = legendre.leggauss(NODES)
FRACTIONS, WEIGHTS = (_ROOTS + 1) / 2, _WEIGHTS / 2
TO_SERIES = np.linalg.inv(legendre.legvander(_ROOTS, NODES - 1))
# Takes the values at the nodes to their integral from the start of the panel.
INTEGRAL = legendre.legvander(_ROOTS, NODES) @ legendre.legint(TO_SERIES, lbnd=-1) / 2


def series_at(fractions: Array) -> Array:
    """Legendre's polynomials this far into a panel, on a new last axis."""
    x, values = 2 * fractions - 1, np.ones((NODES, *fractions.shape))
    values[1] = x
    for n in range(2, NODES):
        np.multiply(values[n - 1], x * (2 - 1 / n), out=values[n])
        values[n] -= (1 - 1 / n) * values[n - 2]
    return np.moveaxis(values, 0, -1).copy()


@dataclass(frozen=True)
class Drive:
    """Its times count from an `origin`, so that a short pulse far from zero keeps its digits."""

    envelope: Callable[[Array], Array]
    origin: Fraction
    start: float
    stop: float
    strength: float  # the norm of what the envelope multiplies
    samples: int  # that must find any feature of the envelope
    slack: float  # the angle by which a polynomial in its place may turn a state too far

    @cached_property
    def edges(self) -> list[Fraction]:
        """Of panels on which the envelope is a polynomial."""
        step = (self.stop - self.start) / self.samples
        times = self.start + step * (np.arange(self.samples) + 0.5)
        values, edges, waiting = self.envelope(times), [self.start], [self.stop]
        while waiting:
            low, high = edges[-1], waiting[-1]
            series = TO_SERIES @ self.envelope(low + (high - low) * FRACTIONS)
            inside = slice(*np.searchsorted(times, [low, high]))
            fitted = legendre.legval(2 * (times[inside] - low) / (high - low) - 1, series)
            ends = self.envelope(low + (high - low) * np.array([1e-9, 1 - 1e-9]))
            fitted_ends = legendre.legval(np.array([2e-9 - 1, 1 - 2e-9]), series)
            error = abs(np.r_[fitted - values[inside], fitted_ends - ends]).max()
            rounding = 1e-13 * max(abs(low), abs(high)) * abs(series).max()
            if error * (high - low) <= max(self.slack / self.strength, rounding):
                edges.append(waiting.pop())
            else:
                waiting.append((low + high) / 2)
            require_within(
                "the number of times that resolve an envelope", NODES * len(edges), MAX_PULSED_TIMES
            )
        return [self.origin + Fraction(edge) for edge in edges]

    def at(self, base: Fraction, offsets: Array) -> Array:
        """On a stretch from `base` that holds none of its edges."""
        if not self.edges[0] <= base < self.edges[-1]:
            return np.zeros(offsets.shape, complex)
        return self.envelope(float(base - self.origin) + offsets.ravel()).reshape(offsets.shape)


class Stretch(NamedTuple):
    """Equal panels, and then a pause that is skipped."""

    start: Fraction
    length: float
    panels: int
    skip: float


class Cutter:
    """Cuts time into stretches that hold no edge of a drive."""

    def __init__(self, drives: Sequence[Drive], marks: Sequence[Fraction]) -> None:
        edges = sorted({*marks, *(edge for drive in drives for edge in drive.edges)})
        self.drives, self.begin, self.end, self._spans = drives, edges[0], edges[-1], []
        for low, high in pairwise(edges):
            length = float(high - low)
            pull = sum(abs(x.at(low, length * FRACTIONS)).max() * x.strength for x in drives)
            self._spans.append((low, length, pull))
        self.envelopes = lru_cache(256)(self._envelopes)

    def cut(
        self, rate: float, settling: float, reach: float, level: int, beyond: float
    ) -> tuple[Stretch, ...]:
        """Until `beyond` the last mark, in panels over which nothing turns by more than `reach`.

        With no drive, nothing is faster than `rate`, and all is still after `settling`. Each
        `level` has half as many panels again.
        """
        stretches = []
        for low, whole, pull in self._spans + [(self.end, beyond, 0)] * bool(beyond > 0):
            length = whole if pull else min(whole, settling)
            count = math.ceil(math.ceil((rate + 2 * pull) * length / reach or 1) * 1.5**level)
            stretches.append(Stretch(low, length / count, count, whole - length))
        if NODES * sum(stretch.panels for stretch in stretches) > MAX_PULSED_TIMES:
            raise ValueError(
                f"the pulses must be resolved by at most {MAX_PULSED_TIMES:,} times, but need "
                "more: write the emitter in the frame of its laser, or use narrower scans"
            )
        return tuple(stretches)

    def _envelopes(self, stretch: Stretch) -> Array:
        nodes = stretch.length * (np.arange(stretch.panels)[:, None] + FRACTIONS)
        values = [drive.at(stretch.start, nodes) for drive in self.drives]
        return np.reshape(values, (-1, stretch.panels, NODES))


class Timeline:
    """Its `starts` count from the first. A skip follows its panel."""

    def __init__(self, cutter: Cutter, stretches: Sequence[Stretch]) -> None:
        counts = [stretch.panels for stretch in stretches]
        self.starts: Array = np.concatenate(
            [float(x.start - cutter.begin) + x.length * np.arange(x.panels) for x in stretches]
        )
        self.lengths: Array = np.repeat([stretch.length for stretch in stretches], counts)
        self.skips: Array = np.zeros(len(self))
        self.skips[np.cumsum(counts) - 1] = [stretch.skip for stretch in stretches]
        self.envelopes: Array = np.concatenate([*map(cutter.envelopes, stretches)], axis=1)
        self.weights: Array = np.outer(self.lengths, WEIGHTS)

    def __len__(self) -> int:
        return len(self.starts)

    def at(self, values: Array, times: Array) -> Array:
        """From values on the last two axes, by panel and node. They hold still outside those."""
        panel = np.maximum(np.searchsorted(self.starts, times, "right") - 1, 0)
        fractions = np.clip((times - self.starts[panel]) / self.lengths[panel], 0, 1)
        return np.asarray(
            np.einsum("...tk,tk->...t", values[..., panel, :], series_at(fractions) @ TO_SERIES)
        )
