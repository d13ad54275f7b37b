"""What corrcore raises or warns with, beyond a plain `ValueError`."""


class PrecisionError(ValueError):
    """A result can't be resolved to `rtol`, even on the most careful route.

    It is a `ValueError`, and its message says what to change.

    Example:
        >>> from corrcore import PrecisionError, Sensor, Solver
        >>> from corrcore.models import TwoLevelAtom
        >>> faint = Solver(TwoLevelAtom(drive=0, pump=1e-100).emitter())
        >>> try:
        ...     faint.correlation(*[Sensor(0, 1)] * 6)
        ... except PrecisionError as error:
        ...     print(str(error).partition(":")[0])
        the coincidences must be above 1e-450, but are near 1e-600
    """


class TruncationWarning(UserWarning):
    """The calculation leaves out something that matters: levels, HEOM tiers or earlier shots.

    - A truncated mode's top level has over 0.5% of the population, of the light or of the
      coincidences.
    - HEOM's last tier changes the state, the spectrum or g² by as much.
    - A spectrum dips below zero. For HEOM, the hierarchy is then too shallow.
    - In `PulsedSolver.delayed`, the emitter has not returned to its start within the period.

    A solver's `cautions` gives the text of all but the third, with no warning.

    Example:
        >>> import warnings
        >>> from corrcore import Solver
        >>> from corrcore.models import JaynesCummings
        >>> with warnings.catch_warnings(record=True, action="always") as caught:
        ...     solver = Solver(JaynesCummings(pump=1, max_photons=2).emitter())
        >>> caught[0].category.__name__, str(caught[0].message).partition(":")[0]
        ('TruncationWarning', 'max_photons is too small for these parameters')
    """


class CouplingWarning(UserWarning):
    """The ε of `FiniteCoupling` is above a fifth of √(Γγ/2), so the sensors disturb the emitter.

    Example:
        >>> import warnings
        >>> from corrcore import FiniteCoupling, Sensor
        >>> from corrcore.models import TwoLevelAtom
        >>> strong = FiniteCoupling(TwoLevelAtom().emitter(), epsilon=0.3)
        >>> with warnings.catch_warnings(record=True, action="always") as caught:
        ...     height = strong.spectrum(Sensor(0, linewidth=2))
        >>> caught[0].category.__name__, str(caught[0].message).partition(",")[0]
        ('CouplingWarning', 'epsilon = 0.3 is not much smaller than √(Γγ/2) = 1')
    """
