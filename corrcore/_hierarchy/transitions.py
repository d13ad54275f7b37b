"""The line that belongs to a transition between two given states."""

import numpy as np

from corrcore._linear.picker import Picker
from corrcore._linear.symmetry import Symmetry
from corrcore._types import Array


def transition_rates(
    symmetry: Symmetry, channel: str, states: Array, upper: Array, lower: Array
) -> Array:
    """The complex rate of each |upper⟩⟨lower|, or NaN where the channel can't see it."""
    sector = symmetry.sector(symmetry.reach(symmetry.home, channel, False))
    if not sector.size or not len(upper):
        return np.full(len(upper), np.nan, complex)
    if (modes := Picker(symmetry, 1e-3).modes(sector)) is None:
        return np.asarray(symmetry.generator.secular_rates(states)[upper, lower])
    # The mode that holds most of the coherence. aρ oscillates as its conjugate, |lower⟩⟨upper|.
    layer, ket, bra = np.unravel_index(sector.indices, symmetry.generator.stack)
    coherences = states[lower][:, ket] * states[upper][:, bra].conj() * (layer == 0)
    shares = abs((coherences @ modes.left.T) * (coherences.conj() @ modes.right))
    rates = (modes.rates[np.argmax(shares, axis=1)] + 1j * sector.carrier).conj()
    return np.where(shares.sum(axis=1) > 0.5, rates, np.nan)
