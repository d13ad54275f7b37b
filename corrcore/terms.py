"""The terms of a trace: the damped exponentials that say why it has its shape."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from corrcore._checks import frozen, real_number, real_values
from corrcore._copies import ReadOnlyCopies
from corrcore._hierarchy.terms import Cluster, main_element
from corrcore._limits import MAX_DELAYS
from corrcore._linear.generators.liouvillian import Liouvillian
from corrcore._linear.propagation.exponentials import Exponentials
from corrcore._types import Array
from corrcore.emitter import Emitter
from corrcore.results import as_result

_LEAST_SHARE = 1e-6  # below which a mode has nothing to do with the given states
_NONE = 0, 0, 0.0  # the ket, bra and share of the filter's own mode, which is no element of ρ


@dataclass(frozen=True, eq=False)
class Term(ReadOnlyCopies):
    """One term of g²(τ) − 1, for τ > 0: Re[amplitude·exp(−(rate + i·frequency)·τ)].

    `Solver.terms` returns a tuple of them. With λ an eigenvalue of L, and (ω, Γ) the later filter:

    ============  =============  ========================================================
    kind          exponent       what it is
    ============  =============  ========================================================
    "relaxation"  a real λ       populations that settle after the first click
    "coherence"   a complex λ    two levels that beat, with the conjugate λ as one term
    "beat"        λ − Γ/2 − iω   a line of the emitter, which beats against the filter
    "filter"      −Γ             the filter, which empties
    ============  =============  ========================================================

    Args:
        kind: One of those four.
        rate: That of its decay, in the unit of frequency.
        frequency: That of its swing, in the same unit. A beat's is the filter's less the line's.
        amplitude: A complex number with no unit, whose real part is the term at τ = 0.
        levels: The names (ket, bra) of the element of ρ that it mostly is. The filter has none.
        share: How much of that element it is, from 0 to 1.
        is_cluster: Whether it is several exponentials that coincide or cancel, such as
            (a + bτ)·exp(−Γτ). The amplitude is then their sum, the other attributes are those of
            the largest, and only `at` gives its shape.
        time: Its 1/e time, in the unit of time.
        period: That of its swing, in the same unit. It is infinite if there is none.

    Example:
        >>> from math import inf
        >>> from corrcore import Sensor, Solver
        >>> from corrcore.models import TwoLevelAtom
        >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
        >>> (term,) = atom.terms(Sensor(0, inf), Sensor(0, inf))  # 1 − exp(−(γ + P)τ)
        >>> term.kind, round(term.rate, 3), round(term.amplitude.real, 3)
        ('relaxation', 1.5, -1.0)
    """

    kind: str
    rate: float
    frequency: float
    amplitude: complex
    levels: tuple[str, ...]
    share: float
    is_cluster: bool
    time: float
    period: float
    _exponents: Array = field(repr=False)  # per unit of time
    _amplitudes: Array = field(repr=False)

    def at(self, tau: ArrayLike, *, jitter: float = 0.0) -> float | Array:
        """Return the term at some delays. With 1, all the terms add up to `Solver.delayed`.

        Args:
            tau: A delay or a 1-D array of them, in the unit of time. They may be negative only
                with a jitter.
            jitter: The standard deviation of a Gaussian, with which the term is convolved. It
                counts as zero before τ = 0, where the terms of the other order take over.

        Returns:
            A real number with no unit, or an array with the shape of `tau`.

        Example:
            >>> from math import inf
            >>> from corrcore import Sensor, Solver
            >>> from corrcore.models import TwoLevelAtom
            >>> atom = Solver(TwoLevelAtom(drive=0, pump=0.5, decay=1).emitter())
            >>> (term,) = atom.terms(Sensor(0, inf), Sensor(0, inf))
            >>> (1 + term.at([0, 1, 9])).round(3).tolist()
            [0.0, 0.777, 1.0]
        """
        delays = real_values("tau", tau, MAX_DELAYS)
        if real_number("jitter", jitter) < 0:
            raise ValueError(f"jitter must be ≥ 0, but is {jitter:g}")
        if not jitter and (delays < 0).any():
            raise ValueError(
                f"tau must be ≥ 0 for a term, but reaches {delays.min():g}: the terms of negative "
                "delays are those of the sensors in the other order"
            )
        sums = Exponentials(self._exponents, self._amplitudes[None], np.zeros(1, int))
        times, order = np.unique(delays, return_inverse=True)
        values = sums.blurred(times, jitter) if jitter else sums(times)
        return as_result(values[order, 0].reshape(delays.shape))


def checked_states(emitter: Emitter, states: Mapping[str, ArrayLike] | None) -> dict[str, Array]:
    """Return the states that name a term's levels. By default they are those of H, by number."""
    size = emitter.dimension
    if states is not None and not isinstance(states, Mapping):
        raise ValueError(f"states must map names to vectors, but is a {type(states).__name__}")
    if not states:
        hamiltonian = emitter.hamiltonian
        basis = np.eye(size) if hamiltonian is None else np.linalg.eigh(hamiltonian)[1].T
        return {str(n): vector for n, vector in enumerate(basis)}
    vectors = {}
    for name, state in states.items():
        vector = np.ravel(state.full() if hasattr(state, "full") else state)
        if vector.shape != (size,) or vector.dtype.kind not in "iufc":
            need = f"states[{name!r}] must be a vector of {size} numbers"
            raise ValueError(f"{need}, but has the shape {np.shape(state)} of {vector.dtype}")
        if not abs((length := np.linalg.norm(vector)) - 1) < 1e-6:
            raise ValueError(f"states[{name!r}] must have the length 1, but has {length:g}")
        vectors[name] = vector
    return vectors


def named_terms(
    clusters: Sequence[Cluster],
    liouvillian: Liouvillian,
    states: Mapping[str, Array],
    radians: float,
) -> tuple[Term, ...]:
    """Return a `Term` for each cluster, with the names of `states`, in units of these `radians`."""
    names, vectors, terms = list(states), np.array(list(states.values())), []
    for lead, exponents, amplitudes in clusters:
        ket, bra, share = main_element(liouvillian, lead, vectors) if lead.sector.groups else _NONE
        swings = lead.kind in ("coherence", "beat")
        rate, frequency = -lead.exponent.real, 0.0 - lead.exponent.imag if swings else 0.0
        # Re[c·exp(zτ)] is the same with both conjugated, so those that turn backwards are.
        is_backwards = abs(exponents.conj() - lead.exponent) < abs(exponents - lead.exponent)
        total = complex(np.where(is_backwards, amplitudes.conj(), amplitudes).sum())
        amplitude = total if swings else complex(total.real)
        terms.append(
            Term(
                lead.kind,
                rate,
                frequency,
                amplitude,
                (names[ket], names[bra]) if share > _LEAST_SHARE else (),
                share,
                _differ(exponents, amplitudes, -complex(rate, frequency), amplitude),
                1 / (radians * rate),
                2 * math.pi / (radians * abs(frequency)) if frequency else math.inf,
                frozen(exponents * radians),
                frozen(amplitudes),
            )
        )
    return tuple(terms)


def _differ(exponents: Array, amplitudes: Array, exponent: complex, amplitude: complex) -> bool:
    """Return whether the real part of a sum of exponentials is other than that of a single one."""
    times = np.linspace(0, 3, 17) / -exponent.real
    whole = (np.exp(np.outer(times, exponents)) @ amplitudes).real
    single = (amplitude * np.exp(exponent * times)).real
    return bool(abs(whole - single).max() > 1e-6 * abs(whole).max())
