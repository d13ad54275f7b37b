"""Pieces of Python source that the cards' lines in a copied script share."""

from dashboard.charts.chart import Chart
from dashboard.compute.frame import Frame
from dashboard.state.options import spelled


def comment(text: str) -> str:
    """Return a comment that no line break in a model's words can end."""
    return f"# {' '.join(text.split())}"


def axes_line(chart: Chart) -> str:
    """Return the line that names a chart's two axes, for `curve`."""
    # Matplotlib would read a unit such as "$" as the start of TeX.
    labels = (label.replace("$", r"\$") for label in (chart.x_label, chart.y_label))
    return f"axes = {', '.join(map(repr, labels))}"


def curve(x: str, y: str) -> str:
    """Return the source of a curve through two arrays, on the axes of the last `axes_line`."""
    return f"hv.Curve(({x}, {y}), *axes)"


def ends(frame: Frame, name: str) -> str:
    """Return the ends of the range of this name, as two arguments."""
    return ", ".join(map(spelled, frame.snapshot.range(name)))


def in_order(frame: Frame, first: str, last: str) -> str:
    """Return two sensors as arguments, with any third filter between them."""
    has_third = frame.snapshot["filter.photons"] == 3
    return f"{first}, filter3, {last}" if has_third else f"{first}, {last}"
