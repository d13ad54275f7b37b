"""A lesson's words as HTML: a little Markdown, and from format 3 on mathematics between dollars."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from html import escape

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin

from dashboard.state.lessons import Lesson, Step

_FIRST_FORMAT_WITH_MATHS = 3
_TEX_TAG = '<span class="tex"'  # web/parts/maths.js typesets these


def _markdown() -> MarkdownIt:
    """Return the parser of a lesson's text.

    It allows no raw HTML, links or images, so a lesson can neither run code nor call another host.
    """
    return MarkdownIt("zero").enable(["emphasis", "backticks", "list", "escape", "newline"])


def _markdown_with_maths() -> MarkdownIt:
    """Return the parser of a lesson's text that also reads TeX between dollars.

    A dollar beside a space on its inside, or a digit on its outside, is a price and stays.
    """

    def tex_tag(_renderer: object, tokens: Sequence[Token], index: int, *_: object) -> str:
        return f'{_TEX_TAG} data-tex="{escape(tokens[index].content)}"></span>'

    markdown = _markdown()
    markdown.use(dollarmath_plugin, allow_space=False, allow_digits=False, double_inline=True)
    for rule in "math_inline", "math_inline_double":
        markdown.add_render_rule(rule, tex_tag)
    return markdown.disable("math_block")


_PLAIN, _WITH_MATHS = _markdown(), _markdown_with_maths()


@lru_cache(maxsize=1024)
def as_html(text: str, version: int) -> str:
    """Return paragraphs, as a lesson of this format means them."""
    return str((_WITH_MATHS if version >= _FIRST_FORMAT_WITH_MATHS else _PLAIN).render(text))


@lru_cache(maxsize=1024)
def as_label(text: str, version: int) -> str:
    """Return the inside of a button. Before format 3 that is plain text."""
    if version < _FIRST_FORMAT_WITH_MATHS:
        return escape(text)
    return str(_WITH_MATHS.renderInline(text))


def needs_typesetter(lesson: Lesson) -> bool:
    """Return whether any step of a lesson has TeX."""
    return any(
        step.teaching.equations or any(_TEX_TAG in html for html in _html_of(step, lesson.format))
        for step in lesson.steps
    )


def _html_of(step: Step, version: int) -> Iterator[str]:
    """Yield every text of a step as HTML."""
    choices, challenge = step.teaching.choices, step.teaching.challenge
    texts = [step.text, step.question, step.answer, *(choice.reply for choice in choices)]
    if challenge:
        texts += challenge.text, challenge.done
    yield from (as_html(text, version) for text in texts)
    yield from (as_label(choice.text, version) for choice in choices)
