"""Panels of time that resolve some drives. On each, a function is a polynomial."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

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

_STRAY_ANGLE = 1e-10  # that a panel's polynomial may add to a rotation


def series_at(fractions: Array) -> Array:
    """Legendre's polynomials this far into a panel, on a new last axis."""
    return np.asarray(legendre.legvander(2 * fractions - 1, NODES - 1))


@dataclass(frozen=True)
class Drive:
    """Its times count from an `origin`, so that a short pulse far from zero keeps its digits."""

    envelope: Callable[[Array], Array]
    origin: Fraction
    start: float
    stop: float
    strength: float  # the norm of what the envelope multiplies
    samples: int  # that must find any feature of the envelope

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
            if error * (high - low) <= max(_STRAY_ANGLE / self.strength, rounding):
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


class Timeline:
    """Spans its `marks`, in panels over which nothing turns by more than `reach`.

    With no drive, nothing is faster than `rate`, and all is still after `settling`. The rest of a
    longer pause is skipped. Each `level` has half as many panels again.
    """

    def __init__(
        self,
        drives: Sequence[Drive],
        marks: Sequence[Fraction],
        rate: float,
        settling: float,
        reach: float,
        level: int,
    ) -> None:
        edges = sorted({*marks, *(edge for drive in drives for edge in drive.edges)})
        starts, lengths, skips, values, total = [], [], [], [], 0
        for low, high in pairwise(edges):
            whole = float(high - low)
            pull = sum(abs(x.at(low, whole * FRACTIONS)).max() * x.strength for x in drives)
            length = whole if pull else min(whole, settling)
            count = math.ceil(math.ceil((rate + 2 * pull) * length / reach or 1) * 1.5**level)
            total += count
            if total * NODES > MAX_PULSED_TIMES:
                raise ValueError(
                    f"the pulses must be resolved by at most {MAX_PULSED_TIMES:,} times, but need "
                    "more: write the emitter in the frame of its laser, or use narrower scans"
                )
            offsets = length / count * np.arange(count)
            starts.append(float(low - edges[0]) + offsets)
            lengths.append(np.full(count, length / count))
            skips.append(np.r_[np.zeros(count - 1), whole - length])
            nodes = offsets[:, None] + length / count * FRACTIONS
            values.append(np.reshape([x.at(low, nodes) for x in drives], (-1, count, NODES)))
        # The starts count from the first mark. A skip follows its panel.
        self.starts, self.lengths, self.skips = map(np.concatenate, (starts, lengths, skips))
        self.envelopes: Array = np.concatenate(values, axis=1)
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
