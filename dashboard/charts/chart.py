"""A plot's content, apart from how it is drawn."""

from dataclasses import dataclass, replace

from dashboard.arrays import Array
from dashboard.state.needs import Absent
from dashboard.state.snapshot import Snapshot


@dataclass(frozen=True)
class Origin:
    """What a held curve was before it was held.

    Attributes:
        number: That of its held state, from 1.
        label, colour: Its own, as a live curve.
        quantity: What its values are, with their unit. The live curves may be of another.
    """

    number: int
    label: str
    colour: str
    quantity: str


@dataclass(frozen=True)
class Series:
    """One curve of a chart, or one set of points."""

    label: str
    x: Array
    y: Array
    colour: str = "ink"  # a role in the look
    style: str = "solid"  # a dash, or for points with no line a marker's shape or "dots"
    is_guide: bool = False  # thin and faint, and not what the axes are fitted to
    is_holdable: bool = True  # whether Hold keeps it. It never keeps a guide.
    origin: Origin | None = None  # of a held curve


@dataclass(frozen=True)
class Image:
    """`values[i, j]` is at `x[i]` and `y[j]`, in a pixel of an even grid over `bounds`."""

    label: str
    x: Array
    y: Array
    values: Array
    bounds: tuple[tuple[float, float], tuple[float, float]]
    limits: tuple[float, float] | None = None  # of a colour scale that is neutral at 1
    is_linear: bool = False  # the colours otherwise stand for decades
    veil: Array | None = None  # which pixels are greyed, since they can't be measured


@dataclass(frozen=True)
class Window:
    """The stretch of an axis that is in view. A zoom sets its `keys`, within the `span`."""

    ends: tuple[float, float]
    keys: tuple[str, str]
    span: tuple[float, float]


@dataclass(frozen=True)
class Band:
    """A filter, at its true width.

    Attributes:
        outline: Its transmission, as points (distance in widths, share). A Lorentzian has none,
            and is drawn as a plain band.
    """

    number: int
    centre: float
    width: float
    outline: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class Shade:
    """A stretch of x that is shaded in a `colour`, which is a role in the look."""

    low: float
    high: float
    colour: str


@dataclass(frozen=True)
class Label:
    """A line's name above its peak, and the sentence that explains it."""

    x: float
    y: float
    text: str
    meaning: str


@dataclass(frozen=True)
class Feature:
    """A line or a leap, which lights up in every card when it is pointed at in one.

    It lies where "x", "y" or their "sum" or "difference" has the value `at`.
    """

    name: str
    text: str
    axis: str
    at: float


@dataclass(frozen=True)
class Chart:
    """All that a plot shows. A browser, a printed figure and a file of numbers are made from it."""

    name: str
    title: str
    help: str
    x_label: str
    y_label: str
    series: tuple[Series, ...] = ()
    image: Image | None = None
    log_x: bool = False
    log_y: bool = False
    y_ends: tuple[float, float] | None = None  # with None, the axis is fitted to the curves
    notes: tuple[str, ...] = ()  # what a file of its numbers must say, beyond the settings
    caution: str = ""  # a short sentence that stands on the card, where its curves mislead
    summary: str = ""  # one sentence that follows the data, for a screen reader
    windows: tuple[Window, ...] = ()  # of x, and for an image of y
    bands: tuple[Band, ...] = ()
    shades: tuple[Shade, ...] = ()
    labels: tuple[Label, ...] = ()  # the most important first
    features: tuple[Feature, ...] = ()  # likewise
    is_correlation: bool = False  # with a line at 1
    absent: Absent | None = None
    usage: str = ""  # what a click or a drag does, on a page with a server
    symbols: tuple[str, str] = ("ω₁", "ω₂")  # of an image's two axes
    drags_filters: bool = False  # a drag moves the nearest filter, and does not zoom
    shows_order: bool = False  # it says which counter clicks first on each side of x = 0
    below: "Chart | None" = None  # a low plot on the same x, such as residuals
    caption: str = ""  # for a printed figure

    def quantity_of(self, series: Series) -> str:
        """Return a curve's label with the unit of the y axis, such as "S1 (per cm⁻¹)"."""
        unit = self.y_label.partition(" (")[2].removesuffix(")")
        return f"{series.label} ({unit})" if unit else series.label

    def without_data(self, absent: Absent) -> "Chart":
        """Return the same chart, with a reason in place of its curves."""
        return replace(self, absent=absent, summary=absent.reason)


@dataclass(frozen=True)
class StudyChart:
    """A chart of a sweep or a comparison, with the state from which that was started."""

    chart: Chart
    snapshot: Snapshot

    @property
    def study(self) -> str:
        """The name of its study, with which the chart's own name starts."""
        return self.chart.name.partition("-")[0]
