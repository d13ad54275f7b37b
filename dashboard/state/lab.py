"""The set-up from which a visitor's measured histogram is first seen, and to which Reset goes."""

from corrcore.models import TwoLevelAtom
from dashboard.state.snapshot import Snapshot

# What most laboratories have: an emitter that is pumped off resonance, well below saturation.
PUMPED_ATOM = TwoLevelAtom(drive=0, pump=0.1)


def lab_defaults(now: Snapshot) -> Snapshot:
    """Return the model's defaults for a laboratory, with the filters as they are."""
    start = Snapshot(now.model_class).merged(now.only("filter"))
    return start.changed(PUMPED_ATOM.values()) if now.model_class is TwoLevelAtom else start
