"""The solvers' public calls, with random sensors and times."""

import math
from dataclasses import dataclass, replace

import numpy as np

from corrcore import Sensor
from tests.corrcore.emitters import tuned
from tests.corrcore.invariants.draws import count, decades, pick, signed
from tests.corrcore.invariants.families import listed

# A call that is listed twice is drawn twice as often.
STEADY_CALLS = ("spectrum", "flux", "coherence", "delayed", "at_times", "correlation at a delay")
STEADY_CALLS += ("correlation",) * 4
PULSED_CALLS = ("photons", "spectrum", "flux", "delayed", "indistinguishability")
PULSED_CALLS += ("correlation",) * 3
CORRELATIONS = "correlation", "correlation at a delay", "delayed", "at_times"
FORMS = [(shape, n) for shape in ("etalon", "flat") for n in (2, 2, 3, 4)] + [("notch", 1)]
ORDERS = [2] * 12 + [3] * 6 + [4] * 3 + [5, 5, 6, 6]


@dataclass(frozen=True, eq=False)
class Question:
    """One call. `times` stands for its `delay`, its `tau` or its `times`."""

    call: str
    is_pulsed: bool
    sensors: tuple
    times: np.ndarray | None = None

    def ask(self, solver):
        call, sensors, times = self.call, self.sensors, self.times
        if call == "correlation at a delay":
            return np.asarray(solver.correlation(*sensors, delay=float(times)))
        if call == "delayed":
            return np.asarray(solver.delayed(*sensors, tau=times).total)
        if call == "coherence":
            return np.asarray(solver.coherence(*sensors, tau=times))
        if times is None:
            return np.asarray(getattr(solver, call)(*sensors))
        return np.asarray(getattr(solver, call)(*sensors, times=times))

    def __str__(self):
        arguments = [_described(sensor) for sensor in self.sensors]
        if self.times is not None:
            arguments.append(f"t={_shortened(self.times)}")
        return f"{self.call}({', '.join(arguments)})"


def is_plain(sensor):
    return sensor.linewidth == math.inf


def random_question(rng, ranges, system, calls=None):
    """Draw a call that is cheap on this emitter, with one frequency for each sensor."""
    calls = calls or (PULSED_CALLS if system.is_pulsed else STEADY_CALLS)
    call = pick(rng, calls)
    order = min(pick(rng, ORDERS), ranges.order) if call in CORRELATIONS else 1
    if system.is_pulsed and call == "delayed":
        order = 2
    plain_share = 0 if call == "spectrum" else pick(rng, [0, 0, 0.5, 1])
    sensors = [random_sensor(rng, ranges, system, rng.random() < plain_share) for _ in range(order)]
    question = Question(call, system.is_pulsed, tuple(sensors))
    # Now and then there is room for six filters: on nine states, or on two under pulses.
    is_costly = call == "correlation" and order > 4 and rng.random() < 0.25
    most = 4**6 * ((2 if system.is_pulsed else 9) ** 2 + 30) if is_costly else None
    question = affordable(question, system.states, most)
    return replace(question, times=random_times(rng, system, question))


def random_sensor(rng, ranges, system, is_plain):
    """Draw a filter on the laser, on a transition, or anywhere."""
    channel = pick(rng, list(system.channels))
    if is_plain:
        return Sensor(0, math.inf, channel)
    energies = np.linalg.eigvalsh(system.hamiltonian)
    step = rng.integers(min(3, system.states - 1))
    line = np.round(pick(rng, [-1, 1]) * (energies[step + 1] - energies[step]), 6)
    diagonal = system.hamiltonian[1, 1].real
    frequency = pick(rng, [0, line, diagonal, signed(rng, *ranges.energy)])
    ordinary = max(0.1, ranges.width[0]), min(10, ranges.width[1])
    return Sensor(frequency, decades(rng, *pick(rng, [ranges.width, ordinary])), channel)


