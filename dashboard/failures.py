"""A failure, in words for the page."""

import logging

_log = logging.getLogger(__name__)


def explained(error: Exception) -> str:
    """A `ValueError` is a refusal that names its cause. Anything else is a bug, so it is logged."""
    if isinstance(error, ValueError):
        return str(error)
    _log.error("Unexpected failure", exc_info=error)
    return f"{type(error).__name__}: {error}"
