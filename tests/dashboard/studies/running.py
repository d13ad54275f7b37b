"""Runs a study as the workers would, but here and now."""

import pickle
from functools import cache

from dashboard.studies import method, sweep
from tests.dashboard.state.queries import BUILT_IN, snapshot


@cache
def charts_of(study, query):
    return run({"sweep": sweep, "method": method}[study].plan(snapshot(query)))


def run(stages):
    """The charts that some stages leave, by the second half of their names."""
    charts, results = {}, []
    for stage in pickle.loads(pickle.dumps(stages)):
        results = (results if stage.refines else []) + [task() for task in stage.tasks]
        charts |= {chart.name.partition("-")[2]: chart for chart in stage.charts(results)}
    return charts


def every_way_of_counting():
    """Each model with its filters in and out, and with each number of photons that it offers."""
    return [
        start.changed({"filter.out": is_out, "filter.photons": photons})
        for start in (snapshot(f"model={model}") for model in BUILT_IN)
        for is_out in (False, True)
        for photons in start.options["filter.photons"].labels
    ]


def described(state):
    filters = "out" if state["filter.out"] else "in"
    return f"{state.model_class.__name__}-{filters}-{state['filter.photons']}"


def mended(state, absent):
    """The state after a click on the button beside a reason."""
    start = snapshot(f"model={absent.remedy.model}") if absent.remedy.model else state
    return start.changed(absent.remedy.values)
