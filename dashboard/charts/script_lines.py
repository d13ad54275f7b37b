"""Pieces of Python source that the cards' lines in a copied script share."""

from dashboard.compute.frame import Frame
from dashboard.state.options import spelled


def comment(text: str) -> str:
    """Return a comment that no line break in a model's words can end."""
    return f"# {' '.join(text.split())}"


def ends(frame: Frame, name: str) -> str:
    """Return the ends of the range of this name, as two arguments."""
    return ", ".join(map(spelled, frame.snapshot.range(name)))


def in_order(frame: Frame, first: str, last: str) -> str:
    """Return two sensors as arguments, with any third filter between them."""
    return f"{first}, filter3, {last}" if len(frame.readout.filters) == 3 else f"{first}, {last}"
