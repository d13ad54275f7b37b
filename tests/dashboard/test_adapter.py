"""What `dashboard/adapter.py` assumes of Panel and Bokeh, so that an upgrade says what broke."""

import asyncio

import panel as pn
import pytest
from bokeh.document import Document
from bokeh.settings import settings
from panel.models.esm import DataEvent
from tornado.httpclient import AsyncHTTPClient
from tornado.httpserver import HTTPServer

from benchmarks.harness import free_port
from dashboard import adapter

Component = adapter.component("entry", {"entry": "data:,"}, "a {}")


@pytest.fixture(scope="module")
def served():
    """What the adapter finds while a page is built, and that page's HTML."""
    found = {}

    def page():
        document = adapter.served_document()
        adapter.keep_styles_local(document)
        adapter.add_to_head(document, "<script>ours</script>")
        found.update(query=adapter.query(document), loop=adapter.event_loop(document))
        found.update(dist=document.template_variables["dist_url"], document=document)
        return Component()

    async def main():
        server = adapter.new_server(page, port=(port := free_port()), address="127.0.0.1")
        server.start()
        answer = await AsyncHTTPClient().fetch(f"http://127.0.0.1:{port}/?%CE%BA=1&a=%C3%BC&a=")
        found.update(html=answer.body.decode(), running=asyncio.get_running_loop())
        server.unlisten()

    asyncio.run(main())
    return found


def test_a_served_document_gives_its_query_and_its_loop(served):
    assert served["query"] == [("κ", "1"), ("a", "ü"), ("a", "")]
    assert served["loop"] is served["running"]
    assert adapter.served_document() is None


def test_our_script_stands_ahead_of_bokeh_s(served):
    assert served["html"].index("<script>ours</script>") < served["html"].index("bokeh.min.js")


def test_the_styles_come_from_where_panel_itself_would_put_them(served):
    assert served["dist"] == served["document"].template_variables["dist_url"]
    assert served["dist"] in served["html"]


def test_a_component_carries_its_modules_and_is_drawn_once():
    model = Component().get_root(Document())
    assert (model.importmap["imports"]["entry"], model.render_policy) == ("data:,", "manual")
    assert '"entry"' in model.esm
    assert "a {}" in model.stylesheets


def test_a_message_that_a_component_sends_reaches_its_document():
    document, shown, changes = Document(), Component(), []
    document.add_root(shown.get_root(document))
    document.on_change(changes.append)
    adapter.send(shown, {"page": 1})
    assert [change.msg_data.data for change in changes] == [{"page": 1}]


def test_a_message_from_the_browser_is_handled_at_once_and_is_not_counted_as_busy():
    document, shown, seen = Document(), Component(), []
    shown.on_msg(lambda event: seen.append((event.data, pn.state.curdoc, pn.state.busy)))
    document.add_root(model := shown.get_root(document))
    document.callbacks.trigger_event(DataEvent(model, {"command": "set"}))
    assert seen == [({"command": "set"}, document, False)]


def test_validation_can_be_skipped():
    adapter.prepare_servers(HTTPServer)
    assert settings.perform_document_validation() is False


def test_the_typesetter_is_bokeh_s_mathjax():
    assert "tex2svg" in adapter.typesetter()
