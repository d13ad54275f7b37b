"""The notebooks run, with their own assertions, and the manual's generated parts are current."""

import json
import re

import holoviews as hv
import pytest
from bokeh.models import GlyphRenderer

from docs import pictures

ROOT = pictures.ROOT


@pytest.mark.parametrize("path", pictures.NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_is_stored_bare_and_is_in_the_gallery(path):
    assert list(hv.render(pictures.notebook_figure(path), "bokeh").select({"type": GlyphRenderer}))
    cells = json.loads(path.read_text("utf-8"))["cells"]
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)
    assert f"examples/{path.name}" in (ROOT / "docs" / "gallery.md").read_text("utf-8")


def test_the_glossary_is_the_app_s():
    assert (ROOT / "docs" / "glossary.md").read_text("utf-8") == pictures.glossary()


def test_the_animation_is_small():
    assert (pictures.PICTURES / "drag.gif").stat().st_size < 2_000_000


@pytest.mark.parametrize(
    "page", [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")], ids=lambda x: x.name
)
def test_every_link_leads_to_a_file_and_a_heading(page):
    text = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text("utf-8"))
    for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", text):
        file = page.parent / target if target else page
        assert file.exists(), target
        headings = re.findall(r"(?m)^#+ (.*)", file.read_text("utf-8")) if anchor else []
        names = [re.sub(r"[^\w\- ]", "", x.lower()).replace(" ", "-") for x in headings]
        assert not anchor or anchor in names, f"{target}#{anchor}"
