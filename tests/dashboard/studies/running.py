"""Runs a study as the workers would, but here and now."""

import pickle
from functools import cache

from dashboard.studies import method, sweep
from tests.dashboard.state.queries import snapshot


@cache
def charts_of(study, query):
    charts = {}
    for stage in {"sweep": sweep, "method": method}[study].plan(snapshot(query)):
        results = [pickle.loads(pickle.dumps(task))() for task in stage.tasks]
        charts |= {chart.name.partition("-")[2]: chart for chart in stage.charts(results)}
    return charts
