"""The dashboard as a person works it."""

import json
from urllib.parse import parse_qsl, urljoin, urlsplit

import numpy as np
from playwright.sync_api import expect

from dashboard import web

# Studies and downloads run at low priority, so the tests beside them can hold them up for long.
PATIENCE = 120_000  # ms
expect.set_options(timeout=PATIENCE)


class App:
    def __init__(self, page, url):
        self.page, self.url = page, url
        self.errors, self.foreign_requests = [], []
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: self.errors.append(error.stack))
        page.on("console", self._logged)
        page.on("request", self._requested)

    def open(self, query=""):
        """With no query it opens the dimer, and not the model of the server's own file."""
        self.page.goto(f"{self.url}?{query or 'link=1'}")
        return self.settle()

    def settle(self):
        self.page.wait_for_selector(".page[aria-busy=false]")
        self.page.evaluate("new Promise((go) => requestAnimationFrame(() => setTimeout(go)))")
        return self

    def press(self, name, role="button"):
        shown = self.page.get_by_role(role, name=name, exact=True)
        if not shown.count():
            self.reveal(self.page.get_by_role(role, name=name, exact=True, include_hidden=True))
        shown.click()
        return self.settle()

    def type(self, key, text):
        self.reveal(self.field(key)).fill(text)
        self.field(key).press("Enter")
        return self.settle()

    def choose(self, key, value):
        self.reveal(self.page.locator(f'select[name="{key}"]')).select_option(value)
        return self.settle()

    def reveal(self, control):
        """Open the menu or the section that a control is in, and return the control."""
        closed = "xpath=self::*[not(ancestor-or-self::*[@hidden])]/ancestor::details[not(@open)]"
        summary = control.locator(f"{closed}/summary").filter(visible=True)
        if summary.count() == 1:
            summary.click()
        return control

    def field(self, key):
        return self.page.locator(f'input.typed[name="{key}"]')

    def slider(self, key):
        return self.page.locator(f'input[type=range][name="{key}"]')

    def card(self, plot):
        return self.page.locator(f'[data-plot="{plot}"]')

    def open_menu(self, plot):
        self.card(plot).get_by_title("Options and downloads").click()

    def download(self, name, seconds=PATIENCE / 1000):
        with self.page.expect_download(timeout=1000 * seconds) as download:
            self.page.get_by_role("button", name=name).click()
        return download.value.path()

    @property
    def notices(self):
        return self.page.locator("footer")

    def link(self, *present, absent=()):
        """The address's settings, once it has those keys and the page has caught up."""
        self.page.wait_for_function(
            """([present, absent]) => {
              const query = new URLSearchParams(location.search)
              return present.every((key) => query.has(key)) && !absent.some((key) => query.has(key))
            }""",
            arg=[["link", *present], list(absent)],
        )
        self.settle()
        self.page.wait_for_timeout(400)  # the address is written a moment after the plots
        return dict(parse_qsl(urlsplit(self.page.url).query))

    def plot(self, name, script):
        """A script's value, in which `plot` is that of web/plots/plot.js."""
        return self.card(name).locator(".plot").evaluate(f"({{plot}}) => {script}")

    def curves(self, plot):
        series = self.plot(
            plot, "JSON.stringify(plot.series.map((s) => [s.label, [...s.x], [...s.y]]))"
        )
        return {label: np.array([x, y]) for label, x, y in json.loads(series)}

    def map(self):
        """The frequencies of the columns and the rows, and the values by column."""
        script = "JSON.stringify(['x', 'y', 'values'].map((name) => [...plot.image[name]]))"
        x, y, values = map(np.array, json.loads(self.plot("map", script)))
        return x, y, values.reshape(len(x), len(y))

    def filters(self, what="centre"):
        return self.plot("spectrum", f"plot.text.bands.map((band) => band.{what})")

    def range(self, plot, axis="x"):
        return tuple(self.plot(plot, f"plot.axes.{axis}.ends"))

    def pixel(self, plot, x, y=None):
        """Where a point of a plot is in the window. With no `y`, it is halfway up."""
        box = self.card(plot).locator("canvas").bounding_box()
        height = box["height"] / 2 if y is None else self.plot(plot, f"plot.axes.y.to({y})")
        return box["x"] + self.plot(plot, f"plot.axes.x.to({x})"), box["y"] + height

    def module(self, name, script):
        """A script's value, in which `module` is one of web/."""
        with self.page.context.new_page() as page:
            page.set_content(web.script_tags(name))
            return page.evaluate(f"import('{web.specifier(name)}').then((module) => {script})")

    def drag(self, start, end, steps=8):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=steps)
        self.page.mouse.up()

    def _logged(self, message):
        if message.type in ("error", "warning"):
            self.errors.append(message.text)

    def _requested(self, request):
        if not request.url.startswith((urljoin(self.url, "/"), "file:", "data:", "blob:")):
            self.foreign_requests.append(request.url)
