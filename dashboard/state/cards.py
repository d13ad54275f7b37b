"""The names of what a page can show."""

from dashboard.state.snapshot import Snapshot

EXPLORE = ("spectrum", "map", "cut", "traces")
EXPERIMENT = ("apparatus", "emitter", "clicks", "histogram")
SHOT = ("flux", "spectrum", "map", "traces")  # in their place, for a pulsed model
CARDS = (*EXPLORE, "flux", "levels", *EXPERIMENT, "sources")
PLOTS = (*EXPLORE, "flux", "histogram")

READOUTS = {
    "correlation": "g²(0)",
    "asymmetry": "Asymmetry",
    "cauchy_schwarz": "Cauchy–Schwarz",
    "light": "Light let through",
    "photons": "Photons per pulse",
    "indistinguishability": "Indistinguishability",
}

APPARATUS = ("source", "splitter", "filters", "counters", "clock")


def plots_of(snapshot: Snapshot) -> tuple[str, ...]:
    return SHOT if snapshot.is_pulsed else (*EXPLORE, "levels")


def cards_in_view(snapshot: Snapshot) -> tuple[str, ...]:
    """Where no lesson names its own."""
    explore = tuple(x for x in plots_of(snapshot) if x != "levels" or snapshot["view.levels"])
    experiment = tuple(x for x in EXPERIMENT if x != "clicks" or snapshot["filter.out"])
    return {"explore": explore, "experiment": experiment}.get(snapshot["view.tab"], ())
