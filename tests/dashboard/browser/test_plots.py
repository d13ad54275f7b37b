import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect

from corrcore import Sensor, Solver
from corrcore.models import Diagram, VibronicDimer
from tests.dashboard.browser.legibility import faults

WIDTH = VibronicDimer.detection.linewidth.default
SOLVER = Solver(VibronicDimer().emitter())


@pytest.mark.both_commands
def test_a_click_on_the_map_places_both_filters(app):
    app.page.mouse.click(*app.open().pixel("map", 16800, 19200))
    link = app.link("filter1.at", "filter2.at")
    at = float(link["filter1.at"]), float(link["filter2.at"])
    assert at == pytest.approx((16800, 19200), abs=30)
    tau, total = app.curves("traces")["g²"]
    assert_allclose(total, SOLVER.delayed(*(Sensor(w, WIDTH) for w in at), tau=tau).total, 1e-5)


def test_a_filter_on_a_line_follows_it_until_it_is_placed_freely(app):
    app.page.mouse.click(*app.open().pixel("spectrum", 16335))
    assert app.link("filter2.at")["filter2.at"] == "F1>G1"
    line = Diagram(VibronicDimer(V=300)).transition("F1>G1").frequency
    assert app.type("V", "300").filters()[1] == pytest.approx(line)
    app.type("filter2.at", "17000").type("V", "100")
    assert app.filters()[1] == 17000


@pytest.mark.both_commands
def test_a_filter_is_dragged_past_the_other(app):
    app.drag(app.open().pixel("spectrum", 18480), app.pixel("spectrum", 15800))
    expect(app.field("filter1.at")).to_have_value(re.compile(r"^15[78]\d\d$"))
    assert "filter2.at" not in app.link("filter1.at")


@pytest.mark.both_commands
def test_zooming_the_map_recomputes_it_and_survives_a_redraw(app):
    app.drag(app.open().pixel("map", 18200, 17200), app.pixel("map", 18800, 17800))
    app.link("map.x_from")
    window = app.range("map")
    assert window == pytest.approx((18200, 18800), abs=30)
    x, y, values = app.type("V", "150").map()
    assert app.range("map") == window
    assert (x[0], x[-1], y[0], y[-1]) == pytest.approx((18200, 18800, 17200, 17800), abs=40)
    solver = Solver(VibronicDimer(V=150).emitter())
    assert_allclose(values, solver.correlation(Sensor(x, WIDTH), Sensor(y, WIDTH)), rtol=1e-5)
    assert app.press("Zoom out").range("map") == (15000, 20000)


def test_the_spectrum_and_the_cut_zoom_together(app):
    app.page.mouse.move(*app.open().pixel("spectrum", 17440))
    app.page.mouse.wheel(0, -400)
    link = app.link("spectrum.from")
    assert 15000 < float(link["spectrum.from"]) < 17440
    assert app.range("cut") == pytest.approx(app.range("spectrum"), abs=5)
    assert app.curves("cut")["g²(0)"][0, 0] == float(link["spectrum.from"])


@pytest.mark.parametrize("turn", [-400, 400])
@pytest.mark.slow
def test_the_wheel_stops_at_the_limits(app, turn):
    app.page.mouse.move(*app.open().pixel("spectrum", 17440))
    for _ in range(60):
        app.page.mouse.wheel(0, turn)
    app.link("spectrum.from")
    low, high = app.range("spectrum")
    assert 5000 <= low < high <= 30000
    assert high - low < 10 if turn < 0 else high - low > 20000
    expect(app.page.locator(".alert")).to_have_count(0)


def test_the_long_window_shows_the_recovery(app):
    tau, total = app.open().choose("trace.window", "long").curves("traces")["g²"]
    assert app.range("traces") == (-1500, 1500) == pytest.approx((tau[0], tau[-1]))
    assert_allclose(total[[0, -1]], 1, atol=0.02)


def test_locked_colours_stay(app):
    limits = "map", "plot.text.limits"
    before = app.open().plot(*limits)
    assert app.press("Lock").type("filter.width", "300").plot(*limits) == before
    assert app.press("Lock").plot(*limits) != before


