"""Plots in one line, as HoloViews objects that hold the solver's own numbers.

Most functions take a solver, and then the arguments of that solver's call of the same name.
`curve` and `image` take arrays of your own. The results compose with `*` and `+`, take `.opts`, and
draw with Bokeh or Matplotlib with no set-up.
A notebook needs its usual `hv.extension("bokeh")`. Importing this loads both libraries.

Example:
    >>> import numpy as np
    >>> from corrcore import Sensor, Solver, plots
    >>> from corrcore.models import TwoLevelAtom
    >>> atom, scan = Solver(TwoLevelAtom().emitter()), Sensor(np.linspace(-30, 30, 61), 2)
    >>> figure = plots.spectrum(atom, scan) + plots.correlation(atom, scan, scan)
    >>> [type(plot).__name__ for plot in figure]  # hv.save(figure, "figure.html") writes it
    ['Curve', 'Image']
"""

from corrcore.plots._arrays import curve, image
from corrcore.plots._levels import levels
from corrcore.plots._results import correlation, delayed, flux, spectrum

__all__ = ["correlation", "curve", "delayed", "flux", "image", "levels", "spectrum"]
