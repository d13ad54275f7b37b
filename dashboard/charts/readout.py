"""The strip of numbers for the chosen filters."""

import math
from collections.abc import Sequence

from dashboard.charts import words
from dashboard.charts.terms import TERMS
from dashboard.compute.delays import jitter_of
from dashboard.compute.frame import Frame

# Closer than this to the neutral value, a verdict would say more than a plot could show.
_NEUTRAL = 0.005


def readout(frame: Frame, names: Sequence[str]) -> list[dict[str, str]]:
    numbers, model = frame.readout, frame.snapshot.model_class
    window = words.amount(model.detection.delays[0], model.units.time)
    ideal = " without jitter" if jitter_of(frame.snapshot) else ""
    place = "no filter" if frame.snapshot["filter.out"] else "past filter 1"
    when = words.together(frame.snapshot)
    readings = {
        "correlation": (
            f"{words.at_once(frame.snapshot)}{ideal}",
            _verdict(numbers.correlation - 1, "antibunched", "as if by chance", "bunched"),
            f"How often the counters click {when}, divided by how often they would by "
            "chance. Below 1 the photons keep apart, and above 1 they come together.",
        ),
        "asymmetry": (
            "Asymmetry",
            _verdict(numbers.asymmetry, "filter 2 leads", "no order", "filter 1 leads"),
            f"Which colour comes first. Of the pairs within {window}, it is the share in which "
            "filter 1 leads, less the share in which filter 2 does. Jitter is left out.",
        ),
        "cauchy_schwarz": (
            "Cauchy–Schwarz",
            _verdict(numbers.cauchy_schwarz - 1, "holds", "at the limit", "violated"),
            TERMS["Cauchy–Schwarz"],
        ),
        "light": (
            "Light let through",
            "no filter" if frame.snapshot["filter.out"] else "by filter 1",
            "The share of the light on filter 1 that gets through it. The rest is lost.",
        ),
        "photons": (
            "Photons per pulse",
            place,
            "How many photons one pulse gives, on average. An ideal source gives exactly 1.",
        ),
        "indistinguishability": (
            "Indistinguishability",
            "",
            TERMS["Indistinguishability"],
        ),
    }
    nothing = "no light" if math.isnan(numbers.light) else "undefined"
    found = []
    for name in names:
        (label, verdict, meaning), number = readings[name], getattr(numbers, name)
        value, verdict = (
            ("—", nothing) if math.isnan(number) else (words.readout_value(name, number), verdict)
        )
        found.append(
            {"name": name, "label": label, "value": value, "verdict": verdict, "help": meaning}
        )
    return found


def _verdict(excess: float, below: str, neutral: str, above: str) -> str:
    return neutral if abs(excess) < _NEUTRAL else above if excess > 0 else below
