"""The parts of a frame for a pulsed model. They give the same records as the steady ones."""

import math
import warnings
from dataclasses import dataclass, replace

import numpy as np

from corrcore import Sensor, TruncationWarning
from corrcore.models import PulsedModel
from dashboard.arrays import Array
from dashboard.frame.bench import Absent, Bench
from dashboard.frame.clicks import SEED, Histogram, Train, by_counter, radiative_rate, why_no_clicks
from dashboard.frame.map import Map
from dashboard.frame.readout import Readout, without_numbers
from dashboard.frame.spectrum import Spectrum, distinct_filters
from dashboard.frame.trace import Traces

PIXELS, COARSE_PIXELS = 64, 20
SHOTS = 80  # in one recording

_BINS = 121


@dataclass(frozen=True)
class Flux:
    time: Array
    counted: Array  # by counter 1
    unfiltered: Array
    pulse: Array  # the size of the envelopes, at most 1


def flux(bench: Bench) -> Flux:
    model, pulses = _model(bench), _model(bench).pulses()
    start = min([-model.period / 6, *(pulse.start for pulse in pulses)])
    stop = max([model.period / 2, *(pulse.stop for pulse in pulses)])
    during = (np.linspace(pulse.start, pulse.stop, 161) for pulse in pulses)
    edges = [
        np.nextafter(x, way * math.inf) for p in pulses for x, way in ((p.start, -1), (p.stop, 1))
    ]
    time = np.unique(np.concatenate([np.linspace(start, stop, 240), *during, edges]))
    size = np.zeros(len(time))
    for pulse in pulses:
        inside = (pulse.start <= time) & (time <= pulse.stop)
        size[inside] += [abs(pulse.envelope(moment)) for moment in time[inside].tolist()]
    counter, plain = bench.filter(1).sensor, Sensor(0, math.inf, bench.channel(1))
    counted = bench.shot.flux(counter, times=time) * photon_rate(bench, 1)
    whole = counted if bench.is_out else bench.shot.flux(plain, times=time) * photon_rate(bench, 1)
    return Flux(time, np.asarray(counted), np.asarray(whole), size / (size.max() or 1))


def spectrum(bench: Bench) -> Spectrum:
    """No feature is narrower than the filter, so an even grid will do."""
    (low, high), shown = bench.snapshot.range("spectrum"), distinct_filters(bench)
    frequency = np.linspace(low, high, spectrum_points(bench))
    curves = {n: np.asarray(bench.shot.spectrum(bench.scan(n, frequency))) for n in shown}
    return Spectrum(frequency, curves, ())


def spectrum_points(bench: Bench) -> int:
    low, high = bench.snapshot.range("spectrum")
    return int(np.clip(4 * (high - low) / min(bench.width(1), bench.width(2)), 160, 2000)) | 1


def correlation_map(bench: Bench, pixels: int = PIXELS) -> Map:
    ranges = (bench.snapshot.range(name) for name in ("map.x", "map.y"))
    x, y = (low + (high - low) / pixels * np.arange(0.5, pixels) for low, high in ranges)
    values = bench.shot.correlation(bench.scan(1, x), bench.scan(2, y))
    low, high = np.quantile(values, [0.001, 0.999])
    return Map(x, y, np.asarray(values, np.float32), (float(low), float(high)))


def traces(bench: Bench, points: int = 40) -> Traces:
    """The comb, over the mean height of its outer peaks."""
    period, (start, stop) = _model(bench).period, bench.snapshot.range("trace")
    if stop - start > 200 * period:
        raise ValueError(f"the delays must span at most 200 periods, but span {stop - start:g}")
    flank = period / 2 * np.sinh(np.linspace(0, 5, points + 1)) / np.sinh(5)
    peaks = period * np.arange(round(start / period), round(stop / period) + 1)
    tau = (peaks[:, None] + np.r_[-flank[:0:-1], flank[:-1]]).ravel()
    even = np.linspace(start, stop, 200 if stop - start < period else 2)
    tau = np.union1d(tau[(start < tau) & (tau < stop)], even)
    sensors = (one.sensor for one in bench.filters)
    with warnings.catch_warnings(action="ignore", category=TruncationWarning):  # it is shown below
        total = period * bench.shot.delayed(*sensors, tau=tau, period=period).total
    memory = (text for text in bench.shot.cautions(period) if text not in bench.cautions())
    return Traces(tau, {"total": total}, " ".join(memory))


def readout(bench: Bench) -> Readout:
    if bench.is_dark:
        return replace(without_numbers(bench), photons=0.0)
    shot, (first, second) = bench.shot, (one.sensor for one in bench.filters)
    count, pairs = float(shot.photons(first)), float(shot.correlation(first, second))
    return replace(
        without_numbers(bench),
        correlation=pairs if pairs > 1e-9 else 0.0,
        light=count / bench.light(1),
        photons=count * photon_rate(bench, 1),
        indistinguishability=shot.indistinguishability(first),
    )


def histogram(bench: Bench) -> Histogram:
    comb, edges = traces(bench, 160), np.linspace(*bench.snapshot.range("trace"), _BINS + 1)
    tau = np.union1d(comb.tau, edges)
    values = np.interp(tau, comb.tau, comb.curves["total"])
    areas = np.interp(
        edges, tau, np.r_[0, np.cumsum(np.diff(tau) * (values[1:] + values[:-1]) / 2)]
    )
    first, second = (
        float(bench.shot.photons(one.sensor)) * photon_rate(bench, n) / _model(bench).period
        for n, one in enumerate(bench.filters, start=1)
    )
    is_assumed = any(radiative_rate(bench.model, one.channel) is None for one in bench.filters)
    return Histogram(edges, np.diff(areas) / np.diff(edges), (first, second), is_assumed)


def clicks(bench: Bench) -> Train | Absent:
    if absent := why_no_clicks(bench):
        return absent
    channels, period = dict.fromkeys(map(bench.channel, (1, 2))), _model(bench).period
    times = bench.shot.clicks(*channels, shots=SHOTS, period=period, seed=SEED)
    return Train(bench.model.title, by_counter(times), period / 2, math.nan)


def photon_rate(bench: Bench, n: int) -> float:
    """Takes ⟨a†a⟩ to photons. A channel that is no jump is taken to hold the root of its rate."""
    return radiative_rate(bench.model, bench.channel(n)) or 1.0


def _model(bench: Bench) -> PulsedModel:
    assert isinstance(bench.model, PulsedModel)
    return bench.model
