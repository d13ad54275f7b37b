"""Ready-made emitters, and the means to declare your own."""

from corrcore.models.base import Detection, Model
from corrcore.models.cascade import Cascade
from corrcore.models.dimer import VibronicDimer
from corrcore.models.jaynes_cummings import JaynesCummings
from corrcore.models.levels import Diagram, Level, Transition
from corrcore.models.parameters import Parameter, choice, number, rate
from corrcore.models.pulsed import PulsedAtom, PulsedModel
from corrcore.models.scheme import Scheme, read_scheme
from corrcore.models.shelving import ShelvingEmitter
from corrcore.models.sources import IdealLaser, ThermalLamp
from corrcore.models.two_level import TwoLevelAtom

__all__ = [
    "Cascade",
    "Detection",
    "Diagram",
    "IdealLaser",
    "JaynesCummings",
    "Level",
    "Model",
    "Parameter",
    "PulsedAtom",
    "PulsedModel",
    "Scheme",
    "ShelvingEmitter",
    "ThermalLamp",
    "Transition",
    "TwoLevelAtom",
    "VibronicDimer",
    "choice",
    "number",
    "rate",
    "read_scheme",
]
