"""The page of equations and simplifications."""

from typing import Any

from corrcore.models import Model
from dashboard.cards.registry import readout_for
from dashboard.charts.terms import TERMS

_METHOD = [
    (
        "The emitter",
        "Its state ρ follows a Lindblad equation, with one jump operator c for each way in which "
        "it decays, dephases or is pumped.",
        r"\dot\rho = \mathcal L\rho = -i[H,\rho] + \sum_c \left(c\rho c^\dagger"
        r" - \tfrac12\{c^\dagger c,\rho\}\right)",
    ),
    (
        "The filters",
        "A filter is a two-level sensor, of frequency ω and full width Γ, that the light a excites "
        "through a coupling ε. As ε vanishes it leaves the emitter alone, and ε cancels. Each "
        "block of the joint state is then fed only by blocks with one sensor excitation fewer.",
        r"\begin{aligned}\dot\rho_{j,j'} = {} & \Big(\mathcal L - \sum_m \big[(j_m + j'_m)"
        r"\tfrac{\Gamma_m}{2} + i(j_m - j'_m)\,\omega_m\big]\Big)\rho_{j,j'} \\"
        r" & - i\sum_{j_m = 1} a_m\,\rho_{j-e_m,\,j'}"
        r" + i\sum_{j'_m = 1} \rho_{j,\,j'-e_m}\,a_m^\dagger\end{aligned}",
    ),
]
_ALWAYS = (
    "These equations are for Lorentzian filters. A filter of several stages has an index j for "
    "each, and a notch counts the light less a Lorentzian's output.",
    "The detectors have no dark counts and no dead time.",
    "The method is that of Holdaway, Notararigo and Olaya-Castro, “Perturbation approach for "
    "computing frequency- and time-resolved photon correlation functions”.",
)


def equations(model: type[Model]) -> list[dict[str, Any]]:
    """Return the sections of the Equations tab: the model's own, the method's and the words."""
    points: Any = model.simplifications or ()
    points = [points] if isinstance(points, str) else points  # a tuple that lacks its comma
    own = {"title": model.title, "tex": model.equation, "points": list(points)}
    sections = [*_METHOD, *readout_for(model).equations]
    method = [{"title": title, "text": text, "tex": tex} for title, text, tex in sections]
    words = {"title": "Words", "points": [f"{term}: {meaning}" for term, meaning in TERMS.items()]}
    return [own, *method, {"title": "For every model", "points": _ALWAYS}, words]
