"""What the names of levels and lines mean, in words."""

import re

from corrcore.models import (
    Cascade,
    JaynesCummings,
    Model,
    Scheme,
    ShelvingEmitter,
    TwoLevelAtom,
    VibronicDimer,
)
from dashboard.state.model_versions import once_per_version
from dashboard.state.snapshot import Snapshot


def channel_meaning(snapshot: Snapshot, channel: str) -> str:
    """Return what to say beside a chosen channel whose name could mislead, or else ""."""
    if not (issubclass(snapshot.model_class, VibronicDimer) and channel == "total"):
        return ""
    if not snapshot["V"]:
        return "The paper's σ_X1 + σ_X2. With V = 0, each exciton is one site."
    return "The paper's σ_X1 + σ_X2, not the sum of the sites. At Δα = 0 it is √2 × site2."


def level_name(snapshot: Snapshot, level: str) -> str:
    """Return a level's name on the page. With no laser, an atom's are ground and excited."""
    if snapshot.model_class is TwoLevelAtom and not snapshot["drive"]:
        return "excited" if (level == "plus") == (snapshot["detuning"] >= 0) else "ground"
    return level


def line_name(snapshot: Snapshot, transition: str) -> str:
    """Return a transition "upper>lower" as the page writes it, or "" for none."""
    return "→".join(level_name(snapshot, level) for level in transition.split(">"))


def line_meaning(snapshot: Snapshot, transition: str) -> str:
    """Return a sentence that says which two levels a transition "upper>lower" joins."""
    upper, _, lower = transition.partition(">")
    if upper == lower and issubclass(snapshot.model_class, Scheme):
        return f"{line_name(snapshot, transition)}: scattered light, at a laser's own frequency."
    ends = (_level_meaning(snapshot.model_class, level_name(snapshot, x)) for x in (upper, lower))
    return "{}: the light of a jump from {} to {}.".format(line_name(snapshot, transition), *ends)


def leap_name(snapshot: Snapshot, leap: str) -> str:
    """Return a leap "upper>>lower" as the page writes it."""
    return f"leap {line_name(snapshot, leap.replace('>>', '>'))}"


def leap_meaning(snapshot: Snapshot, leap: str) -> str:
    """Return the sentences that explain a leap "upper>>lower"."""
    ends = (level_name(snapshot, level) for level in leap.split(">>"))
    return (
        "Two photons leave together, from {} to {}, without a stop at a level between. Only the "
        "sum of their frequencies is fixed."
    ).format(*ends)


@once_per_version
def _level_meaning(model: type[Model], name: str) -> str:
    """Return the words for a level in a sentence, which explain a built-in model's names."""
    vibronic, polariton = re.fullmatch(r"([FG])(\d+)", name), re.fullmatch(r"(\d+)([ul]?)", name)
    if issubclass(model, VibronicDimer) and vibronic:
        if vibronic[1] == "F":
            return f"excited level {vibronic[2]} (counted from the lowest)"
        return f"the ground state with {_quanta(vibronic[2])} of vibration"
    if issubclass(model, TwoLevelAtom) and name in ("plus", "minus"):
        return f"the {'upper' if name == 'plus' else 'lower'} state of atom and laser together"
    if issubclass(model, JaynesCummings) and polariton:
        count, branch = polariton.groups()
        which = "upper" if branch == "u" else "lower"
        return f"the {which} state with {_quanta(count)}" if branch else "the empty cavity"
    has_plain_names = issubclass(model, Cascade | ShelvingEmitter | TwoLevelAtom)
    return f"the {name} level" if has_plain_names else f"level {name}"


def _quanta(count: str) -> str:
    """Return a count's digits with their noun, such as "one quantum" or "2 quanta"."""
    return {"0": "no quantum", "1": "one quantum"}.get(count, f"{count} quanta")
