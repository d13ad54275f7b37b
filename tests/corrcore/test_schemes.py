"""Level schemes: their numbers, their rotating frame, and each kind of mistake."""

import math
import pickle
import random
import subprocess
import sys
from io import BytesIO, StringIO
from math import inf
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from corrcore import Emitter, FiniteCoupling, Pulse, PulsedSolver, Sensor, Solver, measured, plots
from corrcore.models import Diagram, Model, TwoLevelAtom, read_scheme

FILE = Path(__file__).with_name("lambda.toml")
TEXT = FILE.read_text("utf-8")
LAMBDA = read_scheme(FILE)
BLUE, RED, PLAIN = Sensor(30, 1, "blue"), Sensor(27, 1, "red"), Sensor(0, inf)
SIGMA = np.array([[0, 1], [0, 0]])


def jump(start, end, rate=1, channel=None):
    return {"from": start, "to": end, "rate": rate} | ({"channel": channel} if channel else {})


def scheme(levels, **tables):
    return read_scheme({"format": 1, "levels": levels, **tables})


def edited(old, new):
    assert old in TEXT
    return read_scheme(StringIO(TEXT.replace(old, new, 1)))


def test_the_lambda_atom():
    solver = Solver(LAMBDA().emitter())
    assert issubclass(LAMBDA, Model) and (LAMBDA.__name__, LAMBDA.title) == ("lambda", "Λ atom")
    assert dict(solver.emitter.carriers) == {"blue": 31, "red": 25.5}
    assert (solver.flux(BLUE), solver.flux(RED)) == approx((0.03312967701, 0.02070229249), 1e-8)
    expected = 0.98097662945, 1.17986048276
    assert solver.delayed(BLUE, RED, tau=[0, 1]).total == approx(expected, rel=1e-8)


def test_it_agrees_with_the_laboratory_s_frame():
    g, s, e = np.eye(3)
    jumps = 0.6**0.5 * np.outer(g, e), 0.4**0.5 * np.outer(s, e)

    def change(t, flat):
        drive = np.outer(g, e) * np.exp(31j * t) + 1.5 * np.outer(s, e) * np.exp(25.5j * t)
        drift = -1j * (np.diag([0, 4, 30]) + drive + drive.conj().T) - np.outer(e, e) / 2
        state = flat.reshape(3, 3)
        return (
            drift @ state + state @ drift.conj().T + sum(c @ state @ c.T for c in jumps)
        ).ravel()

    start = np.outer(g, g).astype(complex).ravel()
    later = solve_ivp(change, (0, 2), start, "DOP853", rtol=1e-10, atol=1e-12).y[:, -1]
    after = Solver(LAMBDA().emitter()).state_after(Sensor(0, inf, "blue"), tau=2)
    assert abs(later).reshape(3, 3) == approx(abs(after), abs=1e-8)


@pytest.mark.parametrize(
    ("second", "flux", "g2"),
    [("one", 0.27692307692, 0.66263672954), ("two", 0.14285714286, 0.75340303606)],
)
def test_the_decays_of_one_channel_interfere(second, flux, g2):
    pumps = [jump("g", "a", 0.2), jump("g", "b", 0.2)]
    decays = [jump("a", "g", 1, "one"), jump("b", "g", 1, second)]
    solver = Solver(scheme({"g": 0, "a": 20, "b": 23}, pump=pumps, decay=decays)().emitter())
    assert solver.flux(PLAIN) == approx(flux)
    assert solver.correlation(PLAIN, PLAIN, delay=1) == approx(g2)


