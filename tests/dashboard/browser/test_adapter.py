"""What `web/adapter.js` assumes of Panel and Bokeh, by name, so that an upgrade says what broke."""

VIEW = "[...Bokeh.index.all_views()].find((view) => view.model.type.endsWith('ReactiveESM'))"
ASSUMED = [
    *(f"view.{name}" for name in ("compute_layout", "update_layout", "invalidate_layout")),
    *(f"view.{name}" for name in ("render_children", "on_child_render", "get_child_view")),
    "view.model.document.on_event",
    "view.model.data.plots[0].on_event",
    "view.get_child_view(view.model.data.plots[0]).export",
    "Bokeh.require('core/dom').InlineStyleSheet.prototype.replace",
]


def test_the_methods_that_it_calls_exist(app):
    app.open()
    kinds = {
        x: app.page.evaluate(f"() => {{ const view = {VIEW}; return typeof {x} }}") for x in ASSUMED
    }
    assert kinds == dict.fromkeys(ASSUMED, "function")


def test_a_style_sheet_knows_its_own_text(app):
    script = """() => {
      const sheet = new (Bokeh.require("core/dom").InlineStyleSheet)("a {}")
      sheet.replace("b {}")
      return sheet.css
    }"""
    assert app.open().page.evaluate(script) == "b {}"
