"""The lines of Python that compute a sweep's charts, along a line or over a plane."""

from collections.abc import Collection

from corrcore.models import VibronicDimer
from dashboard.cards.readout import ASYMMETRY_POINTS
from dashboard.charts.script_lines import class_name, comment
from dashboard.compute.bench import place_of
from dashboard.compute.counting import unit_in_seconds
from dashboard.compute.sources import MOST_LINES, RTOL
from dashboard.state.needs import STEADY_LIGHT
from dashboard.state.optics import channel_of, partner_of, shape_of
from dashboard.state.options import spelled
from dashboard.state.schema import FILTERS, SWEPT
from dashboard.state.snapshot import Snapshot
from dashboard.studies.axes import swept_keys, swept_values
from dashboard.studies.plan import StudyScript
from dashboard.studies.sweep import ROWS, drawn_numbers

_AT_FUNCTION = '''def at(quantity, *values, gap=np.nan):
    """A quantity at one place of the sweep, or a gap where it has no value."""
    try:
        return quantity(*set_up(*values))
    except (ValueError, ZeroDivisionError) as error:
        print(f"No {quantity.__name__} at {values}: {error}")
        return gap'''

_SCANNING = 'shape = filters[0].shape.replace("notch", "etalon")  # a notch has no spectrum'

# The body of a function of (model, solver, filters) for each quantity, in steady light.
_STEADY = {
    "correlation": "return solver.correlation(*filters)",
    "asymmetry": f"""first, second, *third = filters
reach, pairs = model.detection.delays[0], []
for order in (first, *third, second), (second, *third, first):
    tau = solver.delay_grid(*order, start=0, stop=reach, points={ASYMMETRY_POINTS})
    pairs.append(np.trapezoid(solver.delayed(*order, tau=tau).total, tau))
return (pairs[0] - pairs[1]) / (pairs[0] + pairs[1])""",
    "cauchy_schwarz": """g, (first, second) = solver.correlation, filters[:2]
return np.divide(g(first, second) ** 2, g(first, first) * g(second, second))""",
    "light": "return solver.flux(filters[0]) / solver.flux(Sensor(0, np.inf, filters[0].channel))",
    "pairs": f"""reach, area = model.detection.delays[0], 0
for order in filters, filters[::-1]:
    tau = solver.delay_grid(*order, start=0, stop=reach, points={ASYMMETRY_POINTS})
    area += np.trapezoid(solver.delayed(*order, tau=tau).total, tau)
rates = [radiative_rate(model, x) * solver.flux(x) * model.units.radians for x in filters]
return np.prod(rates) * area / seconds""",
    "term_size": """terms = solver.terms(*filters)
tau = np.linspace(0, 3 * min(terms[0].time, terms[0].period), 61) if terms else []
return abs(terms[0].at(tau)).max() if terms else 0""",
    "term_time": "return next((term.time for term in solver.terms(*filters)), np.nan)",
    "coherence": """states = model.eigenstates()
terms = *solver.terms(*filters, states), *solver.terms(*filters[::-1], states)
beating = [x for x in terms if x.kind == "coherence" and len(set(x.levels)) == 2]
return max((abs(x.amplitude) for x in beating if x.frequency > x.rate), default=0)""",
    "spectrum": f"""# A pixel that holds a line shows that line's peak, and the strongest line wins.
frequencies, channel = omega.copy(), filters[0].channel
lines = [line for line in solver.lines(channel) if low <= line.frequency < high]
for line in reversed(lines[:{MOST_LINES}]):
    frequencies[min(int((line.frequency - low) / step), len(omega) - 1)] = line.frequency
{_SCANNING}
return solver.spectrum(replace(filters[0], frequency=frequencies, shape=shape))""",
    "centres": "return [float(one.frequency) for one in filters]",
}
_PULSED = _STEADY | {
    "photons": """rate = model.emitter().radiative_rate(filters[0].channel) or 1
return rate * solver.photons(filters[0])""",
    "pairs": """photons = [radiative_rate(model, x) * solver.photons(x) for x in filters]
return np.prod(photons) * solver.correlation(*filters) / (model.period * seconds)""",
    "indistinguishability": "return solver.indistinguishability(filters[0])",
    "light": _STEADY["light"].replace("flux", "photons"),
    "spectrum": f"""{_SCANNING}
return solver.spectrum(replace(filters[0], frequency=omega, shape=shape))""",
}


def script(snapshot: Snapshot, charts: Collection[str]) -> StudyScript:
    """Return the script for the charts of these names, of the sweep that a state asks for."""
    if "sweep-plane" in charts:
        return _plane_script(snapshot)
    quantities = [name for name in drawn_numbers(snapshot) if f"sweep-{name}" in charts]
    lines = [_axis_line(snapshot, "sweep", "xs")]
    lines += [f"{name}_values = [at({name}, x) for x in xs]" for name in quantities]
    curves = {f"sweep-{name}": [f"xs, {name}_values"] for name in quantities}
    images = {}
    if "sweep-spectrum" in charts:
        count = snapshot["filter.photons"]
        quantities += "spectrum", "centres"
        lines += [
            f"low, high = {', '.join(map(spelled, snapshot.range('spectrum')))}",
            f"step = (high - low) / {ROWS}",
            f"omega = low + step * (np.arange({ROWS}) + 0.5)",
            "spectra = [at(spectrum, x, gap=np.nan * omega) for x in xs]",
            f"paths = np.transpose([at(centres, x, gap=[np.nan] * {count}) for x in xs])",
        ]
        curves["sweep-spectrum"] = [f"xs, paths[{n}]" for n in range(count)]
        images["sweep-spectrum"] = "xs, omega, spectra"
    return StudyScript(_functions(snapshot, quantities), lines, curves, images)


