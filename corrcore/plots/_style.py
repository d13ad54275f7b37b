"""The dashboard's colours, and options for both of HoloViews' backends."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

import holoviews as hv

# The first to be loaded becomes the default, unless the user has chosen one.
import_module("holoviews.plotting.bokeh")
import_module("holoviews.plotting.mpl")

COLOURS = {"ink": "#1b2230", "muted": "#566072", "i0": "#c96a00", "i1": "#d0428f", "i2": "#008c9e"}


def styled(
    element: Any, common: Mapping[str, Any], bokeh: Mapping[str, Any], matplotlib: Mapping[str, Any]
) -> Any:
    """Return an element with these options for each backend."""
    # Matplotlib would read a unit such as "$" as the start of TeX.
    labels = zip(("xlabel", "ylabel", "clabel"), element.dimensions(), strict=False)
    plain = {k: x.pprint_label.replace("$", r"\$") for k, x in labels if "$" in x.pprint_label}
    element.opts(backend="bokeh", **common, **bokeh)
    return element.opts(backend="matplotlib", **common, **matplotlib, **plain)


def dimension(name: str, label: str, unit: str = "") -> hv.Dimension:
    """Return an axis that code knows by its `name`, and a reader by its `label` and `unit`."""
    return hv.Dimension(name, label=label, unit=unit or None)
