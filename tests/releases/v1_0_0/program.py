"""A user's program, with every public name of release 1.0.0. `results` gives its numbers."""

import warnings

import numpy as np
from scipy import sparse

from corrcore import (
    WAVENUMBERS,
    Asymptotes,
    CouplingWarning,
    Emitter,
    FiniteCoupling,
    Line,
    PrecisionError,
    Sensor,
    Solver,
    TotalTrace,
    Trace,
    TruncationWarning,
    Units,
    rate_from_lifetime,
)
from corrcore.models import (
    Cascade,
    Detection,
    Diagram,
    JaynesCummings,
    Level,
    Model,
    Parameter,
    Transition,
    TwoLevelAtom,
    VibronicDimer,
    choice,
    number,
    rate,
)

LOWER = np.array([[0.0, 1.0], [0.0, 0.0]])


class Dot(Model):
    title = "A quantum dot"
    units = Units(frequency="µeV", time="ns", radians=1.519)
    detection = Detection(
        window=(-9, 9),
        linewidth=rate(1, "Γ", "Width.", span=(0.1, 10)),
        delays=(2, 20),
        filters=("1>0",),
        channels=("light",),
    )
    equation = r"H = \Omega\sigma_x/2"
    simplifications = ("It has two levels.",)

    drive = number(3, "Ω", "Drive.", span=(1, 9), bounds=(0, 99), unit="µeV", log=True)
    copies = number(1, "n", "Copies of the jump.", span=(1, 3), whole=True, main=False)
    decay = rate(0.7, "γ", "Decay.", span=(0, 2), main=True)
    noise = choice("none", "Noise", "Dephasing.", among=("none", "white"), main=False)

    def build(self):
        jumps = [self.decay**0.5 * LOWER] * self.copies
        jumps += [LOWER.T @ LOWER] * (self.noise == "white")
        hamiltonian = self.drive / 2 * (LOWER + LOWER.T)
        return Emitter(hamiltonian, jumps, {"light": LOWER}, units=self.units)


def fields(record, names):
    return {name: getattr(record, name) for name in names.split()}


def refusal(call):
    try:
        call()
    except ValueError:
        return "refused"
    return "accepted"


