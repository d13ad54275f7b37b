"""(z − L)⁻¹y and exp(Lt)y on the symmetry blocks of L. Nothing here knows of sensors.

`route.py` has the interface, and `picker.py` picks the route and measures its error.
"""
