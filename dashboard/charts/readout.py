"""The strip of numbers for the chosen filters, with a verdict on each."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from dashboard.charts import words
from dashboard.charts.terms import TERMS
from dashboard.compute.counting import in_a_night
from dashboard.compute.delays import jitter_of
from dashboard.compute.frame import Frame
from dashboard.compute.readout import Readout
from dashboard.state.needs import FEW_STAGES
from dashboard.state.schema import OF_TERMS, READOUTS
from dashboard.state.snapshot import Snapshot

# Closer than this to the neutral value, a verdict would say more than a plot could show.
_NEUTRAL = 0.005

_ONLY_STEADY = "asymmetry", "cauchy_schwarz", *OF_TERMS
_ONLY_PULSED = "photons", "indistinguishability"

# What a number is, in one sentence that needs no state.
MEANINGS = {
    "asymmetry": "It is +1 if filter 1 always clicks first, and −1 if filter 2 does.",
    "cauchy_schwarz": "No classical light can raise it above 1.",
    "light": "The share of the light on filter 1 that gets through it.",
    "photons": "An ideal source gives exactly 1.",
    "indistinguishability": "It is 1 for identical photons.",
    "pairs": "Those in a second at ideal counters, within the short window or after one pulse.",
    "term_size": "The most by which the most important term at τ > 0 moves g².",
    "term_time": "One over the rate of decay of the most important term at τ > 0.",
    "coherence": "The height of the largest ripple that two beating levels make, on either side.",
}


@dataclass(frozen=True)
class _Reading:
    """The words around one number. The verdict and its `remark` are for one that was computed."""

    label: str
    verdict: str
    help: str
    remark: str = ""


def readout(frame: Frame, names: Sequence[str]) -> list[dict[str, str]]:
    """Return the name, label, value, verdict and help of each of these numbers of a frame."""
    snapshot, numbers, found = frame.snapshot, frame.readout, []
    for name in names:
        reading, number = _READINGS[name](snapshot, numbers), getattr(numbers, name)
        value = "—" if math.isnan(number) else words.readout_value(name, number)
        reason = _why_not_computed(name, snapshot, numbers) if math.isnan(number) else ""
        verdict, meaning = reason or reading.verdict, reading.help
        if not reason and reading.remark:
            meaning += f" {reading.remark}"
        shown = {"label": reading.label, "value": value, "verdict": verdict, "help": meaning}
        found.append({"name": name, **shown})
    return found


def _why_not_computed(name: str, snapshot: Snapshot, numbers: Readout) -> str:
    """Return why a missing number was not computed, or "" if it was and came out as 0/0."""
    if name in (_ONLY_STEADY if snapshot.is_pulsed else _ONLY_PULSED):
        return "only for steady light" if snapshot.is_pulsed else "only for pulses"
    if name in ("pairs", *OF_TERMS) and len(numbers.filters) == 3:
        return "only for two photons"
    if len(numbers.dark_counters) == len(numbers.filters):
        return "no light"
    if numbers.dark_counters:
        return f"no light at counter {numbers.dark_counters[0]}"
    if not FEW_STAGES.is_met(snapshot):
        return "too many stages for three"
    if math.isnan(numbers.light):
        return "on its way"
    return ("no such term" if snapshot["view.why"] else "only with Why") * (name in OF_TERMS)


def _correlation(snapshot: Snapshot, numbers: Readout) -> _Reading:
    """Return the words for g(0). Only pairs of one and the same light are bunched or not."""
    label = words.at_once(snapshot) + (" without jitter" if jitter_of(snapshot) else "")
    is_triple = len(numbers.filters) == 3
    meaning = (
        f"How often {'all three' if is_triple else 'the'} counters click "
        f"{words.together(snapshot)}, divided by how often they would by chance. "
    )
    if is_triple:
        below, above = "below chance", "above chance"
    elif numbers.is_one_light:
        below, above = "antibunched", "bunched"
        meaning += "Below 1 the photons keep apart, and above 1 they come together. "
    else:
        below, above = "anticorrelated", "correlated"
        meaning += (
            "The two see different light, so this is a cross-correlation. Below 1 it shows "
            "nothing quantum by itself: two classical waves can take turns. "
        )
    if snapshot["filter.out"] and not snapshot.is_pulsed and _has_two_channels(numbers):
        meaning += "With no filters their order matters, and here it is that of their numbers."
    verdict = _verdict(numbers.correlation - 1, below, "as if by chance", above)
    return _Reading(label, verdict, meaning.strip())


def _asymmetry(snapshot: Snapshot, numbers: Readout) -> _Reading:
    """Return the words for the asymmetry, which is 0 for one light and 0/0 with no coincidence."""
    model, arm = snapshot.model_class, "counter" if snapshot["filter.out"] else "filter"
    window = words.amount(model.detection.delays[0], model.units.time)
    is_triple = len(numbers.filters) == 3
    events = "triples" if is_triple else "pairs"
    meaning = (
        f"Which counter clicks first. Of the {events} within {window}, it is the share in which "
        f"{arm} 1 leads, less the share in which {arm} 2 does. "
    )
    meaning += "Counter 3 clicks with the earlier one." if is_triple else "Jitter is left out."
    if math.isnan(numbers.asymmetry):
        why = "Here it never clicks with either of the others." if is_triple else "Here none comes."
        return _Reading("Asymmetry", f"no such {events}", meaning, why)
    if numbers.is_one_light:
        why = "Counters 1 and 2 see the same light, so it must be 0."
        return _Reading("Asymmetry", "same light at 1 and 2", meaning, why)
    verdict = _verdict(numbers.asymmetry, f"{arm} 2 leads", "neither leads", f"{arm} 1 leads")
    return _Reading("Asymmetry", verdict, meaning)


def _cauchy_schwarz(snapshot: Snapshot, numbers: Readout) -> _Reading:
    """Return the words for the ratio, which is that of counters 1 and 2 at τ = 0 alone."""
    is_triple = len(numbers.filters) == 3
    label = "Cauchy–Schwarz of 1 and 2" if is_triple else "Cauchy–Schwarz"
    meaning = (
        f"{TERMS['Cauchy–Schwarz']} This number is for τ = 0 and no jitter. The same bound limits "
        "g12 at every delay, so it can hold here and be violated later."
    )
    meaning += " Counter 3 has no part in it." if is_triple else ""
    if math.isnan(numbers.cauchy_schwarz):
        why = "Here it is 0/0: g12 is 0, and so is g11 or g22."
        return _Reading(label, "no pairs at τ = 0", meaning, why)
    if numbers.is_one_light:
        why = "Counters 1 and 2 see the same light, so it must be 1."
        return _Reading(label, "same light at 1 and 2", meaning, why)
    verdict = _verdict(numbers.cauchy_schwarz - 1, "holds", "at its limit", "violated")
    return _Reading(label, f"{verdict} at τ = 0", meaning)


def _light(snapshot: Snapshot, numbers: Readout) -> _Reading:
    """Return the words for the share of its light that filter 1 passes."""
    return _Reading(
        "Light let through",
        "no filter" if snapshot["filter.out"] else "by filter 1",
        "The share of the light on filter 1 that gets through it. The rest is lost.",
    )


def _photons(snapshot: Snapshot, numbers: Readout) -> _Reading:
    """Return the words for the number of photons that a pulse sends to counter 1."""
    return _Reading(
        "Photons per pulse",
        "no filter" if snapshot["filter.out"] else "past filter 1",
        "How many photons one pulse gives, on average. An ideal source gives exactly 1.",
    )


def _indistinguishability(snapshot: Snapshot, numbers: Readout) -> _Reading:
    """Return the words for the overlap of two pulses' light, which has no verdict."""
    return _Reading("Indistinguishability", "", TERMS["Indistinguishability"])


