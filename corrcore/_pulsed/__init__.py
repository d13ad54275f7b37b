"""One shot of pulses: the hierarchy with an L that depends on time.

    timeline.py         cuts the pulses into steps, on which each envelope is a polynomial
    driven_system.py    dx/dt = G(t)x, and its Taylor series over one step
    free_evolution.py   the same between and after the pulses, where G is constant
    time_integral.py    ∫x dt from the last pulse to infinity
    matrices.py         dense or sparse matrices, and which variables they need
    equations.py        the emitter's superoperators, and the hierarchy as one such system
    darkness.py         which photons a shot can't give at all
    shot.py             an emitter with its pulses, and the check on every result
    counting.py         photon numbers, g⁽ᴹ⁾[0] and the flux
    two_times.py        signals that start at one time and are read at a later one
    overlap.py          the indistinguishability
    histogram.py        coincidences against the delay
    train.py            a shot that repeats: what it leaves for the next, and its clicks

Matrices act on columns here, as in dx/dt = Gx, and arrays hold one state in each row.

Under the pulses everything is sums and products, in which faint light keeps its relative accuracy.

A shot keeps what all its results start from: the envelopes' polynomials, the superoperators, the
photon numbers and how long the light lasts. For a small emitter these cost as much as a result.
"""
