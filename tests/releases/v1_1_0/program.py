"""A user's program, with all that was new in release 1.1.0. `results` gives its numbers."""

import cmath
import math
import pickle
import warnings

import numpy as np
import qutip
from qutip.solver.heom import DrudeLorentzBath, HEOMSolver
from scipy import sparse

from corrcore import (
    Emitter,
    FiniteCoupling,
    Pulse,
    PulsedSolver,
    Sensor,
    Solver,
    TotalTrace,
    TruncationWarning,
    Units,
)
from corrcore.models import (
    Cascade,
    IdealLaser,
    Model,
    PulsedAtom,
    PulsedModel,
    ThermalLamp,
    TwoLevelAtom,
)
from tests.releases.v1_1_0.model import LOWER, SIGMA, UPPER, ChirpedDot, LoadedLadder

EXCITED = SIGMA.T @ SIGMA
PLAIN = Sensor(frequency=0, linewidth=math.inf)
ONE, TWO = Sensor(frequency=1, linewidth=3), Sensor(frequency=-0.5, linewidth=4)
SCAN = Sensor(frequency=[-1, 0.5, 2], linewidth=3)


def fields(record, names):
    return {name: getattr(record, name) for name in names.split()}


def refusal(call):
    try:
        call()
    except ValueError:
        return "refused"
    return "accepted"


def copied(value):
    return pickle.loads(pickle.dumps(value))


def atom(**more):
    return Emitter(0.4 * EXCITED, [1.5**0.5 * SIGMA, 0.5 * EXCITED], SIGMA, **more)


def steady(emitter):
    return Solver(emitter=emitter, rtol=1e-8, progress=False)


def shot_of(emitter, pulses=(), initial=None):
    return PulsedSolver(emitter=emitter, pulses=pulses, initial=initial, rtol=1e-8, progress=False)


def plain_counters():
    emitter = TwoLevelAtom(drive=3, detuning=1, pump=0.2, dephasing=0.3).emitter()
    solver, tau = steady(emitter), [0.7, -0.4, 2]
    ladder = steady(Cascade(pump=0.4).emitter())
    upper, lower = (Sensor(0, math.inf, channel=name) for name in ("upper", "lower"))
    return {
        "flux": [solver.flux(sensor=one) for one in (PLAIN, Sensor(7, math.inf), ONE, SCAN)],
        "antibunched": solver.correlation(PLAIN, PLAIN),
        "mixed": [solver.correlation(PLAIN, ONE), solver.correlation(SCAN, PLAIN, delay=0.3)],
        "three photons": solver.correlation(ONE, PLAIN, TWO, delay=0.3),
        "trace": fields(solver.delayed(PLAIN, PLAIN, tau=tau), "tau total i0 i1 i2"),
        "mixed trace": solver.delayed(PLAIN, ONE, tau=tau).total,
        "jitter": solver.delayed(PLAIN, PLAIN, tau=tau, jitter=0.2).total,
        "times": solver.at_times(PLAIN, ONE, PLAIN, times=[0, 0.3, 1]),
        "order": [ladder.correlation(upper, lower), ladder.correlation(lower, upper)],
        "coherence": [solver.coherence(sensor=one, tau=tau) for one in (PLAIN, ONE)],
        "one delay": solver.coherence(sensor=ONE, tau=0.5),
        "lines": [
            fields(line, "frequency width weight skew")
            for line in solver.lines()
            if line.frequency > 1  # the upper sideband
        ],
        "finite coupling": FiniteCoupling(emitter, epsilon=0.02, progress=False).spectrum(ONE),
    }


def sources():
    found = {}
    for model in IdealLaser(brightness=0.8), ThermalLamp(brightness=0.3, flicker=2):
        solver = Solver(model.emitter(), progress=True)
        found[type(model).__name__] = {
            "values": [model.values(), type(model)().values()],
            "flux": [solver.flux(PLAIN), solver.flux(ONE)],
            "trace": solver.delayed(PLAIN, PLAIN, tau=[0, 0.5]).total,
            "filtered": solver.correlation(ONE, TWO),
            "coherence": abs(solver.coherence(PLAIN, tau=[0, 0.5])),
        }
    return found


def hierarchy(depth, drive=1.0, pump=0.3):
    lower = qutip.Qobj(SIGMA)
    energy = 0.4 * lower.dag() * lower + drive * (lower + lower.dag())
    generator = qutip.liouvillian(energy, [lower, pump * lower.dag()])
    bath = DrudeLorentzBath(lower.dag() * lower, lam=0.3, gamma=1, T=2, Nk=0)
    return HEOMSolver(generator, [bath], max_depth=depth)


