"""A trace as damped exponentials, g²(τ) = 1 + Re Σ c·exp(zτ), gathered into terms.

Each z is a mode of one of the equations of `delays.py`: of L in A, of L − Γ/2 − iω in B, or the
filter's own −Γ in C. A term is one mode, a conjugate pair, or several that cancel.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from corrcore._diagnostics import note
from corrcore._hierarchy.blocks import Hierarchy
from corrcore._hierarchy.delays import LastSensor, signals_of
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._linear.accuracy.curves import VerifiedCurve
from corrcore._linear.accuracy.selection import Routes
from corrcore._linear.arithmetic.extended import rounded
from corrcore._linear.arithmetic.maps import dense
from corrcore._linear.generators.graphs import components
from corrcore._linear.generators.liouvillian import Liouvillian
from corrcore._linear.generators.symmetry import TRACE, Sector
from corrcore._linear.propagation.clusters import close_pairs, exponentials_by_cluster
from corrcore._linear.resolvent.modes import modes_of
from corrcore._linear.routes.system_matrix import SystemMatrix
from corrcore._linear.routes.systems import System
from corrcore._progress import track
from corrcore._types import Array
from corrcore.errors import PrecisionError

# Exponents that differ by less than this share of their decay rate count as one. The second is for
# Schur's form, where rounding scatters the eigenvalues of an exceptional point.
_CLOSE, _SCATTERED = 1e-3, 3e-2

_CANCELLED = 0.05  # two terms are one if their sum is below this share of the larger
_OVERSHOOT = 30  # or if one is this many times as tall as the whole curve, as where three cancel
_MOST_COMPARED = 64  # of the tallest terms, among which those are looked for
_MOST_EXPONENTIALS = 1000  # in those terms, since each is compared with each
_ROUNDING = 1e-13  # of g², below which a term is noise
_CHECKED_TIMES = 40
_LARGEST_FOR_SCHUR = 800  # modes; to split more into clusters would take minutes


class Mode(NamedTuple):
    """Mode `number` of a `sector`, with the kind of its term, and its exponent in the trace."""

    kind: str
    sector: Sector
    number: int
    exponent: complex


class Cluster(NamedTuple):
    """The exponentials of one term, and the mode that makes the most of it."""

    lead: Mode
    exponents: Array
    amplitudes: Array


class _Expansion(NamedTuple):
    """All the exponentials but the constant 1. Each has the index of its mode among the `owners`.

    Attributes:
        route: The name of the route that gave them.
        closeness: Within which that route can't tell two modes apart.
    """

    exponents: Array
    amplitudes: Array
    owners: Array
    route: str
    closeness: float

    def at(self, times: Array) -> Array:
        """Return each exponential's real part, with a row for each time."""
        return np.asarray((np.exp(np.outer(times, self.exponents)) * self.amplitudes).real)


def clusters_of(
    routes: Routes, sensors: Sequence[HierarchySensor], curve: VerifiedCurve
) -> list[Cluster]:
    """Return the terms of a pair's trace, the most important first. Their sum must match `curve`.

    Raises:
        ValueError: If the emitter is too large to diagonalise.
        PrecisionError: If rounding spoils the sum.
    """
    hierarchy = Hierarchy(routes.direct[0], sensors)
    routes.require_modes(hierarchy.sectors, "the terms of a trace")
    modes = _modes(routes.liouvillian, LastSensor.of(hierarchy).system)
    exponents = np.array([mode.exponent for mode in modes])
    times = _times_spanning(exponents)
    truth = curve(times).sum(axis=1)
    for expansion in _expansions(routes, sensors, exponents):
        error = (abs(1 + expansion.at(times).sum(axis=1) - truth) / (1 + abs(truth))).max()
        if error <= routes.rtol:
            note(expansion.route, error, len(times) + 1)
            return _gathered(routes, modes, expansion, times)
    raise PrecisionError(
        f"the terms must add up to the trace within {routes.rtol:g}, but they cancel beyond "
        "that. Bring the filters' widths and frequencies nearer to the emitter's lines, or "
        "raise rtol"
    )


