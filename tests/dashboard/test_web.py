"""The packing of the browser's modules."""

import base64

from dashboard import web


def test_an_import_may_be_laid_out_in_any_way(tmp_path, monkeypatch):
    source = """import {
      first,
      second,
    } from
      './a.js'
    export * from "./b.js"
    /** @import {Type} from "./types.js" */
    await import("./c.js")"""
    (tmp_path / "entry.js").write_text(source)
    for name in "abc":
        (tmp_path / f"{name}.js").write_text("")
    web.specifier("live.js")  # so that the version is that of the real folder
    monkeypatch.setattr(web, "_FOLDER", tmp_path)
    urls = web.import_map("entry.js")
    assert set(urls) == {web.specifier(f"{name}.js") for name in ("entry", "a", "b", "c")}
    packed = base64.b64decode(urls[web.specifier("entry.js")].partition(",")[2]).decode()
    assert "./" not in packed
