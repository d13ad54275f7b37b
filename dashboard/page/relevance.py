"""What each control needs in order to have an effect. The page shows no other control.

A control in a card's header or menu comes and goes with that card, so it declares only the rest.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from corrcore.models import Model
from dashboard.cards.registry import cards_for
from dashboard.compute.measured import SLIDERS, slider_values
from dashboard.state.model_versions import once_per_version
from dashboard.state.needs import (
    FEW_STAGES,
    FILTERS_IN,
    LORENTZIANS,
    TWO_PHOTONS,
    Absent,
    Need,
    Shortcut,
    polariser_needs,
    why_not,
)
from dashboard.state.optics import channel_of, shape_of
from dashboard.state.options import Option
from dashboard.state.schema import FILTERS, NONE, OF_TERMS, RANGES, SAME
from dashboard.state.snapshot import Snapshot


@dataclass(frozen=True)
class Use:
    """When a control has an effect: its `needs` are met, and its `card`, if any, is in view.

    It also has one in any state for which `or_else` is true.
    """

    needs: tuple[Need, ...] = ()
    card: str = ""
    or_else: Callable[[Snapshot], object] = lambda _: False


def _when(
    is_met: Callable[[Snapshot], object], reason: str, remedy: Shortcut | None = None
) -> Need:
    """Return the need for a condition, with what to say and offer where it is not met."""
    return Need(is_met, Absent(reason, remedy))


def _filters_in_use(snapshot: Snapshot) -> tuple[int, ...]:
    """Return the numbers of the filters that have a counter behind them."""
    return FILTERS[: snapshot["filter.photons"]]


def _filter_uses(n: int) -> dict[str, Use]:
    """Return the uses of the controls of filter `n`, by their keys."""
    counted = _when(lambda x: n in _filters_in_use(x), f"Filter {n} has no photon to count.")
    shaping = Use((counted, FILTERS_IN))
    own = {"at": shaping, "width": shaping, "shape": shaping, "channel": Use((counted,))}
    has_partner, is_mixing = polariser_needs(n)
    own["channel_angle"] = Use((counted, has_partner))
    own["channel_phase"] = Use((counted, has_partner, is_mixing))
    return {f"filter{n}.{what}": use for what, use in own.items()}


def _data_use(name: str) -> Use:
    """Return the use of the measured data's slider that `fit` knows by this name."""
    return Use((_when(lambda x: name in slider_values(x), "The model fixes this."),), "data")


def _marks_a_night(snapshot: Snapshot) -> bool:
    """Return whether the open tab marks what a night's counting of pairs can't reach."""
    has_veil = snapshot["map.night"] and FILTERS_IN.is_met(snapshot)
    tabs = ("sweep", "explore") if has_veil else ("sweep",)
    return snapshot["view.tab"] in tabs and bool(TWO_PHOTONS.is_met(snapshot))


_A_WIDTH = _when(
    FILTERS_IN.is_met,
    "The filters are out, so they have no width.",
    Shortcut("Put them back", {"filter.out": False}),
)
_A_COMMON_WIDTH = _when(
    lambda x: any(x[f"filter{n}.width"] is None for n in _filters_in_use(x)),
    "Each filter has a width of its own.",
    Shortcut("Give them one width", dict.fromkeys(f"filter{n}.width" for n in FILTERS)),
)
_A_COMMON_SHAPE = _when(
    lambda x: any(x[f"filter{n}.shape"] == SAME for n in _filters_in_use(x)),
    "Each filter has a shape of its own.",
)
_A_PLANE = _when(lambda x: x["sweep.second"] != NONE, "Only one parameter is swept.")
_ON_EXPERIMENT = _when(
    lambda x: x["view.tab"] == "experiment", "It is among the filters' controls."
)
_PREVIEWS_ON = _when(lambda x: x["view.previews"], "The sliders have no curves.")