def test_hovering_names_a_line_and_reads_the_map(app):
    app.page.mouse.move(*app.open().pixel("spectrum", 17439))
    expect(app.page.locator(".tip").first).to_have_text(
        re.compile("F1→G0: .* ground .* 17439.3 cm⁻¹")
    )
    x, y, values = app.map()
    app.page.mouse.move(*app.pixel("map", x[60], y[150]))
    tip = app.card("map").locator(".tip").inner_text()
    value, column, row = map(float, re.findall(r"[0-9.]+", tip))
    assert value == pytest.approx(values[abs(x - column).argmin(), abs(y - row).argmin()], 1e-3)
    assert (column, row) == pytest.approx((x[60], y[150]), abs=30)


@pytest.mark.both_commands
def test_held_curves_stay_and_say_what_differs(app):
    before = app.open().curves("traces")["g²"]
    app.press("Hold").type("V", "250")
    assert_allclose(app.curves("traces")["held 1"], before)
    expect(app.page.locator(".chip")).to_contain_text("V = 92 cm⁻¹")
    assert "held 1" not in app.press("Let go").curves("traces")


@pytest.mark.both_commands
def test_the_level_diagram_has_an_arrow_for_each_filter(app):
    expect(app.open().press("Levels").card("levels").locator("svg")).to_be_visible()
    expect(app.card("levels").locator("rect + text")).to_have_text(["1", "2"])
    expect(app.card("levels")).to_contain_text("G0: 86.5%")
    expect(app.press("Levels").card("levels")).to_have_count(0)
    expect(app.press("Levels").card("levels").locator("svg")).to_be_visible()


def test_jitter_and_the_limits_are_in_the_traces_menu(app):
    app.open().open_menu("traces")
    app.page.get_by_label("Short- and long-delay limits").check()
    curves = app.type("trace.jitter", "3").curves("traces")
    sensors = [Sensor(at, WIDTH) for at in app.filters()]
    tau, total = curves["g²"]
    assert_allclose(total, SOLVER.delayed(*sensors, tau=tau, jitter=3).total, rtol=1e-5)
    assert "I2 ∝ τ²" in curves


def test_three_photons_bring_a_third_filter(app):
    app.open("model=Cascade").page.get_by_text("Filters and photons").click()
    expect(app.field("filter3.at")).to_be_hidden()
    expect(app.choose("filter.photons", "3").field("filter3.at")).to_be_visible()
    expect(app.card("map")).to_contain_text("g³(0)")
    assert app.filters("number") == [1, 2, 3]


def test_the_keyboard_moves_a_filter_and_zooms(app):
    app.open().card("map").locator("canvas").focus()
    for key in "ArrowLeft", "ArrowUp", "+":
        app.page.keyboard.press(key)
        app.settle()
    assert app.filters() == pytest.approx([18433, 17489], abs=1)
    assert app.range("map") == (15750, 19250)


def test_the_map_is_green_below_one_white_at_one_and_purple_above(app):
    canvas = "module.coloured([0.1, 1, 10], 3, [0.1, 10]).getContext('2d')"
    script = f"[...{canvas}.getImageData(0, 0, 3, 1).data]"
    below, one, above = np.reshape(app.module("plots/image.js", script), (3, 4))[:, :3]
    assert (below.argmax(), above.argmin()) == (1, 1)
    assert one.min() > 240


def test_a_step_s_axes_rest_while_its_slider_moves(app):
    app.open("lesson=5-three-parts&lesson.step=4")
    for frequency in "12", "0":
        app.page.locator(".place-step .typed").fill(frequency)
        app.page.keyboard.press("Enter")
        assert app.settle().filters() == [0, float(frequency)]
        assert (app.range("traces"), app.range("traces", "y")) == ((-2, 3), (-0.8, 1.3))


@pytest.mark.parametrize(
    "link",
    [
        "filter.width=215&hold1=default",  # the peak lies as low as the filters' numbers
        "spectrum.from=0&spectrum.to=20&filter1.at=0&filter2.at=20",
    ],
)
def test_a_filter_s_number_stays_whole_and_clear_of_the_names(app, link):
    app.page.set_viewport_size({"width": 1024, "height": 768})
    app.open(f"model=ShelvingEmitter&view.levels=true&view.after=true&view.projector=true&{link}")
    assert faults(app.page) == []