def mixed_clusters(shares: Sequence[float], traces: Sequence[list[Cluster]]) -> list[Cluster]:
    """Return the terms of a weighted mean of traces. Those that one mode leads become one."""
    by_lead = defaultdict[Mode, list[Cluster]](list)
    for share, clusters in zip(shares, traces, strict=True):
        for cluster in clusters:
            by_lead[cluster.lead].append(cluster._replace(amplitudes=share * cluster.amplitudes))
    merged = [
        Cluster(lead, *(np.concatenate(x) for x in [*zip(*own, strict=True)][1:]))
        for lead, own in by_lead.items()
    ]
    sizes = [_overlaps(z, c, np.zeros(len(z)))[1].sum() for _, z, c in merged]
    return [merged[n] for n in np.argsort(sizes)[::-1]]


def main_element(liouvillian: Liouvillian, mode: Mode, states: Array) -> tuple[int, int, float]:
    """Return the ket, the bra and the share of the element of ρ that a mode mostly is.

    The share is |right eigenvector's element × left eigenvector's|, in the rows of `states`.
    """
    modes, scales = modes_of(liouvillian, mode.sector), liouvillian.element_scales(mode.sector)
    right, left = np.zeros((2, *liouvillian.generator.stack), complex)
    right.reshape(-1)[mode.sector.indices] = modes.right[:, mode.number] * scales
    left.reshape(-1)[mode.sector.indices] = modes.left[mode.number] / scales
    held = abs(states.conj() @ right[0] @ states.T)
    shares = held * abs(states @ left[0] @ states.conj().T)
    if not shares.max() <= 1 + _CLOSE:  # near an exceptional point, left eigenvectors diverge
        shares = held**2 / np.sum(abs(right[0]) ** 2)
    # Of equal shares the last is taken, and not the one that rounding favours.
    ket, bra = np.argwhere(shares >= (1 - 1e-6) * shares.max())[-1].tolist()
    return ket, bra, min(float(shares[ket, bra]), 1.0)


def _modes(liouvillian: Liouvillian, system: System) -> list[Mode]:
    """Return every mode of the last sensor's equations, in their order."""
    modes = []
    for place, (sector, shift, *_) in enumerate(system.values()):
        for number, z in enumerate((modes_of(liouvillian, sector).rates - shift).tolist()):
            kind = "coherence" if abs(z.imag) > _CLOSE * abs(z.real) else "relaxation"
            kind = "filter" if sector is TRACE else "beat" if place else kind
            modes.append(Mode(kind, sector, number, z))
    return modes


def _times_spanning(exponents: Array) -> Array:
    """Return times from well within the fastest mode's to the end of the slowest one's."""
    decays = np.sort(abs(exponents.real))[1:]  # without the steady state
    fastest, slowest = abs(exponents).max() or 1, decays[decays > 0].min(initial=np.inf)
    return np.geomspace(0.1 / fastest, max(4 / slowest, 1 / fastest), _CHECKED_TIMES)


def _expansions(
    routes: Routes, sensors: Sequence[HierarchySensor], exponents: Array
) -> Iterator[_Expansion]:
    """Yield the trace in the modes of these `exponents`: by eigenvectors, then by Schur's form."""
    stationary = np.argmin(abs(exponents))

    def without_constant(z: Array, c: Array, owners: Array) -> tuple[Array, Array, Array]:
        return z[owners != stationary], c[owners != stationary], owners[owners != stationary]

    signals = signals_of(Hierarchy(routes.eigenbasis, sensors), -1)
    sums, owners = routes.eigenbasis.curve_and_modes(signals)
    found = without_constant(sums.exponents, sums.amplitudes.sum(axis=0), owners)
    yield _Expansion(*found, "eigenbasis", _CLOSE)

    if len(exponents) > _LARGEST_FOR_SCHUR:
        return
    # The steady blocks may cancel too, so they are solved in extended precision.
    _, starts, observer = signals_of(Hierarchy(routes.extended[0], sensors), -1)
    matrix = SystemMatrix(routes.direct[0], signals.system)
    [start] = matrix.packed({key: rounded(x) for part in starts for key, x in part.items()})
    [reader] = matrix.packed({key: rounded(x) for key, x in observer.items()})
    generator = dense(matrix.assembled())
    z, c = zip(*exponentials_by_cluster(generator, start, reader, _SCATTERED), strict=True)
    owners = np.concatenate([np.full(len(x), np.argmin(abs(exponents - x.mean()))) for x in z])
    found = without_constant(np.concatenate(z), np.concatenate(c), owners)
    yield _Expansion(*found, "direct", _SCATTERED)


