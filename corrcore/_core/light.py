"""What the steady state says about a channel's light, before any filter."""

from collections.abc import Iterator, Mapping

import numpy as np

from corrcore._core.extended import GAIN, Extended, rounded
from corrcore._core.symmetry import TRACE, Symmetry
from corrcore._types import Array

# A truncated mode is too small once its top level takes this share.
_TOP_LEVEL_SHARE = 5e-3


def density_matrix(symmetry: Symmetry) -> Array:
    state = np.zeros((symmetry.dimension, symmetry.dimension), complex)
    state.flat[symmetry.home.indices] = symmetry.steady(np.asarray)
    return state


def is_dark(symmetry: Symmetry, channel: str) -> bool:
    """Whether ⟨a†a⟩ is zero. Faint light keeps its value with more digits; noise shrinks."""
    home = symmetry.home
    sector = symmetry.sector(symmetry.reach(home, channel, False))
    emit, absorb = (
        symmetry.leg(home, sector, channel, False),
        symmetry.leg(sector, TRACE, channel, True),
    )
    rough = (symmetry.steady(np.asarray) @ emit @ absorb)[0].real
    scale = abs(symmetry.channels[channel]).max() ** 2
    if rough > 1e-6 * scale:
        return False
    if not sector.size:
        return True
    fine = rounded(symmetry.steady(Extended) @ emit @ absorb)[0].real
    floor = abs(emit @ absorb)[:, 0] @ abs(symmetry.steady(np.asarray)) * np.finfo(float).eps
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
        if share > _TOP_LEVEL_SHARE:
            yield (
                f"{name} is too small for these parameters: the truncated mode's top level "
                f"{wording.format(f'{share:.1%}')}. Raise it."
            )
