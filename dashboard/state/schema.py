"""Every setting of the dashboard, for one model. These keys and spans are the server's limits."""

from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any

from corrcore.models import Model, Parameter, PulsedModel
from dashboard.state.inspection import channels_of, partners_of
from dashboard.state.model_versions import once_per_version
from dashboard.state.options import Choice, Number, Option, Position, Switch

FILTERS = (1, 2, 3)
MAX_SWEEP_POINTS = 201
COLOUR_SPAN = (1e-12, 1e12)
DATA_SPAN = (-1e18, 1e18)  # of a measured histogram's delays, in ns

# The keys of a link that are no settings. A lesson's step may have `SCHEME_KEY` too.
SCHEME_KEY, HOLD_KEYS = "model.scheme", ("hold1", "hold2", "hold3")
LINK_KEYS = ("link", "model", SCHEME_KEY, "lesson", "lesson.step", *HOLD_KEYS)

# Options that come as a lower and an upper end.
RANGES = {
    "spectrum": ("spectrum.from", "spectrum.to"),
    "map.x": ("map.x_from", "map.x_to"),
    "map.y": ("map.y_from", "map.y_to"),
    "map.colour": ("map.low", "map.high"),
    "trace": ("trace.from", "trace.to"),
    "data": ("view.data_from", "view.data_to"),
    "sweep": ("sweep.from", "sweep.to"),
    "sweep.second": ("sweep.second_from", "sweep.second_to"),
}

# For the range of each axis of a sweep, the key of the parameter that runs along it.
SWEPT = {"sweep": "sweep.parameter", "sweep.second": "sweep.second"}
NONE = "(none)"  # a choice that no parameter's name can be

# By a filter's shape: its name on the page, and the `shape` and `stages` of its sensor.
LORENTZIAN, SAME = "lorentzian", "same"
SHAPES = {
    LORENTZIAN: ("Lorentzian", "etalon", 1),
    **{f"etalon{n}": (f"{n} etalons", "etalon", n) for n in (2, 3, 4)},
    **{f"flat{n}": (f"flat top, {n} stages", "flat", n) for n in (2, 3, 4)},
    "notch": ("notch", "notch", 1),
}

READOUTS = {
    "correlation": "g²(0)",
    "asymmetry": "Asymmetry",
    "cauchy_schwarz": "Cauchy–Schwarz",
    "light": "Light let through",
    "photons": "Photons per pulse",
    "indistinguishability": "Indistinguishability",
    "pairs": "Rate of pairs",
    "term_size": "Leading term's size",
    "term_time": "Leading term's time",
    "coherence": "Largest coherent term",
}
OF_TERMS = ("term_size", "term_time", "coherence")  # a frame has these only while Why is open

# A range belongs to the choice under which it was set, so a new choice clears it.
SCALE_OF = {"trace": "trace.window", "map.colour": "map.show", **SWEPT}

_TABS = {
    "explore": "Explore",
    "experiment": "Experiment",
    "sweep": "Sweep",
    "method": "Method",
    "equations": "Equations",
}


@once_per_version
def options_of(model: type[Model]) -> Mapping[str, Option]:
    """Return all of a model's settings by their keys, with its own parameters first."""
    parameters = {
        name: _declared(model, declared, name) for name, declared in model.parameters.items()
    }
    physical = parameters | _filter_options(model)
    sliders = (key for key in (*model.parameters, "filter.width") if type(physical[key]) is Number)
    symbols = {key: physical[key].symbol for key in sliders}
    tunings = ["at", *(("channel_angle", "channel_phase") if partners_of(model) else ())]
    tuned = (f"filter{n}.{what}" for what in tunings for n in (1, 2))
    swept = symbols | {key: physical[key].symbol for key in tuned}
    options = physical | _plot_options(model) | _sweep_options(swept) | _view_options(symbols)
    options |= _data_options(model)
    return MappingProxyType(
        options | (_for_shots(options) if issubclass(model, PulsedModel) else {})
    )


