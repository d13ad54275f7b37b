"""Measured histograms of the delays between clicks, to compare with a model.

Times are in ns here, whatever the model's own units.

Example:
    >>> from corrcore.measured import Histogram
    >>> Histogram(tau=[-0.5, 0, 0.5], counts=[98, 12, 103])
    <Histogram of 3 bins from -0.5 to 0.5 ns>
"""

from corrcore.measured._comb import CombFit, fit_comb
from corrcore.measured._fit import Fit, fit
from corrcore.measured._histogram import Histogram

__all__ = ["CombFit", "Fit", "Histogram", "fit", "fit_comb"]
