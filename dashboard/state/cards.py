"""The names of what a page can show."""

EXPLORE = ("spectrum", "map", "cut", "traces")
EXPERIMENT = ("apparatus", "emitter", "clicks", "histogram")
CARDS = (*EXPLORE, "levels", *EXPERIMENT, "sources")
PLOTS = (*EXPLORE, "histogram")

READOUTS = ("correlation", "asymmetry", "cauchy_schwarz", "light")

APPARATUS = ("source", "splitter", "filters", "counters", "clock")