@pytest.mark.parametrize("optical", [50, 1e4, 1e8, 1e11])
def test_an_optical_frequency_costs_no_digits(optical):
    laser = {"between": ["e", "g"], "rabi": 5, "detuning": 0.3}
    tables = {"decay": jump("e", "g", 1, "a"), "dephasing": {"level": "e", "rate": 0.2}}
    model = scheme({"g": 0, "e": optical}, laser=laser, **tables)()
    atom = TwoLevelAtom(drive=5, detuning=0.3, dephasing=0.2)
    own, known, laser = Solver(model.emitter()), Solver(atom.emitter()), optical - 0.3
    assert model.emitter().hamiltonian[1, 1] - model.emitter().hamiltonian[0, 0] == approx(
        0.3, 1e-14
    )
    offsets = np.array([optical - 5, optical + 4]) - laser  # as rounding has left them
    ours, theirs = (Sensor(x, 0.5) for x in (laser + offsets, offsets))
    assert own.correlation(ours, ours) == approx(known.correlation(theirs, theirs), rel=1e-9)
    close = {"abs": 1e-15 * optical + 1e-9, "rel": 0}
    assert [x.frequency for x in own.lines()] == approx(
        [x.frequency + laser for x in known.lines()], **close
    )
    line = Diagram(model).transition("e>g").frequency
    assert line == approx(Diagram(atom).transition("plus>minus").frequency + laser, **close)
    grid = own.frequency_grid(optical - 90, optical + 90, 0.01, points=7)
    assert own.spectrum(Sensor(grid, 0.01)).max() == approx(known.spectrum(Sensor(0, 0.01)), 0.01)
    assert model.detection.window[0] < optical - 5 and optical + 5 < model.detection.window[1]


def test_a_carrier_is_the_same_as_the_laboratory_s_hamiltonian():
    jumps, sensor, tau = [SIGMA, 0.7 * SIGMA.T], Sensor(41, 2), [-1, 0.3]
    lab = Emitter(np.diag([0, 40.5]), jumps, SIGMA)
    turning = pickle.loads(
        pickle.dumps(Emitter(np.diag([0, 0.5]), jumps, SIGMA, carriers={"a": 40}))
    )
    pulses = [Pulse.square(np.diag([0, 1]), area=1, length=0.1)]
    for call in (
        lambda x: Solver(x).coherence(sensor, tau=tau),
        lambda x: Solver(x).delayed(Sensor([39, 42], 1), sensor, tau=tau).total,
        lambda x: [term.frequency for term in Solver(x).terms(sensor, sensor)],
        lambda x: Solver(x).frequency_grid(30, 50, 0.1, points=5, include=[42]),
        lambda x: FiniteCoupling(x).spectrum(sensor),
        lambda x: FiniteCoupling(x).delayed(sensor, sensor, tau=tau).total,
        lambda x: PulsedSolver(x, pulses).flux(sensor, times=[0.5]),
    ):
        assert call(turning) == approx(call(lab), rel=1e-6)
    with pytest.raises(ValueError, match="carriers must be one of"):
        Emitter(0 * SIGMA, jumps, SIGMA, carriers={"b": 1})


@pytest.mark.parametrize(
    ("units", "rate", "lifetime"),
    [("natural", 2, 0.5), ("wavenumbers", 1, 5.30884), ("µeV", 1, 0.658212), ("mhz", 6, 26.5258)],
)
def test_units(units, rate, lifetime):
    tables = {"decay": jump("e", "g", rate, "a"), "pump": jump("g", "e", 1e-9)}
    model = scheme({"g": 0, "e": 1e6}, units=units, **tables)()
    assert Solver(model.emitter()).terms(PLAIN, PLAIN)[0].time == approx(lifetime, rel=1e-5)
    assert model.detection.delays[0] == approx(5 * lifetime, rel=0.05)


def test_it_is_an_ordinary_model():
    model = LAMBDA(rabi=3)
    assert pickle.loads(pickle.dumps(model)) == model and read_scheme(FILE) is LAMBDA
    assert read_scheme(LAMBDA.table(), name="lambda") is LAMBDA
    assert read_scheme(StringIO(LAMBDA.text)).table() == LAMBDA.table()
    assert [round(x, -1) for x in plots.levels(model).get(0)["energy"]] == [0, 0, 30]
    assert (LAMBDA.detection.filters[:2], LAMBDA.detection.channels[:2]) == (
        (30, 26),
        ("blue", "red"),
    )
    with pytest.raises(ValueError, match=r"decay 1 \(e→g\): rate must not be negative"):
        LAMBDA(decay=-1).emitter()


