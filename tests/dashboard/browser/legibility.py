"""Whether a page can be read: `faults(page)` lists what is clipped, overprinted, tiny or blank."""

from pathlib import Path

SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")


def faults(page) -> list[str]:
    """Return a sentence for each fault of layout on a Playwright page that has settled.

    It covers the page's own text, that of its drawings, and what is painted on its canvases. To see
    those painted, its first call on a page makes every plot a pixel narrower for a moment.
    """
    return page.locator(".page").evaluate(f"(page) => {{\n{SCRIPT}\nreturn faults(page)}}")
