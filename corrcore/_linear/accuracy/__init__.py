"""The rule that picks a route (`selection.py`), and the check on its result (`verifier.py`)."""
