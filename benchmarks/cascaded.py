"""Filters of any shape as cavities in QuTiP, each of which feeds the next and never acts back.

It shares nothing with the hierarchy, so the tests use it too. Its error is of the order of ε².
"""

import math
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from corrcore import Emitter, Sensor

with warnings.catch_warnings(action="ignore"):
    import qutip


def poles_of(sensor: Sensor) -> list[complex]:
    """Return the p of each cavity, which obeys ds/dt = −(p + iω)s + |p|·(its input)."""
    half, n = sensor.linewidth / 2, sensor.stages
    if half == math.inf:
        return []
    if sensor.shape == "flat":
        return list(half * np.exp(1j * np.pi * (2 * np.arange(n) + 1 - n) / (2 * n)))
    return [half / math.sqrt(2 ** (1 / n) - 1)] * n


class Cascaded:
    """An emitter with a chain of cavities for each distinct sensor, which hold a few `photons`.

    Attributes:
        liouvillian: That of them all.
        fields: The operator that each sensor counts, in the unit of its channel.
    """

    def __init__(
        self, emitter: Emitter, sensors: Sequence[Sensor], epsilon: float, photons: int = 2
    ) -> None:
        assert emitter.hamiltonian is not None and emitter.jumps is not None
        chains = {sensor: poles_of(sensor) for sensor in sensors}
        count = sum(map(len, chains.values()))
        modes = [x.full() for x in qutip.enr_destroy([photons + 1] * count, photons)]
        self._empty = np.eye(len(modes[0]))
        cavities = (qutip.Qobj(np.kron(np.eye(emitter.dimension), x)).to("csr") for x in modes)
        energy, jumps = self.lifted(emitter.hamiltonian), [*map(self.lifted, emitter.jumps)]
        one_way, counted = [], {}
        for sensor, poles in chains.items():
            channel: Any = sensor.channel or next(iter(emitter.channels))
            factors = channel if isinstance(channel, Mapping) else {channel: 1}
            light = self.lifted(sum(x * emitter.channels[name] for name, x in factors.items()))
            field = epsilon * light
            for pole, cavity in zip(poles, cavities, strict=False):
                energy += (sensor.frequency + np.imag(pole)) * cavity.dag() * cavity
                jumps.append(math.sqrt(2 * np.real(pole)) * cavity)
                feed = qutip.spre(cavity.dag() * field) - qutip.sprepost(field, cavity.dag())
                back = qutip.spost(field.dag() * cavity) - qutip.sprepost(cavity, field.dag())
                one_way.append(abs(pole) * (feed + back))
                field = cavity
            is_notch = sensor.shape == "notch"
            counted[sensor] = light - field / epsilon if is_notch else field / epsilon
        self.liouvillian = sum(one_way, qutip.liouvillian(energy, jumps))
        self.fields = [counted[sensor] for sensor in sensors]

    def lifted(self, operator: Any) -> Any:
        """Return an operator of the emitter as one of the whole system."""
        return qutip.Qobj(np.kron(operator, self._empty)).to("csr")

    def correlation(self) -> float:
        """Return g⁽ᴹ⁾(0)."""
        state = clicked = qutip.steadystate(self.liouvillian)
        for field in self.fields:
            clicked = field * clicked * field.dag() / qutip.expect(field.dag() * field, state)
        return float(clicked.tr().real)
