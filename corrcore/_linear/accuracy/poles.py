"""source·exp(Lt)·observer as a sum of exponentials: the poles and residues of its transform.

The poles are L's eigenvalues if those reproduce linear solves of the transform at test points.
Otherwise they come from a rational fit to such solves.
"""

from typing import NamedTuple

import numpy as np

from corrcore._diagnostics import note
from corrcore._linear.accuracy.selection import Routes
from corrcore._linear.generators.symmetry import Sector
from corrcore._linear.resolvent.modes import Modes
from corrcore._linear.resolvent.rational import poles_through
from corrcore._linear.resolvent.steady_state import steady_state
from corrcore._progress import track
from corrcore._types import Array
from corrcore.errors import PrecisionError

_TIGHTEST = 1e-6  # tolerance; below it, a fit only gains poles that cancel each other
_ROUNDS = 8  # of fitting, each tighter and on more test points, before the fit is refused


class Poles(NamedTuple):
    """The function Σ residue/(z − rate). The rates are measured from a sector's carrier."""

    rates: Array
    residues: Array

    def __call__(self, z: Array) -> Array:
        return np.asarray(1 / (z[:, None] - self.rates) @ self.residues)

    @property
    def magnitude(self) -> float:
        """Σ |residue|, which is far above their sum if the poles cancel each other."""
        return float(abs(self.residues).sum())


def poles_of(routes: Routes, sector: Sector, source: Array, observer: Array) -> Poles:
    """Return the poles of source·(z − L)⁻¹·observer. The stationary one, the last, is exact."""
    transform, modes = _Transform(routes, sector, source, observer), routes.modes(sector)
    elastic = Poles(np.array([-1j * sector.carrier]), np.array([transform.stationary]))
    if sector.size == 1 and transform.stationary:  # there is nothing else
        return elastic
    found = _inelastic_poles(transform, modes)
    # The residues must add up to source·observer, so the strongest takes up the small remainder.
    if len(found.rates):
        found.residues[np.argmax(abs(found.residues))] += transform.total - found.residues.sum()
    return Poles(*np.hstack([found, elastic]))


def _inelastic_poles(transform: "_Transform", modes: Modes | None) -> Poles:
    """Return a transform's poles: L's modes if those are good spectral lines, or else a fit's."""
    found = transform.by_modes(modes) if modes else None
    if modes is None or found is None:
        return transform.by_fit()
    # If L is far from normal, its modes have huge residues that cancel, and are no spectral lines.
    if modes.condition() > 1e5 and found.magnitude > 10 * abs(transform.total):
        fitted = transform.by_fit()
        return fitted if fitted.magnitude < found.magnitude / 2 else found
    return found


class _Transform:
    """source·(z − L)⁻¹·observer, less its stationary term."""

    def __init__(self, routes: Routes, sector: Sector, source: Array, observer: Array) -> None:
        liouvillian, state = routes.liouvillian, np.zeros(sector.size, complex)
        trace, populations = liouvillian.trace(sector), routes.symmetry.populations
        if trace.any():
            state[np.searchsorted(sector.indices, populations.indices)] = steady_state(liouvillian)
        self.stationary = (source @ trace) * (state @ observer)
        self._source = source - (source @ trace) * state
        self._observer = observer - (state @ observer) * trace
        self.total = self._source @ self._observer
        self._routes, self._sector, self._has_trace = routes, sector, trace.any()
        self._norm, self._rtol = liouvillian.norm(sector), max(routes.rtol, _TIGHTEST)

    def by_modes(self, modes: Modes) -> Poles | None:
        """Return the modes as poles, or None if they miss linear solves near the strongest."""
        residues = (modes.left @ self._source) * (self._observer @ modes.right)
        poles = Poles(modes.rates, residues)
        if self._has_trace:  # the stationary mode is known exactly
            stationary = np.argmin(abs(modes.rates + 1j * self._sector.carrier))
            poles = Poles(np.delete(modes.rates, stationary), np.delete(residues, stationary))
        strongest = poles.rates[np.argsort(-abs(poles.residues))[:6]]
        z = np.r_[-strongest[strongest.real < 0].conj(), self._norm]
        truth = self._routes.residual_check.solve(self._sector, z, self._source) @ self._observer
        return self._accepted("eigenbasis", poles, z, truth)

    def by_fit(self) -> Poles:
        """Return the fewest poles that fit linear solves. Each round adds solves near its poles."""
        radii = self._norm * np.geomspace(1e-6, 30, 24)
        z = np.r_[radii * (0.2 + 1j), radii * (0.2 - 1j), self._norm * np.array([1e3, 1e5])]
        values = self._at(z)
        for attempt in track(range(_ROUNDS), share=0.9):
            allowed = self._allowed(z, values)
            rates = poles_through(z, values, allowed * 0.3 ** (attempt + 1))
            rates = rates[(rates.real < 0) & (abs(rates) < 10 * self._norm)]
            basis = 1 / (z[:, None] - rates) / allowed[:, None]
            sizes = np.linalg.norm(basis, axis=0)
            poles = Poles(rates, np.linalg.lstsq(basis / sizes, values / allowed)[0] / sizes)
            offsets = 0.1 + 1j * (np.array([-1, 0, 1]) + 0.37 * attempt % 1 - 0.3)
            fresh = (1j * rates.imag[:, None] - np.outer(rates.real, offsets)).ravel()
            z, values = np.r_[z, fresh], np.r_[values, self._at(fresh)]
            if accepted := self._accepted("krylov", poles, z, values):
                return accepted
        raise PrecisionError(
            f"the lines must reproduce the spectrum to a relative {self._rtol:g}, but no set of "
            "them was found that does: raise rtol, or use the spectrum itself"
        )

    def _accepted(self, route: str, poles: Poles, z: Array, values: Array) -> Poles | None:
        """Return a route's poles, merged, or None if they miss the transform's values at some z."""
        allowed, merged = self._allowed(z, values), _merged(poles)
        if not (abs(poles(z) - values) <= allowed).all():
            return None
        shares = np.nan_to_num(abs(merged(z) - values) / allowed)
        note(route, self._rtol * shares.max(), len(z))
        return merged

    def _allowed(self, z: Array, values: Array) -> Array:
        """Return the error that poles may make at each z, where the transform has these values."""
        elastic = abs(self.stationary / (z + 1j * self._sector.carrier))
        background = abs(self.total) / (abs(z) + self._norm)
        return np.asarray(self._rtol * (abs(values) + elastic + background))

    def _at(self, z: Array) -> Array:
        return np.asarray(self._routes.krylov.solve(self._sector, z, self._source) @ self._observer)


def _merged(poles: Poles) -> Poles:
    """Return poles with those that nearly coincide joined, as at an exceptional point they must."""
    rates, residues = poles
    together = abs(rates[:, None] - rates) <= 1e-3 * abs(rates.real)
    leaders = np.argmax(together, axis=1) if len(rates) else np.empty(0)
    members = leaders == np.unique(leaders)[:, None]
    return Poles(members @ rates / members.sum(axis=1), members @ residues)
