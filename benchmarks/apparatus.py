"""Filters of other shapes beside Lorentzians and cascaded cavities, and an ensemble's workers."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np

from benchmarks.cascaded import Cascaded
from benchmarks.solver import Work, medians
from corrcore import Emitter, Ensemble, Sensor, Solver
from corrcore.models import TwoLevelAtom, VibronicDimer

_AXIS = np.linspace(15000, 20000, 192)
_FORMS: dict[str, dict[str, Any]] = {
    "Lorentzian": {},
    "2 etalons": {"stages": 2},
    "flat top of 2": {"shape": "flat", "stages": 2},
    "flat top of 4": {"shape": "flat", "stages": 4},
    "notch": {"shape": "notch"},
}
_EPSILON = 0.02  # which leaves QuTiP three digits


def dimers_map(form: dict[str, Any], emitter: Emitter | None = None) -> Any:
    """With no `emitter` it is cold, and so diagonalises a new one."""
    scan = Sensor(_AXIS, 1.106, **form)
    return Solver(emitter or VibronicDimer().build(), progress=False).correlation(scan, scan)


def maps(rounds: int) -> None:
    for state, emitter in ("cold", None), ("warm", VibronicDimer().build()):
        works: dict[str, Work] = {x: partial(dimers_map, y, emitter) for x, y in _FORMS.items()}
        took = medians(works, rounds, repeats=2)
        ratios = ", ".join(f"{name} {x / took['Lorentzian']:.2f}" for name, x in took.items())
        print(f"the dimer's 192² map, {state}, in {1e3 * took['Lorentzian']:.0f} ms: {ratios}")


def points(rounds: int) -> None:
    """QuTiP is at its best: two photons in all the cavities, and one chain for equal filters."""
    atom = TwoLevelAtom(drive=20)
    for name in "2 etalons", "flat top of 4":
        for second in 20, -20:
            pair = Sensor(20, 8, **_FORMS[name]), Sensor(second, 8, **_FORMS[name])
            works: dict[str, Work] = {
                "ours": partial(lambda x: Solver(atom.build()).correlation(*x), pair),
                "QuTiP": partial(lambda x: Cascaded(atom.build(), x, _EPSILON).correlation(), pair),
            }
            exact, theirs = (np.asarray(work()) for work in works.values())
            took = medians(works, rounds, repeats=2)
            print(
                f"Mollow, {name} at 20 and {second}: {1e3 * took['ours']:.1f} ms; QuTiP takes "
                f"{took['QuTiP'] / took['ours']:.1f} times that, off by {theirs / exact - 1:.0e}"
            )


def workers(members: int, rounds: int) -> None:
    gaps = np.random.default_rng(0).normal(1042, 30, members)
    dimers, scan = [VibronicDimer(delta_alpha=x).build() for x in gaps], Sensor(_AXIS[::3], 20)
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context) as one, ProcessPoolExecutor(2, context) as two:
        works: dict[str, Work] = {
            name: partial(Ensemble(dimers, executor=x, progress=False).correlation, scan, scan)
            for name, x in {"none": None, "one": one, "two": two}.items()
        }
        took = medians(works, rounds, repeats=2)
    print(
        f"a 64² map over {members} dimers: {took['one']:.1f} s on one worker, which is "
        f"{took['one'] / took['two']:.2f} times two and {took['one'] / took['none']:.2f} times none"
    )


def run(quick: bool = False) -> None:
    maps(1 if quick else 3)
    points(3 if quick else 9)
    workers(40 if quick else 100, 1 if quick else 3)
