"""The populations after a click, against the delay."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dashboard.cards.request import frame_of
from dashboard.state.needs import Absent
from tests.dashboard.state.queries import snapshot


def recovery(query):
    return frame_of(snapshot(query), cards=["recovery"]).recovery


def test_a_pumped_atom_refills_at_its_pump_plus_its_decay():
    data = recovery("model=TwoLevelAtom&drive=0&pump=0.5&filter.out=true")
    assert list(data.curves) == ["excited"]
    assert_allclose(data.curves["excited"], 1 - np.exp(-1.5 * abs(data.tau)), atol=1e-9)


def test_each_side_is_the_plain_counters_trace_of_the_later_exciton():
    counters = "filter.out=true&filter1.channel=X1&filter2.channel=X2"
    state = snapshot(f"g=0&max_phonons=1&kT=0&radiative=dipole&{counters}")
    frame = frame_of(state, cards=["recovery", "traces"])
    tau, curves = frame.recovery.tau, frame.recovery.curves
    later = np.where(tau < 0, curves["upper exciton"], curves["lower exciton"])
    trace = np.interp(tau, frame.traces.tau, frame.traces.curves["total"])
    assert_allclose(later, trace, atol=1e-4)
    assert "lower exciton + 1 phonon" not in curves  # it is empty, so it has no average


def test_the_curves_stay_the_same_in_a_drag():
    assert list(recovery("g=0&delta_alpha=1500").curves) == list(recovery("").curves)


@pytest.mark.parametrize(
    "query",
    [
        "model=PulsedAtom",
        "model=TwoLevelAtom&drive=0",
        "model=TwoLevelAtom&filter.out=true&filter.photons=3",
    ],
)
def test_it_says_why_it_has_no_curve(query):
    assert isinstance(recovery(query), Absent)