def _for_shots(options: Mapping[str, Any]) -> dict[str, Option]:
    """Return the options that pulses narrow to their defaults, so a link can't ask for more."""
    narrowed = {"trace.jitter": replace(options["trace.jitter"], span=(0, 0))}
    for key in "filter.photons", "map.show":
        default = options[key].default
        narrowed[key] = replace(options[key], labels={default: options[key].labels[default]})
    of_shots = {name: READOUTS[name] for name in ("photons", "indistinguishability", "pairs")}
    labels = {"correlation": "g²[0]", **of_shots}
    return narrowed | {"view.readout": replace(options["view.readout"], labels=labels)}


def _declared(model: type[Model], declared: Parameter, key: str) -> Option:
    """Return the option for a parameter that a model declares under this key."""
    name = declared.label or key.replace("_", " ").capitalize()
    default, symbol, meaning = declared.default, declared.symbol, declared.meaning
    if declared.choices:
        labels = {choice: choice for choice in declared.choices}
        return Choice(default=default, symbol=symbol, meaning=meaning, labels=labels, name=name)
    return Number(
        default=declared.checked(symbol, default),
        symbol=symbol,
        meaning=meaning,
        span=(max(declared.span[0], declared.bounds[0]), min(declared.span[1], declared.bounds[1])),
        unit=model.units.frequency if declared.unit is None else declared.unit,
        log=declared.log,
        whole=declared.is_whole,
        is_rate=declared.is_rate,
        name=name,
    )


def _frequency_span(model: type[Model]) -> tuple[float, float]:
    """Return how far a filter or an axis may go: two of the model's windows beyond each end."""
    low, high = model.detection.window
    return low - 2 * (high - low), high + 2 * (high - low)


def _filter_options(model: type[Model]) -> dict[str, Option]:
    """Return the settings that the filters share, and each one's own, with its polariser's."""
    detection, channels = model.detection, channels_of(model)
    width = _declared(model, detection.linewidth, "filter_width")
    shapes = {name: label for name, (label, *_) in SHAPES.items()}
    half_turn = 180 if partners_of(model) else 0
    options: dict[str, Option] = {
        "filter.width": width,
        "filter.shape": Choice(
            default=LORENTZIAN,
            symbol="Shape",
            meaning="More stages make the flanks steeper. A notch passes all but its own colour.",
            labels=shapes,
        ),
        "filter.out": Switch(
            default=False,
            symbol="Take the filters out",
            meaning="The counters then see every colour, at once.",
        ),
        "filter.photons": Choice(
            default=2,
            symbol="Photons",
            meaning="With three, filter 3 is held fixed and clicks with the earlier photon.",
            labels={2: "two: g²", 3: "three: g³"},
        ),
    }
    for n, sub in zip(FILTERS, "₁₂₃", strict=True):
        options[f"filter{n}.at"] = Position(
            default=detection.filters[n - 1] if n <= len(detection.filters) else "auto",
            symbol=f"ω{sub}",
            name=f"Filter {n}",
            meaning=f"The frequency of filter {n}, or the line that it follows.",
            span=_frequency_span(model),
            unit=model.units.frequency,
        )
        options[f"filter{n}.width"] = replace(
            width,
            default=None,
            symbol=f"Γ{sub}",
            name=f"Width of filter {n}",
            meaning=f"The width of filter {n} alone. Leave it empty for the common width.",
        )
        options[f"filter{n}.shape"] = Choice(
            default=SAME,
            symbol=f"Shape {n}",
            meaning=f"The shape of filter {n} alone.",
            labels={SAME: "the common one", **shapes},
        )
        options[f"filter{n}.channel"] = Choice(
            default=detection.channels[n - 1] if n <= len(detection.channels) else channels[0],
            symbol=f"Channel {n}",
            meaning=f"The light that reaches filter {n}.",
            labels={channel: channel for channel in channels},
        )
        options[f"filter{n}.channel_angle"] = Number(
            default=0.0,
            symbol=f"θ{sub}",
            name=f"Polariser {n}",
            meaning="It adds two fields.",
            span=(0, half_turn),
            unit="°",
        )
        options[f"filter{n}.channel_phase"] = Number(
            default=0.0,
            symbol=f"φ{sub}",
            name=f"Phase {n}",
            meaning="A wave plate's, on the second field.",
            span=(-half_turn, half_turn),
            unit="°",
        )
    return options