def warned(category, call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call()
    return any(issubclass(one.category, category) for one in caught)


def is_grid(grid, start, stop, points):
    ends = np.allclose([grid[0], grid[-1]], [start, stop])
    return bool(ends and len(grid) >= points and (np.diff(grid) > 0).all())


def solved(emitter, one, two, reach):
    solver = Solver(emitter, rtol=1e-8)
    scan = Sensor(one.frequency + one.linewidth * np.arange(-1.5, 2), one.linewidth, one.channel)
    tau = reach * np.array([0.3, -1, 0, 1, -0.05])
    trace, limits = solver.delayed(one, two, tau=tau), solver.asymptotes(one, two, tau=tau)
    lines = solver.lines(one.channel)
    low, high = scan.frequency[[0, -1]]
    grid = solver.frequency_grid(low, high, one.linewidth, one.channel, points=50, include=[low])
    delays = solver.delay_grid(one, two, start=-reach, stop=reach, points=60, jitter=0.0)
    return {
        "types": [isinstance(trace, Trace), isinstance(limits, Asymptotes), type(lines[0]) is Line],
        "same emitter": solver.emitter is emitter,
        "populations": np.diag(solver.steady_state()).real,
        "spectrum": [solver.spectrum(one), *solver.spectrum(scan)],
        "one photon": solver.correlation(one),
        "point": solver.correlation(one, two),
        "cut": solver.correlation(scan, two),
        "map": solver.correlation(scan, scan),
        "delayed map": solver.correlation(scan, scan, delay=-0.2 * reach),
        "three photons": solver.correlation(one, scan, two, delay=0.1 * reach),
        "trace": fields(trace, "tau total i0 i1 i2"),
        "one delay": solver.delayed(one, two, tau=reach).total,
        "jitter": solver.delayed(one, two, tau=tau, jitter=0.1 * reach).total,
        "times": solver.at_times(one, two, one, times=[0, 0.4 * reach, 0.1 * reach]),
        "limits": fields(limits, "tau i1_short i2_short i1_fast_emitter i1_slow_emitter i2_long"),
        "light": sum(line.weight for line in lines),
        "grids": [is_grid(grid, low, high, 50), is_grid(delays, -reach, reach, 60)],
        "cautions": len(solver.cautions(one.channel, order=2)),
    }


def described(model, transition, channel):
    diagram = Diagram(model)
    line = diagram.transition(transition, channel)
    return {
        "types": [type(diagram.levels[0]) is Level, type(line) is Transition],
        "values": model.values(),
        "title": model.title,
        "eigenstates": list(model.eigenstates()),
        "levels": {level.name: fields(level, "energy population") for level in diagram.levels},
        "line": fields(line, "upper lower name frequency width strength"),
        "strongest": diagram.transitions(channel)[0].strength,
        "detection": fields(model.detection, "window delays filters channels"),
        "built": model.build().dimension,
    }


def emitters():
    units = Units("GHz", "ns", 2 * np.pi)
    hamiltonian, jumps = 0.4 * LOWER.T @ LOWER + LOWER + LOWER.T, [LOWER, 0.3 * LOWER.T]
    given = Emitter(hamiltonian=hamiltonian, jumps=jumps, emission=LOWER, units=units)
    matrix = Emitter.from_liouvillian(
        superoperator=given.liouvillian(),
        emission={"a": sparse.csr_array(LOWER), "b": 2 * LOWER},
        units=units,
        truncations={"top": LOWER.T @ LOWER},
    )
    one, two = Sensor(frequency=1, linewidth=0.5, channel=None), Sensor(-2, 0.8)
    return {
        "parts": fields(given, "dimension hamiltonian jumps") | {"a": given.channels["a"]},
        "liouvillian": given.liouvillian().toarray(),
        "units": fields(given.units, "frequency time radians") | {"life": units.lifetime(2)},
        "sensor": fields(one, "frequency linewidth channel"),
        "matrix": [matrix.hamiltonian, matrix.jumps, list(matrix.channels), *matrix.truncations],
        "truncated": warned(TruncationWarning, lambda: Solver(matrix).spectrum(one)),
        "from a matrix": Solver(Emitter.from_liouvillian(given.liouvillian(), LOWER)).spectrum(one),
        "solved": solved(given, one, two, 0.5),
        "six photons": Solver(given).correlation(*[one, two] * 3),
        "wavenumbers": [WAVENUMBERS.radians, rate_from_lifetime(4.8), rate_from_lifetime(2, units)],
    }


def finite_coupling():
    emitter, one, two = TwoLevelAtom(drive=3).emitter(), Sensor(3, 1), Sensor(-3, 2)
    method = FiniteCoupling(emitter, epsilon=0.02)
    trace = method.delayed(one, two, tau=[-1, 0, 2])
    return {
        "spectrum": method.spectrum(Sensor([0, 3], 1)),
        "correlation": method.correlation(one, two),
        "trace": [isinstance(trace, TotalTrace), trace.tau, trace.total],
        "scale": method.coupling_scale(linewidth=1),
        "strong": warned(CouplingWarning, lambda: FiniteCoupling(emitter, 1).spectrum(one)),
    }


def declarations():
    names = "default symbol meaning unit span bounds log is_rate is_whole choices main"
    drive = Dot.parameters["drive"]
    return {
        "parameters": {name: fields(one, names) for name, one in Dot.parameters.items()},
        "checked": [isinstance(drive, Parameter), drive.checked("drive", 4)],
        "equal": [Dot(drive=4) == Dot(drive=4.0), hash(Dot()) == hash(Dot()), Dot(drive=4).drive],
        "texts": [Dot.equation, Dot.simplifications, Dot.detection.linewidth.default],
        "precision": issubclass(PrecisionError, ValueError),
        "refusals": [
            refusal(lambda: Sensor(0, linewidth=0)),
            refusal(lambda: Dot(drive=100)),
            refusal(lambda: Dot(colour=1)),
            refusal(lambda: Emitter(LOWER, [LOWER], LOWER)),
            refusal(lambda: Solver(Emitter(LOWER.T @ LOWER, [], LOWER)).steady_state()),
            refusal(lambda: Solver(Dot().emitter()).spectrum(Sensor(0, 1, "dark"))),
        ],
    }


def results():
    dimer, atom = VibronicDimer(V=120, g=300), TwoLevelAtom(drive=8, detuning=1, dephasing=0.2)
    cavity, cascade = JaynesCummings(detuning=0.2), Cascade(pump=0.4)
    dot = Dot(copies=2, noise="white")
    return {
        "emitters": emitters(),
        "finite coupling": finite_coupling(),
        "declarations": declarations(),
        "dimer": solved(dimer.emitter(), Sensor(18490, 3), Sensor(17420, 1.1, "X1"), 10),
        "dimer's lines": [
            fields(line, "frequency width weight") for line in Solver(dimer.emitter()).lines()[:3]
        ],
        "dimer's levels": described(dimer, "F2>G0", "total"),
        "atom": solved(atom.emitter(), Sensor(8, 2), Sensor(-8, 2), 2),
        "atom's levels": described(atom, "plus>minus", None),
        "cavity": solved(cavity.emitter(), Sensor(21, 0.1), Sensor(20.4, 0.2, "atom"), 20),
        "cavity's levels": described(cavity, "2u>1u", "cavity"),
        "cascade": solved(cascade.emitter(), Sensor(8, 3, "upper"), Sensor(10, 3, "lower"), 2),
        "cascade's levels": described(cascade, "top>middle", "upper"),
        "dot": solved(dot.emitter(), Sensor(3, 1), Sensor(0, 1.5, "light"), 1),
        "dot's levels": described(dot, "1>0", "light"),
    }
