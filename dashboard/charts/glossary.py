"""What the names of levels and lines mean, in words."""

import re

from corrcore.models import Cascade, JaynesCummings, ShelvingEmitter, TwoLevelAtom, VibronicDimer
from dashboard.state.snapshot import Snapshot


def channel_meaning(snapshot: Snapshot, channel: str) -> str:
    """Return what to say beside a chosen channel whose name could mislead, or else ""."""
    if not (issubclass(snapshot.model_class, VibronicDimer) and channel == "total"):
        return ""
    if not snapshot["V"]:
        return "The paper's σ_X1 + σ_X2. With V = 0, each exciton is one site."
    return "The paper's σ_X1 + σ_X2, not the sum of the sites. At Δα = 0 it is √2 × site2."


def level_name(snapshot: Snapshot, level: str) -> str:
    """With no laser, an atom's dressed states are plainly its ground and its excited state."""
    if snapshot.model_class is TwoLevelAtom and not snapshot["drive"]:
        return "excited" if (level == "plus") == (snapshot["detuning"] >= 0) else "ground"
    return level


def line_name(snapshot: Snapshot, transition: str) -> str:
    return "→".join(level_name(snapshot, level) for level in transition.split(">"))


def line_meaning(snapshot: Snapshot, transition: str) -> str:
    upper, _, lower = transition.partition(">")
    ends = (_level_meaning(snapshot, level) for level in (upper, lower))
    return "{}: the light of a jump from {} to {}.".format(line_name(snapshot, transition), *ends)


def leap_name(snapshot: Snapshot, leap: str) -> str:
    return f"leap {line_name(snapshot, leap.replace('>>', '>'))}"


def leap_meaning(snapshot: Snapshot, leap: str) -> str:
    ends = (level_name(snapshot, level) for level in leap.split(">>"))
    return (
        "Two photons leave together, from {} to {}, with no level between them. Only the sum of "
        "their frequencies is fixed."
    ).format(*ends)


def _level_meaning(snapshot: Snapshot, level: str) -> str:
    model, name = snapshot.model_class, level_name(snapshot, level)
    if issubclass(model, VibronicDimer) and (found := re.fullmatch(r"([FG])(\d+)", name)):
        if found[1] == "F":
            return f"excited level {found[2]} (counted from the lowest)"
        count = {"0": "no quantum", "1": "one quantum"}.get(found[2], f"{found[2]} quanta")
        return f"the ground state with {count} of vibration"
    if issubclass(model, TwoLevelAtom) and name in ("plus", "minus"):
        return f"the {'upper' if name == 'plus' else 'lower'} state of atom and laser together"
    if issubclass(model, JaynesCummings) and (found := re.fullmatch(r"(\d+)([ul]?)", name)):
        which = "upper" if found[2] == "u" else "lower"
        return f"the {which} state with {found[1]} quanta" if found[2] else "the empty cavity"
    has_plain_names = issubclass(model, Cascade | ShelvingEmitter | TwoLevelAtom)
    return f"the {name} level" if has_plain_names else f"level {name}"
