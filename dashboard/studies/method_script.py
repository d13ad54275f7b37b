"""The lines of Python that compute the comparison of the two methods."""

from collections.abc import Collection

from dashboard.cards.spectrum import GRID_POINTS
from dashboard.charts.script_lines import class_name, comment
from dashboard.compute.bench import Bench
from dashboard.compute.delays import sides
from dashboard.compute.sources import RTOL
from dashboard.state.options import spelled
from dashboard.state.snapshot import Snapshot
from dashboard.studies import method
from dashboard.studies.plan import StudyScript

_FUNCTIONS = (
    f'''def solve(epsilon, quantity, *sensors, **more):
    """A quantity at a coupling, of which 0 stands for the exact method. NaN is a refusal."""
    if epsilon:
        method = FiniteCoupling(emitter, epsilon, progress=False)
    else:
        method = Solver(emitter, rtol={method.FULL_PRECISION}, progress=False)
    try:
        result = getattr(method, quantity)(*sensors, **more)
    except ValueError as refusal:
        print(f"No {{quantity}} at epsilon = {{epsilon}}: {{refusal}}")
        return np.nan
    return result.total if quantity == "delayed" else result''',
    f'''def error(finite, exact):
    """The size of the difference between the methods, or NaN where it is only rounding."""
    difference = abs(np.subtract(finite, exact))
    return np.where(difference > {method.ROUNDING} * np.abs(exact), difference, np.nan)''',
    f'''def grid(sensor, include=()):
    """Frequencies that resolve every line behind a filter."""
    width, channel = sensor.linewidth, sensor.channel
    return solver.frequency_grid(*window, width, channel, points={GRID_POINTS}, include=include)''',
    '''def thinned(frequencies, count):
    """So many of a grid's points."""
    return frequencies[np.linspace(0, len(frequencies) - 1, count).astype(int)]''',
    '''def moved(frequency):
    """Filter 1 at another frequency, or at many."""
    return Sensor(frequency, filter1.linewidth, filter1.channel)''',
)

_SPECTRUM = f"""
omega = np.union1d(grid(filter1), grid(filter2))
spectrum = solver.spectrum(moved(omega))
few_omega = thinned(omega, {method.SPECTRUM_POINTS})
finite_spectrum = [solve(couplings[-1], "spectrum", moved(at)) for at in few_omega]"""

_CONVERGENCE = f"""
ladder, convergence = scale * np.geomspace{method.LADDER}, []
for quantity in ("spectrum", filter1), ("correlation", filter1, filter2):
    exact = solve(0, *quantity)
    convergence.append(error([solve(epsilon, *quantity) for epsilon in ladder], exact) / exact)"""

_CUT = f"""
omega1 = grid(filter1, include=[filter2.frequency])
cut = solver.correlation(moved(omega1), filter2)
few_omega1 = thinned(omega1, {method.CUT_POINTS})
exact_cut, *finite_cuts = (
    [solve(epsilon, "correlation", moved(at), filter2) for at in few_omega1]
    for epsilon in (0, *couplings)
)"""


def script(snapshot: Snapshot, charts: Collection[str]) -> StudyScript:
    """Return the script for the charts of these names, of the comparison at a state."""
    bench = Bench(method.compared_state(snapshot))
    lines = _set_up_lines(bench)
    for names, source in (
        (["method-spectrum"], _SPECTRUM),
        (["method-convergence"], _CONVERGENCE),
        (["method-cut", "method-error"], _CUT),
        (["method-trace"], _trace_source(bench.snapshot)),
    ):
        if any(name in charts for name in names):
            lines += source.splitlines()
    cuts = [f"finite_cuts[{n}]" for n in range(len(method.SHARES))]
    curves = {
        "method-spectrum": ["omega, spectrum", "few_omega, finite_spectrum"],
        "method-convergence": ["ladder, convergence[0]", "ladder, convergence[1]"],
        "method-cut": ["omega1, cut", *(f"few_omega1, {cut}" for cut in cuts)],
        "method-error": [f"few_omega1, error({cut}, exact_cut)" for cut in cuts],
        "method-trace": ["tau, trace", "few_tau, finite_trace"],
    }
    return StudyScript(_FUNCTIONS, lines, curves, {})


def _set_up_lines(bench: Bench) -> list[str]:
    """Return the lines that make a bench's emitter, solver and filters, and the couplings."""
    snapshot = bench.snapshot
    values = ", ".join(f"{key}={value!r}" for key, value in snapshot.only("model").overrides)
    lines = [
        f"emitter = {class_name(snapshot.model_class)}({values}).emitter()",
        f"solver = Solver(emitter, rtol={RTOL})",
    ]
    for n, one in enumerate(bench.filters, start=1):
        sensor = f"Sensor({spelled(one.frequency)}, {spelled(one.width)}, {one.channel!r})"
        place = f"  {comment(f'on {one.follows}')}" if one.follows else ""
        lines.append(f"filter{n} = {sensor}{place}")
    return [
        *lines,
        f"window = {', '.join(map(spelled, snapshot.range('spectrum')))}",
        "scale = FiniteCoupling(emitter).coupling_scale(min(filter1.linewidth, filter2.linewidth))",
        f"couplings = [{', '.join(map(spelled, map(float, method.couplings(bench))))}]"
        f"  # about {method.SHARES} times that scale",
    ]


def _trace_source(snapshot: Snapshot) -> str:
    """Return the lines that compute g²(τ) both ways, over a state's window of delays."""
    start, stop = snapshot.range("trace")
    grids = [
        f"    {'-' * (sign < 0)}solver.delay_grid({', '.join(('filter1', 'filter2')[::sign])}, "
        f"start={spelled(near)}, stop={spelled(far)}, points={points}),"
        for sign, near, far, points in sides(start, stop)
    ]
    lines = [
        "",
        "tau = np.unique(np.concatenate([",
        *grids,
        "]))",
        "trace = solver.delayed(filter1, filter2, tau=tau).total",
        f"few_tau = np.linspace({spelled(start)}, {spelled(stop)}, {method.TRACE_POINTS})",
        'finite_trace = solve(couplings[-1], "delayed", filter1, filter2, tau=few_tau)',
    ]
    return "\n".join(lines)
