"""Exact frequency- and time-resolved photon correlations of quantum emitters."""

from corrcore.emitter import Emitter
from corrcore.errors import CouplingWarning, PrecisionError, TruncationWarning
from corrcore.finite_coupling import FiniteCoupling
from corrcore.pulse import Pulse
from corrcore.pulsed import PulsedSolver
from corrcore.results import Asymptotes, Line, TotalTrace, Trace
from corrcore.sensor import Sensor
from corrcore.solver import Solver
from corrcore.units import WAVENUMBERS, Units, rate_from_lifetime

__version__ = "1.2.0"

__all__ = [
    "WAVENUMBERS",
    "Asymptotes",
    "CouplingWarning",
    "Emitter",
    "FiniteCoupling",
    "Line",
    "PrecisionError",
    "Pulse",
    "PulsedSolver",
    "Sensor",
    "Solver",
    "TotalTrace",
    "Trace",
    "TruncationWarning",
    "Units",
    "rate_from_lifetime",
]
