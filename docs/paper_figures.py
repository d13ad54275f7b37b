"""Redraw Figs. 2 to 5 of the paper from the library: python docs/paper_figures.py FOLDER"""

import argparse
import warnings
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from corrcore import CouplingWarning, FiniteCoupling, Sensor, Solver
from corrcore.models import VibronicDimer

EMITTER, WIDTH = VibronicDimer().emitter(), VibronicDimer.detection.linewidth.default
SOLVER, WINDOW = Solver(EMITTER), VibronicDimer.detection.window
R3, R4 = Sensor(17455, WIDTH), Sensor(18515, WIDTH)  # as the paper quotes them

COUPLINGS = {1e-1: ("#c96a00", "^"), 1e-2: ("#008c9e", "s"), 1e-3: ("#d0428f", "o")}
FREQUENCY, PAIR = "ω₁ (cm⁻¹)", "g²(R4, R3"


def spectrum(points: int) -> Figure:
    figure = Figure((7, 3), layout="constrained")
    axes = figure.add_subplot(xlabel=FREQUENCY, ylabel="S (per cm⁻¹)", yscale="log", xlim=WINDOW)
    scan = Sensor(SOLVER.frequency_grid(*WINDOW, WIDTH), WIDTH)
    axes.plot(scan.frequency, SOLVER.spectrum(scan), "k", label="ε → 0")
    for n, (epsilon, (colour, marker)) in enumerate(COUPLINGS.items()):
        some = thinned(scan, points, n)
        values = FiniteCoupling(EMITTER, epsilon).spectrum(some)
        axes.plot(some.frequency, values, marker, color=colour, label=f"ε = {epsilon:g} cm⁻¹")
    for name, sensor in ("R3", R3), ("R4", R4):
        axes.axvline(float(sensor.frequency), color="0.6", lw=0.6, zorder=0)
        axes.annotate(
            f" {name}", (float(sensor.frequency), 0.04), xycoords=("data", "axes fraction")
        )
    axes.legend(loc="upper left")
    return figure


def convergence(points: int) -> Figure:
    figure, couplings = Figure((7, 2.6), layout="constrained"), np.geomspace(1e-4, 1, points // 2)
    left, right = figure.subplots(1, 2, subplot_kw={"xscale": "log", "xlabel": "ε (cm⁻¹)"})
    methods = [FiniteCoupling(EMITTER, epsilon) for epsilon in couplings]
    left.plot(couplings, [method.spectrum(R3) for method in methods], "ko", label="finite ε")
    left.axhline(SOLVER.spectrum(R3), color="k", label="ε → 0")
    left.set(title="(a)", ylabel="S(R3) (per cm⁻¹)", yscale="log")
    left.legend(loc="lower left")
    right.plot(couplings, [method.correlation(R4, R3) for method in methods], "ko")
    right.axhline(SOLVER.correlation(R4, R3), color="k")
    right.set(title="(b)", ylabel=f"{PAIR}, 0)")
    return figure


def cut(points: int) -> Figure:
    figure = Figure((7, 4.6), layout="constrained")
    upper, lower = figure.subplots(2, sharex=True, subplot_kw={"yscale": "log", "xlim": WINDOW})
    scan = Sensor(SOLVER.frequency_grid(*WINDOW, WIDTH, include=R3.frequency), WIDTH)
    upper.plot(scan.frequency, SOLVER.correlation(scan, R3), "k", label="ε → 0")
    for n, (epsilon, (colour, marker)) in enumerate(COUPLINGS.items()):
        some = thinned(scan, points, n)
        values = FiniteCoupling(EMITTER, epsilon).correlation(some, R3)
        upper.plot(some.frequency, values, marker, color=colour, label=f"ε = {epsilon:g} cm⁻¹")
        lower.plot(some.frequency, abs(values - SOLVER.correlation(some, R3)), marker, color=colour)
    upper.set(title="(a)", ylabel="g²(ω₁, R3, 0)")
    lower.set(title="(b)", ylabel="|Δg²|", xlabel=FREQUENCY)
    figure.legend(loc="outside upper center", ncols=4)
    return figure


def traces(points: int) -> Figure:
    figure = Figure((7, 4.8), layout="constrained")
    (parts, detail), (short, long) = figure.subplots(2, 2, subplot_kw={"xlabel": "τ (ps)"})
    trace = SOLVER.delayed(R4, R3, tau=SOLVER.delay_grid(R4, R3, start=-20, stop=20))
    parts.plot(trace.tau, trace.total, "k", label="g²")
    for name, (colour, _) in zip(("i0", "i2", "i1"), COUPLINGS.values(), strict=True):
        parts.plot(trace.tau, getattr(trace, name), color=colour, label=name.upper())
    parts.set(title="(a) The three parts", ylabel=f"{PAIR}, τ)")
    parts.legend(ncols=4, columnspacing=0.8, handlelength=1.2)
    detail.axhline(0, color="0.6", lw=0.6)
    detail.plot(trace.tau, trace.i1, color=COUPLINGS[1e-3][0])
    detail.set(title="(a) I1 at short delays", ylabel="I1", xlim=(-6, 6))
    for axes, reach in (short, 20), (long, 600):
        tau = SOLVER.delay_grid(R4, R3, start=-reach, stop=reach)
        axes.plot(tau, SOLVER.delayed(R4, R3, tau=tau).total, "k", label="ε → 0")
        axes.set(title=f"(b) Both methods, to {reach} ps", ylabel=f"{PAIR}, τ)")
    if points:
        tau = np.r_[np.linspace(-20, 20, points // 2), np.linspace(-600, 600, points // 2)]
        found = FiniteCoupling(EMITTER, 1e-3).delayed(R4, R3, tau=tau).total.reshape(2, -1)
        for axes, x, y in zip((short, long), tau.reshape(2, -1), found, strict=True):
            axes.plot(x, y, "o", color=COUPLINGS[1e-3][0], label="ε = 0.001 cm⁻¹")
    short.legend()
    return figure


def thinned(scan: Sensor, points: int, offset: int) -> Sensor:
    """Some of a grid's points, which still crowd around the lines. Each offset takes others."""
    places = np.linspace(0, np.size(scan.frequency) - 1, 3 * points).astype(int)
    return Sensor(np.asarray(scan.frequency)[places[offset::3]], WIDTH)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--points", type=int, default=34, help="at each finite coupling")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    warnings.simplefilter("ignore", CouplingWarning)  # too large an ε is the point here
    mpl.rc("font", size=9)
    mpl.rc("lines", linewidth=1, markersize=4, markeredgewidth=0.8)
    mpl.rc("markers", fillstyle="none")
    mpl.rc("legend", frameon=False)
    mpl.rc("axes", titlesize=9, titlelocation="left")
    for number, draw in enumerate((spectrum, convergence, cut, traces), start=2):
        draw(options.points).savefig(path := options.folder / f"paper-{number}.png", dpi=200)
        print(path)


if __name__ == "__main__":
    main()
