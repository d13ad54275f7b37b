"""Light that nearly cancels: at a dark port, and in a subradiant state.

Rounding hides many of these answers, so a refusal is as good as the right value. A zero is not.
"""

from dataclasses import replace

import numpy as np

from tests.corrcore.dense import Precise
from tests.corrcore.invariants.comparison import against_exact, against_other
from tests.corrcore.invariants.draws import BRIGHT, decades, detuning, pick, ranges_for, signed
from tests.corrcore.invariants.lighting import driven, flashed, random_flash
from tests.corrcore.invariants.questions import Question, random_question, random_sensor
from tests.corrcore.invariants.systems import System, transition

_A, _B = np.kron(transition(2, 0, 1), np.eye(2)), np.kron(np.eye(2), transition(2, 0, 1))
_LEAST = 1e-11  # of what is left, beside the terms that cancel. The solver's limit is 1e-13.


def dark_port(rng, is_pulsed):
    """A V atom's two fields a and b are equal, so a − (1 + d)b is the field −d·a."""
    ranges, a, b = ranges_for(is_pulsed), transition(3, 0, 1), transition(3, 0, 2)
    delta, leak = detuning(rng, BRIGHT), (1 + decades(rng, _LEAST, 0.1)) - 1
    atom = System(
        f"V atom, Δ={delta:.3g}", delta * np.diag([0, 1, 1]), [a, b], {"a": a}, a + b, None
    )
    strength = decades(rng, 0.01, 3)
    lit = flashed(atom, random_flash(rng, ranges, atom, strength)) if is_pulsed else None
    system = lit or driven(atom, strength)
    question = random_question(rng, replace(BRIGHT, order=2), system)
    port = replace(system, channels={"a": a - (1 + leak) * b})
    factor = leak**2 if question.call in ("flux", "spectrum", "photons") else 1
    return against_other(system, question, f"at a dark port, d={leak:.3g}", port, factor=factor)


def subradiant_pair(rng, is_pulsed):
    """Two atoms decay together, and a small detuning d lets their dark state leak out."""
    coupling = pick(rng, [0, signed(rng, 0.1, 1000)])
    leak = decades(rng, _LEAST * max(1, abs(coupling)), 1)
    energy = leak * _A.T @ _A + coupling * (_A.T @ _B + _B.T @ _A)
    name = f"two atoms that decay together, J={coupling:.3g}, d={leak:.3g}"
    pair = System(name, energy, [_A + _B], {"a": _A + _B}, _A + _B, None)
    sensor = random_sensor(rng, BRIGHT, pair, is_plain=is_pulsed)
    if is_pulsed:  # the one excitation leaves as one photon, however long it waits
        system = pair.changed("the first excited", is_pulsed=True, initial=_A.T[:, 0])
        return against_exact(system, Question("photons", True, (sensor,)), lambda: 1.0)
    system = driven(pair, decades(rng, 0.01, 3))
    question = Question("spectrum", False, (sensor,))
    return against_exact(system, question, lambda: Precise(system.emitter(), sensor).spectrum())
