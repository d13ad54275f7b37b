r"""TeX in TOML's double quotes, where `\tau` would be read as a tab and "au"."""

import re

_TOKEN = re.compile(
    r"#.*"
    r"|(?P<key>\w+)[ \t]*="
    r"|'''(?s:.*?)'{3,5}|'.*?'"
    r'|(?P<quoted>"""(?:[^\\]|\\(?s:.))*?"{3,5}|"(?:[^"\\\n]|\\.)*")'
)
# As in page/prose.py: no space on a dollar's inside, and no digit on its outside.
_FORMULA = re.compile(r"(?<![\\\d])(\$\$?)(?=[^\s$])(?:[^$\\]|\\(?s:.))+?(?<=\S)\1(?!\d)")
# What TOML makes of these is what was meant: a backslash, a quote, a joined or a new line, a code.
_ESCAPE = re.compile(
    r'(\\[\\"]|\\[ \t]*\n|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}'
    r"|\\t(?![a-zA-Z])|\\n(?!(?:u|eq?|eg|abla|ot|otin|i|leq|geq|mid|olimits)(?![a-zA-Z])))|\\"
)
_HAS_FORMULAS = re.compile(r"""^[ \t]*format[ \t]*=[ \t]*["']?3\b""", re.IGNORECASE | re.MULTILINE)


def with_tex_escaped(text: str) -> str:
    """Return a lesson's TOML with TeX's single backslashes doubled, wherever TOML needs that.

    TeX stands in `equations`, and in format 3 between dollars.
    """
    has_formulas, key = bool(_HAS_FORMULAS.search(text)), ""

    def escaped(token: re.Match[str]) -> str:
        nonlocal key
        key = token["key"] or key
        if token["quoted"] and key.casefold() == "equations":
            return _doubled(token)
        return _FORMULA.sub(_doubled, token[0]) if token["quoted"] and has_formulas else token[0]

    return _TOKEN.sub(escaped, text)


def _doubled(tex: re.Match[str]) -> str:
    """Return some TeX with a second backslash before each of its commands that lacks one."""
    return _ESCAPE.sub(lambda found: found[1] or "\\\\", tex[0])
