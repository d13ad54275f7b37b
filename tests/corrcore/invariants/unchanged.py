"""Changes to a question that must leave its answer as it was."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from tests.corrcore.emitters import random_matrix, tuned
from tests.corrcore.invariants.comparison import Case, against_other, answer, compare
from tests.corrcore.invariants.draws import BRIGHT, count, decades, pick, ranges_for, signed
from tests.corrcore.invariants.families import SYMMETRIC
from tests.corrcore.invariants.lighting import random_system
from tests.corrcore.invariants.questions import (
    CORRELATIONS,
    is_plain,
    perhaps_scanned,
    perhaps_shaped,
    random_question,
    scanned,
)
from tests.corrcore.invariants.systems import transition


def drawn(rng, is_pulsed, ranges=None, calls=None):
    ranges = ranges or ranges_for(is_pulsed)
    system = random_system(rng, ranges, is_pulsed)
    question = perhaps_shaped(rng, random_question(rng, ranges, system, calls), system.states)
    return system, perhaps_scanned(rng, question, system.states)


def mapped(system, matrix):
    """Take each operator X to V X V†, where V is a unitary or embeds the levels among more."""

    def turned(operator):
        return matrix @ operator @ matrix.conj().T

    energy = turned(system.hamiltonian)
    return replace(
        system,
        hamiltonian=(energy + energy.conj().T) / 2,
        jumps=[turned(c) for c in system.jumps],
        channels={name: turned(a) for name, a in system.channels.items()},
        lowering=turned(system.lowering),
        excitations=None,
        initial=None if system.initial is None else matrix @ system.initial,
    )


def relabelled_levels(rng, is_pulsed):
    """The levels may come in any order, and with any phases."""
    system, question = drawn(rng, is_pulsed)
    phases = np.exp(2j * np.pi * rng.random(system.states))
    unitary = phases * np.eye(system.states)[rng.permutation(system.states)]
    return against_other(system, question, "levels permuted, with phases", mapped(system, unitary))


def dense_basis(rng, is_pulsed):
    """Any basis will do. The light is bright, so that rounding the turned operators is harmless."""
    system, question = drawn(rng, is_pulsed, BRIGHT)
    unitary = np.linalg.qr(random_matrix(rng, system.states))[0]
    other = replace(mapped(system, unitary), as_liouvillian=False)
    return against_other(system, question, "turned by a dense unitary", other)


def order_of_sensors(rng, is_pulsed):
    """The sensors may be listed in any order, if each keeps the time of its click."""
    calls = ("correlation", "correlation", "delayed") if is_pulsed else CORRELATIONS
    system, question = drawn(rng, is_pulsed, calls=calls)
    sensors, times, call = list(question.sensors), question.times, question.call
    if not is_pulsed:
        # Plain counters and notches that click together do so in the order given, so their
        # operators must commute.
        instant = [x for x in sensors if is_plain(x) or x.shape == "notch"]
        sensors = [replace(x, channel=instant[0].channel) if x in instant else x for x in sensors]
        question = replace(question, sensors=tuple(sensors))
    order = len(sensors)
    if call in ("correlation", "at_times"):
        places = _shuffled(rng, order)
        times = None if times is None else times[places]
    elif order == 2:
        places, times = [1, 0], -times
    else:
        places = [*_shuffled(rng, order - 1), order - 1]
    other = replace(question, sensors=tuple(sensors[n] for n in places), times=times)
    return against_other(system, question, f"sensors in the order {places}", system, other)


def units(rng, is_pulsed):
    """Frequencies and times may each be in any unit."""
    system, question = drawn(rng, is_pulsed)
    scale, radians = decades(rng, 1e-12, 1e12), pick(rng, [1, decades(rng, 1e-3, 1e3)])
    pace = scale * radians
    flashes = [
        replace(x, width=x.width / pace, start=x.start / pace, frequency=x.frequency * scale)
        for x in system.flashes
    ]
    other = replace(
        system,
        hamiltonian=scale * system.hamiltonian,
        jumps=[scale**0.5 * c for c in system.jumps],
        channels={name: scale**0.5 * a for name, a in system.channels.items()},
        radians=radians,
        flashes=tuple(flashes),
    )
    sensors = [
        replace(x, frequency=x.frequency * scale, linewidth=x.linewidth * scale)
        for x in question.sensors
    ]
    times = None if question.times is None else question.times / pace
    if is_pulsed:
        factor = {"spectrum": 1 / scale, "flux": pace, "delayed": pace}.get(question.call, 1)
    else:
        factor = scale if question.call == "flux" else 1
    change = f"frequencies times {scale:.3g}, radians={radians:.3g}"
    other_question = replace(question, sensors=tuple(sensors), times=times)
    return against_other(system, question, change, other, other_question, factor)


def rotating_frame(rng, is_pulsed):
    """A carrier may be added to each excitation, and to the filters and pulses.

    Under a steady drive no number is conserved, and only the zero of energy is moved. Every
    frequency is first rounded to a multiple of 2⁻²⁰, so that adding the carrier is exact.
    """
    ranges = ranges_for(is_pulsed)
    system = random_system(rng, ranges, is_pulsed, SYMMETRIC)
    question = perhaps_shaped(rng, random_question(rng, ranges, system), system.states)
    question = perhaps_scanned(rng, question, system.states)
    largest = 1e7
    if system.flashes:  # which cost more the more periods they last, and carry a rounded phase
        largest = min(50 / system.flashes[0].stop, 1e6 / system.flashes[-1].stop)
    if question.call == "coherence":  # whose phase is the rounded product of carrier and delay
        largest = min(largest, 1e7 / abs(question.times).max())
    carrier = _rounded(decades(rng, largest * 1e-3, largest))
    system, question = _shifted(system, question, 0)
    if system.excitations is None:
        other = replace(system, hamiltonian=system.hamiltonian + carrier * np.eye(system.states))
        return against_other(system, question, f"{carrier:.3g} added to every energy", other)
    factor = np.exp(1j * carrier * question.times) if question.call == "coherence" else 1
    other, other_question = _shifted(system, question, carrier)
    return against_other(system, question, f"carrier={carrier:.3g}", other, other_question, factor)


def unreached_level(rng, is_pulsed):
    """A level may be added that decays, and even shines, if nothing ever fills it."""
    system, question = drawn(rng, is_pulsed)
    states = system.states + 1
    place, fastest = rng.integers(states), 30 / system.flashes[0].stop if system.flashes else 1e6
    embedding = np.delete(np.eye(states), place, axis=1)
    energy, rate = signed(rng, 0.1, fastest), decades(rng, 1e-9, fastest)
    other, decay = mapped(system, embedding), transition(states, embedding[:, 0].argmax(), place)
    dipole = pick(rng, [0, 1])
    other = replace(
        other,
        hamiltonian=other.hamiltonian + energy * transition(states, place, place),
        jumps=[*other.jumps, rate**0.5 * decay],
        channels={name: a + dipole * decay for name, a in other.channels.items()},
    )
    change = f"level {place} added, with energy={energy:.3g}, rate={rate:.3g}, dipole={dipole}"
    return against_other(system, question, change, other)


def pixel_alone(rng, is_pulsed):
    """A point of a map or a curve equals that point asked of a new solver, after any history."""
    ranges = ranges_for(is_pulsed)
    system = random_system(rng, ranges, is_pulsed)
    calls = ("spectrum", "flux", "delayed", "correlation", "correlation")
    calls += ("photons",) if is_pulsed else ("coherence", "correlation at a delay")
    question = perhaps_shaped(rng, random_question(rng, ranges, system, calls), system.states)
    question = scanned(rng, question, system.states, axes=pick(rng, [1, 2, 2, 3]))
    if question.call in ("delayed", "coherence"):
        even = np.linspace(0, abs(question.times).max(), count(rng, 2, 30 if is_pulsed else 300))
        question = replace(question, times=np.r_[question.times, even] if is_pulsed else even)
    earlier = [random_question(rng, ranges, system) for _ in range(rng.integers(3))]
    chance = rng.random()

    def check():
        solver = system.solver()
        for before in earlier:
            with suppress(ValueError):  # a refusal, too, must leave nothing behind
                before.ask(solver)
        whole, errors = answer(question, solver), []
        for flat in sorted({abs(whole).argmin(), abs(whole).argmax(), int(chance * whole.size)}):
            alone = _point(question, np.unravel_index(flat, whole.shape))
            expected = alone.ask(system.solver()).item()
            errors.append(compare(question, whole.flat[flat], expected, whole=whole))
        return max(errors)

    history = ", ".join(before.call for before in earlier) or "nothing"
    return Case(f"{system}; {question}; after {history}", check)


def _point(question, index):
    """Give the question that asks for one point. The scans' axes come first, then that of time."""
    places = iter(index)
    sensors = [
        tuned(x, x.frequency[next(places)]) if np.ndim(x.frequency) else x for x in question.sensors
    ]
    times = question.times[[next(places)]] if np.ndim(question.times) else question.times
    return replace(question, sensors=tuple(sensors), times=times)


def _shuffled(rng, length):
    """Give a permutation that moves something."""
    places = rng.permutation(length).tolist()
    return places[::-1] if places == sorted(places) else places


def _rounded(frequency):
    return np.round(frequency * 2.0**20) / 2.0**20


def _shifted(system, question, carrier):
    energy = system.hamiltonian.copy()
    added = carrier * system.excitations if carrier else 0
    np.fill_diagonal(energy, _rounded(energy.diagonal().real) + added)
    flashes = [replace(x, frequency=_rounded(x.frequency) + carrier) for x in system.flashes]
    sensors = [tuned(x, _rounded(x.frequency) + carrier) for x in question.sensors]
    return (
        replace(system, hamiltonian=energy, flashes=tuple(flashes)),
        replace(question, sensors=tuple(sensors)),
    )
