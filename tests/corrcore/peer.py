"""QuTiP, without its complaints at import."""

import warnings

with warnings.catch_warnings(action="ignore"):
    import qutip
    from qutip.piqs import piqs
    from qutip.solver import heom

__all__ = ["heom", "piqs", "qutip"]
