"""Every refusal is a ValueError that names its cause."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse

from corrcore import Emitter, FiniteCoupling, Sensor, Solver, Units, rate_from_lifetime
from corrcore.models import Cascade, JaynesCummings, TwoLevelAtom, VibronicDimer, number, rate
from tests.corrcore.emitters import LOWER, atom, dimer

H, NAN = np.diag([0.0, 1.0]), np.full((2, 2), np.nan)
ONE, SCAN = Sensor(1, 1), Sensor([1, 2], 1)
SOLVER, L = Solver(atom()), atom().liouvillian().toarray()
ROTATION = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]


def rotated(emitter):
    """In a basis where no zero of the matrices gives the answer away."""
    hamiltonian, a, *jumps = (
        ROTATION @ x @ ROTATION.T
        for x in (emitter.hamiltonian, emitter.channels["lower"], *emitter.jumps)
    )
    return Emitter(hamiltonian, jumps, a)


def negative_rate():
    gain, loss = (Emitter(0 * H, [c], LOWER).liouvillian() for c in (LOWER.T, LOWER))
    return Solver(Emitter.from_liouvillian(gain - 2 * loss, LOWER))


REFUSALS = [
    ("must be Hermitian", lambda: Emitter(LOWER, [LOWER], LOWER)),
    ("must be Hermitian", lambda: Emitter(1e-15 * LOWER, [LOWER], LOWER)),
    ("must be Hermitian", lambda: Emitter(1e9 * H + LOWER, [LOWER], LOWER)),
    ("hamiltonian must be a square", lambda: Emitter(np.ones((2, 3)), [LOWER], LOWER)),
    ("hamiltonian must be a matrix", lambda: Emitter("H", [LOWER], LOWER)),
    ("hamiltonian must be a matrix", lambda: Emitter([[1], [1, 2]], [LOWER], LOWER)),
    (r"jumps\[1\] must have the emitter's shape", lambda: Emitter(H, [LOWER, np.eye(3)], LOWER)),
    ("jumps must be a list", lambda: Emitter(H, LOWER, LOWER)),
    (r"emission\['x'\] must have the emitter's shape", lambda: Emitter(H, [], {"x": np.eye(3)})),
    ("at least one channel", lambda: Emitter(H, [LOWER], {})),
    ("must be a string", lambda: Emitter(H, [LOWER], {1: LOWER})),
    ("units must be a Units", lambda: Emitter(H, [LOWER], LOWER, units="eV")),
    ("hamiltonian must be finite", lambda: Emitter(NAN, [LOWER], LOWER)),
    (r"jumps\[0\] must be finite", lambda: Emitter(H, [sparse.csr_array(NAN)], LOWER)),
    ("emission.* must be finite", lambda: Emitter(H, [LOWER], np.full((2, 2), np.inf))),
    ("must preserve the trace", lambda: Emitter.from_liouvillian(L - np.eye(4), LOWER)),
    ("must preserve the trace", lambda: Emitter.from_liouvillian(1e-15 * L.T, LOWER)),
    ("must keep ρ Hermitian", lambda: Emitter.from_liouvillian(1j * L, LOWER)),
    ("must have shape", lambda: Emitter.from_liouvillian(np.zeros((3, 3)), LOWER)),
    ("no negative rate", lambda: negative_rate().spectrum(ONE)),
    ("frequency must be finite", lambda: Sensor([0, np.nan], 1)),
    ("frequency must be real", lambda: Sensor(1j, 1)),
    ("frequency must be a number or a 1-D", lambda: Sensor(np.eye(2), 1)),
    ("linewidth must be positive, but is 0", lambda: Sensor(0, 0)),
    ("linewidth must be positive, but is -1", lambda: Sensor(0, -1)),
    ("linewidth must be finite", lambda: Sensor(0, np.nan)),
    ("linewidth must be one number", lambda: Sensor(0, [1, 2])),
    ("channel must be a name", lambda: Sensor(0, 1, 0)),
    (r"channel must be one of \['a'\], but is 'b'", lambda: SOLVER.spectrum(Sensor(0, 1, "b"))),
    ("channel must be one of", lambda: SOLVER.lines("b")),
    ("emitter must be an Emitter", lambda: Solver(TwoLevelAtom())),
    ("emitter must be an Emitter", lambda: FiniteCoupling(TwoLevelAtom())),
    ("epsilon must be positive", lambda: FiniteCoupling(atom(), 0)),
    ("rtol must be between", lambda: Solver(atom(), rtol=0)),
    ("must be a Sensor", lambda: SOLVER.correlation(ONE, 2.0)),
    ("at least 1", SOLVER.correlation),
    ("at least 2", lambda: SOLVER.delayed(ONE, tau=1)),
    ("one frequency", lambda: SOLVER.asymptotes(SCAN, ONE, tau=1)),
    ("at most one sensor may be scanned", lambda: SOLVER.delayed(SCAN, SCAN, tau=1)),
    ("tau must be finite", lambda: SOLVER.delayed(ONE, ONE, tau=[np.inf])),
    ("tau must be ≥ 0", lambda: SOLVER.delayed(ONE, ONE, ONE, tau=-1)),
    ("delay must be ≥ 0", lambda: SOLVER.correlation(ONE, ONE, ONE, delay=-1)),
    ("jitter must be ≥ 0", lambda: SOLVER.delayed(ONE, ONE, tau=1, jitter=-1)),
    ("jitter needs two", lambda: SOLVER.delayed(ONE, ONE, ONE, tau=1, jitter=1)),
    ("one time for each", lambda: SOLVER.at_times(ONE, ONE, times=[1])),
    ("start must be below stop", lambda: SOLVER.frequency_grid(1, 1, 1)),
    ("points must be a whole", lambda: SOLVER.delay_grid(ONE, ONE, start=0, stop=1, points=1)),
    ("order must be a whole", lambda: SOLVER.cautions(order=1.5)),
    ("pump must be a rate that is not negative", lambda: VibronicDimer(pump=-1)),
    ("V must be finite", lambda: VibronicDimer(V=np.nan)),
    ("V must be real", lambda: VibronicDimer(V="92")),
    ("max_phonons must be a whole", lambda: VibronicDimer(max_phonons=2.5)),
    ("radiative must be one of", lambda: VibronicDimer(radiative="other")),
    ("'delta_alpha'.* but 'delta' is unknown", lambda: VibronicDimer(delta=1)),
    ("must rise and hold its default", lambda: number(5, "x", "", span=(0, 1))),
    ("not negative", lambda: rate(-1, "x", "", span=(-2, 1))),
    ("lifetime must be positive", lambda: rate_from_lifetime(0)),
    ("radians must be positive", lambda: Units(radians=0)),
]


@pytest.mark.parametrize(("cause", "attempt"), REFUSALS, ids=[cause for cause, _ in REFUSALS])
def test_bad_input(cause, attempt):
    with pytest.raises(ValueError, match=cause):
        attempt()


@pytest.mark.parametrize("method", [Solver, FiniteCoupling])
@pytest.mark.parametrize(
    "emitter",
    [
        Emitter(H, [], LOWER),
        Emitter(H, [H], LOWER),
        atom(decay=0),
        Cascade(pump=0, lower_decay=0).build(),
        rotated(Cascade(pump=0, lower_decay=0).build()),
        dimer(pump=0, decay=0),
    ],
)
def test_several_steady_states(method, emitter):
    with pytest.raises(ValueError, match="more than one steady state"):
        method(emitter)


@pytest.mark.parametrize("method", [Solver, FiniteCoupling])
@pytest.mark.parametrize(
    ("emitter", "channel"),
    [
        (atom(0), None),
        (Emitter(H, [LOWER, LOWER.T], 0 * LOWER), None),
        (rotated(Cascade(pump=0).build()), None),
        (JaynesCummings(g=0).build(), "cavity"),
        (dimer(pump=0), None),
        (dimer(V=0), "X2"),
    ],
)
def test_a_dark_channel_has_a_spectrum_but_no_correlation(method, emitter, channel):
    solver, sensor = method(emitter), Sensor(1, 1, channel)
    assert solver.spectrum(sensor) == 0
    assert_array_equal(solver.spectrum(Sensor([1, 2], 1, channel)), [0, 0])
    with pytest.raises(ValueError, match="emits no light"):
        solver.correlation(sensor, sensor)
    with pytest.raises(ValueError, match="emits no light"):
        solver.delayed(sensor, sensor, tau=1)
