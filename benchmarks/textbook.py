"""Textbook emitters, far from normal or large, with their right values. The tests use these too."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce
from itertools import pairwise

import numpy as np

from corrcore import Emitter, Sensor
from corrcore._types import Array


def lowering(*levels: int) -> list[Array]:
    """One operator for each mode of a product space."""
    ladders = [np.diag(np.sqrt(np.arange(1, n)), 1) for n in levels]
    return [
        reduce(np.kron, [x if k == m else np.eye(len(x)) for k, x in enumerate(ladders)])
        for m in range(len(levels))
    ]


def cavity(levels: int, drive: float, kerr: float) -> Emitter:
    [a] = lowering(levels)
    return Emitter(1j * drive * (a.T - a) + kerr * a.T @ a.T @ a @ a, [a], a)


def laser(levels: int, g: float, pump: float, leak: float) -> Emitter:
    a, s = lowering(levels, 2)
    return Emitter(g * (a.T @ s + s.T @ a), [leak**0.5 * a, pump**0.5 * s.T], a)


def full_laser() -> Emitter:
    """With no rotating-wave approximation."""
    a, s = lowering(50, 2)
    energy = 6 * (a.T @ a + s.T @ s) + 0.3 * (a + a.T) @ (s + s.T)
    return Emitter(energy, [0.1 * a, 0.2**0.5 * s.T], a)


def kerr_pair() -> Emitter:
    a, b = lowering(5, 5)
    energy = sum(0.28 * m.T @ m + 0.05 * m.T @ m.T @ m @ m for m in (a, b))
    return Emitter(energy + 3 * (a.T @ b + b.T @ a) + 0.01 * (a + a.T), [a, b], a)


def optomechanics(photons: int, phonons: int) -> Emitter:
    a, b = lowering(photons, phonons)
    energy = a.T @ a + b.T @ b + 0.3 * a.T @ a @ (b + b.T) + 0.25 * (a + a.T)
    return Emitter(energy, [0.4**0.5 * a, 0.03**0.5 * b, 0.1 * b.T], a)


def chain(count: int) -> Emitter:
    atoms = lowering(*[2] * count)
    energy = sum(s + s.T + 0.2 * k * s.T @ s for k, s in enumerate(atoms))
    hops = sum(s.T @ t + t.T @ s for s, t in pairwise(atoms))
    return Emitter(energy + 0.7 * hops, atoms, sum(atoms))


@dataclass(frozen=True)
class Case:
    """The values are from plain solves that share no code with the library."""

    build: Callable[[], Emitter]
    frequencies: tuple[float, float]
    linewidth: float
    spectrum: float  # at the first sensor
    at_once: float
    delay: float = 0
    delayed: float = 0
    suits_lu: bool = True

    @property
    def sensors(self) -> list[Sensor]:
        return [Sensor(frequency, self.linewidth) for frequency in self.frequencies]


def _cavity(levels: int, drive: float, kerr: float, values: tuple[float, float, float]) -> Case:
    return Case(partial(cavity, levels, drive, kerr), (0, 1), 0.5, *values[:2], 2, values[2])


_many = partial(Case, suits_lu=False)

CASES = {
    "cavity(20, 1, 0)": _cavity(20, 1, 0, (5.0929527246, 0.9999991691, 0.9999996882)),
    "cavity(40, 2, 0)": _cavity(40, 2, 0, (20.371438024, 0.9999940290, 0.9999968825)),
    "cavity(40, 2, 0.001)": _cavity(40, 2, 0.001, (20.285433453, 0.9996231132, 0.9992570084)),
    "cavity(128, 4, 0.001)": _cavity(128, 4, 0.001, (76.946793919, 0.9993339297, 0.9991650173)),
    "laser(100)": Case(
        partial(laser, 100, 1, 1, 0.01),
        (0, 0.1),
        0.05,
        459.76293422,
        0.9753975348,
        20,
        0.9994471214,
    ),
    "full laser": Case(full_laser, (6, 6.1), 0.1, 46.528899079, 0.9654293042, 2, 0.9691851973),
    "Kerr pair": Case(kerr_pair, (0, 0.5), 1, 2.4830721943e-7, 0.816193965, 2, 0.916648373),
    "optomechanics(4, 20)": _many(
        partial(optomechanics, 4, 20), (0, 1), 0.2, 0.2079875526, 1.0211461453, 2, 0.9923762537
    ),
    "optomechanics(5, 40)": _many(
        partial(optomechanics, 5, 40), (0, 1), 0.2, 0.2086884674, 1.0404789659
    ),
    "chain(6)": _many(partial(chain, 6), (0, 2), 1, 1.9780220382, 1.0808366247),
    "chain(8)": _many(partial(chain, 8), (0, 2), 1, 3.4018864199, 1.0875572996),
}
