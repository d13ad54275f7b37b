"""Ways to solve (shift − L) x = source, from the fastest to the most careful.

States are row vectors along the last axis; the other axes broadcast over frequencies.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from corrcore._core.extended import Extended, rounded
from corrcore._core.generator import Lift
from corrcore._core.memo import once
from corrcore._core.modes import responses
from corrcore._core.symmetry import Sector, Symmetry
from corrcore._types import Array, Numbers

# Above this size, inverting a sector at each frequency is too slow to be worth its stability.
_LARGEST_INVERTED = 400


def times(rows: Numbers, matrix: Numbers, factor: float) -> Numbers:
    """factor · rows @ matrix as one product, where NumPy would loop over the leading axes."""
    product = rows.reshape(math.prod(rows.shape[:-1]), rows.shape[-1]) @ matrix
    product *= factor
    return product.reshape(*rows.shape[:-1], matrix.shape[1])


class Route(ABC):
    def __init__(self, symmetry: Symmetry, lift: Lift = np.asarray) -> None:
        self.symmetry, self.lift = symmetry, lift
        self.lock = symmetry.lock
        self.memo: dict[Any, Any] = {}

    @abstractmethod
    def steady(self) -> Numbers: ...

    @abstractmethod
    def leg(self, source: Sector, target: Sector, channel: str, on_bra: bool) -> Numbers: ...

    @abstractmethod
    def adjoint(self, sector: Sector, state: Numbers) -> Numbers: ...

    @abstractmethod
    def solve(self, sector: Sector, shift: Numbers, source: Numbers) -> Numbers:
        """`shift` is measured from the sector's carrier."""


class ModalRoute(Route):
    """Works in the eigenbasis of L, where a solve is a division."""

    @once
    def steady(self) -> Array:
        modes = self.symmetry.modes(self.symmetry.home)
        state = np.zeros(len(modes.rates), complex)
        state[np.argmin(abs(modes.rates))] = 1
        return state

    @once
    def leg(self, source: Sector, target: Sector, channel: str, on_bra: bool) -> Array:
        symmetry = self.symmetry
        if on_bra:
            origin, end = symmetry.mirror(source), symmetry.mirror(target)
            order = np.ix_(symmetry.modes(origin).partner, symmetry.modes(end).partner)
            return np.asarray(self.leg(origin, end, channel, False)[order].conj())
        plain = symmetry.leg(source, target, channel, False)
        rows, columns = plain.any(axis=1), plain.any(axis=0)
        right, left = symmetry.modes(source).right[rows], symmetry.modes(target).left[:, columns]
        return np.asarray(np.linalg.multi_dot([right.T, plain[rows][:, columns], left.T]))

    def adjoint(self, sector: Sector, state: Array) -> Array:
        swapped = np.take(state, self.symmetry.modes(sector).partner, axis=-1)
        return np.asarray(np.conjugate(swapped, out=swapped))

    def solve(self, sector: Sector, shift: Array, source: Array) -> Array:
        return np.asarray(source * responses(shift, self.symmetry.modes(sector).rates))


class DirectRoute(Route):
    """Works in the caller's basis, and corrects each solve by its own residual.

    Small elements then keep their digits, however rough the first solve was. That solve uses
    the modes, or with `invert` an LU factorisation at each shift, which needs no eigenvectors.
    A `phase` on the emission operator changes no result, only every rounding error.
    """

    def __init__(self, symmetry: Symmetry, lift: Lift, invert: bool, phase: complex = 1) -> None:
        super().__init__(symmetry, lift)
        self._invert, self._phase = invert, phase

    def steady(self) -> Numbers:
        return self.symmetry.steady(self.lift)

    @once
    def leg(self, source: Sector, target: Sector, channel: str, on_bra: bool) -> Numbers:
        matrix = self.lift(self.symmetry.leg(source, target, channel, on_bra))
        if self._phase == 1:
            return matrix
        return matrix * (self._phase.conjugate() if on_bra else self._phase)

    @once
    def forward(self, sector: Sector) -> Numbers:
        """L, for row vectors."""
        return self.symmetry.matrix(sector, self.lift).T

    def adjoint(self, sector: Sector, state: Numbers) -> Numbers:
        return state[..., self.symmetry.swap(sector)].conj()

    def solve(self, sector: Sector, shift: Numbers, source: Numbers) -> Numbers:
        roughly = self._rough_solver(sector, rounded(shift))

        def correction(state: Numbers) -> Array:
            residual = source - shift[..., None] * state + state @ self.forward(sector)
            return roughly(rounded(residual))

        state = self.lift(roughly(rounded(source)))
        if self.lift is not Extended:
            return state + correction(state)
        last = np.inf
        for _ in range(12):
            step = correction(state)
            state = state + step
            size = abs(step).max(axis=-1) / (abs(state.high).max(axis=-1) + np.finfo(float).tiny)
            if not 1e-27 < size.max() < last / 2:
                break
            last = size.max()
        return state * np.where(size < 1e-12, 1, np.nan)[..., None]

    def cost(self, sector: Sector) -> int:
        """Numbers held for each frequency while solving on a sector."""
        return sector.size * (3 * sector.size + 40 if self._inverts(sector) else 8)

    def _inverts(self, sector: Sector) -> bool:
        return self._invert and sector.size <= _LARGEST_INVERTED

    def _rough_solver(self, sector: Sector, shift: Array) -> Callable[[Array], Array]:
        if self._inverts(sector):
            shifted = shift[..., None, None] * np.eye(sector.size) - rounded(self.forward(sector)).T
            try:
                inverse = np.linalg.inv(shifted)
            except np.linalg.LinAlgError:
                inverse = shifted * np.nan
            return lambda source: (inverse @ source[..., None])[..., 0]
        modes = self.symmetry.modes(sector)
        response = 1 / (shift[..., None] - modes.rates)
        return lambda source: (source @ modes.left.T * response) @ modes.right.T


class Routes:
    """The routes of one emitter."""

    def __init__(self, symmetry: Symmetry) -> None:
        self.symmetry = symmetry
        self.modal = ModalRoute(symmetry)
        self.refined = DirectRoute(symmetry, np.asarray, invert=False)
        self.inverted = DirectRoute(symmetry, np.asarray, invert=True)
        self.extended = DirectRoute(symmetry, Extended, invert=True)
        self.rephased = DirectRoute(symmetry, Extended, invert=True, phase=0.6 + 0.8j)
