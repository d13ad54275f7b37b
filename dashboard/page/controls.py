"""The controls: which options go where on the page, and what each shows now."""

from dataclasses import asdict
from typing import Any

from dashboard.cards.registry import cards_for
from dashboard.charts import glossary, words
from dashboard.charts.stray_light import stray_light_caution
from dashboard.compute.measured import SLIDERS
from dashboard.compute.readout import Readout
from dashboard.page.course import listing
from dashboard.page.relevance import reason_for
from dashboard.state.optics import partner_of
from dashboard.state.options import Choice, Number, Position, Switch
from dashboard.state.schema import FILTERS, RANGES, SWEPT
from dashboard.state.schemes import OWN, is_own
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import ModelsAndLessons
from dashboard.state.teaching import Teaching
from dashboard.studies.previews import sliders_with_previews

# Model parameters are sliders too.
_SLIDERS = ("filter.width",)
_TURNS = "channel_angle", "channel_phase"  # of a polariser
_POLARISERS = [f"filter{n}.{what}" for n in FILTERS for what in _TURNS]
_OTHER_SLIDERS = ("view.efficiency", *SLIDERS.values(), *_POLARISERS)
_PLACES = {
    "filters": [f"filter{n}.at" for n in FILTERS],
    "detectors": [
        "filter.out",
        "filter.shape",
        "filter.photons",
        *(f"filter{n}.{what}" for n in FILTERS for what in ("width", "shape", "channel", *_TURNS)),
    ],
    "scheme": ["view.editor"],
    "data-sliders": list(SLIDERS.values()),
    "experiment": ["filter.out", "view.efficiency"],
    "sweep": [
        *(key for name, parameter in SWEPT.items() for key in (parameter, *RANGES[name])),
        *("sweep.points", "view.readout"),
    ],
    "previews": ["view.readout"],
}


def form(snapshot: Snapshot, catalogue: ModelsAndLessons) -> dict[str, Any]:
    """Return a model's controls by their places, and the models, lessons and tabs on offer."""
    parameters = snapshot.model_class.parameters
    places = {
        "main": _main_sliders(snapshot),
        "more": [name for name, declared in parameters.items() if not declared.main],
        **_PLACES,
    }
    for name, card in cards_for(snapshot.model_class).items():
        places |= {name: list(card.controls), f"{name}-menu": list(card.menu)}
    tabs = snapshot.options["view.tab"]
    assert isinstance(tabs, Choice)
    own = snapshot.model_class.title if is_own(snapshot.model_class) else "Build your own…"
    return {
        "model": snapshot.model_class.__name__,
        "models": [*([name, model.title] for name, model in catalogue.models.items()), [OWN, own]],
        "lessons": [listing(name, catalogue.lessons) for name in catalogue.lessons],
        "tabs": list(tabs.labels.items()),
        "playable": [key for keys in sliders_with_previews(snapshot) for key in keys],
        "places": {
            place: [_control(snapshot, key) for key in keys] for place, keys in places.items()
        },
    }


def step_controls(snapshot: Snapshot, teaching: Teaching) -> list[dict[str, Any]]:
    """Return the controls that a step names, with a slider for every number.

    In a challenge they have no marks, which would give it away.
    """
    controls, units = [], snapshot.model_class.units
    for one in teaching.sliders:
        control = _control(snapshot, one.key)
        if one.span:
            marks = () if teaching.challenge else one.marks
            control |= {"kind": "slider", "span": one.span, "marks": marks, "stops": one.stops}
        # A unit of no stated size is only a riddle.
        if units.radians == 1 and control.get("unit") in (units.frequency, units.time):
            control["unit"] = ""
        controls.append(control)
    return controls


def values(snapshot: Snapshot) -> dict[str, Any]:
    """Return every setting's value, by its key."""
    return {key: snapshot[key] for key in snapshot.options}


def reasons(snapshot: Snapshot) -> dict[str, Any]:
    """Return what stands in the place of each slider in front that has no effect, by its key."""
    found = {key: reason_for(key, snapshot) for key in _main_sliders(snapshot)}
    return {key: asdict(absent) for key, absent in found.items() if absent}


def hints(snapshot: Snapshot) -> dict[str, str]:
    """Return, by key, each rate as a time, a channel's meaning, and an empty field's value."""
    units = snapshot.model_class.units
    texts = {f"filter{n}.width": words.amount(snapshot["filter.width"], digits=4) for n in FILTERS}
    for name in SWEPT:
        texts |= dict(zip(RANGES[name], map(words.amount, snapshot.range(name)), strict=True))
    for key in (*snapshot.model_class.parameters, *_SLIDERS):
        if getattr(snapshot.options[key], "is_rate", False) and snapshot[key]:
            time = words.amount(float(f"{units.lifetime(snapshot[key]):.3g}"), units.time)
            declared = snapshot.model_class.parameters.get(key)  # a filter's width is a decay
            is_decay = declared is None or declared.is_decay
            texts[key] = f"{'lifetime' if is_decay else 'time scale'} {time}"
    for n in FILTERS:
        key, partner = f"filter{n}.channel", partner_of(snapshot, n)
        texts[key] = glossary.channel_meaning(snapshot, snapshot[key])
        texts[f"{key}_angle"] = partner and f"0° is {snapshot[key]}, 90° is {partner}"
    return texts


def filters(snapshot: Snapshot, readout: Readout) -> dict[str, Any]:
    """Return where each filter is and the lines that it could follow, by its place's key."""
    return {
        f"filter{n}.at": {
            "frequency": one.frequency,
            "follows": one.follows,
            "caution": stray_light_caution(snapshot, one.follows, stray) if stray else "",
            "meaning": one.follows and glossary.line_meaning(snapshot, one.follows),
            "lines": [
                [name, glossary.line_name(snapshot, name)]
                for name in sorted({one.follows, *(line.name for line in lines)} - {""})
            ],
            "places": [[line.name, line.frequency] for line in lines],
        }
        for n, one, lines, stray in zip(
            FILTERS, readout.filters, readout.lines, readout.strays, strict=False
        )
    }


def _main_sliders(snapshot: Snapshot) -> list[str]:
    """Return the keys of the controls that stand in front."""
    parameters = snapshot.model_class.parameters
    return [*(name for name, declared in parameters.items() if declared.main), *_SLIDERS]


def _control(snapshot: Snapshot, key: str) -> dict[str, Any]:
    """Return one setting's control, as the `Option` of web/types.js."""
    option = snapshot.options[key]
    control: dict[str, Any] = {"key": key, "symbol": option.symbol, "meaning": option.meaning}
    control["name"] = "" if option.name.casefold() == option.symbol.casefold() else option.name
    if isinstance(option, Switch):
        return control | {"kind": "switch"}
    if isinstance(option, Choice):
        return control | {"kind": "choice", "choices": list(option.labels.items())}
    assert isinstance(option, Number)
    is_slider = key in snapshot.model_class.parameters or key in _SLIDERS + _OTHER_SLIDERS
    kind = "position" if isinstance(option, Position) else "slider" if is_slider else "number"
    scale = {"span": option.span, "log": option.log, "whole": option.whole}
    return control | {"kind": kind, "unit": option.unit} | scale
