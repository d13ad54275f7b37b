"""Pieces of Python source that the cards' lines in a copied script share."""

from corrcore.models import Model, Scheme
from dashboard.charts.chart import Chart
from dashboard.compute.frame import Frame
from dashboard.state.options import spelled


def comment(text: str) -> str:
    """Return a comment that no line break in a model's words can end."""
    return f"# {' '.join(text.split())}"


def class_name(model: type[Model]) -> str:
    """Return the name of a model's class in a script. A scheme's own may be no identifier."""
    return "Atom" if issubclass(model, Scheme) else model.__name__


def without_tex(text: str) -> str:
    """Return a label in which Matplotlib can't read a unit such as "$" as the start of TeX."""
    return text.replace("$", r"\$")


def axes_line(chart: Chart) -> str:
    """Return the line that names a chart's two axes, for `curve`."""
    labels = map(without_tex, (chart.x_label, chart.y_label))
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
