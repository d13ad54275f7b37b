"""A terminal or a log file that can't take every letter."""

import io
import sys


def escape_unprintable() -> None:
    """Have `print` write κ as an escape where it would raise, as to a file on Windows (cp1252)."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
