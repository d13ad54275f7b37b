"""The resolvent (z − L)⁻¹ on one symmetry sector, and the steady state."""
