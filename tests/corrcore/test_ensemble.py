"""An emitter that wanders is averaged as a long measurement does, on any executor."""

import math
import multiprocessing
import tracemalloc
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import voigt_profile

from corrcore import Emitter, Ensemble, Sensor, Solver, TruncationWarning, _progress
from corrcore.models import JaynesCummings, TwoLevelAtom
from tests.corrcore.emitters import LOWER, dimer, parts_of, tuned

BLUE, RED, TAU = Sensor(2, 1), Sensor(-2, 1), np.array([-1, 0, 0.5, 300])
STUCK = Emitter(
    np.diag([0, 1]), [], LOWER, units=TwoLevelAtom.units
)  # which has several steady states


def atom_at(place, pump=0.5):
    return TwoLevelAtom(drive=0, pump=pump, detuning=place).emitter()


def three(**options):
    return Ensemble([*map(atom_at, (-2, 0, 2))], [0.25, 0.5, 0.25], **options)


def test_an_atom_at_three_places():
    found = three().flux(BLUE), three().correlation(BLUE, BLUE), three().correlation(BLUE, RED)
    assert_allclose(found, [0.05502552414, 1.30662006429, 0.23975553877], 1e-9)


def test_it_is_one_emitter_whose_surroundings_hop_very_slowly():
    weights, one = np.array([0.25, 0.5, 0.25]), np.eye(3)
    hops = [
        np.kron(np.outer(to, x), np.eye(2)) * (1e-10 * w) ** 0.5
        for to, w in zip(one, weights, strict=True)
        for x in one
    ]
    jumps = [np.kron(one, LOWER), np.kron(one, 0.5**0.5 * LOWER.T), *hops]
    energy = np.kron(np.diag([-2, 0, 2]), LOWER.T @ LOWER)
    hopping = Solver(Emitter(energy, jumps, np.kron(one, LOWER)))
    scan = Sensor([-2, 0.3, 2], 1, shape="flat", stages=2)
    for ask in (
        lambda x: x.spectrum(scan),
        lambda x: x.correlation(scan, scan, delay=-0.7),
        lambda x: x.correlation(BLUE, scan, Sensor(0, math.inf)),
        lambda x: x.delayed(scan, RED, tau=TAU, jitter=0.1).total,
        lambda x: parts_of(x.delayed(BLUE, RED, tau=TAU)),
        lambda x: x.delayed(BLUE, RED, tau=0.2).i1,
    ):
        assert_allclose(ask(three()), ask(hopping), 1e-6, 1e-9, strict=True)


def test_gaussian_diffusion_gives_a_voigt_line():
    places, weights = np.polynomial.hermite_e.hermegauss(30)
    scan = Sensor(np.linspace(-4, 4, 9), 1)
    spectrum = Ensemble(map(atom_at, 0.8 * places), weights).spectrum(scan)
    assert_allclose(spectrum, voigt_profile(scan.frequency, 0.8, 1.25) / 3, 1e-6)


def test_a_dark_member_makes_the_light_blink():
    blinking, alone = Ensemble([atom_at(0), atom_at(0, pump=0)], [1, 3]), Solver(atom_at(0))
    assert_allclose(blinking.correlation(BLUE, RED), 4 * alone.correlation(BLUE, RED))
    with pytest.raises(ValueError, match="must have light to count"):
        Ensemble([atom_at(0, pump=0)]).correlation(BLUE, RED)


def test_the_faintest_light_keeps_its_correlation():
    faint, weak = (Ensemble([atom_at(0, x), atom_at(1, 2 * x)]) for x in (1e-170, 1e-12))
    assert_allclose(faint.correlation(BLUE, RED), weak.correlation(BLUE, RED), 1e-7)


@pytest.fixture(params=["threads", "processes", "Dask"])
def executor(request):
    if request.param == "threads":
        with ThreadPoolExecutor(2) as pool:
            yield pool
    elif request.param == "processes":
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
            yield pool
    else:
        with warnings.catch_warnings(action="ignore"):
            from distributed import Client, LocalCluster

            options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
            with (
                LocalCluster(n_workers=2, threads_per_worker=1, **options) as local,
                Client(local) as client,
            ):
                yield client.get_executor()


def test_an_executor_changes_no_bit_and_names_a_member_that_fails(executor):
    members, scan = [*map(atom_at, np.linspace(-2, 2, 40))], tuned(BLUE, [1, 2])
    here, there = (
        Ensemble(members, executor=x).delayed(scan, RED, tau=TAU) for x in (None, executor)
    )
    assert_array_equal(parts_of(there), parts_of(here))
    with pytest.raises(ValueError, match=r"emitters\[2\]: .*steady state"):
        Ensemble([*members[:2], STUCK, *members], executor=executor).flux(BLUE)


def test_memory_does_not_grow_with_the_members():
    scan, peaks = Sensor(np.linspace(17400, 18600, 30), 20), []
    for count in 2, 2, 8:
        ensemble = Ensemble(dimer(V=90 + n) for n in range(count))
        tracemalloc.start()
        ensemble.correlation(scan, scan)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.5 * peaks[1]


def test_a_slow_average_shows_a_bar(monkeypatch, capsys):
    monkeypatch.setattr(_progress, "SILENT_SECONDS", 0)
    monkeypatch.setattr(_progress, "_REDRAW_SECONDS", 1e-3)
    Ensemble(map(atom_at, range(20))).flux(BLUE)
    assert "Ensemble" in capsys.readouterr().err
    three(progress=False).flux(BLUE)
    assert capsys.readouterr() == ("", "")


def test_a_truncation_is_told_once_with_its_member():
    tight = JaynesCummings(pump=5, max_photons=1).build()
    with pytest.warns(TruncationWarning, match=r"emitters\[0\]") as caught:
        Ensemble([tight] * 3).flux(BLUE)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([],), "at least one Emitter"),
        ((atom_at(0),), "at least one Emitter"),
        (([atom_at(0), 1],), r"emitters\[1\] must be an Emitter"),
        (([atom_at(0), dimer()],), "the first's units"),
        (([atom_at(0)], [1, 2]), "weights must be 1 numbers"),
        (([atom_at(0)] * 2, [1, -1]), "weights must be ≥ 0"),
        (([atom_at(0)], [0]), "not all 0"),
    ],
)
def test_wrong_members_and_weights_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        Ensemble(*arguments)