def test_another_process_opens_its_pickle():
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).emitter().carriers['blue'])"
    done = subprocess.run(
        [sys.executable, "-c", code], input=pickle.dumps(LAMBDA(detuning=2)), capture_output=True
    )
    assert done.stdout.strip() == b"28.0"


def test_it_can_be_fitted():
    tables = {"decay": jump("e", "g", 1, "a"), "pump": jump("g", "e", "pump")}
    atom = scheme({"g": 0, "e": 1e6}, units="ueV", parameters={"pump": 0.2}, **tables)
    tau = np.linspace(-6, 6, 241)
    counts = 4000 * (1 - np.exp(-1.5 * abs(tau) / 0.6582119569))
    data = measured.Histogram(tau, np.random.default_rng(0).poisson(counts + 100))
    found = measured.fit(data, atom(), vary=["pump"], fixed={"jitter": 0})
    assert found.values["pump"] == approx(0.5, abs=0.08)


def test_two_dozen_levels():
    levels = {f"n{n}": 1e8 * n - n * n for n in range(24)}
    decays = [jump(f"n{n + 1}", f"n{n}", 1, "light") for n in range(23)]
    solver = Solver(scheme(levels, decay=decays, pump=jump("n0", "n23"))().emitter())
    assert solver.flux(PLAIN) == approx(23 / 24)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('to = "s"', 'to = "S"', "decay 2: there is no level 'S'. Did you mean 's'?"),
        ('"0.6 * decay"', "-1", r"decay 1 \(e→g\): rate must not be negative, but is -1"),
        ("s = 4", "s = 40", r"decay 2 \(e→s\): a decay can't rise.*make it a pump"),
        ('"red"', '"blue"', r"laser 1 \(g–e\), laser 2 .* loop .* by 5.5.*a channel of its own"),
        ("e = 30", "e = 30\nx = 9", "level x is linked to no other"),
        ("rabi = 3", "rabi = 0", "level s traps everything.*leads out of s"),
        ("rabi = 3", "rabbi = 3", "laser 2: a key can't be 'rabbi'. Did you mean 'rabi'?"),
        ("rabi = 3", "rabi = 3\ndetuning = 1", "laser 2: it has both"),
        ("rabi = 3", "", "laser 2: rabi is missing"),
        ("rabi = 3", "rabi = nan", r"laser 2 \(s–e\): rabi must be a number"),
        ("rabi = 3", "rabi = true", "must be a number"),
        ("rabi = 3", "rabi = 3,5", "line 22.*decimal with a point"),
        ("rabi = 3", "rabi = rabi", "must be in quotes"),
        ("rabi = 3", 'rabi = "rabbi"', "unknown parameter 'rabbi'. Did you mean 'rabi'?"),
        ("rabi = 3", 'rabi = "1 / (decay - 1)"', "divides by zero"),
        ("rabi = 3", "rabi = “3”", "left double quotation mark"),
        ("format = 1", "format = 2", "format must be 1"),
        ("format = 1", "```toml\nformat = 1", "code fences"),
        ('"natural"', '"eV"', "units can't be 'eV'"),
        ("span = [0, 20]", "span = [5, 20]", "parameter rabi: span must rise and hold"),
        ("decay = {", "lambda = {", "can't be named lambda"),
        ("decay = {", "build = {", "can't be named build"),
        ("decay = {", "__class__ = {", "must start with a letter"),
        ('["s", "e"]', '["e", "e"]', "must join two levels"),
        ("g = 0", "g = " + "[" * 5000, "nested too deeply"),
        ("g = 0", "g = 0\n#" + "x" * 70_000, "at most 64 kB"),
        ("g = 0", "g = 0" + "".join(f"\nn{n} = 1" for n in range(30)), "at most 32 levels"),
    ],
    ids=lambda x: x[:20],
)
def test_a_mistake_is_named_with_its_place(old, new, words):
    with pytest.raises(ValueError, match=words):
        edited(old, new)


