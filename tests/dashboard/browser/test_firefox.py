"""One pass through the app in Firefox."""

import pytest
from numpy.testing import assert_allclose

from corrcore import Sensor, Solver
from corrcore.models import VibronicDimer
from tests.dashboard.browser.firefox import PATH, firefox

pytestmark = pytest.mark.thorough

SPECTRUM = "find('[data-plot=spectrum] .plot').plot.series[0]"
SETTLED = "find('.page[aria-busy=false]')"


@pytest.mark.skipif(not PATH, reason="no Firefox is on PATH")
def test_sliders_plots_lessons_and_equations_work(panel_server, tmp_path):
    origin = f"http://localhost:{panel_server.port}/"
    with firefox(tmp_path) as page:
        page.open(address := f"{panel_server.url}?model=VibronicDimer")
        page.wait_for(SETTLED)
        page.drag("input[type=range][name=V]", 0.15, 0.3, 0.5)
        page.wait_for(f"/V=[23]\\d\\d/.test(location.search) && {SETTLED}")
        model = VibronicDimer(V=float(page.evaluate("find('.typed[name=V]').value")))
        x, y = (page.evaluate(f"[...{SPECTRUM}.{name}]") for name in "xy")
        sensor = Sensor(x, model.detection.linewidth.default)
        assert_allclose(y, Solver(model.emitter()).spectrum(sensor), rtol=1e-5)

        page.click("[data-plot=map] .slot")
        page.wait_for("location.search.includes('filter2.at')")
        page.click("[title='Guided lessons']")
        page.click(".top .menu[open] button")
        page.wait_for(f"find('.lesson h2') && {SETTLED}")
        page.wait_for("find('[data-plot=clicks] canvas') && find('[data-part=clock]')")
        page.click(".lesson .tools button")
        page.wait_for(f"find('[data-plot=emitter]') && find('[data-plot=clicks]') && {SETTLED}")
        page.click("[role=tab][name=explore]")
        page.wait_for(f"find('[data-plot=traces]') && {SETTLED}")
        page.click("[role=tab][name=equations]")
        page.wait_for("find('.maths > svg')")

        assert page.errors == []
        assert address in page.requests
        assert [x for x in page.requests if not x.startswith((origin, "data:", "blob:"))] == []
