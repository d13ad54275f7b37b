"""The paper's equations for steady light. They are written once, for any numerical route.

Start at `blocks.py`, which has the hierarchy itself.
`sensors.py` and `labels.py` serve `_pulsed/` too.
"""
