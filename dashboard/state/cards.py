"""The names of what a page can show."""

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
