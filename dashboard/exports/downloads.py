"""The files and texts that a visitor asks for, as messages to the page."""

import base64
from collections.abc import Sequence
from typing import Any

from dashboard.charts.chart import Chart
from dashboard.exports import numbers
from dashboard.exports.report import report
from dashboard.frame.parts import frame_of
from dashboard.state.snapshot import Snapshot


def file_message(name: str, content: bytes) -> dict[str, Any]:
    return {"file": f"corrcore-{name}", "base64": base64.b64encode(content).decode()}


def chart_message(chart: Chart, kind: str, notes: list[str]) -> dict[str, Any]:
    if kind == "npz" and chart.image:
        return file_message(f"{chart.name}.npz", numbers.npz(chart, chart.image, notes))
    return file_message(f"{chart.name}.csv", numbers.csv(chart, notes))


def report_message(snapshot: Snapshot, held: Sequence[Snapshot], link: str) -> dict[str, Any]:
    return file_message("report.html", report(frame_of(snapshot, held), link))
