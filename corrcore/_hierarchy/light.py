"""What the steady state says about a channel's light, before any filter."""

from collections.abc import Iterator, Mapping

import numpy as np

from corrcore._cache import cached
from corrcore._channels import Field
from corrcore._linear.arithmetic.extended import rounded
from corrcore._linear.arithmetic.rounding import PHASE, Arithmetic, noisy_factors
from corrcore._linear.generators.liouvillian import Liouvillian
from corrcore._linear.generators.symmetry import TRACE
from corrcore._linear.resolvent.steady_state import steady_state
from corrcore._types import Array

# A truncation is too tight once its last level takes this share.
TOP_LEVEL_SHARE = 5e-3

_LAST_BITS = 1e-28  # of the brightest light: what the rounding of a dark state's amplitudes leaves


@cached()
def rough_light(liouvillian: Liouvillian, channel: Field) -> float:
    """Return ⟨a†a⟩ to a few digits, or exactly 0 if the channel is dark.

    Faint light keeps its value when L is perturbed in its last bits, and rounding noise does not.
    """
    symmetry = liouvillian.symmetry
    populations, emitted = symmetry.populations, symmetry.emitted(channel)

    def light(arithmetic: Arithmetic) -> float:
        state = steady_state(liouvillian, arithmetic)
        phase = PHASE if arithmetic == Arithmetic(is_perturbed=True) else 1
        state = state if phase == 1 else state * noisy_factors(phase, populations.size)
        for coupling in (populations, emitted, channel, False), (emitted, TRACE, channel, True):
            state = state @ liouvillian.emission(*coupling, arithmetic.is_extended)
        return float((rounded(state)[0] / phase).real)

    brightest = abs(symmetry.channels[channel]).max() ** 2
    for is_extended in False, True:
        value, twin = (light(Arithmetic(is_extended, x)) for x in (False, True))
        # Light this far above the rounding error of a†a needs no confirmation by the twin.
        is_bright = abs(value) > 1e-12 * brightest
        if value < 0 and is_bright:
            raise ValueError(
                f"the emitter must have no negative rate, but ⟨a†a⟩ on {channel!r} is {value:.3g}"
            )
        if is_bright or abs(value - twin) <= 1e-3 * value:
            return value
    # Light that is there but has few digits is left for the check on a result to refuse.
    return value if value > max(3 * abs(value - twin), _LAST_BITS * brightest) else 0.0


def truncation_cautions(
    state: Array, emission: Array, top_levels: Mapping[str, Array], order: int
) -> Iterator[str]:
    """Yield a message for each mode whose top level is occupied, or emits `order` photons."""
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
            fact = wording.format(f"{share:.1%}")
            if round(share, 3) > 1:  # the other levels' light cancels some, so it is no share
                fact = wording.replace("gives {} of", f"alone would give {share:.3g} times")
            yield (
                f"{name} is too small for these parameters: the truncated mode's top level "
                f"{fact}. Raise it."
            )
