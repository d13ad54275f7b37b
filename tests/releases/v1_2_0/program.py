"""A user's program, with all that was new in release 1.2.0.

`results` gives its numbers, and `fits` those that a search finds.
"""

import io
import math
import pickle
import warnings
from pathlib import Path

import holoviews as hv
import numpy as np
import param

import dashboard
from corrcore import FiniteCoupling, PulsedSolver, Sensor, Solver, TruncationWarning, plots
from corrcore.measured import Fit, Histogram, fit
from corrcore.models import (
    Cascade,
    Diagram,
    JaynesCummings,
    PulsedAtom,
    ShelvingEmitter,
    ThermalLamp,
    TwoLevelAtom,
    VibronicDimer,
)
from tests.releases.v1_2_0.model import BrightCentre, CoupledDots

MEASURED = Path(__file__).with_name("histogram.txt")
PLAIN = Sensor(frequency=0, linewidth=math.inf)
ONE, TWO = Sensor(frequency=1, linewidth=3), Sensor(frequency=-0.5, linewidth=4)
SCAN, UNEVEN = Sensor(frequency=[-1, 0, 1], linewidth=3), Sensor([-1, 0.5, 3], linewidth=2)
ATOM, PULSED = TwoLevelAtom(drive=3, detuning=1, pump=0.2, dephasing=0.3), PulsedAtom(length=0.5)


def fields(record, names):
    return {name: getattr(record, name) for name in names.split()}


def refusal(call, kind=ValueError):
    try:
        call()
    except kind:
        return "refused"
    return "accepted"


def copied(value):
    return pickle.loads(pickle.dumps(value))


def steady(model):
    return Solver(model.emitter(), rtol=1e-8, progress=False)


def shot():
    return PulsedSolver(PULSED.emitter(), PULSED.pulses(), rtol=1e-8, progress=False)


def after_clicks():
    atom, dots = steady(ATOM), steady(CoupledDots())
    return {
        "no click": atom.state_after(),
        "plain": atom.state_after(PLAIN, tau=[0, 0.4]),
        "filtered": [atom.state_after(ONE), atom.state_after(ONE, tau=0.4)],
        "two clicks": atom.state_after(ONE, TWO, tau=[1, 0]),
        "units": dots.state_after(Sensor(1, 0.5, "right"), tau=0.3),
        "refusals": [
            refusal(lambda: atom.state_after(ONE, tau=-1)),
            refusal(lambda: atom.state_after(SCAN)),
            refusal(lambda: atom.state_after(PLAIN, PLAIN)),
        ],
    }


def scanned_delays():
    atom, tau = steady(ATOM), [0.7, -0.4, 0]
    return {
        "first": fields(atom.delayed(SCAN, TWO, tau=tau), "tau total i0 i1 i2"),
        "second": atom.delayed(PLAIN, UNEVEN, tau=tau).total,
        "jitter": atom.delayed(SCAN, TWO, tau=tau, jitter=0.2).total,
        "three photons": atom.delayed(ONE, SCAN, TWO, tau=[0, 0.5]).total,
        "two scans": refusal(lambda: atom.delayed(SCAN, SCAN, tau=tau)),
    }


def models():
    found = {}
    for model in ShelvingEmitter(shelving=0.3, deshelving=0.05, decay=2, frequency=9), BrightCentre():
        solver = steady(model)
        found[type(model).__name__] = {
            "values": [model.values(), type(model)().values()],
            "levels": sorted(model.eigenstates()),
            "trace": solver.delayed(PLAIN, PLAIN, tau=[0, 2, 30]).total,
            "spectrum": solver.spectrum(Sensor([8, 10], 2)),
        }
    return found | {
        "bare states": [list(x.bare_states()) for x in (ATOM, CoupledDots(), ThermalLamp())],
        "dots": Diagram(CoupledDots()).composition(name="upper"),
        "cavity": sorted(Diagram(JaynesCummings(detuning=1)).composition("1u").values())[-2:],
        "dimer": Diagram(VibronicDimer(max_phonons=4)).composition("F2")["upper exciton"],
        "cautions": [len(shot().cautions(period=period)) for period in (50, None)],
    }


def held_by(plot, *names):
    return {"type": type(plot).__name__, **{name: np.asarray(plot[name]) for name in names}}


def pixels_of(plot, *axes):
    along = {name: plot.dimension_values(name, expanded=False) for name in axes}
    return {"type": type(plot).__name__, "g": plot.dimension_values("g", flat=False), **along}


def pictures():
    atom, pulsed, tau = steady(ATOM), shot(), [-0.5, 0, 0.5]
    finite = FiniteCoupling(ATOM.emitter(), epsilon=0.01, progress=False)
    spectrum, cut = plots.spectrum(solver=atom, sensor=SCAN), plots.correlation(atom, SCAN, TWO)
    traces = plots.delayed(atom, ONE, TWO, tau=tau, jitter=0.1)
    ladder, arrows, *_ = plots.levels(model=Cascade())
    return {
        "spectra": [held_by(plots.spectrum(x, SCAN), "omega", "S") for x in (atom, pulsed, finite)],
        "cut": held_by(cut, "omega1", "g"),
        "delayed cut": held_by(plots.correlation(atom, ONE, SCAN, delay=0.3), "omega2", "g"),
        "map": pixels_of(plots.correlation(atom, SCAN, SCAN), "omega1", "omega2"),
        "uneven map": pixels_of(plots.correlation(atom, UNEVEN, SCAN), "omega1", "omega2"),
        "traces": [held_by(one, "tau", "g") for one in traces],
        "parts": [one.label for one in traces][1:],
        "scan": pixels_of(plots.delayed(atom, SCAN, TWO, tau=tau), "omega1", "tau"),
        "comb": [held_by(x, "g") for x in plots.delayed(pulsed, ONE, TWO, tau=[0, 50], period=50)],
        "flux": held_by(plots.flux(shot=pulsed, sensor=ONE, times=[0, 1]), "time", "flux"),
        "levels": held_by(ladder, "level", "energy", "population"),
        "transitions": sorted(arrows["frequency"]),
        "composed": [isinstance(spectrum + cut, hv.Layout), isinstance(cut * cut, hv.Overlay)],
        "refusals": [
            refusal(lambda: plots.spectrum(atom, ONE)),
            refusal(lambda: plots.flux(atom, ONE, times=[0, 1])),
            refusal(lambda: plots.levels(ThermalLamp())),
        ],
    }


