"""Runs a study as the workers would, but here and now."""

import pickle
from functools import cache

from dashboard.studies import method, sweep
from tests.dashboard.state.queries import snapshot


@cache
def charts_of(study, query):
    charts = {}
    stages = {"sweep": sweep, "method": method}[study].plan(snapshot(query))
    results = []
    for stage in pickle.loads(pickle.dumps(stages)):
        results = (results if stage.refines else []) + [task() for task in stage.tasks]
        charts |= {chart.name.partition("-")[2]: chart for chart in stage.charts(results)}
    return charts
