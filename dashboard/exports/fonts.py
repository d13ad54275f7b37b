"""Fonts for the letters of a printed figure, which may be any that a model's author can type."""

from contextlib import suppress

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

FAMILY = "DejaVu Sans"  # it comes with Matplotlib, and has Latin, Greek and Cyrillic


def add_fallback_fonts(figure: Figure) -> str:
    """Give the figure's text the installed fonts that it needs. Return the letters in none."""
    texts = figure.findobj(Text)
    letters = {letter for text in texts for letter in text.get_text() if not letter.isspace()}
    installed = {font.name for font in font_manager.fontManager.ttflist}
    families = []
    # A "Last Resort" font has every letter, as a box.
    for family in (FAMILY, *sorted(x for x in installed if "lastresort" not in _squeezed(x))):
        if found := _letters_in(family, letters):
            families.append(family)
            letters -= found
        if not letters:
            break
    for text in texts:
        text.set_fontfamily([FAMILY, *(x for x in families if x != FAMILY)])
    return "".join(sorted(letters))


def _squeezed(family: str) -> str:
    return family.lower().replace(" ", "")


def _letters_in(family: str, letters: set[str]) -> set[str]:
    with suppress(OSError, RuntimeError, ValueError):  # as for a font of coloured bitmaps
        wanted = font_manager.FontProperties(family=[family])
        font = font_manager.get_font(font_manager.findfont(wanted, fallback_to_default=False))
        return {letter for letter in letters if font.get_char_index(ord(letter))}
    return set()
