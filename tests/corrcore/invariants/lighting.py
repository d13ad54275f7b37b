"""The drives, pumps, pulses and initial states that make an emitter shine."""

from dataclasses import replace

import numpy as np

from tests.corrcore.invariants.draws import decades, detuning, pick, strength
from tests.corrcore.invariants.families import FAMILIES
from tests.corrcore.invariants.systems import Flash


def driven(system, drive):
    """Add F(a + a†) to H."""
    energy = system.hamiltonian + drive * (system.lowering + system.lowering.conj().T)
    return system.changed(f"drive={drive:.3g}", hamiltonian=energy, excitations=None)


def pumped(system, pump):
    """Add the jump √P a†."""
    jumps = [*system.jumps, pump**0.5 * system.lowering.conj().T]
    return system.changed(f"pump={pump:.3g}", jumps=jumps)


def flashed(system, *flashes):
    return system.changed(" + ".join(map(str, flashes)), is_pulsed=True, flashes=flashes)


def excited(system):
    """Start a shot in the last level, from which every channel gives light."""
    initial = np.eye(system.states)[-1]
    return system.changed("starts in the last level", is_pulsed=True, initial=initial)


def random_flash(rng, ranges, system, area):
    """Draw a pulse that lasts for at most some tens of the emitter's fastest periods."""
    loss = sum(c.conj().T @ c for c in system.jumps)
    fastest = np.linalg.norm(system.hamiltonian, 2) + np.linalg.norm(loss, 2)
    width = min(1, 10 / fastest) * decades(rng, 0.01, 1)
    return Flash(pick(rng, ["gaussian", "square", "sine"]), area, width, 0, detuning(rng, ranges))


def lit_steadily(rng, ranges, system):
    amplitude = strength(rng, *ranges.drive)
    if rng.random() < 0.6:
        return driven(system, amplitude)
    return pumped(system, min(amplitude, 2) ** 2)


def lit_for_one_shot(rng, ranges, system):
    first = random_flash(rng, ranges, system, strength(rng, *ranges.drive))
    second = replace(first, start=first.stop + decades(rng, 0.1, 1000), area=first.area / 2)
    chance = rng.random()
    if chance < 0.15:
        return excited(system)
    if chance < 0.2:
        return flashed(excited(system), first)
    if chance < 0.35:
        return flashed(system, first, second)
    return flashed(system, first)


def random_system(rng, ranges, is_pulsed, families=FAMILIES):
    """Draw an emitter that shines. Where that is safe, it may be given as its Liouvillian."""
    light = lit_for_one_shot if is_pulsed else lit_steadily
    system = light(rng, ranges, pick(rng, families)(rng, ranges))
    if system.survives_rounding and rng.random() < 0.3:
        return system.changed("from_liouvillian", as_liouvillian=True)
    return system
