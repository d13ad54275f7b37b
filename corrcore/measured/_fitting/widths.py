"""How much of the delay each bin really covers: its stated width, and a converter's pattern."""

import numpy as np
from scipy.special import chdtrc

from corrcore._types import Array

_LONGEST_PATTERN, _FEWEST_CYCLES = 16, 16  # in bins, and in repeats of the pattern
_FALSE_ALARMS = 1e-6
_PARTS = 4  # of the histogram, in each of which a pattern must show


def unequal_widths(tau: Array, edges: Array, values: Array) -> tuple[Array, bool]:
    """Return the widths over the narrowest, and whether the values are already divided by them."""
    widths = np.diff(edges)
    # The widest bins lie furthest out, where the light's own correlation changes least.
    is_wide = (widths >= min(widths.max() / 16, np.sort(widths)[-min(len(tau), 8)])) & (values > 0)
    logarithms = np.log(widths[is_wide]), np.log(values[is_wide])
    if is_wide.any() and np.ptp(logarithms[0]) > 0.1 and np.polyfit(*logarithms, 1)[0] < 0.5:
        return widths / widths.min(), True

    def roughness(trial: Array) -> float:
        variances = (values + 1) / trial**2
        return float(np.sum(np.diff(values / trial) ** 2 / (variances[1:] + variances[:-1])))

    # A correlator may label each bin by its start or its end, which shows where the width doubles.
    steps = np.diff(tau)
    other = min(np.append(steps, steps[-1]), np.append(steps[0], steps), key=roughness)
    widths = other if roughness(other) < roughness(widths) - 20 else widths
    return widths / widths.min(), False


def repeating_widths(values: Array) -> Array | None:
    """Return the relative widths of the bins of one cycle, if a pattern repeats throughout."""
    periods = range(2, min(_LONGEST_PATTERN, len(values) // _FEWEST_CYCLES) + 1)
    found = [x for x in (_pattern(values, period) for period in periods) if x]
    strongest = max((strength for strength, _ in found), default=0)
    # A multiple of the period does as well, so the shortest is taken.
    return next((widths for strength, widths in found if strength > 0.8 * strongest), None)


def _pattern(values: Array, period: int) -> tuple[float, Array] | None:
    """Return the χ² and the widths of a pattern with a period, if it is significant and steady."""
    kernel = np.convolve(np.ones(period), [1] if period % 2 else [0.5, 0.5]) / period
    inner = slice(period, (len(values) // period - 1) * period)
    seen, smooth = (
        x[inner].reshape(-1, period) for x in (values, np.convolve(values, kernel, "same"))
    )
    if not smooth.sum(axis=0).all():
        return None
    widths = seen.sum(axis=0) / smooth.sum(axis=0)
    pattern = smooth * (widths - 1)
    # The noise is measured, since the values need not be counts.
    noise = max(float(np.var(seen - smooth * widths)), 1e-12 * smooth.mean() ** 2)
    strength = float(np.sum(pattern**2)) / noise
    if chdtrc(period - 1, strength) > _FALSE_ALARMS:
        return None
    # The light's own oscillations die away.
    parts = (np.array_split(x, _PARTS) for x in (seen - smooth, pattern))
    for excess, expected in zip(*parts, strict=True):
        power = float(np.sum(expected**2))
        if np.sum(excess * expected) < 0.7 * power - 2 * np.sqrt(noise * power):
            return None
    return strength, widths / widths.mean()
