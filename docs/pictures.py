"""Remake the manual's pictures, the README's animation and the glossary: python -m docs.pictures"""

import io
import json
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import holoviews as hv
from PIL import Image
from playwright.sync_api import Browser, Page

from benchmarks.harness import chromium, dashboard
from dashboard.charts.terms import TERMS

ROOT = Path(__file__).parents[1]
PICTURES = ROOT / "assets" / "pictures"
NOTEBOOKS = sorted((ROOT / "examples").glob("*.ipynb"))

_WINDOW = 1180, 760  # pixels
_DRAG = range(1042, 1400, 25)  # of Δα, which carries the blue line through its dark stretch


def notebook_figure(path: Path) -> Any:
    """Run a notebook's cells, and return its `figure`."""
    names: dict[str, Any] = {}
    for cell in json.loads(path.read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec(compile("".join(cell["source"]), path.name, "exec"), names)
    return names["figure"]


def glossary() -> str:
    rows = (f"| {term} | {meaning} |" for term, meaning in TERMS.items())
    start = "# Glossary\n\nThe dashboard gives the same words, in its **Equations** tab.\n"
    return "\n".join([start, "| Term | Meaning |", "|---|---|", *rows, ""])


def _tutorial_blocks() -> list[str]:
    text = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    return [x for x in re.findall(r"```python\n(.*?)```", text, re.DOTALL) if ">>>" not in x]


def _figures() -> Iterator[tuple[str, Any]]:
    names: dict[str, Any] = {}
    for n, block in enumerate(_tutorial_blocks()[:4]):
        exec(block, names)
        if "figure" in names:
            yield f"tutorial-{n}", names["figure"]
    yield from ((path.stem, notebook_figure(path)) for path in NOTEBOOKS)


def _opened(browser: Browser, url: str) -> Page:
    """Return a page whose previews have had the time to come."""
    page = browser.new_page(viewport={"width": _WINDOW[0], "height": _WINDOW[1]})
    page.goto(url)
    page.wait_for_selector(".preview .curve", state="attached")
    page.wait_for_timeout(8000)
    return page


def _screenshot(page: Page) -> Image.Image:
    page.wait_for_selector(".page[aria-busy=false]")
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def _animation(page: Page) -> None:
    frames, slider = [], page.locator('input[type=range][name="delta_alpha"]')
    for value in _DRAG:
        slider.fill(str(value - value % 5))
        frames.append(_screenshot(page))
    palette = frames[len(frames) // 2].quantize(128, Image.Quantize.FASTOCTREE)
    first, *rest = (x.quantize(palette=palette, dither=Image.Dither.NONE) for x in frames)
    there_and_back = [*rest, *rest[-2::-1]]
    first.save(
        PICTURES / "drag.gif", save_all=True, append_images=there_and_back, duration=150, loop=0
    )


def _fitted_example(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": _WINDOW[0], "height": _WINDOW[1]})
    query = "model=VibronicDimer&view.tab=experiment&view.data=true&view.previews=false"
    page.goto(f"{url}?{query}")
    for name in "Simulated: a molecule", "Fit":
        page.get_by_role("button", name=name, exact=True).click()
    page.wait_for_selector(".result table")
    page.wait_for_timeout(2000)
    return page


def main() -> None:
    (ROOT / "docs" / "glossary.md").write_text(glossary(), "utf-8")
    for name, figure in _figures():
        hv.save(figure, PICTURES / f"{name}.png", backend="matplotlib", dpi=100)
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        emitter, *_, model = _tutorial_blocks()
        (file := Path(folder) / "ladder.py").write_text(
            emitter + model.partition("view =")[0], "utf-8"
        )
        with dashboard("--model", str(file)) as server:
            ladder = _opened(browser, f"{server.url}?model=Ladder")
            for name, page in ("tutorial-4", ladder), ("lab", _fitted_example(browser, server.url)):
                picture = _screenshot(page).quantize(255, Image.Quantize.FASTOCTREE)
                picture.save(PICTURES / f"{name}.png")
            _animation(_opened(browser, f"{server.url}?model=VibronicDimer"))


if __name__ == "__main__":
    main()
