"""The route through L's eigenvectors, where a solve is a division and a signal a closed form."""

from collections.abc import Iterator

import numpy as np

from corrcore._limits import CHUNK
from corrcore._linear.cross_term import cross_term
from corrcore._linear.exponentials import Exponentials
from corrcore._linear.maps import LARGEST_DENSE, dense, times
from corrcore._linear.memo import once
from corrcore._linear.modes import modes_of, responses
from corrcore._linear.route import Leg, Network, Route, Signals, Stage, State, Terms, total
from corrcore._linear.steady import steady
from corrcore._linear.symmetry import Sector, Symmetry
from corrcore._linear.terms import merged, real_dot
from corrcore._types import Array

# A random wait this many lifetimes long shows the steady term; a longer one only loses digits.
_LONGEST_MEAN = 10

# In smaller sectors, or at fewer points, solving stage by stage costs less than the poles.
_FEWEST_POLES = 32


class Modal(Route):
    """An `averaging` one evolves for a random wait of the mean that it is given.

    That is a Laplace transform, so linear solves can check it.
    """

    def __init__(self, symmetry: Symmetry, averaging: bool = False) -> None:
        super().__init__(symmetry)
        self._averaging = averaging

    def steady(self) -> Array:
        rates = self._rates(self.symmetry.home)
        return np.asarray(np.arange(len(rates)) == np.argmin(abs(rates)), complex)

    def leg(self, leg: Leg) -> tuple[Array, float]:
        return _leg(self.symmetry, *leg[:4]), leg.gain

    def push_steady(self, leg: Leg) -> Array:
        """With no modes of the steady block, which a spectrum can then do without."""
        plain = steady(self.symmetry) @ self.symmetry.leg(*leg[:4], np.asarray)
        return np.asarray(modes_of(self.symmetry, leg.target).left @ plain * leg.gain)

    def adjoint(self, sector: Sector, state: Array) -> Array:
        swapped = np.take(state, modes_of(self.symmetry, sector).partner, axis=-1)
        return np.asarray(np.conjugate(swapped, out=swapped))

    def solve(self, sector: Sector, shift: Array, source: Array, transposed: bool = False) -> Array:
        return np.asarray(source * responses(shift, self._rates(sector)))

    def transfer(
        self, network: Network, starts: Terms, observers: Terms, shift: Array, symmetric: bool
    ) -> Array:
        largest = max(stage.sector.size for stage in network.values())
        if len(network) > 1 and not _FEWEST_POLES <= largest < shift.size:
            state = self.respond(network, {k: total(x) for k, x in starts.items() if x}, shift)
            pairs = ((state[k], x) for k in state for x in observers.get(k, ()))
            return sum((real_dot(*pair) for pair in pairs), np.zeros(shift.shape))
        result = np.zeros(shift.shape)
        for exponents, rights, lefts in self._decoupled(network, starts, observers):
            result += _over_poles(lefts, rights, shift, exponents, symmetric)
        return result

    def evolve(self, network: Network, state: State, time: float) -> State:
        result, time = dict[int, Array](), self._wait(network, time)
        for exponents, parts in self._expansion(network, state):
            for key, part in parts.items():
                result[key] = result.get(key, 0) + self._response(exponents, time) @ part
        return result

    def pull_back(self, chain: Network, observer: Array, time: float) -> State:
        time, (first, *others) = self._wait(chain, time), chain
        slow = self._exponents(chain[first])
        if not others:
            return {first: observer * self._response(slow, time)}
        middle, last = others
        fast, [end] = self._exponents(chain[middle]), self._exponents(chain[last])
        fill, (rise, gain) = (
            self.pull(observer, chain[last].feeds[middle]),
            self.leg(chain[middle].feeds[first]),
        )
        from_slow, from_fast = self._slope(slow, end, time), self._slope(fast, end, time)
        paths, from_first = rise * fill * gain, np.empty((*fast.shape[:-1], len(slow)), complex)
        decay = fast.real.reshape(-1, fast.shape[-1])[0]
        close = np.nonzero((abs(slow.real[:, None] - decay) < -1e-6 * decay) & (paths != 0))
        for index in np.ndindex(fast.shape[:-1]):
            gaps = slow[:, None] - fast[index]
            # Exponents that meet at one frequency would spoil it unseen. NaN is always mended.
            gaps[close] = np.where(abs(gaps[close]) < -1e-6 * decay[close[1]], np.nan, gaps[close])
            weights = np.divide(paths, gaps, out=np.zeros_like(paths), where=paths != 0)
            from_first[index] = from_slow * weights.sum(axis=1) - weights @ from_fast[index]
        ended = observer * self._response(end, time)
        return {first: from_first, middle: fill * from_fast, last: ended}

    def curve(self, signals: Signals) -> Exponentials:
        network, keys = signals.network, list(signals.network)
        z = np.concatenate([self._exponents(stage) for stage in network.values()])
        amplitudes = np.zeros((len(signals.starts), len(z)), complex)
        for row, (key, start) in zip(amplitudes, signals.starts, strict=True):
            terms = self._expansion(network, {key: start})
            found = np.concatenate([parts[keys[-1]] @ signals.observer for _, parts in terms])
            row[-len(found) :] = found
        orders = np.array([len(keys) - 1 - keys.index(key) for key, _ in signals.starts])
        # Rounding must not let a mode grow without bound.
        return Exponentials(np.minimum(z.real, 0) + 1j * z.imag, amplitudes, orders)

    def _rates(self, sector: Sector) -> Array:
        return modes_of(self.symmetry, sector).rates

    def _exponents(self, stage: Stage) -> Array:
        return np.asarray(self._rates(stage.sector) - stage.shift[..., None])

    def _spread(self, network: Network, origin: int, amounts: Array) -> dict[int, Array]:
        """What these amounts of a stage's modes hold in later stages, by Parlett's recurrence."""
        own, parts = self._exponents(network[origin]), dict[int, Array]()
        for key, stage in network.items():
            terms = list(self.inflows(network, key, parts))
            if origin in stage.feeds:
                matrix, gain = self.leg(stage.feeds[origin])
                terms.append((amounts * gain)[:, None] * matrix)
            if terms:
                source, gaps = total(terms), own[:, None] - self._exponents(stage)
                parts[key] = np.divide(source, gaps, out=source, where=source != 0)
        return parts

    def _expansion(self, network: Network, state: State) -> Iterator[tuple[Array, State]]:
        """Exponents z and matrices C, such that each stage holds Σ exp(zt) @ C[key]."""
        rest = dict(state)
        for origin in (key for key in network if key in rest):
            parts = self._spread(network, origin, rest[origin])
            for key, part in parts.items():
                rest[key] = rest.get(key, 0) - part.sum(axis=0)
            yield self._exponents(network[origin]), {origin: np.diag(rest[origin]), **parts}

    def _decoupled(
        self, network: Network, starts: Terms, observers: Terms
    ) -> Iterator[tuple[Array, list[Array], list[Array]]]:
        """The exponents, starts and observers of each stage, in the eigenvectors of G."""
        rest = {key: list(starts.get(key, ())) for key in network}
        for origin, stage in network.items():
            rights, lefts = merged(rest[origin]), list(observers.get(origin, ()))
            if not rights:
                continue
            for key, part in self._spread(network, origin, np.ones(stage.sector.size)).items():
                rest[key] += [times(right, part, -1) for right in rights]
                lefts += [times(left, part.T) for left in merged(observers.get(key, ()))]
            if lefts:
                yield self._exponents(stage), rights, merged(lefts)

    def _wait(self, network: Network, time: float) -> float:
        return float(mean_wait(self.symmetry, network, np.array(time))) if self._averaging else time

    def _response(self, z: Array, time: float) -> Array:
        return np.asarray(1 / (1 - z * time) if self._averaging else np.exp(z * time))

    def _slope(self, z: Array, end: complex, time: float) -> Array:
        """The divided difference of the response between z and `end`, exact where they meet."""
        if self._averaging:
            return np.asarray(time / ((1 - z * time) * (1 - end * time)))
        gap = (z - end) * time
        outlasts = gap.real > 0
        gap = np.where(outlasts, -gap, gap)
        ratio = np.divide(np.expm1(gap), gap, out=np.ones_like(gap), where=gap != 0)
        return np.asarray(time * ratio * np.exp(np.where(outlasts, z, end) * time))