def _pairs(snapshot: Snapshot, numbers: Readout) -> _Reading:
    """Return the words for the rate of pairs, with what a night at real counters makes of it."""
    model = snapshot.model_class
    window = f"within {words.amount(model.detection.delays[0], model.units.time)} of each other"
    when = words.together(snapshot) if snapshot.is_pulsed else window
    meaning = f"How often two ideal counters would click {when}. {words.night(snapshot)}"
    count = words.figure(float(f"{in_a_night(numbers.pairs, snapshot):.2g}"))
    return _Reading(READOUTS["pairs"], f"{count} a night at {words.efficiency(snapshot)}", meaning)


def _of_terms(name: str, snapshot: Snapshot, numbers: Readout) -> _Reading:
    """Return the words for one of the numbers that come from the terms, which have no verdict."""
    return _Reading(words.readout_label(snapshot, name), "", MEANINGS[name])


_READINGS: dict[str, Callable[[Snapshot, Readout], _Reading]] = {
    "correlation": _correlation,
    "asymmetry": _asymmetry,
    "cauchy_schwarz": _cauchy_schwarz,
    "light": _light,
    "photons": _photons,
    "indistinguishability": _indistinguishability,
    "pairs": _pairs,
    **{name: partial(_of_terms, name) for name in OF_TERMS},
}


def _has_two_channels(numbers: Readout) -> bool:
    """Return whether the counters in use watch more than one channel."""
    return len({one.channel for one in numbers.filters}) > 1


def _verdict(excess: float, below: str, neutral: str, above: str) -> str:
    """Return the one of three verdicts that fits a number's excess over its neutral value."""
    return neutral if abs(excess) < _NEUTRAL else above if excess > 0 else below
