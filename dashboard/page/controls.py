"""The controls: which options go where on the page, and what each shows now."""

from typing import Any

from dashboard.cards.registry import cards_for, cards_in_view
from dashboard.charts import glossary, words
from dashboard.charts.stray_light import stray_light_caution
from dashboard.compute.measured import SLIDERS, slider_values
from dashboard.compute.readout import Readout
from dashboard.page.course import listing
from dashboard.state.options import Choice, Number, Position, Switch
from dashboard.state.schema import FILTERS, NONE, RANGES, SWEPT
from dashboard.state.snapshot import Snapshot
from dashboard.state.state import ModelsAndLessons
from dashboard.state.teaching import Teaching
from dashboard.studies.previews import sliders_with_previews

# Model parameters are sliders too.
_SLIDERS = ("filter.width",)
_OTHER_SLIDERS = ("view.efficiency", *SLIDERS.values())
_PLACES = {
    "filters": [f"filter{n}.at" for n in FILTERS],
    "detectors": [
        "filter.out",
        "filter.photons",
        *(f"filter{n}.{what}" for n in FILTERS for what in ("channel", "width")),
    ],
    "data-sliders": list(SLIDERS.values()),
    "experiment": ["filter.out", "view.efficiency"],
    "sweep": [
        *(key for name, parameter in SWEPT.items() for key in (parameter, *RANGES[name])),
        *("sweep.points", "view.readout"),
    ],
    "previews": ["view.readout"],
}


def form(snapshot: Snapshot, catalogue: ModelsAndLessons) -> dict[str, Any]:
    """The controls of a model."""
    parameters = snapshot.model_class.parameters
    places = {
        "main": [*(name for name, declared in parameters.items() if declared.main), *_SLIDERS],
        "more": [name for name, declared in parameters.items() if not declared.main],
        "view": ["view.previews"],
        **_PLACES,
    }
    for name, card in cards_for(snapshot.model_class).items():
        places |= {name: list(card.controls), f"{name}-menu": list(card.menu)}
    tabs = snapshot.options["view.tab"]
    assert isinstance(tabs, Choice)
    return {
        "model": snapshot.model_class.__name__,
        "models": [[name, model.title] for name, model in catalogue.models.items()],
        "lessons": [listing(name, catalogue.lessons) for name in catalogue.lessons],
        "tabs": list(tabs.labels.items()),
        "playable": [key for keys in sliders_with_previews(snapshot) for key in keys],
        "places": {
            place: [_control(snapshot, key) for key in keys] for place, keys in places.items()
        },
    }


def step_controls(snapshot: Snapshot, teaching: Teaching) -> list[dict[str, Any]]:
    """In a step, every number has a slider. A mark would give a challenge away."""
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
    return {key: snapshot[key] for key in snapshot.options}


def hidden(snapshot: Snapshot) -> list[str]:
    """The controls that have no effect in this state."""
    model, photons = snapshot.model_class, snapshot.options["filter.photons"]
    keys = [card.switch for card in cards_for(model).values() if not card.is_offered(model)]
    if snapshot["filter.photons"] == 2:
        keys += [key for key in snapshot.options if key.startswith("filter3.")]
    else:
        keys.append("trace.jitter")
    if isinstance(photons, Choice) and len(photons.labels) == 1:
        keys.append("filter.photons")
    if snapshot["map.show"] != "delayed":
        keys.append("map.delay")
    if snapshot["sweep.second"] == NONE:
        keys += RANGES["sweep.second"]
    if (cards := cards_in_view(snapshot)) in (("run",), ("data",)):
        keys.append("view.efficiency")
    in_use = slider_values(snapshot) if cards == ("data",) else {}
    keys += [key for name, key in SLIDERS.items() if name not in in_use]
    if in_use and snapshot["filter.out"]:  # they make room for the data's sliders
        keys += ["filter.width", *_PLACES["filters"]]
    return list(filter(None, keys))


def hints(snapshot: Snapshot) -> dict[str, str]:
    """Return, by key, the inverse of each rate as a time, and what an empty field stands for."""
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
    return texts


def filters(snapshot: Snapshot, readout: Readout) -> dict[str, Any]:
    """Where each filter is, and the lines that it could follow."""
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


def _control(snapshot: Snapshot, key: str) -> dict[str, Any]:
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
