"""One photon at a time: the browser's quantum jumps against the solver, and the card's buttons."""

import json
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from corrcore.models import TwoLevelAtom
from corrcore.units import WAVENUMBERS
from dashboard.cards.registry import drawn_cards
from dashboard.cards.request import frame_of
from dashboard.state.snapshot import Snapshot
from tests.dashboard.state.queries import snapshot

ATOM = "model=TwoLevelAtom&drive=0&pump=1&filter.out=true"
IN_ITS_TAB = f"{ATOM}&view.tab=experiment&view.run=true"


class AtomInWavenumbers(TwoLevelAtom):
    units = WAVENUMBERS


STATES = {
    "pumped": snapshot(ATOM),
    "driven": snapshot("model=TwoLevelAtom&drive=5&detuning=2&dephasing=0.5&filter.out=true"),
    "two channels": snapshot("model=Cascade&filter.out=true"),
    "blinking": snapshot("model=ShelvingEmitter&filter.out=true"),
    "laser": snapshot("model=IdealLaser&filter.out=true"),
    "lamp": snapshot("model=ThermalLamp&flicker=1&filter.out=true"),
    "units": Snapshot(AtomInWavenumbers).changed({"drive": 8, "filter.out": True}),
}


def recorded(app, what):
    return app.page.locator(".run").evaluate(f"({{run}}) => run.recording.{what}")


def test_a_long_run_gives_the_solvers_curve_and_rate(app):
    frames = {name: frame_of(x, cards=["run", "histogram"]) for name, x in STATES.items()}
    data = [drawn_cards(x, x.snapshot, ["run"])["run"][1] for x in frames.values()]
    script = f"""{json.dumps(data)}.map((data) => {{
      const run = new module.Recording(data, 0, 1)
      while (run.chance < 2500) run.hurry(1000 * run.wait)
      return [run.counts, run.chance, run.photons * run.wait / run.elapsed]
    }})"""
    results = app.module("cards/run/recording.js", script)
    for (name, frame), (counts, chance, rate) in zip(frames.items(), results, strict=True):
        assert rate == pytest.approx(1, abs=0.03), name
        expected = chance * frame.histogram.bins.means
        assert (abs(counts - expected) < 5 * np.sqrt(expected + 1)).all(), name


@pytest.mark.slow
@pytest.mark.parametrize("flicker", [0.1, 0.25])
def test_a_bright_lamp_s_bars_are_as_good_as_its_run_says(app, flicker):
    lamp = snapshot(f"model=ThermalLamp&brightness=2&flicker={flicker}&filter.out=true")
    frame = frame_of(lamp, cards=["run"])
    data = json.dumps(drawn_cards(frame, lamp, ["run"])["run"][1])
    script = f"""[1, 2, 3, 4, 5, 6].map((seed) => {{
      const run = new module.Recording({data}, 0, seed)
      while (run.error > 0.03) run.hurry(run.elapsed / 20 + 100)
      return run.counts.map((count) => count / run.chance)
    }})"""
    errors = np.array(app.module("cards/run/recording.js", script)) / frame.run.bins.means - 1
    assert 0.01 < np.sqrt(np.mean(errors**2)) < 0.05


def test_fast_forward_stops_by_the_scatter_and_a_second_press_goes_on(app):
    app.open("model=IdealLaser&brightness=2&filter.out=true&view.tab=experiment&view.run=true")
    hurry = app.page.get_by_role("button", name="Fast-forward")
    expect(app.page.locator(".run .status")).to_contain_text("So far: 12 photons")
    hurry.click()
    expect(hurry).to_have_attribute("aria-pressed", "false")
    first = recorded(app, "photons")
    assert 0.005 < recorded(app, "error") <= 0.015
    hurry.click()
    expect(hurry).to_have_attribute("aria-pressed", "true")
    assert recorded(app, "photons") >= first


def test_no_pair_falls_beyond_the_last_bar(app):
    frame = frame_of(snapshot("model=IdealLaser&brightness=2&filter.out=true"), cards=["run"])
    data = drawn_cards(frame, frame.snapshot, ["run"])["run"][1]
    script = f"""Array.from({{length: 300}}, (_, seed) => {{
      const run = new module.Recording({json.dumps(data)}, 0, seed)
      run.hurry(2000 * run.wait)
      return run.counts.length
    }})"""
    assert set(app.module("cards/run/recording.js", script)) == {len(data["means"])}


def test_the_run_stays_when_the_model_changes(app):
    app.open(IN_ITS_TAB).choose("model", "ThermalLamp")
    expect(app.page.locator(".card")).to_have_count(1)
    assert recorded(app, "photons") > 0


def test_every_part_shows_the_same_events(app):
    app.page.emulate_media(reduced_motion="reduce")
    app.open(f"{IN_ITS_TAB}&trace.from=-30&trace.to=30").press("Restart")
    status, clicks = app.page.locator(".run .status"), {}
    for count in range(1, 7):
        click = recorded(app.press("Next photon"), "clicks.at(-1)")
        clicks[click["time"]] = click["counter"]
        expect(status).to_contain_text(re.compile(f"Counter {click['counter']} .*: {count} photon"))
        before, after = recorded(app, "samples.slice(-2).map((x) => x.populations)")
        assert [before, after] == [pytest.approx([0, 1]), pytest.approx([1, 0])]
    first, second = (np.array([t for t, n in clicks.items() if n == own]) for own in (1, 2))
    delays = np.subtract.outer(second, first)
    assert (
        recorded(app, "counts")
        == np.histogram(delays, recorded(app, "counts.length"), (-30, 30))[0].tolist()
    )
    assert recorded(app.press("Run"), "photons") == 16
    assert recorded(app.press("Fast-forward"), "photons") > 50


@pytest.mark.slow
def test_the_tab_leads_to_a_run_that_waits_plays_and_hurries(app):
    app.open("view.tab=experiment").press("One photon at a time, from an atom").press("Restart")
    expect(status := app.page.locator(".run .status")).to_have_text("No photon yet.")
    app.press("Next photon")
    expect(status).to_contain_text("So far: 1 photon, 0 pairs.")
    app.press("Run")
    expect(status).to_contain_text(re.compile(r"So far: ([2-9]|\d\d) photons"))
    app.press("Fast-forward")
    expect(status).to_contain_text(re.compile(r"So far: \d\d+ photons, \d\d\d+ pairs"))
    app.open_menu("run")
    assert b"<svg" in app.download("SVG").read_bytes()
    app.press("The whole apparatus")
    expect(app.card("clicks")).to_be_visible()