def _ends(name: str, span: tuple[float, float], unit: str = "") -> dict[str, Option]:
    """Return the two ends of one of the `RANGES`, which may be left empty."""
    return {
        key: Number(default=None, symbol=word, meaning="Empty for automatic.", span=span, unit=unit)
        for key, word in zip(RANGES[name], ("from", "to"), strict=True)
    }


def _plot_options(model: type[Model]) -> dict[str, Option]:
    """Return the settings of the spectrum, the map and the traces."""
    (short, long), time = model.detection.delays, model.units.time
    delays, frequencies = (-10 * long, 10 * long), _frequency_span(model)
    return {
        **_ends("spectrum", frequencies, model.units.frequency),
        **_ends("map.x", frequencies, model.units.frequency),
        **_ends("map.y", frequencies, model.units.frequency),
        **_ends("map.colour", COLOUR_SPAN),
        **_ends("trace", delays, time),
        "map.show": Choice(
            default="g",
            symbol="Show",
            meaning="What the map's colours stand for.",
            labels={
                "g": "zero delay",
                "delayed": "at a delay",
                "scan": "against τ",
                "ratio": "Cauchy–Schwarz",
            },
        ),
        "map.night": Switch(
            default=False,
            symbol="Veil what a night can't count",
            meaning="Where ten hours at the counters' efficiency give too few pairs.",
        ),
        "map.delay": Number(
            default=short / 4,
            symbol="τ",
            name="Delay",
            meaning="The map's delay. If it is positive, filter 1 clicks first.",
            span=delays,
            unit=time,
        ),
        "trace.window": Choice(
            default="short",
            symbol="Window",
            meaning="The fast structure, or the whole recovery.",
            labels={"short": "short delays", "long": "long recovery"},
        ),
        "trace.parts": Switch(
            default=True, symbol="I0, I1 and I2", meaning="Show the three parts."
        ),
        "trace.limits": Switch(
            default=False,
            symbol="Short- and long-delay limits",
            meaning="Lay the limiting forms of I1 and I2 over the traces.",
        ),
        "trace.ratio": Switch(
            default=False,
            symbol="Cauchy–Schwarz ratio",
            meaning="Draw g12(τ)²/(g11(0)·g22(0)), which no classical light can raise above 1.",
        ),
        "trace.delay": Number(
            default=0.0,
            symbol="τ",
            name="Delay after the click",
            meaning="The time since the click. If it is negative, counter 2 has clicked.",
            span=delays,
            unit=time,
        ),
        "trace.jitter": Number(
            default=0.0,
            symbol="Jitter σ",
            meaning="Timing noise of the detectors: the standard deviation of the measured delay.",
            span=(0, long),
            unit=time,
        ),
    }


def _sweep_options(sliders: Mapping[str, str]) -> dict[str, Option]:
    """Return a sweep's settings, given the symbol of all that it can vary, by its key."""
    anywhere = -1e300, 1e300  # a snapshot holds the ends to their parameter's own span
    return {
        "sweep.parameter": Choice(
            default=next(iter(sliders)), symbol="Sweep", meaning="What to vary.", labels=sliders
        ),
        **_ends("sweep", anywhere),
        "sweep.second": Choice(
            default=NONE,
            symbol="and",
            meaning="A second parameter, to see the readout over a plane.",
            labels={NONE: "nothing else", **sliders},
        ),
        **_ends("sweep.second", anywhere),
        "sweep.points": Number(
            default=61,
            symbol="points",
            meaning="How many values to compute.",
            span=(2, MAX_SWEEP_POINTS),
            whole=True,
        ),
    }


