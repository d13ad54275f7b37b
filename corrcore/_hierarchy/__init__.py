"""The paper's equations for steady light. They are posed to a route, and never ask which it is.

Start at `blocks.py`, which has the hierarchy itself.
"""
