"""Emitters and sensors that several tests use."""

from dataclasses import replace

import numpy as np

from corrcore import Emitter, Sensor, rate_from_lifetime
from corrcore.models import Cascade, Diagram, JaynesCummings, TwoLevelAtom, VibronicDimer

MODELS = VibronicDimer, TwoLevelAtom, JaynesCummings, Cascade
LOWER = np.array([[0.0, 1.0], [0.0, 0.0]])

# The paper's filters, on the dimer's two main lines.
WIDTH = rate_from_lifetime(4.8)
BLUE, RED = Sensor(18483.3, WIDTH), Sensor(17439.3, WIDTH)


def atom(drive=10.0, **others):
    """A new emitter each time, so that nothing is factorised yet."""
    return TwoLevelAtom(drive=drive, **others).build()


def dimer(**values):
    return VibronicDimer(**values).emitter()


def thermal_mode(levels, decay, pump):
    lower = np.diag(np.sqrt(np.arange(1, levels)), 1)
    jumps = [np.sqrt(decay) * lower, np.sqrt(pump) * lower.T]
    return Emitter(np.zeros((levels, levels)), jumps, lower)


def random_matrix(rng, size):
    return rng.normal(size=(size, size)) + 1j * rng.normal(size=(size, size))


def random_emitter(rng, excitations):
    """Each level holds its number of `excitations`. H conserves it, unless all are zero."""
    steps = np.subtract.outer(excitations, excitations)

    def operator(step):
        return random_matrix(rng, len(steps)) * (steps == step * any(excitations))

    energy = operator(0)
    jumps = [operator(step) / 2 for step in (-1, 0, 1)]
    return Emitter(energy + energy.conj().T, jumps, {"x": operator(-1), "y": operator(-1)})


def default_sensors(model, linewidth=None):
    """Three sensors on the transitions that a model declares."""
    detection, diagram = model.detection, Diagram(model)
    linewidth = linewidth or detection.linewidth.default
    return [
        Sensor(diagram.transition(name, channel).frequency, linewidth, channel)
        for name, channel in zip(detection.filters, detection.channels or [None] * 3, strict=True)
    ]


def tuned(sensor, frequency):
    return replace(sensor, frequency=frequency)


def parts_of(trace):
    """I0, I1 and I2 along the last axis."""
    return np.stack([trace.i0, trace.i1, trace.i2], axis=-1)


def assert_parts(trace, expected, rtol=1e-7):
    """Each part must be right relative to their sum."""
    total = np.sum(expected, axis=-1, keepdims=True)
    np.testing.assert_allclose(parts_of(trace) / total, expected / total, rtol=0, atol=rtol)
    np.testing.assert_allclose(trace.total, total[..., 0], rtol=rtol)
