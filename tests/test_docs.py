"""The examples of the manual and the docstrings run, and every public call is described."""

import doctest
import inspect
import re
import runpy
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import UnionType
from typing import Any, Union, get_args, get_origin

import pytest

import corrcore
from corrcore import Sensor, Solver, _limits, measured, models, plots

ROOT = Path(__file__).parents[1]
EXAMPLE = ROOT / "assets" / "my_model.py"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^( *)```python\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
MODELS = [models.VibronicDimer, models.TwoLevelAtom, models.JaynesCummings, models.Cascade]
MODELS += [models.ShelvingEmitter, models.IdealLaser, models.ThermalLamp, models.PulsedAtom]


def read(page: str | Path) -> str:
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def blocks(page: Path) -> Iterator[tuple[int, str]]:
    """Each Python block, with the number of lines above it."""
    text = read(page)
    for match in FENCE.finditer(text):
        yield text.count("\n", 0, match.start(2)), re.sub(f"(?m)^{match[1]}", "", match[2])


@contextmanager
def strict_warnings() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "matplotlib not found")
        warnings.simplefilter("error", corrcore.TruncationWarning)
        warnings.simplefilter("error", corrcore.CouplingWarning)
        yield


@pytest.mark.parametrize("page", [p for p in PAGES if any(blocks(p))], ids=lambda p: p.name)
def test_examples_print_what_the_page_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace, report = {"__name__": "manual"}, []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    with strict_warnings():
        for line, source in blocks(page):
            test = doctest.DocTestParser().get_doctest(source, {}, page.name, str(page), line)
            if test.examples:
                test.globs = namespace
                runner.run(test, out=report.append, clear_globs=False)
            else:
                exec(compile("\n" * line + source, page, "exec"), namespace)
    assert not runner.failures, "".join(report)


def public_calls() -> Iterator[tuple[str, Any]]:
    """Each public class and function, and each method or property that such a class defines."""
    for module in (corrcore, measured, models, plots):
        for name in module.__all__:
            if callable(item := getattr(module, name)):
                yield f"plots.{name}" if module is plots else name, item
            for member in vars(item) if inspect.isclass(item) else ():
                found = getattr(item, member)
                is_call = inspect.isroutine(found) or isinstance(found, property)
                if is_call and not member.startswith("_"):
                    yield f"{name}.{member}", found


CALLS = dict(public_calls())
DOCUMENTED = {"corrcore": corrcore, "measured": measured, "plots": plots, **CALLS}


def section(item: Any, title: str) -> str:
    """The indented text under a heading of the item's own docstring."""
    found = re.search(rf"^{title}:\n((?: .*\n?|\n)+)", inspect.cleandoc(item.__doc__), re.MULTILINE)
    return found[1] if found else ""


def entries(item: Any, title: str) -> list[str]:
    return re.findall(r"^    \**(\w+): ", section(item, title), re.MULTILINE)


def arguments(item: Any) -> list[str]:
    if isinstance(item, property) or (inspect.isclass(item) and issubclass(item, Exception)):
        return []
    if item is models.PulsedModel:  # it passes on whatever a subclass declares
        item = item.__init__
    return [x for x in inspect.signature(item).parameters if x != "self" and x[0] != "_"]


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_docstring_has_an_example_that_runs_by_itself(name):
    text, report = section(DOCUMENTED[name], "Example"), []
    test = doctest.DocTestParser().get_doctest(text, {"__name__": "manual"}, name, None, 0)
    assert any(example.want for example in test.examples)
    with strict_warnings():
        result = doctest.DocTestRunner(verbose=False).run(test, out=report.append)
    assert not result.failed, "".join(report)


@pytest.mark.parametrize("name", CALLS)
def test_a_docstring_describes_every_argument_and_the_result(name):
    item = CALLS[name]
    assert entries(item, "Args") == arguments(item)
    if inspect.isroutine(item):
        result = inspect.get_annotations(item, eval_str=True)["return"]
        assert bool(section(item, "Returns")) == (result is not None)
        if name not in ("number", "rate", "choice"):  # which stand for an attribute's value
            is_union = get_origin(result) in (Union, UnionType)
            assert Any not in (get_args(result) if is_union else [result])
    if inspect.isclass(item):
        attributes = {x for x in inspect.get_annotations(item) if not x.startswith("_")}
        assert attributes <= {*entries(item, "Args"), *entries(item, "Attributes")}


def test_the_index_has_every_public_name():
    table = re.findall(r"^\| `([\w.]+)`(.*?) \| .* \|(.*)\|$", read("api.md"), re.MULTILINE)
    rows = [x for name, more, _ in table for x in (name, *re.findall(r"`(\w+)`", more))]
    rows += [f"{name}.{x}" for name, _, own in table for x in re.findall(r"`(\w+)`", own)]
    members = {name for name in CALLS if "." in name}
    overrides = {
        name
        for name in members
        if not name.startswith("plots.")
        and hasattr(CALLS[name.partition(".")[0]].__base__, name.partition(".")[2])
    }
    expected = {*corrcore.__all__, *models.__all__, "corrcore.__version__"} | members - overrides
    expected |= {*measured.__all__}
    errors = {name for name, x in CALLS.items() if inspect.isclass(x) and issubclass(x, Exception)}
    assert set(rows) - {"plots"} == expected - errors
    assert all(f"| `{name}` |" in read("api.md") for name in errors)


# By the words with which its row in the reference begins.
SIZE_LIMITS = {
    "States": _limits.MAX_STATES,
    "Elements of ρ": _limits.MAX_BLOCK,
    "Elements in all": _limits.MAX_HIERARCHY,
    "Blocks": _limits.MAX_BLOCKS,
    "Jumps": _limits.MAX_JUMP_ELEMENTS,
    "Sensors": _limits.MAX_ORDER,
    "Points": _limits.MAX_POINTS,
    "Delays": _limits.MAX_DELAYS,
    "Estimated seconds": _limits.MAX_EVOLUTION_SECONDS,
    "`PulsedSolver`: elements": _limits.MAX_PULSED_ELEMENTS,
    "`PulsedSolver`: steps": _limits.MAX_PULSED_STEPS,
    "`PulsedSolver`: nonzero entries": _limits.MAX_PULSED_ENTRIES,
    "`PulsedSolver`: pairs": _limits.MAX_PULSED_PAIRS,
    "`PulsedSolver`: shots": _limits.MAX_OVERLAPPING_SHOTS,
    "`FiniteCoupling`: 4ᴹd²": _limits.MAX_JOINT_ELEMENTS,
    "`FiniteCoupling`: points": _limits.MAX_JOINT_SOLVES,
}


def test_the_reference_states_each_size_limit_in_a_row_of_its_own():
    table = read("api.md").partition("## Size limits")[2]
    rows = re.findall(r"^\| (.+) \| ([\d,]+) \|$", table, re.MULTILINE)
    assert len(rows) == len(SIZE_LIMITS) == sum(x.startswith("MAX_") for x in vars(_limits))
    for words, limit in SIZE_LIMITS.items():
        assert [shown for what, shown in rows if what.startswith(words)] == [f"{limit:,}"]


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.__name__)
def test_the_model_page_lists_every_parameter_and_channel(model):
    page = read("dimer.md" if model is models.VibronicDimer else "models.md")
    for name, declared in model.parameters.items():
        default = f'`"{declared.default}"`' if declared.choices else f"{declared.default:.4g}"
        default = str(int(declared.default)) if "e+" in default else default
        assert f"| `{name}` | {declared.symbol} | {default} |" in page
    assert all(f"`{channel}`" in page for channel in model().emitter().channels)


def test_the_guide_shows_the_example_model_as_it_is_shipped():
    assert read(EXAMPLE) in read("own-emitter.md")


def test_the_example_model_starts_on_two_lines_inside_its_window():
    model = runpy.run_path(str(EXAMPLE))["KerrCavity"]()
    solver, diagram, detection = Solver(model.emitter()), models.Diagram(model), model.detection
    blue, red = (diagram.transition(name).frequency for name in detection.filters)
    assert detection.window[0] < red < 0 < blue < detection.window[1]
    for line in (blue, red):
        around = solver.spectrum(Sensor([line - 2, line, line + 2], detection.linewidth.default))
        assert around.argmax() == 1
    assert solver.cautions(order=3) == ()
