"""Evolution through the stages of a filter, whose exponents coincide and so have no eigenvectors.

A result is an analytic function of the equations' shifts. So by Cauchy's formula it is the mean of
those of a few systems whose shifts are moved round circles, each equation's by its own radius.
Those systems do have eigenvectors.
"""

import numpy as np

from corrcore._linear.routes.systems import System, has_stages, transposed

_DIGITS = 3.4  # that partial fractions may lose between the stages, which sets the radii


def with_stages_apart(system: System) -> list[System]:
    """Return systems whose evolutions average to this one's, to about twelve digits.

    That is the system itself, unless it `has_stages`. The first equation is the same in all.
    """
    if not has_stages(system):
        return [system]
    # By key, the longest chain of couplings that leads to it, and the longest of plain factors.
    depths, runs = dict[int, int](), dict[int, int]()
    is_backwards = next(iter(system.values())).transposed
    for key, equation in (transposed(system) if is_backwards else system).items():
        inputs = equation.inputs.items()
        depths[key] = max((depths[origin] + 1 for origin, _ in inputs), default=0)
        runs[key] = max((runs[origin] + 1 for origin, x in inputs if x.channel is None), default=0)
    longest = max(2, *runs.values())
    radius, count = 10 ** (-_DIGITS / longest) / max(depths.values()), 4 * longest
    # A radius is a share of the equation's own damping, so that no mode can grow.
    radii = {key: radius * depths[key] * x.shift.real.flat[0] for key, x in system.items()}
    return [
        {key: x._replace(shift=x.shift + turn * radii[key]) for key, x in system.items()}
        for turn in np.exp(2j * np.pi * (np.arange(count) + 0.25) / count)
    ]
