"""The limiting forms of I1 and I2, derived in docs/method.md."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from corrcore._hierarchy.blocks import Hierarchy, Probe, workload
from corrcore._hierarchy.delays import chain_of
from corrcore._linear.curves import CheckedCurve
from corrcore._linear.extended import dot, rounded
from corrcore._linear.picker import Picker
from corrcore._linear.poles import poles_of
from corrcore._linear.route import Leg, Route, Signals, Stage
from corrcore._types import Array, Numbers
from corrcore.errors import PrecisionError


class _Pieces(NamedTuple):
    """The last probe's chain, with a name for each part."""

    empty: Numbers
    half: Numbers
    slow: Stage
    fast: Stage
    rise: Leg
    fill: Numbers  # reads the rate at which `half` fills the filter, normalised


def asymptotes(picker: Picker, probes: Sequence[Probe], times: Array) -> Array:
    """One row for each time ≥ 0, in the order of the fields of `Asymptotes`."""
    width, load = probes[-1].linewidth, workload(picker.symmetry, probes)

    @cache
    def pieces(route: Route) -> _Pieces:
        hierarchy = Hierarchy(route, probes)
        network, observer, _ = chain_of(hierarchy)
        (empty, slow), (half, fast), (_, full) = network.items()
        fill = route.pull(observer, full.feeds[half]) * (2 / hierarchy.chance())
        return _Pieces(
            hierarchy.block(empty), hierarchy.block(half), slow, fast, fast.feeds[empty], fill
        )

    def slopes(route: Route, points: Array) -> Array:
        x = pieces(route)
        rates = dot(x.half, x.fill) / width, dot(route.push(x.empty, x.rise), x.fill) / width**2
        return np.concatenate([rounded(rate).real for rate in rates])[points]

    def ring_down(route: Route, _: Array) -> Array:
        x = pieces(route)
        return np.asarray(
            rounded(dot(route.solve(x.fast.sector, x.fast.shift - width, x.half), x.fill)).real
        )

    def following(route: Route) -> Signals:
        """The filter keeps up with the emitter, as if each passing state were a steady one."""
        x = pieces(route)
        seen = route.pull(route.solve(x.fast.sector, x.fast.shift, x.fill, True), x.rise)
        return Signals({0: x.slow}, [(0, x.empty)], seen / width)

    slope, curvature = picker.constants(slopes, 2, load)
    leak = np.exp(-width * times)
    try:
        i1_fast = picker.constants(ring_down, 1, load) * leak
    except PrecisionError:  # a line exactly as fast as the filter, which is not its regime
        i1_fast = np.nan * leak

    x = pieces(picker.direct[0])
    rates, amplitudes = poles_of(picker, x.fast.sector, x.half, x.fill)
    exponents = rates - x.fast.shift
    main = np.argmax(abs(amplitudes / exponents))
    gap = exponents[main] + width
    beat = (
        (np.exp(exponents[main] * times) - leak) / gap if abs(gap) > 1e-8 * width else times * leak
    )

    short = slope * width * times, curvature * (width * times) ** 2 / 2
    i2_long = CheckedCurve(picker, following, load, floor=1)(times)[:, 0]
    return np.stack([*short, i1_fast, (amplitudes[main] * beat).real, i2_long], axis=1)
