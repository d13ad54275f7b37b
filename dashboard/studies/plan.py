"""The shape of a study."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from dashboard.charts.chart import Chart


@dataclass(frozen=True)
class Stage:
    """Tasks for the workers, so they must pickle, and the charts that their results make."""

    label: str
    tasks: Sequence[Callable[[], Any]]
    charts: Callable[[list[Any]], Sequence[Chart]]
