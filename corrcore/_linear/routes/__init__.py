"""The three routes: eigenbasis, Krylov and direct. Start at `interface.py`."""
