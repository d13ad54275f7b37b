"""The limiting forms of I1 and I2, derived in docs/method.md."""

from collections.abc import Sequence

import numpy as np

from corrcore._core.delays import Chain
from corrcore._core.hierarchy import Hierarchy, Probe
from corrcore._core.routes import Routes
from corrcore._limits import CHUNK
from corrcore._types import Array


def asymptotes(routes: Routes, probes: Sequence[Probe], times: Array) -> Array:
    """One row for each time ≥ 0, in the order of the fields of `Asymptotes`."""
    chain, width = Chain(Hierarchy(routes.refined, probes)), probes[-1].linewidth
    hierarchy, symmetry = chain.hierarchy, routes.symmetry
    sector, shift = hierarchy.sector(chain.half), hierarchy.shift(chain.half, chain.empty)
    empty, half = hierarchy.block(chain.empty), hierarchy.block(chain.half)
    rise, gain = hierarchy.leg(chain.empty, chain.ket_leg)
    fill = hierarchy.leg(chain.half, chain.ket_leg + 1)[0][:, 0] * (2 * gain / hierarchy.chance())

    i1_short = (half @ fill).real * times
    i2_short = (empty @ rise @ fill).real * gain * times**2 / 2

    leak = np.exp(-width * times)
    i1_fast = (routes.refined.solve(sector, shift - width, half) @ fill).real * leak

    modes, exponents = symmetry.modes(sector), chain.exponents(chain.half)
    amplitudes = (modes.left @ half) * (fill @ modes.right)
    main = np.argmax(abs(amplitudes / exponents))
    gap = exponents[main] + width
    beat = (np.exp(exponents[main] * times) - leak) / gap if gap else times * leak
    i1_slow = (amplitudes[main] * beat).real

    # The filter keeps up with the emitter, as if each passing state were a steady one.
    damped = shift * np.eye(sector.size) - routes.refined.forward(sector)
    follow = rise @ np.linalg.solve(damped, fill) * (gain / width)
    modes, exponents = symmetry.modes(hierarchy.sector(chain.empty)), chain.exponents(chain.empty)
    amplitudes = (modes.left @ empty) * (follow @ modes.right)
    chunks = np.array_split(times, 1 + len(times) * len(exponents) // CHUNK)
    i2_long = np.concatenate([np.exp(np.outer(t, exponents)) @ amplitudes for t in chunks]).real
    return np.stack([i1_short, i2_short, i1_fast, i1_slow, i2_long], axis=1)
