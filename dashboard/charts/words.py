"""How quantities, states and transitions are written on the screen."""

import re
from collections.abc import Iterable
from typing import Any

from dashboard.compute.accuracy import Accuracy
from dashboard.compute.counting import ENOUGH_PAIRS, NIGHT_HOURS
from dashboard.compute.delays import SECONDS
from dashboard.state.options import Choice, Number, spelled
from dashboard.state.schema import OF_TERMS, READOUTS
from dashboard.state.snapshot import Snapshot

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_ROUTES = {
    "eigenbasis": "the Liouvillian's eigenvectors",
    "krylov": "a Krylov subspace",
    "direct": "direct solves",
    "pulsed": "integration through the pulses",
}


def figure(value: float, digits: int = 4) -> str:
    """Return a number with so many digits, such as "0.09256" or "3·10⁻⁷"."""
    mantissa, _, power = f"{value:.{digits}g}".replace("inf", "∞").partition("e")
    return f"{mantissa}·10{str(int(power)).translate(_RAISED)}" if power else mantissa


def power(value: float) -> str:
    """Return a number with its power of ten, such as "10⁻⁴" or "3·10⁻⁴"."""
    mantissa, _, exponent = f"{value:.3e}".partition("e")
    return f"{float(mantissa):g}·10{str(int(exponent)).translate(_RAISED)}".removeprefix("1·")


def with_unit(label: str, unit: str) -> str:
    """Return an axis's label with its unit in brackets, if it has one."""
    return f"{label} ({unit})" if unit else label


def amount(value: Any, unit: str = "", digits: int = 6) -> str:
    """Return a value with its unit, such as "−4.8 ps" or "2/γ₀"."""
    text = re.sub("^-", "−", f"{value:.{digits}g}") if isinstance(value, float) else value
    return f"{text}{unit[1:]}" if unit.startswith("1/") else f"{text} {unit}".strip()


def arrow(transition: str) -> str:
    """Return a transition "upper>lower" with an arrow between its levels."""
    return transition.replace(">", "→")


def correlation_symbol(snapshot: Snapshot) -> str:
    return "g³" if snapshot["filter.photons"] == 3 else "g²"


def at_once(snapshot: Snapshot) -> str:
    """Return the symbol of the correlation at zero delay, or g²[0] for that of a whole shot."""
    return correlation_symbol(snapshot) + ("[0]" if snapshot.is_pulsed else "(0)")


def readout_label(snapshot: Snapshot, name: str) -> str:
    """Return what one of the readout's numbers is called in this state."""
    unit = {"pairs": "per s", "term_time": snapshot.model_class.units.time}.get(name, "")
    return at_once(snapshot) if name == "correlation" else with_unit(READOUTS[name], unit)


def efficiency(snapshot: Snapshot) -> str:
    """Return the counters' efficiency, such as "η = 1%"."""
    return f"η = {figure(100 * snapshot['view.efficiency'], 3)}%"


def night(snapshot: Snapshot) -> str:
    """Return the sentence that says what a night's counting is, and what it takes for granted."""
    unit = snapshot.model_class.units.time
    assumed = "" if unit in SECONDS else f", with {unit or 'a unit of time'} taken as 1 ns"
    return f"A night is {NIGHT_HOURS} hours at {efficiency(snapshot)}{assumed}."


def too_few_pairs(snapshot: Snapshot) -> str:
    """Return the end of a sentence, and one more, that say when a number can't be measured."""
    return f"a night gives under {ENOUGH_PAIRS} pairs, too few for 5%. {night(snapshot)}"


def readout_value(name: str, value: float) -> str:
    """Return one of the readout's numbers, with the digits that the page shows of it."""
    if name == "asymmetry":
        return amount(round(value, 3) + 0.0)
    if name == "light":
        return f"{figure(100 * value, 3)}%"
    has_three_digits = name in ("photons", "pairs", *OF_TERMS)
    return figure(value, 3 if has_three_digits else 4) + ("/s" if name == "pairs" else "")


def how_computed(subject: str, accuracy: Accuracy) -> str:
    """Return the sentence on the route and the error of a subject, or "" if no solver gave it."""
    ways = " and ".join(text for route, text in _ROUTES.items() if route in accuracy.routes)
    error = power(float(f"{accuracy.error:.0e}"))
    return ways and f"{subject} comes from {ways}, with an estimated relative error of {error}."


def together(snapshot: Snapshot) -> str:
    """Return the words for when two clicks count towards `at_once`."""
    return "after the same pulse" if snapshot.is_pulsed else "at the same moment"


def time_label(snapshot: Snapshot) -> str:
    return with_unit("time t", snapshot.model_class.units.time)


def frequency_label(snapshot: Snapshot, symbol: str = "frequency ω") -> str:
    return with_unit(symbol, snapshot.model_class.units.frequency)


def delay_label(snapshot: Snapshot) -> str:
    return with_unit("delay τ", snapshot.model_class.units.time)


def spectrum_label(snapshot: Snapshot) -> str:
    unit = snapshot.model_class.units.frequency
    return with_unit("S", f"per {unit}" if unit else "")


def setting(snapshot: Snapshot, key: str) -> str:
    """Return one setting of a state by its symbol, such as "V = 92 cm⁻¹"."""
    option, value = snapshot.options[key], snapshot[key]
    if value is None:
        return f"{option.symbol} unset"
    if key == "filter.out":
        return "no filters" if value else "filters in"
    if key.endswith(".shape") and isinstance(option, Choice):
        return f"{option.symbol}: {option.labels[value]}"
    if isinstance(value, str) or not isinstance(option, Number):
        return f"{option.symbol} = {arrow(str(value))}"
    return f"{option.symbol} = {amount(value, option.unit, 5)}"


def stored(snapshot: Snapshot, key: str) -> str:
    """Return one setting by its key and with every digit, such as "delta_alpha = 1042 cm⁻¹"."""
    value = snapshot[key]
    unit = "" if isinstance(value, str) else getattr(snapshot.options[key], "unit", "")
    return f"{key} = {spelled(value)} {unit}".strip()


def differences(snapshot: Snapshot, other: Snapshot) -> str:
    """Return the settings in use in `snapshot` that `other` does not share, as one text."""
    if snapshot.model_class is not other.model_class:
        return "an earlier scheme"
    return _listed(snapshot, [key for key in snapshot.options if snapshot[key] != other[key]])


def summary(snapshot: Snapshot) -> str:
    """Return the model's title, its main parameters, and whatever else of the physics is set."""
    main = [name for name, declared in snapshot.model_class.parameters.items() if declared.main]
    changed = dict(snapshot.only("model", "filter", "trace.jitter").overrides)
    keys = dict.fromkeys([*main, "filter.width", *changed])
    return f"{snapshot.model_class.title}: {_listed(snapshot, keys)}"


def _listed(snapshot: Snapshot, keys: Iterable[str]) -> str:
    """Return these settings as one text, without those that have no effect in this state."""
    return ", ".join(setting(snapshot, key) for key in keys if _has_effect(snapshot, key))


def _has_effect(snapshot: Snapshot, key: str) -> bool:
    """Return False for a setting of a filter that is not in use, or for jitter with three."""
    if snapshot["filter.out"] and key.endswith((".width", ".at", ".shape")):
        return False
    return not key.startswith("filter3." if snapshot["filter.photons"] == 2 else "trace.jitter")
