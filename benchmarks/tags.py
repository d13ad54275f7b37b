"""The histogram of all pairs among ten million time tags, beside compiled correlators."""

import importlib.util
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.solver import medians
from corrcore._types import Array
from corrcore.measured import Histogram

_BIN, _LONGEST = 250, 500_000  # in ps


def by_corrcore(first: Array, second: Array) -> Array:
    return Histogram.from_tags(first, second, _BIN, _LONGEST).counts


def by_pycorrelate(first: Array, second: Array, step: int = 1) -> Array:
    """Return the same histogram, or one with bins that are `step` times as wide."""
    import pycorrelate

    edges = _BIN * np.arange(-_LONGEST // _BIN, _LONGEST // _BIN + 2, step) - _BIN // 2
    return np.asarray(pycorrelate.pcorrelate(first, second, edges) * np.diff(edges))


def by_tttrlib(first: Array, second: Array) -> None:
    """Correlate both ways, by one cascade of equal bins."""
    import tttrlib

    ticks = [(x // _BIN).astype(np.uint64) for x in (first, second)]
    for early, late in ticks, ticks[::-1]:
        correlator = tttrlib.Correlator(n_bins=_LONGEST // _BIN, n_casc=1)
        correlator.set_events(early, np.ones(len(early)), late, np.ones(len(late)))
        correlator.run()


def run(quick: bool = False) -> None:
    count = 10**5 if quick else 5 * 10**6
    random = np.random.default_rng(0)
    for rate in 1e5, 3e6:  # of each detector, a second
        tags = [np.cumsum(random.exponential(1e12 / rate, count)).astype(np.int64) for _ in "ab"]
        works: dict[str, Callable[[], object]] = {"from_tags": partial(by_corrcore, *tags)}
        if importlib.util.find_spec("tttrlib"):
            works["tttrlib"] = partial(by_tttrlib, *tags)
        if importlib.util.find_spec("pycorrelate"):
            # Its time grows with the number of bins, so all 4001 would take minutes.
            few = [x[:20_000] for x in tags]
            assert np.allclose(by_pycorrelate(few[0], few[1]), by_corrcore(*few))
            works["pycorrelate, 40 bins"] = partial(by_pycorrelate, tags[0], tags[1], 100)
        took = medians(works, 1 if quick else 3)
        print(f"{2 * count:,} tags at {rate:g} a second on each detector:")
        for name, seconds in took.items():
            print(
                f"  {name}: {seconds:.3f} s, and from_tags takes {took['from_tags'] / seconds:.2f}"
            )
