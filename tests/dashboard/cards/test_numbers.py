"""Every number of a frame, against corrcore called directly."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from corrcore import Sensor, Solver
from dashboard.cards.traces import LIMITS, PARTS
from dashboard.compute.delays import GRID_POINTS
from tests.dashboard.state.queries import frame

# Each model with unequal filters, so that a swap of the two would show.
UNEQUAL = [
    "max_phonons=4&filter2.width=4&filter2.channel=X2&filter3.width=9",
    "model=TwoLevelAtom&detuning=5&filter1.width=3&filter3.at=4",
    "model=JaynesCummings&filter2.channel=atom&filter2.width=0.3",
    "model=Cascade&filter2.width=1&filter3.at=9",
    "model=KerrCavity&filter2.width=3",
]
STATES = [f"{query}&filter.photons={photons}" for query in UNEQUAL for photons in (2, 3)]
every_state = pytest.mark.parametrize("query", STATES)


class Direct:
    """The frame's solver and sensors. Only the frequencies of followed lines come from it."""

    def __init__(self, query):
        self.frame = frame(query)
        state = self.frame.snapshot
        self.solver = Solver(state.model.emitter())
        self.first, self.second, *self.third = (
            Sensor(
                one.frequency if one.follows else state[f"filter{n}.at"],
                state[f"filter{n}.width"] or state["filter.width"],
                state[f"filter{n}.channel"],
            )
            for n, one in enumerate(self.frame.readout.filters, start=1)
        )
        assert len(self.third) == state["filter.photons"] - 2

    def trace(self, tau, **options):
        """With three photons, filter 3 clicks with the earlier one."""
        ends = (self.first, self.second) if tau >= 0 else (self.second, self.first)
        return self.solver.delayed(ends[0], *self.third, ends[1], tau=abs(tau), **options)


def moved(sensor, frequency):
    return Sensor(frequency, sensor.linewidth, sensor.channel)


@every_state
def test_spectrum_and_cut(query):
    direct = Direct(query)
    solver, spectrum, cut = direct.solver, direct.frame.spectrum, direct.frame.cut
    sensors = [direct.first, direct.second, *direct.third]
    assert len(spectrum.curves) == len({(s.linewidth, s.channel) for s in sensors})
    for n, curve in spectrum.curves.items():
        assert_allclose(curve, solver.spectrum(moved(sensors[n - 1], spectrum.frequency)), 1e-5)
    expected = solver.correlation(moved(direct.first, cut.frequency[::5]), *sensors[1:])
    assert_allclose(cut.values[::5], expected, 1e-4)
    for grid in (spectrum.frequency, cut.frequency):
        assert (grid[0], grid[-1]) == direct.frame.snapshot.range("spectrum")
        assert (np.diff(grid) > 0).all()


@every_state
@pytest.mark.parametrize("delay", [0, 0.7, -0.7])
def test_map(query, delay):
    direct = Direct(query + f"&map.show=delayed&map.delay={delay}" * bool(delay))
    data = direct.frame.map
    assert data.values.shape == (192, 192)
    for i, j in [(3, 150), (133, 93), (100, 100)]:
        sensors = moved(direct.first, data.x[i]), moved(direct.second, data.y[j]), *direct.third
        times = [0, delay, min(0, delay)][: len(sensors)]
        assert data.values[i, j] == approx(direct.solver.at_times(*sensors, times=times), 1e-4)


@pytest.mark.parametrize("query", [*UNEQUAL, "model=TwoLevelAtom&filter.photons=3"])
def test_map_of_the_cauchy_schwarz_ratio(query):
    direct = Direct(f"{query}&map.show=ratio")
    data, g = direct.frame.map, direct.solver.correlation
    for i, j in [(3, 150), (133, 93)]:
        x, y = moved(direct.first, data.x[i]), moved(direct.second, data.y[j])
        assert data.values[i, j] == approx(g(x, y) ** 2 / g(x, x) / g(y, y), 1e-4)