def read(content, *arguments, **options):
    return fields(Histogram.read(io.BytesIO(content), *arguments, **options), "tau counts")


def histograms():
    data = Histogram(tau=[-0.5, 0, 0.5], counts=[98, 12, 103], notes=["Typed in."])
    two_curves = b"Time (ns)\tA\tB\n0\t5\t50\n1\t7\t70\n2\t6\t60\n"
    from_file = Histogram.read(path=MEASURED)
    return {
        "made": fields(data, "tau counts notes"),
        "equal": [copied(data) == data, Histogram.read(str(MEASURED)) == from_file],
        "file": [len(from_file.tau), from_file.tau[[0, -1]], from_file.counts.sum()],
        "commas": read(b"Delay (ps);Counts\r\n-62,5;98\r\n0;12\r\n62,5;103\r\n"),
        "UTF-16": read("τ (µs),counts\n0,4\n0.5,2\n1,5\n".encode("utf-16")),
        "unit": read(b"0 5\n2 7\n4 6\n", time_unit="ps"),
        "counts alone": read(b"5\n7\n6\n", bin_width=0.25),
        "curves": [read(two_curves, curve=curve) for curve in (2, "sum")],
        "decimal": read(b"1,000;5\n1,250;7\n1,500;6\n", "ns", decimal=","),
        "refusals": [
            refusal(lambda: Histogram([0, 1, 3], [1, 1, 1])),
            refusal(lambda: Histogram([0, 1, 2], [1, -1, 1])),
            refusal(lambda: read(b"5\n7\n6\n")),
            refusal(lambda: Histogram.read(MEASURED.with_name("absent.txt")), OSError),
        ],
    }


def evaluated_fit():
    """Nothing varies, so nothing depends on a search."""
    data = Histogram([-1, 0, 1, 2], [140, 178, 136, 99])
    known = {"plateau": 100, "zero": 0.1, "signal": 0.9, "jitter": 0.3, "unit": 0.25}
    found = fit(data=data, model=ThermalLamp(flicker=0.25), fixed=known)
    filtered = fit(data, ATOM, sensors=[ONE, TWO], window=(-1.2, 1.2), fixed=known)
    return {
        "types": [isinstance(found, Fit), found.model == ThermalLamp(flicker=0.25)],
        "fit": fields(found, "curve residuals deviance degrees_of_freedom"),
        "values": [dict(copied(found).values), dict(found.errors)],
        "filtered": [filtered.curve, np.isnan(filtered.residuals)],
        "refusals": [
            refusal(lambda: fit(data, PULSED)),
            refusal(lambda: fit(data, ATOM, vary=["colour"])),
        ],
    }


def searched_fit():
    start = ShelvingEmitter(pump=0.5, shelving=0.1, deshelving=0.05)
    vary, known = ["shelving", "deshelving"], {"jitter": 0.3, "unit": 5}
    found = fit(Histogram.read(MEASURED), start, vary=vary, window=(5, 395), fixed=known)
    return {
        "values": {
            **dict(found.values),
            **fields(found, "deviance degrees_of_freedom"),
            "model": found.model.values(),
            "curve": found.curve[::40],
        },
        "errors": dict(found.errors),
    }


def page_state():
    state = dashboard.app("model=TwoLevelAtom&filter2.at=3", models=[CoupledDots]).state

    def sensors():
        return [fields(one, "frequency linewidth channel") for one in state.sensors]

    found = {"start": [isinstance(state, param.Parameterized), state.model.values(), sensors()]}
    seen = []
    state.param.watch(lambda event: seen.append(event.new), "model")
    state.model = TwoLevelAtom(drive=10)
    found["model set"] = [seen == [TwoLevelAtom(drive=10)], sensors(), sorted(state.link.split("&"))]
    found["g2"] = steady(state.model).correlation(*state.sensors)
    state.param.update(model=CoupledDots(hopping=2))
    found["own model"] = [state.model == CoupledDots(hopping=2), sorted(state.link.split("&"))]
    state.link = "http://localhost:5006/?model=Cascade&pump=2&filter.photons=3"
    found["link set"] = [state.model == Cascade(pump=2), sensors()]
    found["refusals"] = [
        refusal(lambda: setattr(state, "model", TwoLevelAtom(drive=99))),
        refusal(lambda: setattr(state, "link", "gee=3")),
        refusal(lambda: setattr(state, "sensors", ()), TypeError),
        state.model == Cascade(pump=2),
    ]
    return found


def results():
    parts = after_clicks, scanned_delays, models, pictures, histograms, page_state
    with warnings.catch_warnings(action="ignore", category=TruncationWarning):
        return {part.__name__: part() for part in parts}


def fits():
    return {"evaluated": evaluated_fit(), **searched_fit()}
