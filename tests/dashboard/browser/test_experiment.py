"""The drawings, and the clicks with their statistics."""

import json
import re

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import stats

from corrcore import Sensor, Solver
from corrcore.models import TwoLevelAtom

ATOM = "view.tab=experiment&model=TwoLevelAtom&drive=4&decay=2&filter1.at=0&filter2.at=3"


def measured(app, what):
    script = f"({{histogram}}) => histogram.measurement.{what}"
    return app.page.locator(".histogram").evaluate(script)


@pytest.mark.parametrize("mean", [0.3, 9, 11, 400, 1e6])
def test_counts_are_poissonian(app, mean):
    script = f"""{{
      const random = module.randomFrom(1)
      return JSON.stringify(Array.from({{length: 40000}}, () => module.poisson({mean}, random)))
    }}"""
    counts = json.loads(app.module("cards/counting.js", script))
    edges = np.r_[-1, np.unique(stats.poisson.ppf(np.linspace(0.01, 0.99, 30), mean)), np.inf]
    expected = len(counts) * np.diff(stats.poisson.cdf(edges, mean))
    assert stats.chisquare(np.histogram(counts, edges + 0.5)[0], expected).pvalue > 0.01


def test_the_histogram_fills_at_the_solvers_rates_with_true_noise(app):
    rates = measured(app.open(f"{ATOM}&view.efficiency=0.02"), "rates")
    solver, sensors = Solver(TwoLevelAtom(drive=4, decay=2).emitter()), (Sensor(0, 2), Sensor(3, 2))
    singles = [0.02 * 2 * np.pi * solver.spectrum(sensor) for sensor in sensors]  # η γ (πΓ/2) S
    tau = np.linspace(-4, 4, 41 * 40, endpoint=False) + 4 / (41 * 40)
    means = solver.delayed(*sensors, tau=tau).total.reshape(41, -1).mean(axis=1)
    expected = np.prod(singles) * 8 / 41 * means
    assert rates == pytest.approx(expected, rel=1e-3)

    script = f"""{{
      const run = new module.Measurement({{means: {rates}, chance: 1}}, 5)
      for (let n = 0; n < 1000; n++) run.run(n * 1000)
      return [run.elapsed, run.counts]
    }}"""
    elapsed, counts = app.module("cards/counting.js", script)
    misfit = ((counts - expected * elapsed) ** 2 / (expected * elapsed)).sum()
    assert 0.01 < stats.chi2.cdf(misfit, 41) < 0.99


@pytest.mark.slow
def test_it_pauses_hurries_restarts_and_tells_the_time(app):
    status = app.open(ATOM).press("Fast-forward").page.locator(".histogram .status")
    expect(status).to_contain_text("of a real run")
    expect(status).to_contain_text(re.compile(r"^\d+,\d+ pairs"))
    total = measured(app.press("Pause"), "total")
    app.page.wait_for_timeout(200)
    assert measured(app, "total") == total >= 1000
    assert measured(app.press("Restart"), "total") == 0
    wide = measured(app, "rate")
    assert measured(app.type("filter.width", "0.2"), "rate") < wide / 10


def test_reduced_motion_starts_paused_and_goes_by_steps(app):
    app.page.emulate_media(reduced_motion="reduce")
    app.open(ATOM).page.wait_for_timeout(300)
    assert measured(app, "elapsed") == 0
    assert measured(app.press("Fast-forward"), "total") > 0
    expect(app.page.get_by_role("button", name="Play")).to_be_visible()


def test_a_part_leads_to_its_controls_and_a_slider_lights_its_part(app):
    app.open(ATOM).card("apparatus").locator("[data-part=filter1]").click()
    expect(switch := app.page.locator("[name='filter.out']:focus")).to_have_count(1)
    switch.press("Space")
    expect(app.card("apparatus")).to_contain_text("no filter")
    expect(app.card("clicks").get_by_role("img")).to_be_visible()
    app.choose("model", "VibronicDimer").slider("g").hover()
    expect(app.card("emitter").locator(".lit")).to_have_attribute("data-part", "g")
    app.card("emitter").locator("[data-part=V]").press("Enter")
    expect(app.slider("V")).to_be_focused()