def random_times(rng, system, question):
    """Draw times on the scales of the emitter's rates and of the filters' widths."""
    call, order = question.call, len(question.sensors)
    rates = [*system.rates, *(x.linewidth for x in question.sensors if not is_plain(x))]

    def delay():
        sign = pick(rng, [-1, 1]) if order <= 2 and call != "flux" else 1
        return sign * decades(rng, 0.01, 5) / pick(rng, rates)

    if system.is_pulsed and call in ("flux", "delayed"):
        # The error of such a curve is judged against its peak, so some times must be near that.
        scales = [1 / rate for rate in rates] + [x.stop - x.start for x in system.flashes[:1]]
        near = np.outer(scales, [0.1, 0.5, 1]).ravel()
        near = np.r_[near, -near] if call == "delayed" else near
        return np.r_[near, [delay() for _ in range(3)]]
    if call in ("delayed", "coherence"):
        return np.array([0, *(delay() for _ in range(count(rng, 1, 8)))])
    if call == "at_times":
        moments = [0, *(delay() for _ in range(order))]
        return np.array([pick(rng, moments) for _ in range(order)], float)
    if call == "correlation at a delay":
        return np.array(delay())
    return None


def cost(question, states):
    """Count the elements of the hierarchy at one point, and 30 more for handling each block."""
    return (states**2 + 30) * math.prod(map(_blocks, question.sensors))


def _blocks(sensor):
    return 2 if is_plain(sensor) else 9 if sensor.shape == "notch" else (sensor.stages + 1) ** 2


def perhaps_shaped(rng, question, states):
    """Give some filters another shape, in two of five questions, as far as that stays cheap."""
    [rng] = rng.spawn(1)  # which leaves the case's other draws as they are
    forms = FORMS[:-1] if question.call == "spectrum" else FORMS
    for n in rng.permutation(len(question.sensors)) if rng.random() < 0.4 else ():
        sensors, (shape, stages) = list(question.sensors), pick(rng, forms)
        if not is_plain(sensors[n]):
            sensors[n] = replace(sensors[n], shape=shape, stages=stages)
            shaped = replace(question, sensors=tuple(sensors))
            question = shaped if cost(shaped, states) <= budget(question) else question
    return question


def budget(question):
    """Give the cost up to which this call is cheap."""
    if question.is_pulsed:
        return 10_000 if question.call == "correlation" else 2_500
    return 30_000 if question.call == "correlation" else 10_000


def affordable(question, states, most=None):
    """Take filters away, from the first on, until the question is cheap or none is left."""
    sensors = list(question.sensors)
    for n, sensor in enumerate(question.sensors):
        if question.call == "spectrum" or cost(question, states) <= (most or budget(question)):
            break
        sensors[n] = Sensor(0, math.inf, sensor.channel)
        question = replace(question, sensors=tuple(sensors))
    return question


def scanned(rng, question, states, axes=1):
    """Scan up to `axes` of the filters, if the call allows it, over up to 400 points in all."""
    if question.call in ("delayed", "at_times", "coherence", "indistinguishability"):
        return question
    sensors = list(question.sensors)
    places = [n for n in rng.permutation(len(sensors)) if not is_plain(sensors[n])][:axes]
    points = np.clip(20 * budget(question) / cost(question, states), 2, 400)
    for n in places:
        sensor, most = sensors[n], round(points ** (1 / len(places)))
        reach = max(sensor.linewidth, 1) * decades(rng, 0.3, 10)
        length = pick(rng, [count(rng, 1, most), rng.integers(1, most + 1)])
        offsets = pick(rng, [np.linspace(-1, 1, length), rng.uniform(-1, 1, length)])
        sensors[n] = tuned(sensor, sensor.frequency + reach * offsets)
    return replace(question, sensors=tuple(sensors))


def perhaps_scanned(rng, question, states):
    return scanned(rng, question, states) if rng.random() < 0.25 else question


def _described(sensor):
    if is_plain(sensor):
        return f"plain {sensor.channel}"
    form = f", {sensor.shape} of {sensor.stages}" * (_blocks(sensor) > 4)
    return f"{sensor.channel}({_shortened(sensor.frequency)}, Γ={sensor.linewidth:.3g}{form})"


def _shortened(values):
    if np.ndim(values) == 0:
        return f"{values:.3g}"
    if len(values) <= 6:
        return listed(values)
    return f"[{len(values)} from {min(values):.3g} to {max(values):.3g}]"
