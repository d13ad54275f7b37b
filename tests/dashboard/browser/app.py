"""The dashboard as a person works it."""

from urllib.parse import parse_qsl, urljoin, urlsplit

import numpy as np
from playwright.sync_api import expect

expect.set_options(timeout=60_000)

_MODEL = "Bokeh.documents[0].get_model_by_name"


class App:
    def __init__(self, page, url):
        self.page, self.url = page, url
        self.errors, self.foreign_requests = [], []
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: self.errors.append(error.stack))
        page.on("console", self._logged)
        page.route("**/*", self._requested)

    def open(self, query=""):
        self.page.goto(f"{self.url}?{query}")
        return self.settle()

    def settle(self):
        self.page.wait_for_selector(".page[aria-busy=false]")
        return self

    def press(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).click()
        return self.settle()

    def type(self, key, text):
        self.field(key).fill(text)
        self.field(key).press("Enter")
        return self.settle()

    def choose(self, key, value):
        self.page.locator(f'select[name="{key}"]').select_option(value)
        return self.settle()

    def field(self, key):
        return self.page.locator(f'input.typed[name="{key}"]')

    def slider(self, key):
        return self.page.locator(f'input[type=range][name="{key}"]')

    def card(self, plot):
        return self.page.locator(f'[data-plot="{plot}"]')

    def open_menu(self, plot):
        self.card(plot).get_by_title("Options and downloads").click()

    def download(self, name):
        with self.page.expect_download() as download:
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

    def column(self, source, name):
        script = f"""([source, name]) => [...{_MODEL}(source).data[name]].map(
          (item) => ArrayBuffer.isView(item) ? [...item] : item)"""
        return self.page.evaluate(script, [source, name])

    def curves(self, plot):
        labels, xs, ys = (self.column(f"{plot}.curves", name) for name in ("label", "xs", "ys"))
        return {label: np.array([x, y]) for label, x, y in zip(labels, xs, ys, strict=True)}

    def map(self):
        """The frequencies of the columns and the rows, and the values by column."""
        x, y, image = (
            np.array(self.column("map.image", name)[0]) for name in ("columns", "rows", "image")
        )
        return x, y, image.reshape(len(y), len(x)).T

    def range(self, plot, axis="x"):
        script = f"(plot) => {{ const r = {_MODEL}(plot).{axis}_range; return [r.start, r.end] }}"
        return tuple(self.page.evaluate(script, plot))

    def pixel(self, plot, x, y=None):
        """Where a point of a plot is in the window. With no `y`, it is halfway up."""
        script = f"""([plot, x, y]) => {{
          const view = Bokeh.index.find_one({_MODEL}(plot))
          const {{left, top}} = view.el.getBoundingClientRect()
          const {{x_scale, y_scale, bbox}} = view.frame
          return [left + x_scale.compute(x), top + (y == null ? bbox.vcenter : y_scale.compute(y))]
        }}"""
        return self.page.evaluate(script, [plot, x, y])

    def drag(self, start, end, steps=8):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=steps)
        self.page.mouse.up()

    def _logged(self, message):
        if message.type in ("error", "warning"):
            self.errors.append(message.text)

    def _requested(self, route):
        if route.request.url.startswith((urljoin(self.url, "/"), "file:")):
            route.continue_()
        else:
            self.foreign_requests.append(route.request.url)
            route.abort()