def memory():
    """At a depth beyond which nothing changes."""
    heom, units = hierarchy(depth=12), Units("GHz", "ns", 2 * math.pi)
    emitter = Emitter.from_heom(heom=heom, emission=qutip.Qobj(SIGMA))
    solver, matrix = steady(emitter), heom.rhs(0).full()
    named = Emitter.from_heom(heom=matrix, emission={"light": SIGMA}, units=units, truncations={})
    pulsed = shot_of(
        Emitter.from_heom(hierarchy(depth=10, drive=0, pump=0), SIGMA),
        [Pulse.square(SIGMA, area=math.pi, length=0.5)],
    )
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        steady(Emitter.from_heom(hierarchy(depth=1), SIGMA)).correlation(ONE, TWO)
    return {
        "parts": fields(emitter, "dimension hamiltonian jumps"),
        "rate": emitter.radiative_rate(),
        "populations": np.diag(solver.steady_state()).real,
        "spectrum": solver.spectrum(SCAN),
        "flux": solver.flux(PLAIN),
        "cut": solver.correlation(SCAN, TWO),
        "trace": solver.delayed(ONE, TWO, tau=[-0.5, 1]).total,
        "coherence": solver.coherence(PLAIN, tau=0.6),
        "cautions": len(solver.cautions(order=2)),
        "too shallow": any(issubclass(one.category, TruncationWarning) for one in caught),
        "from a matrix": steady(named).delayed(Sensor(1, 3, "light"), TWO, tau=0.1).total,
        "from a sparse one": steady(Emitter.from_heom(sparse.csr_array(matrix), SIGMA)).flux(ONE),
        "pulsed": [pulsed.photons(ONE), pulsed.correlation(PLAIN, PLAIN)],
    }


def in_another_basis():
    basis, hamiltonian = np.array([[0.6, 0.8], [0.8, -0.6]]), SIGMA + SIGMA.T + 0.4 * EXCITED
    turned = Emitter(basis @ hamiltonian @ basis, [basis @ SIGMA @ basis], SIGMA)
    pair = turned.liouvillian().toarray(), basis
    return steady(Emitter.from_liouvillian(superoperator=pair, emission=SIGMA)).spectrum(SCAN)


def every_call():
    emitter = atom()
    shot = shot_of(emitter, [Pulse.gaussian(operator=SIGMA, area=1.5 * math.pi, fwhm=0.6)])
    peak = shot.delayed(first=ONE, second=TWO, tau=[0.4, -0.8, 0])
    comb = shot.delayed(first=ONE, second=TWO, tau=[0.4, 50, 49.5, -100.7], period=50)
    return {
        "types": [shot.emitter is emitter, isinstance(peak, TotalTrace)],
        "photons": [shot.photons(sensor=one) for one in (PLAIN, ONE, SCAN)],
        "flux": [shot.flux(sensor=one, times=[1, 0, 2.5]) for one in (PLAIN, ONE, SCAN)],
        "one time": shot.flux(sensor=ONE, times=0.5),
        "spectrum": [shot.spectrum(sensor=ONE), shot.spectrum(sensor=SCAN)],
        "one photon": shot.correlation(ONE),
        "points": [shot.correlation(*two) for two in ((PLAIN, PLAIN), (PLAIN, ONE), (ONE, TWO))],
        "cut": shot.correlation(SCAN, TWO),
        "map": shot.correlation(SCAN, SCAN),
        "three photons": shot.correlation(PLAIN, PLAIN, PLAIN),
        "peak": fields(peak, "tau total"),
        "plain peak": shot.delayed(first=PLAIN, second=PLAIN, tau=0.7).total,
        "comb": fields(comb, "tau total"),
        "overlap": [shot.indistinguishability(sensor=one) for one in (PLAIN, ONE)],
        "cautions": len(shot.cautions()),
    }


def pulse_forms():
    def one_time_only(t):
        return 4 * math.sin(math.pi * t) * cmath.exp(-2j * t * t)

    bell = Pulse.gaussian(operator=SIGMA, area=4, fwhm=0.5, centre=1, frequency=1.5)
    flat = Pulse.square(operator=sparse.csr_array(SIGMA), area=3, length=1, start=-1, frequency=-1)
    real = Pulse(operator=qutip.Qobj(SIGMA), envelope=lambda t: 6 * t, start=0, stop=1)
    swept = Pulse(operator=SIGMA, envelope=one_time_only, start=0, stop=1)
    shots = {
        "gaussian": shot_of(atom(), [bell]),
        "square": shot_of(atom(), [flat]),
        "real": shot_of(atom(), [real]),
        "complex": shot_of(atom(), [swept]),
        "several": shot_of(atom(), [bell, flat, swept]),
        "units": shot_of(atom(units=Units("µeV", "ns", 1.519)), [bell, real]),
        "from a state": shot_of(atom(), [real], initial=[0.6, 0.8j]),
    }
    return {
        "attributes": [
            [one.operator.real, one.start, one.stop, complex(one.envelope(one.stop - 0.75))]
            for one in (bell, flat, real)
        ],
        "shots": {
            name: [shot.photons(ONE), shot.correlation(PLAIN, PLAIN), shot.flux(PLAIN, times=1.5)]
            for name, shot in shots.items()
        },
    }


