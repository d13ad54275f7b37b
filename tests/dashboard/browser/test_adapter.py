"""What `web/adapter.js` assumes of Panel and Bokeh, by name, so that an upgrade says what broke."""

VIEW = "[...Bokeh.index.all_views()].find((view) => view.model.type.endsWith('ReactiveESM'))"
ASSUMED = [
    *(f"view.{name}" for name in ("compute_layout", "update_layout", "invalidate_layout")),
    *(f"view.{name}" for name in ("render_children", "on_child_render")),
    "view.model.document.on_event",
    "view.model.data.plots[0].on_event",
    "view.model.data.plots[0].x_range.change.connect",
    "view.model.data.plots[0].x_range.setv",
]


def test_the_methods_that_it_calls_exist(app):
    app.open("model=Cascade&view.tab=sweep&sweep.points=2").press("Compute")
    app.page.wait_for_selector(".sweep .card canvas")
    kinds = {
        x: app.page.evaluate(f"() => {{ const view = {VIEW}; return typeof {x} }}") for x in ASSUMED
    }
    assert kinds == dict.fromkeys(ASSUMED, "function")
