"""The scale of each level, by which faint light keeps its relative accuracy.

A linear solve errs in proportion to its largest element. In a weakly driven cavity each level is
many decades emptier than the last, so the levels that emit several photons would be lost.
"""

import numpy as np

from corrcore._linear.generators.liouvillian import Liouvillian
from corrcore._linear.resolvent.steady_state import steady_stack
from corrcore._types import Array

_SMALLEST_POPULATION = 2.0**-900  # beyond which a double would soon underflow
_TOLERATED = 2.0**10  # a level whose scale is this far off costs six digits, which are to spare
_MOST_ROUNDS = 30  # only a guard: the rounds stop once the scale has settled


def scaled_for(liouvillian: Liouvillian, photons: int) -> Liouvillian:
    """Return the Liouvillian in a scale that suits correlations of so many photons.

    Each round solves for the steady state, and scales every level by the root of its population.
    That resolves some more decades for the next round. Bright light needs no round at all.
    """
    original = liouvillian
    for _ in range(_MOST_ROUNDS):
        populations = abs(steady_stack(liouvillian)[0].diagonal())
        least = _least_relevant_population(liouvillian, populations, photons)
        scale = np.sqrt(np.maximum(populations, least))
        if not _is_far_off(scale, liouvillian.scale):
            break
        scale = _without_dips(original, scale)
        if not _is_far_off(scale, liouvillian.scale):
            break
        liouvillian = Liouvillian(liouvillian.symmetry, np.ldexp(1.0, np.frexp(scale)[1]))
    return liouvillian


def _is_far_off(scale: Array, present: Array) -> bool:
    return bool(np.maximum(scale / present, present / scale).max() > _TOLERATED)


def _least_relevant_population(liouvillian: Liouvillian, populations: Array, photons: int) -> float:
    """Return about the population of the levels that send out so many photons on any channel.

    They do so at once, or one after the other while a filter holds the earlier ones. Emptier
    levels, such as the far tail of a bright mode, are not worth a round.
    """
    shares = [1.0]
    for operator in liouvillian.symmetry.channels.values():
        yields = np.ones(len(populations))  # of each level, relative to the brightest
        for count in range(1, photons + 1):
            yields = yields @ abs(operator) ** 2
            if not yields @ populations:
                break
            yields /= yields.max()
            shares.append(float(yields @ populations) ** (photons if count == 1 else 1))
    return max(min(shares), _SMALLEST_POPULATION)


def _without_dips(liouvillian: Liouvillian, scale: Array) -> Array:
    """Return a scale, raised for each level that is nearly empty only by interference.

    No entry of the scaled L then exceeds the norm of the unscaled one.
    """
    generator = liouvillian.generator
    norm = liouvillian.norm(liouvillian.symmetry.populations) or 1.0
    links = np.maximum(abs(generator.drift()[0]), np.sqrt(generator.jump_rates() * norm))
    links = np.minimum(links / norm, 1)
    while True:
        fed = (links * scale).max(axis=1)
        if not (fed > 2 * scale).any():
            return scale
        scale = np.maximum(scale, fed)
