"""A driven cavity, whose eigenvectors are useless, fills every card."""

import numpy as np
from numpy.testing import assert_allclose

from benchmarks.textbook import cavity
from corrcore.models import Detection, Model, number, rate
from dashboard.cards.request import frame_of
from dashboard.state.snapshot import Snapshot


class Cavity(Model):
    detection = Detection((-4, 4), rate(0.5, "Γ", "", span=(0.1, 10)), (2, 10))
    drive: float = number(2.0, "F", "", span=(0.1, 3))

    def build(self):
        return cavity(40, self.drive, 0.001)


def test_a_whole_frame():
    changes = {"filter1.at": 0.0, "filter2.at": 1.0, "trace.limits": True}
    frame = frame_of(Snapshot(Cavity).changed(changes))
    assert_allclose(frame.readout.correlation, 0.9996231132, rtol=1e-6)
    assert_allclose(frame.traces.curves["total"][-1], 0.9992570084, rtol=1e-6)
    assert_allclose(frame.spectrum.curves[1].max(), 20.285433453, rtol=1e-2)  # as its grid promises
    assert_allclose(np.interp(0, frame.cut.frequency, frame.cut.values), 0.9996231132, rtol=1e-5)
    assert abs(frame.map.values - 1).max() < 0.1