# By a setting's key, or by "place/key" for just one of its controls.
_USES = {
    "filter.width": Use((_A_WIDTH, _A_COMMON_WIDTH)),
    "filter.shape": Use((FILTERS_IN, _A_COMMON_SHAPE)),
    **{key: use for n in FILTERS for key, use in _filter_uses(n).items()},
    "map.delay": Use((_when(lambda x: x["map.show"] == "delayed", "The map has no one delay."),)),
    "trace.parts": Use((FILTERS_IN,)),
    "trace.limits": Use((FILTERS_IN, LORENTZIANS)),
    "trace.ratio": Use((TWO_PHOTONS,)),
    "map.night": Use((TWO_PHOTONS,)),
    "trace.jitter": Use((TWO_PHOTONS,)),
    **dict.fromkeys(RANGES["sweep.second"], Use((_A_PLANE,))),
    "previews/view.readout": Use((_PREVIEWS_ON,)),
    "view.efficiency": Use(card="histogram", or_else=_marks_a_night),
    "experiment/filter.out": Use((_ON_EXPERIMENT,)),
    **{key: _data_use(name) for name, key in SLIDERS.items()},
}


def hidden(snapshot: Snapshot, cards: Sequence[str]) -> list[str]:
    """Return the controls that have no effect with these cards in view, as keys or "place/key"."""
    unused = [
        key
        for key, use in _USES.items()
        if (why_not(use.needs, snapshot) or (use.card and use.card not in cards))
        and not use.or_else(snapshot)
    ]
    return list(dict.fromkeys([*unused, *_fixed(snapshot.model_class), *_idle_switches(snapshot)]))


def reason_for(key: str, snapshot: Snapshot) -> Absent | None:
    """Return why a setting has no effect in a state, or None if its needs are met."""
    return why_not(_USES.get(key, Use()).needs, snapshot)


@once_per_version
def _fixed(model: type[Model]) -> list[str]:
    """Return the keys of the settings that have only one value for a model."""
    return [key for key, option in Snapshot(model).options.items() if _has_one_value(option)]


def _has_one_value(option: Option) -> bool:
    """Return whether a model leaves an option no choice, as pulses do the jitter."""
    low, high = getattr(option, "span", (0, 1))
    return low == high or len(getattr(option, "labels", ())) == 1


def _idle_switches(snapshot: Snapshot) -> list[str]:
    """Return the view's switches whose card the open tab or the model does not have."""
    model = snapshot.model_class
    return [
        card.switch
        for card in cards_for(model).values()
        if card.switch.startswith("view.")
        and not (card.tab == snapshot["view.tab"] and card.is_offered(model))
    ]


def _differ_in(snapshot: Snapshot, what: str) -> bool:
    """Return whether filters 1 and 2 differ in `what`: "at", "width", "shape" or "channel"."""
    if own := {"shape": shape_of, "channel": channel_of}.get(what):
        return own(snapshot, 1) != own(snapshot, 2)
    first, second = (snapshot[f"filter{n}.{what}"] for n in (1, 2))
    if what == "width":
        return bool((first or snapshot["filter.width"]) != (second or snapshot["filter.width"]))
    return bool(first != second or first == "auto")  # "auto" is another line for each filter


def _needs_unlike_counters(consequence: str) -> tuple[Need, ...]:
    """Return the needs of a number that symmetry fixes if both counters see the same light."""
    some_filters = _when(
        lambda x: FILTERS_IN.is_met(x) or _differ_in(x, "channel"),
        f"With the filters out both counters see the same light, so {consequence}.",
        _SHOW_CORRELATION,
    )
    unlike_filters = _when(
        lambda x: any(_differ_in(x, what) for what in ("at", "width", "shape", "channel")),
        f"Filters 1 and 2 are alike, so {consequence}.",
        _SHOW_CORRELATION,
    )
    return some_filters, unlike_filters


_SHOW_CORRELATION = Shortcut("Draw the correlation", {"view.readout": "correlation"})
_NUMBER_NEEDS = {
    "asymmetry": _needs_unlike_counters("the asymmetry is always 0"),
    "cauchy_schwarz": _needs_unlike_counters("the ratio is 1 wherever it is defined"),
    "light": (
        _when(
            FILTERS_IN.is_met,
            "With the filters out, all the light always gets through.",
            _SHOW_CORRELATION,
        ),
    ),
    **dict.fromkeys(("pairs", *OF_TERMS), (TWO_PHOTONS,)),
}


def why_no_previews(snapshot: Snapshot) -> Absent | None:
    """Return why no slider can change the number that their curves show, or None if one can."""
    return why_not([FEW_STAGES, *_NUMBER_NEEDS.get(snapshot["view.readout"], ())], snapshot)
