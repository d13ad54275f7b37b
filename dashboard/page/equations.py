"""The page of equations and simplifications."""

from typing import Any

from corrcore.models import Model, PulsedModel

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
    (
        "What is plotted",
        "Every plot is for the steady state. The spectrum is one sensor's population n. The "
        "correlation compares joint clicks with chance. At the first click the later photon is "
        "already in its filter (I0), partly in it (I1), or not yet emitted (I2).",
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
_OF_A_SHOT = [
    (
        "A shot",
        "Under a pulse, the Hamiltonian depends on time and the filters' blocks obey the same "
        "equations. A block that is left undamped gathers the counts of the whole shot.",
        r"F(t) = \left(\tfrac{\Gamma}{2}\right)^2 \operatorname{Tr}\rho_{1,1}(t), \qquad"
        r" N = \int F\,dt, \qquad S(\omega) = \frac{2N}{\pi\Gamma}",
    ),
    (
        "The readout",
        "Both are integrals over two times. The comb assumes that every shot starts afresh, "
        "however short the period is.",
        r"g^{(2)}[0] = \frac{\iint G^{(2)}(t,t')\,dt\,dt'}{N_1 N_2}, \qquad"
        r" M = \frac{\iint |G^{(1)}(t,t')|^2\,dt\,dt'}{N^2}",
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
    sections = _METHOD[:2] + _OF_A_SHOT if issubclass(model, PulsedModel) else _METHOD
    method = [{"title": title, "text": text, "tex": tex} for title, text, tex in sections]
    return [own, *method, {"title": "For every model", "points": _ALWAYS}]