@pytest.mark.parametrize(
    "query",
    [
        *STATES,
        "trace.window=long",
        "trace.jitter=2",
        "model=Cascade&trace.from=0",
        "model=Cascade&trace.to=0",
        "model=Cascade&trace.from=1&trace.to=2&trace.jitter=0.5",
        "model=Cascade&trace.from=-3&trace.to=-1&filter.photons=3&trace.jitter=0.5",
        "model=Cascade&trace.from=-0.0001",
    ],
)
def test_traces(query):
    direct = Direct(query)
    data, state = direct.frame.traces, direct.frame.snapshot
    jitter = 0 if direct.third else state["trace.jitter"]
    assert (data.tau[0], data.tau[-1]) == approx(state.range("trace"))
    assert (np.diff(data.tau) > 0).all()
    for i in np.linspace(0, len(data.tau) - 1, 8).astype(int):
        expected = direct.trace(data.tau[i], jitter=jitter)
        found = [data.curves[part][i] for part in PARTS]
        wanted = [float(getattr(expected, part)) for part in PARTS]
        assert found == approx(wanted, abs=1e-4 * expected.total)


@pytest.mark.parametrize("query", UNEQUAL)
def test_limits_of_the_traces(query):
    direct = Direct(f"{query}&trace.limits=true")
    data = direct.frame.traces
    expected = direct.solver.asymptotes(direct.first, direct.second, tau=data.tau)
    for name in LIMITS:
        assert_allclose(data.curves[name], getattr(expected, name), 1e-6, 1e-12)


@every_state
def test_readout(query):
    direct = Direct(query)
    readout, g, a, b = direct.frame.readout, direct.solver.correlation, direct.first, direct.second
    assert readout.correlation == approx(g(a, b, *direct.third), 1e-4)
    assert readout.cauchy_schwarz == approx(g(a, b) ** 2 / g(a, a) / g(b, b), 1e-4)


@pytest.mark.parametrize(
    "query",
    [
        *STATES,
        "filter.width=1000",
        "model=Cascade&filter.width=300&upper_decay=30&lower_decay=30&pump=0.01",
    ],
)
def test_the_asymmetry_is_right_to_the_digits_shown(query):
    direct = Direct(query)
    tau = (np.arange(5000) + 0.5) / 5000 * direct.frame.snapshot.model.detection.delays[0]
    order = direct.first, *direct.third, direct.second
    ahead, behind = (direct.solver.delayed(*x, tau=tau).total.sum() for x in (order, order[::-1]))
    assert direct.frame.readout.asymmetry == approx((ahead - behind) / (ahead + behind), abs=5e-4)


@pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")
@pytest.mark.parametrize(
    ("query", "stop"),
    [
        ("filter.width=1000&dephasing=0.05&relaxation=0.05&pump=1", 120),
        ("model=JaynesCummings&filter.width=20&g=2&cavity_decay=0.01&decay=0.001", 1200),
    ],
)
def test_a_thinned_trace_keeps_the_envelope_of_fast_beats(query, stop):
    direct = Direct(f"{query}&trace.from=0&trace.to={stop}")
    data, sensors = direct.frame.traces, (direct.first, direct.second)
    resolved = direct.solver.delay_grid(*sensors, start=0, stop=stop, points=GRID_POINTS)
    exact = direct.solver.delayed(*sensors, tau=resolved)
    assert len(data.tau) < 0.8 * len(resolved)

    def envelope(tau, values):
        starts = np.searchsorted(tau, np.linspace(0, stop, 300, endpoint=False))
        return np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)

    for part in PARTS:
        drawn = envelope(data.tau, data.curves[part])
        assert_allclose(drawn, envelope(resolved, getattr(exact, part)), 0, 1e-5)


@pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")
def test_a_small_truncation_is_a_caution():
    assert frame().readout.cautions == ()
    (caution,) = frame("model=JaynesCummings&pump=1&max_photons=2").readout.cautions
    assert caution.startswith("max_photons")
