"""The names of what a page can show."""

from dashboard.state.snapshot import Snapshot

EXPLORE = ("spectrum", "map", "cut", "traces")
EXPERIMENT = ("apparatus", "emitter", "clicks", "histogram")
CARDS = (*EXPLORE, "levels", *EXPERIMENT, "sources")
PLOTS = (*EXPLORE, "histogram")

READOUTS = {
    "correlation": "g²(0)",
    "asymmetry": "Asymmetry",
    "cauchy_schwarz": "Cauchy–Schwarz",
    "light": "Light let through",
}

APPARATUS = ("source", "splitter", "filters", "counters", "clock")


def cards_in_view(snapshot: Snapshot) -> tuple[str, ...]:
    """Where no lesson names its own."""
    explore = (*EXPLORE, "levels") if snapshot["view.levels"] else EXPLORE
    experiment = tuple(x for x in EXPERIMENT if x != "clicks" or snapshot["filter.out"])
    return {"explore": explore, "experiment": experiment}.get(snapshot["view.tab"], ())