def _plane_script(snapshot: Snapshot) -> StudyScript:
    """Return the script for one number of the readout over a state's two swept parameters."""
    name = snapshot["view.readout"]
    lines = [_axis_line(snapshot, *axis) for axis in zip(SWEPT, ("xs", "ys"), strict=True)]
    lines.append(f"plane = [[at({name}, x, y) for y in ys] for x in xs]")
    return StudyScript(_functions(snapshot, [name]), lines, {}, {"sweep-plane": "xs, ys, plane"})


def _axis_line(snapshot: Snapshot, name: str, variable: str) -> str:
    """Return the line that gives a variable the values along one of the `SWEPT` axes."""
    option, values = snapshot.swept(name), swept_values(snapshot, name, snapshot["sweep.points"])
    if option.whole:
        source = f"range({values[0]:.0f}, {values[-1] + 1:.0f}, {values[1] - values[0]:.0f})"
    else:
        ends = ", ".join(map(spelled, snapshot.range(name)))
        source = f"np.{'geomspace' if option.log else 'linspace'}({ends}, {len(values)})"
    return f"{variable} = {source}  {comment(snapshot.label(snapshot[SWEPT[name]]))}"


def _functions(snapshot: Snapshot, quantities: list[str]) -> list[str]:
    """Return the functions that set up a place of a state's sweep, and give these quantities."""
    bodies = _STEADY if STEADY_LIGHT.is_met(snapshot) else _PULSED
    own = [
        _function(f"{name}(model, solver, filters)", bodies[name].splitlines())
        for name in quantities
    ]
    return [_set_up_function(snapshot), _AT_FUNCTION, *_for_pairs(snapshot, quantities), *own]


def _for_pairs(snapshot: Snapshot, quantities: list[str]) -> list[str]:
    """Return the definitions that the rate of pairs needs, if it is among the quantities."""
    if "pairs" not in quantities:
        return []
    body, rate = list[str](), "model.emitter().radiative_rate(sensor.channel) or 1"
    if any("_angle" in key for key in (*swept_keys(snapshot), *dict(snapshot.overrides))):
        body = [
            "factors = {sensor.channel: 1} if isinstance(sensor.channel, str) else sensor.channel",
            "names = [name for name, factor in factors.items() if abs(factor) > 1e-12]",
            "first, *others = map(model.emitter().radiative_rate, names)",
        ]
        rate = "first if first and all(x and np.isclose(x, first) for x in others) else 1"
    if issubclass(snapshot.model_class, VibronicDimer):
        body, rate = [], "model.decay  # which is spread over many jumps"
    return [
        f"seconds = {unit_in_seconds(snapshot):g}  # in the model's unit of time",
        _function("radiative_rate(model, sensor)", [*body, f"return {rate}"]),
    ]


def _set_up_function(snapshot: Snapshot) -> str:
    """Return the function from the swept values, x and perhaps y, to model, solver and filters."""
    model, variables = snapshot.model_class, dict(zip(swept_keys(snapshot), "xy", strict=False))
    values = {key: repr(value) for key, value in snapshot.only("model").overrides} | variables
    arguments = ", ".join(f"{key}={x}" for key, x in values.items() if key in model.parameters)
    solver = "Solver(model.emitter()"
    if not STEADY_LIGHT.is_met(snapshot):
        solver = "PulsedSolver(model.emitter(), model.pulses(), model.initial()"
    filters = [_sensor(snapshot, n, variables) for n in FILTERS[: snapshot["filter.photons"]]]
    follows = any(isinstance(place_of(snapshot, n), str) for n in FILTERS[: len(filters)])
    body = [
        '"""The model, its solver and the filters at one place of the sweep."""',
        f"model = {class_name(model)}({arguments})",
        f"solver = {solver}, rtol={RTOL}, progress=False)",
        *(["line = Diagram(model).transition  # a filter on a line follows it"] if follows else []),
        "return model, solver, [",
        *(f"    {one}," for one in filters),
        "]",
    ]
    return _function(f"set_up({', '.join(variables.values())})", body)


def _sensor(snapshot: Snapshot, n: int, variables: dict[str, str]) -> str:
    """Return the source of filter n, given the name of the variable for each swept key."""
    place, channel = place_of(snapshot, n), _channel(snapshot, n, variables)
    centre = f"line({place!r}, {channel}).frequency" if isinstance(place, str) else spelled(place)
    centre = variables.get(f"filter{n}.at", centre)
    width_key = "filter.width" if snapshot[f"filter{n}.width"] is None else f"filter{n}.width"
    width = variables.get(width_key) or spelled(snapshot[width_key])
    width = "np.inf" if snapshot["filter.out"] else width
    return f"Sensor({centre}, {width}, {channel}{shape_of(snapshot, n).source})"


def _channel(snapshot: Snapshot, n: int, variables: dict[str, str]) -> str:
    """Return the source of the light behind polariser n, whose angle or phase may be swept."""
    keys = f"filter{n}.channel_angle", f"filter{n}.channel_phase"
    if not variables.keys() & keys:
        return repr(channel_of(snapshot, n))
    angle, phase = (f"np.radians({variables.get(x) or spelled(snapshot[x])})" for x in keys)
    own, other = snapshot[f"filter{n}.channel"], partner_of(snapshot, n)
    return f"{{{own!r}: np.cos({angle}), {other!r}: np.sin({angle}) * np.exp(1j * {phase})}}"


def _function(signature: str, body: list[str]) -> str:
    """Return the source of a function with these lines."""
    return "\n    ".join([f"def {signature}:", *body])
