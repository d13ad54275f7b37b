"""What the steady state says about a channel's light, before any filter."""

from collections.abc import Iterator, Mapping

import numpy as np

from corrcore._linear.extended import GAIN, Extended, rounded
from corrcore._linear.memo import once
from corrcore._linear.steady import density_matrix, steady
from corrcore._linear.symmetry import Symmetry
from corrcore._types import Array

# A truncation is too tight once its last level takes this share.
TOP_LEVEL_SHARE = 5e-3


@once
def is_dark(symmetry: Symmetry, channel: str) -> bool:
    """Whether ⟨a†a⟩ is zero. Faint light keeps its value with more digits; noise shrinks."""
    a, state = symmetry.channels[channel], density_matrix(symmetry)
    rough, scale = np.vdot(a, a @ state).real, abs(a).max() ** 2
    if rough > 1e-6 * scale:
        return False
    ket, bra = divmod(symmetry.home.indices, symmetry.dimension)
    number = Extended(a.conj().T) @ a
    counter = (number[bra, ket % symmetry.dimension] * (ket < symmetry.dimension)).reshape(-1, 1)
    floor = abs(steady(symmetry)) @ abs(counter.high[:, 0]) * np.finfo(float).eps
    again = (steady(symmetry, again=True) @ counter.high)[0].real
    if rough > 1e6 * max(floor, abs(rough - again)) and rough > 1e-12 * scale:
        return False
    fine = rounded(steady(symmetry, Extended) @ counter)[0].real
    noise = 1e3 * GAIN * max(abs(rough - fine), floor)
    if fine < -max(noise, 1e-12 * scale):
        raise ValueError(
            f"the emitter must have no negative rate, but ⟨a†a⟩ on {channel!r} is {fine:.3g}"
        )
    return bool(fine <= noise or not (rough or floor))


def truncation_cautions(
    state: Array, emission: Array, top_levels: Mapping[str, Array], order: int
) -> Iterator[str]:
    """A message for each mode whose top level is occupied, or emits groups of `order` photons."""
    for name, projector in top_levels.items():
        top = projector @ state @ projector
        shares = {"holds {} of the population": np.trace(top).real}
        whole = state
        for photons in range(1, order + 1):
            top, whole = (emission @ x @ emission.conj().T for x in (top, whole))
            if np.trace(whole).real > 0:
                light = "light" if photons == 1 else f"{photons}-photon coincidences"
                shares["gives {} of the " + light] = np.trace(top).real / np.trace(whole).real
        wording, share = max(shares.items(), key=lambda item: item[1])
        if share > TOP_LEVEL_SHARE:
            yield (
                f"{name} is too small for these parameters: the truncated mode's top level "
                f"{wording.format(f'{share:.1%}')}. Raise it."
            )