def test_no_light_and_two_steady_states_are_named():
    with pytest.raises(ValueError, match="there is no light"):
        scheme({"g": 0, "e": 1}, pump=jump("g", "e"), decay=jump("e", "g"))
    pumps, decays = (
        [jump("a", "b"), jump("c", "d")],
        [jump("b", "a", 1, "x"), jump("d", "c", 1, "x")],
    )
    with pytest.raises(ValueError, match="more than one steady state"):
        scheme(dict(zip("abcd", range(4), strict=True)), pump=pumps, decay=decays)


def test_a_loop_of_lasers_must_close():
    def loop(third):
        ends = (["g", "a"], 1e8 + 0.1), (["a", "b"], 2e8 + 0.2), (["g", "b"], third)
        lasers = [{"between": x, "rabi": 1, "frequency": at} for x, at in ends]
        return scheme({"g": 0, "a": 1e8, "b": 3e8}, laser=lasers, decay=jump("a", "g", 1, "x"))

    assert Solver(loop(3e8 + 0.3)().emitter()).flux(PLAIN) > 0
    with pytest.raises(ValueError, match=r"laser 1 .*laser 2 .*laser 3 .*retune one .* by 0.001"):
        loop(3e8 + 0.301)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_files_as_editors_save_them(encoding):
    text = TEXT.replace("[levels]", "[Levels]").replace("rate", "RATE").replace("\n", "\r\n")
    assert read_scheme(BytesIO(text.encode(encoding))).table() == LAMBDA.table()


def test_names_stay_text():
    odd = r"\href{x}$<b>"
    tables = {"decay": jump(odd, "|g>", 1, odd), "pump": jump("|g>", odd), "title": odd}
    model = scheme({"|g>": 0, odd: 5}, **tables)
    assert model.title == odd and "href{" not in model.equation and "$" not in model.equation
    assert Diagram(model()).transitions()[0].lower == "|g⟩"
    assert read_scheme(StringIO(model.text)).table() == model.table()


def energy(formula):
    table = {"format": 1, "parameters": {"x": 3}, "levels": {"e": formula}}
    return read_scheme(table, draft=True)().energies()["e"]


@pytest.mark.parametrize(
    ("formula", "value"),
    [("-2^2", -4), ("2^3^2", 512), ("2^-1", 0.5), ("8/2/2 − 1 - 1", 0), ("2**x·cos(pi)", -8)],
)
def test_arithmetic(formula, value):
    assert energy(formula) == value


@pytest.mark.parametrize(
    "formula",
    [
        *("__import__('os')", "x.real", "x[0]", "2x", "10²", "1_0", "", "()", "1e999", "9^9^9"),
        *("sqrt(-1)", "(-8)^0.5", "exp(1000)", "sqrt 4", "(" * 90 + "1" + ")" * 90, "-" * 99 + "1"),
    ],
)
def test_what_is_no_arithmetic_is_refused(formula):
    with pytest.raises(ValueError, match="level e: its energy"):
        energy(formula)


def test_random_formulas_equal_python_s_or_are_refused():
    dice, accepted = random.Random(0), 0
    pieces = [*"+-*/^()()x", "x", "2.5", "7.", "1e3", "pi", "sin(", "sqrt(", "exp(", " ", "'", "é"]
    for _ in range(6000):
        formula = " ".join(dice.choices(pieces, k=dice.randint(1, 7)))
        try:
            value = energy(formula)
        except ValueError:
            continue
        accepted += 1
        assert value == approx(eval(formula.replace("^", "**"), vars(math) | {"x": 3.0}))
    assert accepted > 300
