"""What corrcore raises or warns with, beyond a plain `ValueError`."""


class PrecisionError(ValueError):
    """The answer lies below the rounding error of even the most careful route."""


class TruncationWarning(UserWarning):
    """A truncated mode has too few levels for the parameters."""


class CouplingWarning(UserWarning):
    """The coupling ε of `FiniteCoupling` is large enough to disturb the emitter."""
