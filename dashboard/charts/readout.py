"""The strip of numbers for the chosen filters."""

from dashboard.charts import words
from dashboard.frame.parts import Frame
from dashboard.frame.trace import jitter_of

# Closer than this to the neutral value, a verdict would say more than a plot could show.
_NEUTRAL = 0.005
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def readout(frame: Frame) -> list[dict[str, str]]:
    numbers, model = frame.readout, frame.snapshot.model_class
    window = words.amount(model.detection.delays[0], model.units.time)
    ideal = " without jitter" if jitter_of(frame.snapshot) else ""
    return [
        {
            "label": f"{words.correlation_symbol(frame.snapshot)}(0){ideal}",
            "value": _figure(numbers.correlation),
            "verdict": _verdict(
                numbers.correlation - 1, "antibunched", "as if by chance", "bunched"
            ),
            "help": "Coincidences, against those of independent photons.",
        },
        {
            "label": "Asymmetry",
            "value": words.amount(round(numbers.asymmetry, 3) + 0.0),
            "verdict": _verdict(numbers.asymmetry, "filter 2 leads", "no order", "filter 1 leads"),
            "help": f"Of the pairs within {window}: the share in which filter 1 clicks first, "
            "less the share in which filter 2 does. All these numbers are without jitter.",
        },
        {
            "label": "Cauchy–Schwarz",
            "value": _figure(numbers.cauchy_schwarz),
            "verdict": _verdict(numbers.cauchy_schwarz - 1, "holds", "at the limit", "violated"),
            "help": "g12²/(g11·g22) for filters 1 and 2. Classical light can't pass 1.",
        },
    ]


def _figure(value: float) -> str:
    mantissa, _, power = f"{value:.4g}".partition("e")
    return f"{mantissa}·10{str(int(power)).translate(_RAISED)}" if power else mantissa


def _verdict(excess: float, below: str, neutral: str, above: str) -> str:
    return neutral if abs(excess) < _NEUTRAL else above if excess > 0 else below
