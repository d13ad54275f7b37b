"""What the page says of a channel, against the channel's operator."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from corrcore.models import Cascade, VibronicDimer
from dashboard.charts.glossary import channel_meaning
from dashboard.state.snapshot import Snapshot


@pytest.mark.parametrize("coupling", [0, 1, 92, 600])
def test_the_total_channel_is_what_the_page_says(coupling):
    state = Snapshot(VibronicDimer).changed({"V": coupling})
    said, now = channel_meaning(state, "total"), state.model.emitter().channels
    assert "σ_X1 + σ_X2" in said
    assert_allclose(now["total"], now["X1"] + now["X2"])
    is_sum = np.allclose(now["total"], now["site1"] + now["site2"], atol=1e-9)
    assert ("not the sum of the sites" in said) != is_sum
    level = state.changed({"delta_alpha": 0}).model.emitter().channels
    assert ("√2 × site2" in said) == np.allclose(level["total"], 2**0.5 * level["site2"])


def test_a_channel_with_a_plain_name_needs_no_words():
    assert channel_meaning(Snapshot(VibronicDimer), "site1") == ""
    assert channel_meaning(Snapshot(Cascade), "upper") == ""