def _data_options(model: type[Model]) -> dict[str, Option]:
    """Return the settings that compare a measured histogram with a model. None holds its data."""
    return {
        "view.data": Switch(
            default=False, symbol="Measured data", meaning="Lay a histogram under the curve."
        ),
        "view.data_unit": Number(
            default=1.0,
            symbol=model.units.time or "t₀",
            name="Unit of time",
            meaning="How long the model's unit of time is.",
            span=(1e-3, 1e6),
            unit="ns",
            log=True,
        ),
        "view.data_signal": Number(
            default=1.0,
            symbol="s",
            name="Signal",
            meaning="The emitter's share of the light. The rest is background.",
            span=(0, 1),
        ),
        "view.data_jitter": Number(
            default=1e-5,
            symbol="σ",
            name="Jitter",
            meaning="The spread of the counters' timing. At the left end there is none.",
            span=(1e-5, 1e4),
            unit="ns",
            log=True,
        ),
        "view.data_zero": Number(
            default=None,
            symbol="Zero delay",
            meaning="Where a fit has put it, on the file's own axis. Empty for automatic.",
            span=DATA_SPAN,
            unit="ns",
        ),
        "view.data_plateau": Number(
            default=None,
            symbol="Plateau",
            meaning="The counts of uncorrelated light that a fit has found. Empty for automatic.",
            span=(1e-18, 1e18),
        ),
        **_ends("data", DATA_SPAN, "ns"),
    }


def _view_options(sliders: Mapping[str, str]) -> dict[str, Option]:
    """Return the settings of what is in view, given the symbol of each slider by its key."""
    return {
        "view.tab": Choice(default="explore", symbol="Tab", meaning="The open tab.", labels=_TABS),
        "view.levels": Switch(default=False, symbol="Levels", meaning="Show the level diagram."),
        "view.after": Switch(
            default=False, symbol="After a click", meaning="Show the state that a click leaves."
        ),
        "view.editor": Switch(
            default=False, symbol="Edit the scheme", meaning="Change its levels and arrows."
        ),
        "view.why": Switch(
            default=False, symbol="Why", meaning="List the terms that give the traces their shape."
        ),
        "view.previews": Switch(
            default=True, symbol="Curves on the sliders", meaning="What each slider would do."
        ),
        "view.readout": Choice(
            default="correlation",
            symbol="Number to draw",
            meaning="The number that each slider's curve, and a sweep, shows.",
            labels={
                k: x for k, x in READOUTS.items() if k not in ("photons", "indistinguishability")
            },
        ),
        "view.play": Choice(
            default=NONE,
            symbol="Play",
            meaning="The slider that runs back and forth by itself.",
            labels={NONE: "none", **sliders},
        ),
        "view.everything": Switch(
            default=False, symbol="Show everything", meaning="And not only what the step names."
        ),
        "view.linear": Switch(
            default=False, symbol="Linear scale", meaning="For the spectrum, in place of decades."
        ),
        "view.exact": Switch(
            default=True, symbol="Exact curve", meaning="Show what the histogram grows towards."
        ),
        "view.hurried": Switch(
            default=False, symbol="Start fast", meaning="Fast-forward each new histogram."
        ),
        "view.run": Switch(
            default=False,
            symbol="One photon at a time",
            meaning="With the filters out, follow one run in place of the other cards.",
        ),
        "view.efficiency": Number(
            default=0.01,
            symbol="η",
            name="Efficiency",
            meaning="The chance that a photon which a filter would pass makes its counter click.",
            span=(1e-4, 0.1),
            log=True,
        ),
        "view.theme": Choice(
            default="light",
            symbol="Theme",
            meaning="Light or dark colours.",
            labels={"light": "Light", "dark": "Dark"},
        ),
        "view.projector": Switch(
            default=False, symbol="Projector", meaning="Large type and thick lines."
        ),
    }
