"""Histograms from closed forms and plain quadrature, which share no code with `fit`."""

import numpy as np
from scipy.signal import fftconvolve

from corrcore.measured import Histogram


def atom(recovery):
    return lambda t: 1 - np.exp(-abs(t) / recovery)


def lamp(coherence):
    return lambda t: 1 + np.exp(-abs(t) / coherence)


def rabi(drive, unit):
    """Resonance fluorescence, with a decay rate of 1."""
    beat = np.sqrt(complex(drive**2 - 1 / 16)) or 1e-9

    def g2(t):
        t = abs(t) / unit
        return 1 - (np.exp(-0.75 * t) * (np.cos(beat * t) + 0.75 * np.sin(beat * t) / beat)).real

    return g2


def _refilled(rates, start, watched, times):
    """A level's population over its steady one, where rates[m, n] is the rate from n to m."""
    values, vectors = np.linalg.eig(rates - np.diag(rates.sum(axis=0)))
    weights, steady = vectors[watched] * np.linalg.inv(vectors)[:, start], abs(values).argmin()
    return (np.exp(np.multiply.outer(times, values)) @ weights / weights[steady]).real


def shelf(pump, shelving, deshelving, unit, decay=1):
    rates = np.array([[0, decay, deshelving], [pump, 0, 0], [0, shelving, 0]])
    return lambda t: _refilled(rates, 0, 1, abs(t) / unit)


def cascade(unit, upper=1.5, lower=1, pump=0.25):
    """The upper photon and then, at t > 0, the lower one."""
    rates = np.array([[0, lower, 0], [0, 0, upper], [pump, 0, 0]])
    return lambda t: np.where(
        t > 0, _refilled(rates, 1, 1, abs(t) / unit), _refilled(rates, 0, 2, abs(t) / unit)
    )


def means(g2, tau, plateau, zero, signal, jitter, fine=20):
    """The mean counts, by the midpoint rule on `fine` steps in each bin."""
    step = (tau[1] - tau[0]) / fine
    margin = int(7 * jitter / step) + 1
    times = tau[0] + step * (np.arange(-margin, len(tau) * fine + margin) - (fine - 1) / 2)
    curve = g2(times - zero)
    if jitter:
        weights = np.exp(-((np.arange(-margin, margin + 1) * step / jitter) ** 2) / 2)
        curve = fftconvolve(curve, weights / weights.sum(), mode="same")
    return plateau * (1 + signal**2 * (curve[margin:-margin].reshape(-1, fine).mean(axis=1) - 1))


def drawn(tau, mean_counts, seed=0):
    return Histogram(tau, np.random.default_rng(seed).poisson(mean_counts))
