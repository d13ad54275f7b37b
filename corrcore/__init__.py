"""Exact frequency- and time-resolved photon correlations of quantum emitters.

Describe the source with an `Emitter`, or take one from `corrcore.models`, and each photon
counter, with its filter, as a `Sensor`. `Solver` then answers for steady light, `PulsedSolver`
for pulses, and `Ensemble` for an emitter that wanders.

These rules hold for every call:

- Frequencies, rates, linewidths and times are in the emitter's `Units`.
- Emitters, sensors, models and results are immutable, and returned arrays are read-only. So are
  the arrays of such an object once it is pickled or copied. Threads can share a solver.
- A refusal is a `ValueError` that names the argument, what it must be and what it was. Every call
  refuses NaN, infinity, a wrong shape, an unknown channel and a request past a size limit.

Example:
    >>> import numpy as np
    >>> from corrcore import Sensor, Solver
    >>> from corrcore.models import VibronicDimer
    >>> solver = Solver(VibronicDimer(V=92).emitter())
    >>> blue, red = Sensor(18483.3, linewidth=1.1), Sensor(17439.3, linewidth=1.1)
    >>> round(solver.correlation(blue, red), 3)
    0.093
    >>> solver.delayed(blue, red, tau=np.linspace(-20, 20, 801))
    <Trace of total, i0, i1, i2 at 801 delays from -20 to 20>
"""

from corrcore._diagnostics import diagnostics
from corrcore.emitter import Emitter
from corrcore.ensemble import Ensemble
from corrcore.errors import CouplingWarning, PrecisionError, TruncationWarning
from corrcore.finite_coupling import FiniteCoupling
from corrcore.pulse import Pulse
from corrcore.pulsed import PulsedSolver
from corrcore.results import Asymptotes, Line, TotalTrace, Trace
from corrcore.sensor import Sensor
from corrcore.solver import Solver
from corrcore.terms import Term
from corrcore.units import WAVENUMBERS, Units, rate_from_lifetime

__version__ = "1.3.0"

__all__ = [
    "WAVENUMBERS",
    "Asymptotes",
    "CouplingWarning",
    "Emitter",
    "Ensemble",
    "FiniteCoupling",
    "Line",
    "PrecisionError",
    "Pulse",
    "PulsedSolver",
    "Sensor",
    "Solver",
    "Term",
    "TotalTrace",
    "Trace",
    "TruncationWarning",
    "Units",
    "diagnostics",
    "rate_from_lifetime",
]
