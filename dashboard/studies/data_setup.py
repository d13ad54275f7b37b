"""How a visitor's histogram is first shown, and their corrections to how it is read."""

import math
from collections.abc import Mapping
from typing import Any

from corrcore.models import IdealLaser, Model, TwoLevelAtom, VibronicDimer
from dashboard.compute.measured import SLIDERS, slider_values
from dashboard.state.options import Number
from dashboard.state.schema import RANGES
from dashboard.state.snapshot import Snapshot
from dashboard.studies.fitting import EXAMPLES

_CORRECTIONS = ("time_unit", "bin_width", "curve", "decimal")
_LONGEST_CORRECTION = 120
_BIN_WIDTH = Number(default=None, symbol="", meaning="", span=(1e-9, 1e9), unit="ns")
_FIRST_VIEW = 100  # units of time on each side of zero delay, so that a narrow dip is seen
_CARD_OPEN = {"view.tab": "experiment", "view.data": True}


def corrections_in(typed: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments for `Histogram.read` from the texts of the card's fields.

    An empty field is left to the reader.
    """
    texts = {name: str(typed.get(name, "")).strip()[:_LONGEST_CORRECTION] for name in _CORRECTIONS}
    corrections: dict[str, Any] = {name: text for name, text in texts.items() if text}
    if texts["bin_width"]:
        try:
            corrections["bin_width"] = _BIN_WIDTH.parse(texts["bin_width"])
        except ValueError as error:
            raise ValueError(f"bin_width {error}") from None
    if texts["curve"].isdecimal():
        corrections["curve"] = int(texts["curve"])
    return corrections


def opening_state(now: Snapshot, model: Model | None) -> Snapshot:
    """Return the state that shows the card, for this model or else for the present one.

    A state that no one has set up gets plain counters, and a model that can be fitted.
    """
    is_untouched = not now.only("model", "filter").overrides
    is_unready = is_untouched and now.model_class in (VibronicDimer, TwoLevelAtom)
    cannot_fit = now.is_pulsed or now.model_class is IdealLaser  # whose g² is flat
    if model is None and (is_unready or cannot_fit):
        model = EXAMPLES["molecule"].start
    if model:
        start = Snapshot(type(model)).changed(model.values())
        now = start.merged(now.only("view.theme", "view.projector", "view.previews"))
    return now.changed(_CARD_OPEN | {"filter.out": True} if model or is_untouched else _CARD_OPEN)


def first_view(now: Snapshot, reach: tuple[float, float], length: float | None) -> dict[str, Any]:
    """Return the data's sliders and window, for delays of this reach and a dip of this length."""
    settings: dict[str, Any] = {key: now.options[key].default for key in SLIDERS.values()}
    settings |= dict.fromkeys(RANGES["data"])
    if length and "unit" in slider_values(now):
        unit = now.options[SLIDERS["unit"]]
        assert isinstance(unit, Number)
        # Only its power of ten, so that there is something left to find.
        rough = 10.0 ** round(math.log10(length))
        settings[SLIDERS["unit"]] = min(max(rough, unit.span[0]), unit.span[1])
        if reach[1] - reach[0] > 5 * _FIRST_VIEW * length:
            window = -_FIRST_VIEW * rough, _FIRST_VIEW * rough
            settings |= dict(zip(RANGES["data"], window, strict=True))
    return settings