def _gathered(
    routes: Routes, modes: Sequence[Mode], expansion: _Expansion, times: Array
) -> list[Cluster]:
    """Return an expansion's terms by falling ∫ term² dτ, without those that `rtol` would hide."""
    z, c, owners = expansion[:3]
    values = expansion.at(np.r_[0, times])
    height = abs(values.sum(axis=1)).max()
    labels = _coinciding(routes.liouvillian, modes, expansion.closeness)[owners]
    labels = _joined_where_they_cancel(z, c, labels, values, height)
    names, peaks = _peaks(values, labels)
    is_hidden = np.cumsum(peaks) < 1e-3 * routes.rtol * min(height, 1)
    found = []
    for name in track(names[~is_hidden & (peaks > _ROUNDING)].tolist()):
        own = labels == name
        members, overlaps = _overlaps(z[own], c[own], owners[own])
        lead = modes[members[np.argmax(overlaps.diagonal())]]
        found.append((overlaps.sum(), Cluster(_turning_forwards(routes, lead), z[own], c[own])))
    return [cluster for _, cluster in sorted(found, key=lambda pair: -pair[0])]


def _coinciding(liouvillian: Liouvillian, modes: Sequence[Mode], closeness: float) -> Array:
    """Return a label for each mode.

    It shares that with its conjugate, with those so close, and with itself in each other stage.
    """
    rows, columns = close_pairs(np.array([mode.exponent for mode in modes]), closeness)
    conjugates = modes_of(liouvillian, modes[0].sector).adjoint_order  # A's modes come first
    firsts = dict[tuple[str, int], int]()
    in_first_stage = [firsts.setdefault((x.kind, x.number), n) for n, x in enumerate(modes)]
    rows = np.r_[rows, : len(conjugates), : len(modes)]
    return components(rows, np.r_[columns, conjugates, in_first_stage], len(modes))


def _turning_forwards(routes: Routes, mode: Mode) -> Mode:
    """Return a mode, or for a coherence that one of the conjugate pair which goes as exp(−iωτ)."""
    if mode.kind != "coherence" or mode.exponent.imag < 0:
        return mode
    number = int(modes_of(routes.liouvillian, mode.sector).adjoint_order[mode.number])
    return mode._replace(number=number, exponent=mode.exponent.conjugate())


def _joined_where_they_cancel(
    z: Array, c: Array, labels: Array, values: Array, height: float
) -> Array:
    """Return the exponentials' `labels`, with one for each set of terms that mostly cancel.

    `values` has each exponential at some times, and `height` is the most that their sum reaches.
    """
    while True:
        names, peaks = (x[-_MOST_COMPARED:] for x in _peaks(values, labels))
        counts = np.cumsum(np.bincount(labels)[names[::-1]])
        most = max(2, int(np.searchsorted(counts, _MOST_EXPONENTIALS)))
        names, peaks = names[-most:], peaks[-most:]
        among = np.isin(labels, names)
        ascending, overlaps = _overlaps(z[among], c[among], labels[among])
        peaks = peaks[np.argsort(names)]
        squares = overlaps.diagonal()[:, None]
        # The size of the sum of each two, against that of the larger.
        remains = np.sqrt(abs(squares + squares.T + 2 * overlaps) / np.fmax(squares, squares.T))
        remains[~(overlaps < 0) | np.eye(len(names), dtype=bool)] = np.inf
        is_too_tall = peaks > max(_OVERSHOOT * height, _ROUNDING)
        remains[(remains > _CANCELLED) & ~is_too_tall[:, None]] = np.inf
        if not np.isfinite(remains).any():
            return labels
        one, other = ascending[[*np.unravel_index(np.argmin(remains), remains.shape)]]
        labels = np.where(labels == other, one, labels)


def _peaks(values: Array, labels: Array) -> tuple[Array, Array]:
    """Return the distinct labels of some columns, and the peak of each one's sum, lowest first."""
    names, places = np.unique(labels, return_inverse=True)
    sums = np.zeros((len(names), len(values)))
    np.add.at(sums, places, values.T)
    peaks = abs(sums).max(axis=1, initial=0)
    order = np.argsort(peaks)
    return names[order], peaks[order]


def _overlaps(z: Array, c: Array, labels: Array) -> tuple[Array, Array]:
    """Return the distinct labels, and ∫ f·g dτ for each two of the sums Re Σ c·exp(zτ) by label."""
    names = np.unique(labels)
    members = (labels == names[:, None]) * 1.0
    integrals = np.outer(c, c) / (z[:, None] + z) + np.outer(c, c.conj()) / (z[:, None] + z.conj())
    return names, members @ integrals.real @ members.T / -2
