"""The three routes, each of which can solve any request. Start at `interface.py`."""