def mean_wait(symmetry: Symmetry, network: Network, times: Array) -> Array:
    """The means of the random waits that can stand in for these times."""
    decays = np.concatenate(
        [
            abs(modes_of(symmetry, stage.sector).rates.real - np.ravel(stage.shift)[0].real)
            for stage in network.values()
        ]
    )
    return np.asarray(
        np.minimum(times, _LONGEST_MEAN / (decays[decays > 0].min() if decays.any() else 1))
    )


@once
def _leg(symmetry: Symmetry, source: Sector, target: Sector, channel: str, on_bra: bool) -> Array:
    if on_bra:
        origin, end = symmetry.mirror(source), symmetry.mirror(target)
        order = np.ix_(modes_of(symmetry, origin).partner, modes_of(symmetry, end).partner)
        return np.asarray(_leg(symmetry, origin, end, channel, False)[order].conj())
    plain = symmetry.leg(source, target, channel, False, np.asarray)
    right, left = modes_of(symmetry, source).right, modes_of(symmetry, target).left
    if max(plain.shape) > LARGEST_DENSE:
        return np.asarray(right.T @ plain @ left.T)
    plain = dense(plain)
    rows, columns = plain.any(axis=1), plain.any(axis=0)
    return np.asarray(
        np.linalg.multi_dot([right[rows].T, plain[rows][:, columns], left[:, columns].T])
    )


def _over_poles(
    lefts: list[Array], rights: list[Array], shift: Array, poles: Array, symmetric: bool
) -> Array:
    """Re Σ left · right / (shift − pole)."""
    terms = [*lefts, *rights]
    if all(term.ndim == 1 for term in terms):
        return _sum_of_poles(total(lefts) * total(rights), poles, shift)
    is_table = shift.ndim == 2 and min(shift.shape) > 1
    if is_table and all(term.size <= max(shift.shape) * len(poles) for term in terms):
        return cross_term(lefts, rights, shift, poles, symmetric)
    state = total(rights) * responses(shift, poles)
    return np.asarray(total([real_dot(left, state) for left in lefts]))


def _sum_of_poles(residues: Array, poles: Array, shift: Array) -> Array:
    """In real arithmetic, since the shifts share their real part."""
    widths, sums = shift.real.flat[0] - poles.real, []
    for part in np.array_split(shift.imag.ravel(), 1 + 16 * shift.size * len(poles) // CHUNK):
        gaps = part[:, None] - poles.imag.copy()
        scale = np.square(gaps)
        scale += widths**2
        np.reciprocal(scale, out=scale)
        gaps *= scale
        sums.append(gaps @ residues.imag.copy() + scale @ (residues.real * widths))
    return np.concatenate(sums).reshape(shift.shape)