def initial_states():
    vector = PulsedSolver(emitter=atom(), initial=[0, 1])
    mixed = shot_of(atom(), initial=np.diag([0.25, 0.75]))
    shining = shot_of(TwoLevelAtom(drive=1).emitter(), [Pulse.square(SIGMA, area=2, length=0.5)])
    return {
        "vector": [vector.photons(ONE), vector.indistinguishability(PLAIN)],
        "matrix": [mixed.photons(PLAIN), mixed.flux(ONE, times=[0.5, 1])],
        "shining": shining.flux(ONE, times=[-1, 0.3, 2]),
        "no count": refusal(lambda: shining.photons(ONE)),
    }


def models():
    found = {}
    own = ChirpedDot(chirp=-3, decay=2), LoadedLadder(binding=2)
    for model in PulsedAtom(area=1.5, length=0.4, detuning=1, dephasing=0.5), *own:
        shot = shot_of(model.emitter(), model.pulses(), model.initial())
        found[type(model).__name__] = {
            "types": [isinstance(model, PulsedModel), isinstance(model, Model)],
            "declared": [model.values(), model.period, model.initial(), len(model.pulses())],
            "shot": [shot.photons(ONE), shot.indistinguishability(PLAIN)],
        }
    declared = *ChirpedDot.parameters.values(), ChirpedDot.detection.linewidth
    return found | {"labels": [one.label for one in declared], "defaults": PulsedAtom().values()}


def is_record(times):
    return bool(times.ndim == 1 and np.isfinite(times).all() and (np.diff(times) >= 0).all())


def are_same(first, second):
    return all(np.array_equal(a, b) for a, b in zip(first, second, strict=True))


def clicks():
    """Nothing here depends on the random stream: each margin is over six standard deviations."""
    jumps = [2**0.5 * UPPER, LOWER, (LOWER @ UPPER).T]
    emitter = Emitter(
        np.zeros((3, 3)), jumps, {"upper": UPPER, "lower": LOWER, "both": UPPER + LOWER}
    )
    solver = steady(emitter)
    upper, lower = solver.clicks("upper", "lower", count=2000, seed=1)
    rate = emitter.radiative_rate(channel="upper") * solver.flux(Sensor(0, math.inf, "upper"))
    runs = [solver.clicks("lower", count=20, seed=seed) for seed in (5, 5, 6, None)]

    shot = shot_of(atom(), [Pulse.square(SIGMA, area=math.pi / 2, length=0.2)])
    (fired,) = shot.clicks("a", shots=1000, period=50, seed=1)
    trains = [shot.clicks("a", shots=60, period=50, seed=seed) for seed in (5, 5, 6, None)]
    return {
        "rates": [emitter.radiative_rate(), *map(emitter.radiative_rate, ("lower", "both"))],
        "steady": {
            "records": [is_record(upper), is_record(lower), len(upper) + len(lower)],
            "in turn": abs(len(upper) - len(lower)) <= 1,
            "rate": bool(abs(len(upper) / (upper[-1] - upper[0]) / rate - 1) < 0.2),
            "seeds": [are_same(runs[0], other) for other in runs[1:]],
            "no jump": refusal(lambda: solver.clicks("both", count=5)),
        },
        "pulsed": {
            "record": [is_record(fired), bool(fired[0] >= 0 and fired[-1] < 1000 * 50)],
            "photons": bool(abs(len(fired) / 1000 - 1.5 * shot.photons(PLAIN)) < 0.12),
            "after the pulses": bool(np.mean(fired % 50 < 4) > 0.9),
            "seeds": [are_same(trains[0], other) for other in trains[1:]],
        },
    }


def pickles():
    model, pulse = PulsedAtom(length=0.5), Pulse.gaussian(SIGMA, area=3, fwhm=0.5, frequency=1)
    solver, shot = steady(TwoLevelAtom(drive=3).emitter()), shot_of(atom(), [pulse])
    trace = solver.delayed(ONE, TWO, tau=[0.5])
    return {
        "model": copied(model) == model,
        "parts": shot_of(copied(atom()), [copied(pulse)]).photons(copied(ONE)),
        "solvers": [copied(solver).flux(ONE), copied(shot).photons(ONE)],
        "trace": copied(trace).total,
    }


def refusals():
    solver, pulse = steady(TwoLevelAtom().emitter()), Pulse.square(SIGMA, area=1, length=1)
    broken = Pulse(SIGMA, lambda t: math.nan, 0, 1)
    return [
        refusal(lambda: solver.spectrum(PLAIN)),
        refusal(lambda: shot_of(atom(), [pulse]).spectrum(PLAIN)),
        refusal(lambda: shot_of(atom(), [broken]).photons(PLAIN)),
        refusal(lambda: shot_of(atom(), initial=np.diag([2, -1])).photons(PLAIN)),
        refusal(lambda: Pulse(SIGMA, math.cos, start=1, stop=0)),
        refusal(lambda: Pulse.gaussian(SIGMA, area=1, fwhm=0)),
    ]


def results():
    parts = plain_counters, sources, memory, in_another_basis, every_call, pulse_forms
    parts += initial_states, models, clicks, pickles, refusals
    return {part.__name__: part() for part in parts}
