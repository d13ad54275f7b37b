"""How a visitor's histogram is first shown, and their corrections to how it is read."""

import math
import re
from collections.abc import Mapping
from typing import Any

from corrcore.models import IdealLaser, Model, TwoLevelAtom, VibronicDimer
from dashboard.compute.measured import PLACING, SLIDERS, Measured, slider_values
from dashboard.state.lab import PUMPED_ATOM
from dashboard.state.options import Number
from dashboard.state.schema import DATA_SPAN, RANGES
from dashboard.state.snapshot import Snapshot

_CORRECTIONS = ("time_unit", "bin_width", "curve", "decimal", "channels", "longest")
_LONGEST_CORRECTION = 120
_LENGTH = Number(default=None, symbol="", meaning="", span=(1e-9, 1e9), unit="ns")
_DELAY = Number(default=None, symbol="", meaning="", span=DATA_SPAN, unit="ns")
_FIRST_VIEW = 100  # units of time on each side of zero delay, so that a narrow dip is seen
_PERIODS = 12.5  # likewise, of a long comb
_CARD_OPEN = {"view.tab": "experiment", "view.data": True}


def corrections_in(typed: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments for `Histogram.read` from the texts of the card's fields.

    An empty field is left to the reader.
    """
    texts = {name: str(typed.get(name, "")).strip()[:_LONGEST_CORRECTION] for name in _CORRECTIONS}
    corrections: dict[str, Any] = {name: text for name, text in texts.items() if text}
    for name in "bin_width", "longest":
        if texts[name]:
            corrections[name] = _parsed(name, _LENGTH, texts[name])
    if texts["channels"]:
        numbers = re.findall(r"-?\d{1,9}", texts["channels"])
        corrections["channels"] = [int(x) for x in numbers] if numbers else texts["channels"]
    if texts["curve"].isdecimal():
        corrections["curve"] = int(texts["curve"])
    return corrections


def delay_in(name: str, typed: str) -> float | None:
    """Return the delay that was typed into the field of this name, or None if it is empty."""
    return _parsed(name, _DELAY, text) if (text := str(typed).strip()) else None


def stretches_in(typed: str) -> list[tuple[float, float]]:
    """Return the stretches of delay in a text such as "-24 to -20, 20 to 24"."""
    stretches = []
    for part in filter(str.strip, re.split(r";|,\s", str(typed)[: 4 * _LONGEST_CORRECTION])):
        ends = [_parsed("exclude", _DELAY, x.strip()) for x in part.split("to") if x.strip()]
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise ValueError(f"exclude must be like “20 to 24, 50 to 52”, but has “{part.strip()}”")
        stretches.append((ends[0], ends[1]))
    return stretches


def _parsed(name: str, kind: Number, text: str) -> float:
    """Return the number in a field's text, or refuse it by the field's name."""
    try:
        return float(kind.parse(text))
    except (ValueError, TypeError) as error:
        raise ValueError(f"{name} {error}") from None


def opening_state(now: Snapshot, model: Model | None, keeps_filters: bool = False) -> Snapshot:
    """Return the state that shows the card, for this model or else for the present one.

    A state that no one has set up gets a model that can be fitted. The counters are plain, unless
    it `keeps_filters` that the visitor has put in for their last file.
    """
    is_untouched = all(x == ("filter.out", True) for x in now.only("model", "filter").overrides)
    is_unready = (
        is_untouched and not keeps_filters and now.model_class in (VibronicDimer, TwoLevelAtom)
    )
    cannot_fit = now.is_pulsed or now.model_class is IdealLaser  # whose g² is flat
    if model is None and (is_unready or cannot_fit):
        model = PUMPED_ATOM
    if model:
        start = Snapshot(type(model)).changed(model.values())
        now = start.merged(now.only("view.theme", "view.projector", "view.previews"))
    return now.changed(
        _CARD_OPEN if keeps_filters and not model else _CARD_OPEN | {"filter.out": True}
    )


def first_view(now: Snapshot, measured: Measured, length: float | None) -> dict[str, Any]:
    """Return the data's sliders and window, for a histogram with a dip of this length."""
    settings: dict[str, Any] = {key: now.options[key].default for key in SLIDERS.values()}
    settings |= dict.fromkeys((*RANGES["data"], *PLACING.values()))
    if length and "unit" in slider_values(now):
        unit = now.options[SLIDERS["unit"]]
        assert isinstance(unit, Number)
        # Only its power of ten, so that there is something left to find.
        rough = 10.0 ** round(math.log10(length))
        settings[SLIDERS["unit"]] = min(max(rough, unit.span[0]), unit.span[1])
        if measured.is_even and measured.reach[1] - measured.reach[0] > 5 * _FIRST_VIEW * length:
            window = -_FIRST_VIEW * rough, _FIRST_VIEW * rough
            settings |= dict(zip(RANGES["data"], window, strict=True))
    if measured.period and measured.reach[1] - measured.reach[0] > 3 * _PERIODS * measured.period:
        window = -_PERIODS * measured.period, _PERIODS * measured.period
        settings |= dict(zip(RANGES["data"], (float(f"{x:.3g}") for x in window), strict=True))
    return settings
