"""Random emitters in the dark. Each decays to level 0, which gives no light."""

import numpy as np

from tests.corrcore.emitters import random_matrix
from tests.corrcore.invariants.draws import count, decades, detuning, pick, signed
from tests.corrcore.invariants.systems import System, mode, transition


def kerr_cavity(levels, delta, kerr):
    """Give H = Δa†a + U a†a†aa, with the jump a."""
    a, n = mode(levels), np.arange(levels)
    energy = np.diag(delta * n + kerr * n * (n - 1.0))
    return System(f"cavity(Δ={delta:.3g}, U={kerr:.3g})", energy, [a], {"a": a}, a, n)


def cavity_and_atom(levels, delta, atom_delta, coupling, decay):
    """Give H = Δa†a + δσ†σ + g(a†σ + σ†a), with the jumps a and √γ σ."""
    a, sigma = np.kron(mode(levels), np.eye(2)), np.kron(np.eye(levels), mode(2))
    photons, excited = np.divmod(np.arange(2 * levels), 2)
    energy = np.diag(delta * photons + atom_delta * excited) + coupling * (
        a.T @ sigma + sigma.T @ a
    )
    name = f"Jaynes–Cummings(Δ={delta:.3g}, δ={atom_delta:.3g}, g={coupling:.3g}, γ={decay:.3g})"
    jumps = [a, decay**0.5 * sigma]
    return System(name, energy, jumps, {"a": a, "σ": sigma}, a, photons + excited, (1, decay))


def coupled_modes(most, delta, other_delta, coupling, decay, kerr):
    """Give two Kerr modes that share up to `most` photons, with the jumps a and √κ b."""
    first, second = np.divmod(np.arange((most + 1) ** 2), most + 1)
    kept = np.flatnonzero(first + second <= most)
    first, second, one = first[kept], second[kept], np.eye(most + 1)
    a = np.kron(mode(most + 1), one)[np.ix_(kept, kept)]
    b = np.kron(one, mode(most + 1))[np.ix_(kept, kept)]
    pairs = first * (first - 1) + second * (second - 1)
    energy = np.diag(delta * first + other_delta * second + kerr * pairs)
    energy = energy + coupling * (a.T @ b + b.T @ a)
    name = (
        f"two modes(Δ={delta:.3g}, δ={other_delta:.3g}, g={coupling:.3g}, κ={decay:.3g}, "
        f"U={kerr:.3g})"
    )
    return System(
        name, energy, [a, decay**0.5 * b], {"a": a, "b": b}, a, first + second, (1, decay)
    )


def atom(rng, ranges):
    sigma, delta = mode(2), detuning(rng, ranges)
    dephasing = pick(rng, [0, decades(rng, *ranges.rate)])
    jumps = [sigma, dephasing**0.5 * sigma.T @ sigma] if dephasing else [sigma]
    name = f"atom(Δ={delta:.3g}, dephasing={dephasing:.3g})"
    # Rounding L acts as a faint dephasing, which a narrow filter sees unless there is a true one.
    energy, is_safe = np.diag([0, delta]), dephasing > 0
    return System(name, energy, jumps, {"σ": sigma}, sigma, np.arange(2), survives_rounding=is_safe)


def cavity(rng, ranges):
    levels = count(rng, 3, ranges.states)
    return kerr_cavity(levels, detuning(rng, ranges), signed(rng, *ranges.energy) / 3)


def jaynes_cummings(rng, ranges):
    levels, deltas = count(rng, 2, ranges.states // 2), [detuning(rng, ranges) for _ in "aσ"]
    coupling, decay = decades(rng, *ranges.energy), decades(rng, *ranges.rate)
    return cavity_and_atom(levels, *deltas, coupling, decay)


def two_modes(rng, ranges):
    most = pick(rng, [n for n in range(1, 6) if (n + 1) * (n + 2) // 2 <= ranges.states])
    deltas, kerr = [detuning(rng, ranges) for _ in "ab"], signed(rng, *ranges.energy) / 3
    coupling, decay = decades(rng, *ranges.energy), decades(rng, *ranges.rate)
    return coupled_modes(most, *deltas, coupling, decay, kerr)


def cascade(rng, ranges):
    """Draw a ladder whose steps decay at very different rates. The lowest two are seen."""
    states = count(rng, 3, min(5, ranges.states))
    steps = [transition(states, n, n + 1) for n in range(states - 1)]
    rates = [decades(rng, *ranges.rate) for _ in steps]
    energies = [0, *(detuning(rng, ranges) for _ in steps)]
    jumps = [rate**0.5 * step for rate, step in zip(rates, steps, strict=True)]
    name = f"cascade(energies={listed(energies)}, rates={listed(rates)})"
    channels = {"lower": steps[0], "upper": steps[1]}
    return System(
        name, np.diag(energies), jumps, channels, sum(steps), np.arange(states), (*rates,)
    )


def shelf(rng, ranges):
    """Draw an atom whose bright level 2 leaks into a long-lived level 1."""
    delta, bright = detuning(rng, ranges), transition(3, 0, 2)
    into, out = decades(rng, *ranges.slow_rate), decades(rng, *ranges.slow_rate)
    jumps = [bright, into**0.5 * transition(3, 1, 2), out**0.5 * transition(3, 0, 1)]
    name = f"shelf(Δ={delta:.3g}, in={into:.3g}, out={out:.3g})"
    energy, excitations = np.diag([0, 0, delta]), np.array([0, 1, 1])
    return System(name, energy, jumps, {"σ": bright}, bright, excitations, (1, out))


def random_with_symmetry(rng, ranges):
    """Draw dense operators that each change the number of excitations by a fixed step."""
    states = count(rng, 2, ranges.states)
    top = count(rng, 1, min(3, states - 1))
    others = rng.integers(1, top + 1, states - top - 1)
    excitations = np.sort(np.r_[np.arange(top + 1), others])
    steps = np.subtract.outer(excitations, excitations)
    name = f"random(levels of each excitation={np.bincount(excitations).tolist()}"
    return _random(rng, ranges, name, steps == 0, steps == -1, excitations)


def random_without_symmetry(rng, ranges):
    states = count(rng, 3, ranges.states)
    anywhere = np.ones((states, states), bool)
    return _random(rng, ranges, "random(no symmetry", anywhere, anywhere, None)


def _random(rng, ranges, name, keeping, lowering, excitations):
    """The two masks say where an operator that keeps the excitations, or lowers them, may act."""
    states = len(keeping)
    excited = np.arange(states) > 0

    def operator(mask):
        return random_matrix(rng, states) * (mask & excited) / (2 * mask.sum(axis=0).max()) ** 0.5

    size, dephasing = decades(rng, *ranges.energy), decades(rng, *ranges.rate) ** 0.5
    energy = size * operator(keeping & excited[:, None])
    x, y = operator(lowering), operator(lowering)
    jumps = [x, operator(lowering), dephasing**0.5 * operator(keeping)]
    name = f"{name}, energy={size:.3g}, dephasing={dephasing:.3g})"
    channels, energy = {"x": x, "y": y}, (energy + energy.conj().T) / 2
    return System(name, energy, jumps, channels, y, excitations, survives_rounding=True)


def listed(numbers):
    return "[" + ", ".join(f"{x:.3g}" for x in numbers) + "]"


SYMMETRIC = atom, cavity, jaynes_cummings, two_modes, cascade, shelf, random_with_symmetry
FAMILIES = (*SYMMETRIC, random_without_symmetry)
