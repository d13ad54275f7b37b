"""Whether a bath's hierarchy is deep enough, by what its last tier changes."""

from collections.abc import Iterator

import numpy as np

from corrcore._hierarchy.blocks import Probe
from corrcore._hierarchy.grid import on_grid
from corrcore._hierarchy.light import TOP_LEVEL_SHARE
from corrcore._hierarchy.sampling import emission
from corrcore._linear.picker import Picker
from corrcore._linear.steady import density_matrix, require_one_steady_state
from corrcore._linear.symmetry import Symmetry

_RTOL = 1e-4


def depth_cautions(
    symmetry: Symmetry, shallower: Symmetry | None, channel: str, order: int
) -> Iterator[str]:
    """`shallower` lacks the last tier, and is None if there is no tier at all."""
    reason = "it has no tier"
    if shallower is not None:
        try:
            what, change = max(_changes(symmetry, shallower, channel, order), key=lambda x: x[1])
        except ValueError:
            reason = "it has no answer without its last tier"
        else:
            if change <= TOP_LEVEL_SHARE:
                return
            reason = f"its last tier changes {what} by {change:.1%}"
    yield f"the hierarchy is too shallow for these parameters: {reason}. Raise max_depth."


def _changes(
    symmetry: Symmetry, shallower: Symmetry, channel: str, order: int
) -> Iterator[tuple[str, float]]:
    require_one_steady_state(shallower)
    difference = density_matrix(symmetry) - density_matrix(shallower)
    yield "the steady state", float(abs(np.linalg.eigvalsh(difference)).sum() / 2)
    if not order:
        return
    # A bath can leave the state alone and still shape the line, so filters look across that.
    sector, source, observer = emission(symmetry, channel)
    matrix, light = symmetry.matrix(sector, np.asarray), source @ observer
    first, second = source @ matrix @ observer / light, source @ matrix @ matrix @ observer / light
    centre, spread = first.imag + sector.carrier, abs(second - first**2) ** 0.5 + abs(first.real)
    scan = Probe.on(symmetry, channel, centre + spread * np.array([-1, 0, 1]), spread / 2)
    requests = {"the spectrum": [scan]}
    if order > 1:
        requests["the coincidences"] = [scan.tuned(np.asarray(centre))] * 2
    for what, probes in requests.items():
        deep, shallow = (on_grid(Picker(x, _RTOL), probes) for x in (symmetry, shallower))
        yield what, float(abs(shallow / deep - 1).max())
