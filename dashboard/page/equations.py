"""The page of equations and simplifications."""

from typing import Any

from corrcore.models import Model

_METHOD = [
    (
        "The emitter",
        "Its state ρ follows a Lindblad equation, with one jump operator c for each way in which "
        "it decays, dephases or is pumped. Every plot is for the steady state.",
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
    (
        "What is plotted",
        "The spectrum is one sensor's population n. The correlation compares joint clicks with "
        "chance. At the first click the later photon is already in its filter (I0), partly in it "
        "(I1), or not yet emitted (I2).",
        r"S(\omega) = \frac{\Gamma}{2\pi}\operatorname{Tr}\rho_{1,1}, \qquad g^{(2)}(\tau) ="
        r" \frac{\langle{:}\,n_1(0)\,n_2(\tau)\,{:}\rangle}{\langle n_1\rangle\langle n_2\rangle}"
        r" = I_0 + I_1 + I_2",
    ),
    (
        "The readout",
        "The asymmetry A is taken over the short window, up to the delay T. A ratio R above 1 is "
        "beyond any classical light.",
        r"A = \frac{\int_0^T [g(\tau) - g(-\tau)]\,d\tau}{\int_0^T [g(\tau) + g(-\tau)]\,d\tau},"
        r" \qquad R = \frac{g_{12}(0)^2}{g_{11}(0)\,g_{22}(0)}",
    ),
]
_ALWAYS = (
    "The filters are Lorentzian, and the detectors have no dark counts and no dead time.",
    "The method is that of Holdaway, Notararigo and Olaya-Castro, “Perturbation approach for "
    "computing frequency- and time-resolved photon correlation functions”.",
)


def equations(model: type[Model]) -> list[dict[str, Any]]:
    points: Any = model.simplifications or ()
    points = [points] if isinstance(points, str) else points  # a tuple that lacks its comma
    own = {"title": model.title, "tex": model.equation, "points": list(points)}
    method = [{"title": title, "text": text, "tex": tex} for title, text, tex in _METHOD]
    return [own, *method, {"title": "For every model", "points": _ALWAYS}]
