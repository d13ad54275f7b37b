"""A plot's content, apart from how it is drawn."""

from dataclasses import dataclass

from dashboard.arrays import Array


@dataclass(frozen=True)
class Series:
    label: str
    x: Array
    y: Array
    colour: str = "ink"  # a role in the look
    style: str = "solid"  # a dash, or for points with no line a marker's shape
    is_guide: bool = False  # thin and faint, and not what the axes are fitted to


@dataclass(frozen=True)
class Image:
    """`values[i, j]` is at `x[i]` and `y[j]`, in a pixel of an even grid over `bounds`."""

    label: str
    x: Array
    y: Array
    values: Array
    bounds: tuple[tuple[float, float], tuple[float, float]]


@dataclass(frozen=True)
class Chart:
    name: str
    title: str
    help: str
    x_label: str
    y_label: str
    series: tuple[Series, ...] = ()
    image: Image | None = None
    log_x: bool = False
    log_y: bool = False
    notes: tuple[str, ...] = ()  # what a file of its numbers must say, beyond the settings
