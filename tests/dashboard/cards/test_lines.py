"""Lines: their names, the filters that follow them, and the levels behind them."""

from functools import partial

import numpy as np
import pytest
from pytest import approx
from scipy.signal import find_peaks

from corrcore import Sensor
from dashboard.cards.levels import LevelsCard
from dashboard.cards.map import MapCard
from dashboard.cards.request import frame_of
from dashboard.cards.spectrum import SpectrumCard
from dashboard.compute.bench import Bench
from tests.dashboard.state.queries import frame, snapshot

spectrum, correlation_map, levels = (
    partial(card().compute, is_coarse=False) for card in (SpectrumCard, MapCard, LevelsCard)
)


def bench(query):
    return Bench(snapshot(query))


def named(query):
    return {name: p.frequency for p in spectrum(bench(query)).peaks for name in p.names}


@pytest.mark.parametrize(
    "query",
    ["", "V=300&g=500", "filter.width=40", "model=JaynesCummings", "model=KerrCavity"],
)
def test_every_visible_peak_is_named_once_and_drawn_at_its_height(query):
    setup = bench(query)
    data = spectrum(setup)
    fine = np.linspace(data.frequency[0], data.frequency[-1], 20_001)
    curve = setup.solver.spectrum(setup.scan(1, fine))
    summits = find_peaks(np.log(curve), prominence=0.02)[0]
    assert len(summits) >= 3
    for summit in summits:
        peak = min(data.peaks, key=lambda peak: abs(peak.frequency - fine[summit]))
        assert peak.height == approx(curve[summit], rel=0.01)
    assert len({peak.names for peak in data.peaks}) == len(data.peaks)


def test_the_dimer_s_main_lines():
    tallest = [(peak.names, round(peak.frequency, 1)) for peak in frame().spectrum.peaks[:2]]
    assert tallest == [(("F1>G0",), 17439.3), (("F2>G0",), 18483.3)]


def test_the_mollow_triplet():
    expected = {"plus>minus": 20, "minus>plus": -20, "plus>plus": 0, "minus>minus": 0}
    assert named("model=TwoLevelAtom") == approx(expected, abs=0.01)


def test_an_elastic_peak_is_named_and_drawn_at_its_height():
    setup = bench("model=TwoLevelAtom&drive=3&detuning=15&filter.width=0.01")
    peak = spectrum(setup).peaks[0]
    assert (peak.names, peak.frequency) == (("minus>minus",), approx(0, abs=1e-9))
    assert peak.height == approx(setup.solver.spectrum(Sensor(0, 0.01)), rel=0.01)


def test_a_second_filter_s_grid_adds_no_false_peaks():
    alone = spectrum(bench("")).peaks
    for width in (1.1060078039326, 1.10600780394, 3):
        together = spectrum(bench(f"filter2.width={width}")).peaks
        assert [peak.names for peak in together] == [peak.names for peak in alone]


def test_a_filter_follows_its_line_until_it_is_placed_freely():
    for coupling in (20, 92, 400):
        setup = bench(f"V={coupling}&filter2.at=17455")
        states, energy = setup.model.eigenstates(), setup.model.emitter().hamiltonian
        following, free = setup.filters
        assert following.frequency == approx((states["F2"] @ energy @ states["F2"]).real, abs=0.5)
        assert (following.follows, free.follows, free.frequency) == ("F2>G0", "", 17455)


def test_an_automatic_filter_keeps_to_one_line():
    queries = (f"model=JaynesCummings&filter1.at=auto&detuning={x}" for x in (-2, 2))
    assert len({bench(query).filter(1).follows for query in queries}) == 1


@pytest.mark.filterwarnings("ignore::corrcore.TruncationWarning")
def test_a_filter_whose_level_is_gone_says_what_to_do():
    with pytest.raises(ValueError, match=r"filter 1 follows F9>G0, .* raise the truncation"):
        frame_of(snapshot("filter1.at=F9>G0&max_phonons=2"))


def test_a_narrow_line_s_row_does_not_flicker():
    depths = []
    for coupling in np.arange(92, 132, 5):
        setup = bench(f"V={coupling}")
        data, (blue, red) = correlation_map(setup), setup.filters
        i, j = abs(data.x - blue.frequency).argmin(), abs(data.y - red.frequency).argmin()
        assert (data.x[i], data.y[j]) == approx((blue.frequency, red.frequency), abs=1e-6)
        assert abs(data.x - (15000 + (np.arange(192) + 0.5) * 5000 / 192)).max() <= 2500 / 192
        depths.append(data.values[i, j])
    assert abs(np.diff(np.log(depths))).max() < 0.05


def test_the_levels_show_the_avoided_crossing():
    def gap(delta_alpha, g):
        bands = levels(bench(f"delta_alpha={delta_alpha}&g={g}")).bands
        energies = {level.name: level.energy for band in bands for level in band}
        return energies["F3"] - energies["F2"]

    resonance = (1111**2 - 4 * 92**2) ** 0.5
    assert gap(resonance, 0) == approx(0, abs=1e-6)
    assert gap(resonance, 100) == approx(2**0.5 * 100 * 2 * 92 / 1111, rel=0.02)
    assert min(gap(resonance - 50, 100), gap(resonance + 50, 100)) > 2 * gap(resonance, 100)


def test_an_arrow_marks_each_filter_that_is_on_a_line():
    data = levels(bench("filter.photons=3&filter1.at=18564&filter2.at=18000"))
    assert {n: line.name for n, line in data.arrows.items()} == {1: "F3>G0", 3: "F1>G1"}
    assert [[level.name for level in band] for band in data.bands] == [
        ["G0", "G1"],
        ["F1", "F2", "F3", "F4"],
    ]


def test_the_populations_are_the_steady_ones():
    found = {x.name: x.population for band in frame("model=Cascade").levels.bands for x in band}
    stays = {"ground": 1 / 0.25, "middle": 1, "top": 1 / 1.5}
    assert found == approx({name: stay / sum(stays.values()) for name, stay in stays.items()})
