"""Whether a HEOM bath is deep enough, by what its last tier changes."""

from collections.abc import Iterator

import numpy as np

from corrcore._channels import Field
from corrcore._diagnostics import notes_apart
from corrcore._hierarchy.grid import on_grid
from corrcore._hierarchy.light import TOP_LEVEL_SHARE
from corrcore._hierarchy.lines import emitted_field
from corrcore._hierarchy.sensors import HierarchySensor
from corrcore._linear.accuracy.scaling import scaled_for
from corrcore._linear.accuracy.selection import Routes
from corrcore._linear.generators.base import Generator
from corrcore._linear.generators.liouvillian import Liouvillian
from corrcore._linear.generators.symmetry import Symmetry
from corrcore._linear.resolvent.steady_state import require_one_steady_state, steady_stack

_RTOL = 1e-4  # enough to tell whether a change exceeds TOP_LEVEL_SHARE


def depth_cautions(
    deep: Liouvillian, shallower: Generator | None, channel: Field, order: int
) -> Iterator[str]:
    """Yield a message if results for `order` photons change without the last tier.

    `shallower` lacks that tier, and is None if there is no tier at all.
    """
    reason = "it has no tier"
    if shallower is not None:
        try:
            what, change = max(_changes(deep, shallower, channel, order), key=lambda x: x[1])
        except ValueError:
            reason = "it has no answer without its last tier"
        else:
            if change <= TOP_LEVEL_SHARE:
                return
            reason = f"its last tier changes {what} by {change:.1%}"
    yield too_shallow(reason)


def too_shallow(reason: str) -> str:
    """Return the warning that a HEOM bath is too shallow, with this reason in it."""
    return (
        f"the hierarchy is too shallow for these parameters: {reason}. Raise max_depth, or "
        "give each bath more exponents."
    )


def _changes(
    deep: Liouvillian, generator: Generator, channel: Field, order: int
) -> Iterator[tuple[str, float]]:
    """Yield some results by name, with the relative change that the last tier makes in each."""
    shallower = Liouvillian(Symmetry(generator, deep.symmetry.channels))
    require_one_steady_state(shallower)
    shallower = scaled_for(shallower, max(2, order))
    difference = steady_stack(deep)[0] - steady_stack(shallower)[0]
    yield "the steady state", float(abs(np.linalg.eigvalsh(difference)).sum() / 2)
    if not order:
        return
    # A bath can leave the state alone and still shape the line, so compare filtered results too.
    # The filters sit at the line's centre and to either side, as its first two moments give them.
    sector, source, observer = emitted_field(deep, channel)
    matrix, light = deep.matrix(sector), float((source @ observer).real)
    first, second = source @ matrix @ observer / light, source @ matrix @ matrix @ observer / light
    centre, spread = first.imag + sector.carrier, abs(second - first**2) ** 0.5 + abs(first.real)
    across = centre + spread * np.array([-1, 0, 1])
    scan = HierarchySensor.for_steady_light(light, channel, across, spread / 2)
    requests = {"the spectrum": [scan]}
    if order > 1:
        requests["the coincidences"] = [scan.tuned(np.asarray(centre))] * 2
    for what, sensors in requests.items():
        with notes_apart():  # these are no part of the caller's result
            with_it, without = (on_grid(Routes(x, _RTOL), sensors) for x in (deep, shallower))
        yield what, float(abs(without / with_it - 1).max())
