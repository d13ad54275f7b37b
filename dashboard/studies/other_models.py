"""The simple emitters that are tried on a histogram, when the visitor's own model does not fit."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from corrcore.measured import Fit, Histogram, fit
from corrcore.models import Cascade, Model, ShelvingEmitter, ThermalLamp, TwoLevelAtom
from dashboard.state.lab import PUMPED_ATOM


class Candidate(NamedTuple):
    """A model to start from, and its parameters that vary beside the measurement's own."""

    title: str
    model: Model
    vary: tuple[str, ...] = ()


CANDIDATES = (  # the simplest first
    Candidate("a pumped atom", PUMPED_ATOM),
    Candidate("a thermal lamp", ThermalLamp()),
    Candidate("a shelving emitter", ShelvingEmitter(), ("shelving", "deshelving")),
    Candidate("a driven atom", TwoLevelAtom(drive=2), ("drive",)),
    Candidate("a cascade", Cascade(), ("pump",)),
)


def is_found(found: Fit) -> bool:
    """Return whether a fit has found a dip or a peak."""
    return any(map(math.isfinite, found.summary_errors.values()))


def is_good(found: Fit) -> bool:
    """Return whether a fit has found a dip or a peak, and passes the test of its residuals."""
    return is_found(found) and not any(x.startswith("The model does not") for x in found.cautions)


def first_that_fits(data: Histogram, stretch: Mapping[str, Any]) -> int | None:
    """Return the index of the first candidate that fits, with this `window` and `exclude`."""
    for index, (_, model, vary) in enumerate(CANDIDATES):
        if is_good(fit(data, model, vary, **stretch)):
            return index
    return None
