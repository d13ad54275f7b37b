"""Fonts for the letters of a printed figure, which may be any that a model's author can type."""

from contextlib import suppress

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

from dashboard.charts.look import SUBSCRIPT

FAMILY = "DejaVu Sans"  # it comes with Matplotlib, and has Latin, Greek and Cyrillic


def set_type(figure: Figure) -> str:
    """Give a figure's texts their fonts and subscripts, and return the letters that no font has."""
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
    fallbacks = [family for family in families if family != FAMILY]
    for text in texts:
        text.set(fontfamily=[FAMILY, *fallbacks], usetex=False, parse_math=False)
        _lower_subscripts(text)
    return "".join(sorted(letters))


def _lower_subscripts(text: Text) -> None:
    """Set any subscripts of a text by Matplotlib's mathematics. All else in it stays words."""
    words = text.get_text()
    letters = set("".join(words.split()))
    # That mathematics has no fallback fonts, and no way to quote its own signs in every version.
    is_plain = not letters & set("$\\") and SUBSCRIPT.search(words)
    if is_plain and _letters_in(FAMILY, letters) == letters:
        lowered = SUBSCRIPT.sub(r"$_{\\mathregular{\1}}$", words)
        text.set(text=lowered, parse_math=True, math_fontfamily="dejavusans")


def _squeezed(family: str) -> str:
    """Return a font's name in lower case, with no spaces."""
    return family.lower().replace(" ", "")


def _letters_in(family: str, letters: set[str]) -> set[str]:
    """Return those of some letters that a font has."""
    with suppress(OSError, RuntimeError, ValueError):  # as for a font of coloured bitmaps
        wanted = font_manager.FontProperties(family=[family])
        font = font_manager.get_font(font_manager.findfont(wanted, fallback_to_default=False))
        return {letter for letter in letters if font.get_char_index(ord(letter))}
    return set()
