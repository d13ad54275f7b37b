"""The lines of the unfiltered spectrum, which are the poles of Tr[a† (z − L)⁻¹ aρ]."""

import numpy as np

from corrcore._channels import Field
from corrcore._linear.accuracy.poles import Poles, poles_of
from corrcore._linear.accuracy.selection import Routes
from corrcore._linear.generators.liouvillian import Liouvillian
from corrcore._linear.generators.symmetry import TRACE, Sector
from corrcore._linear.resolvent.steady_state import steady_state
from corrcore._types import Array

_FAINTEST_LINE = 1e-12  # of the channel's light; fainter lines are left out


def emitted_field(liouvillian: Liouvillian, channel: Field) -> tuple[Sector, Array, Array]:
    """Return the sector of aρ, −i aρ itself, and the observer that reads i Tr(a†X) there."""
    populations, sector = liouvillian.symmetry.populations, liouvillian.symmetry.emitted(channel)
    emission = liouvillian.emission(populations, sector, channel, False, False)
    absorption = liouvillian.emission(sector, TRACE, channel, True, False)
    return sector, steady_state(liouvillian) @ emission, absorption[:, 0]


def lines_of(routes: Routes, channel: Field) -> Poles:
    """Return the lines of a channel, strongest first. The residues add up to ⟨a†a⟩."""
    sector, source, observer = emitted_field(routes.liouvillian, channel)
    rates, residues = poles_of(routes, sector, source, observer)
    order = np.argsort(-residues.real, kind="stable")
    order = order[abs(residues[order]) > _FAINTEST_LINE * abs(source @ observer)]
    return Poles(rates[order] + 1j * sector.carrier, residues[order])


def transition_rates(
    routes: Routes, channel: Field, states: Array, upper: Array, lower: Array
) -> Array:
    """Return the complex rate of each |upper⟩⟨lower|, or NaN where the channel can't see it.

    `upper` and `lower` are indices into the rows of `states`.
    """
    liouvillian, sector = routes.liouvillian, routes.symmetry.emitted(channel)
    if not sector.size or not len(upper):
        return np.full(len(upper), np.nan, complex)
    if (modes := routes.modes(sector)) is None:
        return np.asarray(liouvillian.generator.secular_rates(states)[upper, lower])
    # The mode that holds most of the coherence. aρ oscillates as its conjugate, |lower⟩⟨upper|.
    layer, ket, bra = np.unravel_index(sector.indices, liouvillian.generator.stack)
    coherences = np.where(layer == 0, states[lower][:, ket] * states[upper][:, bra].conj(), 0)
    scales = liouvillian.element_scales(sector)
    shares = abs((coherences / scales @ modes.left.T) * (coherences.conj() * scales @ modes.right))
    rates = (modes.rates[np.argmax(shares, axis=1)] + 1j * sector.carrier).conj()
    return np.asarray(np.where(shares.sum(axis=1) > 0.5, rates, np.nan))
