"""How many pairs a real measurement would count, and whether one night is enough for them."""

import numpy as np

from corrcore import Sensor
from dashboard.arrays import Array
from dashboard.compute.bench import Bench
from dashboard.compute.clicks import photon_rate
from dashboard.compute.delays import SECONDS
from dashboard.state.snapshot import Snapshot

NIGHT_HOURS = 10
ENOUGH_PAIRS = 400  # whose noise is 5%

_ASSUMED_UNIT = 1e-9  # seconds, for a unit of time that has no size


def unit_in_seconds(snapshot: Snapshot) -> float:
    """Return the length of a model's unit of time. One that has no size counts as 1 ns."""
    return SECONDS.get(snapshot.model_class.units.time, _ASSUMED_UNIT)


def chance_pairs(bench: Bench, first: Sensor, second: Sensor) -> Array:
    """Return the product of two ideal counters' photons, in a unit of time each or in one shot.

    The sensors stand for filters 1 and 2. Each one that is scanned adds an axis.
    """
    is_pulsed, radians = bench.snapshot.is_pulsed, bench.model.units.radians
    light = (bench.shot.photons(x) if is_pulsed else bench.solver.flux(x) for x in (first, second))
    scale = photon_rate(bench, 1) * photon_rate(bench, 2) * (1 if is_pulsed else radians**2)
    return np.asarray(scale * np.multiply.outer(*light))


def per_second(bench: Bench, pairs: Array | float) -> Array:
    """Return pairs in a unit of time, or in one shot, as pairs in a second."""
    units = bench.pulsed_model.period if bench.snapshot.is_pulsed else 1
    return np.asarray(pairs / (units * unit_in_seconds(bench.snapshot)))


def pairs_at_one_delay(bench: Bench, chance: Array, correlation: Array | float) -> Array:
    """Return the pairs in a second from which a `correlation` at one delay is measured.

    They are those within the time for which the narrower filter holds a photon, and at most those
    of the short window. Below 1 chance sets the noise, so it is the `chance` pairs that count.
    """
    span = 1.0
    if not bench.snapshot.is_pulsed:
        held = bench.model.units.lifetime(min(bench.width(1), bench.width(2)))
        span = min(np.inf if bench.is_out else held, 2 * bench.model.detection.delays[0])
    return per_second(bench, chance * np.maximum(correlation, 1) * span)


def in_a_night(rate: Array | float, snapshot: Snapshot) -> Array:
    """Return the pairs that counters of a state's efficiency get, of this `rate` at ideal ones."""
    return np.asarray(rate * snapshot["view.efficiency"] ** 2 * NIGHT_HOURS * 3600)


def is_beyond_a_night(rate: Array | float, snapshot: Snapshot) -> Array:
    """Return where a `rate` at ideal counters gives too few pairs in a night. NaN never does."""
    return np.asarray(in_a_night(rate, snapshot) < ENOUGH_PAIRS)
