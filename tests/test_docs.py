"""The manual's examples run, and print what the manual shows."""

import doctest
import inspect
import re
import runpy
import warnings
from collections.abc import Iterator
from pathlib import Path

import pytest

import corrcore
from corrcore import Sensor, Solver, _limits, models

ROOT = Path(__file__).parents[1]
EXAMPLE = ROOT / "assets" / "my_model.py"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^( *)```python\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
MODELS = [models.VibronicDimer, models.TwoLevelAtom, models.JaynesCummings, models.Cascade]
MODELS += [models.IdealLaser, models.ThermalLamp, models.PulsedAtom]


def read(page: str | Path) -> str:
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def blocks(page: Path) -> Iterator[tuple[int, str]]:
    """Each Python block, with the number of lines above it."""
    text = read(page)
    for match in FENCE.finditer(text):
        yield text.count("\n", 0, match.start(2)), re.sub(f"(?m)^{match[1]}", "", match[2])


@pytest.mark.parametrize("page", [p for p in PAGES if any(blocks(p))], ids=lambda p: p.name)
def test_examples_print_what_the_page_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace, report = {"__name__": "manual"}, []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "matplotlib not found")
        warnings.simplefilter("error", corrcore.TruncationWarning)
        warnings.simplefilter("error", corrcore.CouplingWarning)
        for line, source in blocks(page):
            test = doctest.DocTestParser().get_doctest(source, {}, page.name, str(page), line)
            if test.examples:
                test.globs = namespace
                runner.run(test, out=report.append, clear_globs=False)
            else:
                exec(compile("\n" * line + source, page, "exec"), namespace)
    assert not runner.failures, "".join(report)


def public_names() -> Iterator[str]:
    for module in (corrcore, models):
        for name in module.__all__:
            yield name
            if inspect.isclass(item := getattr(module, name)):
                members = {*vars(item), *inspect.get_annotations(item)}
                members -= set(getattr(item, "parameters", ()))  # those are on the model page
                yield from (member for member in members if not member.startswith("_"))


def test_the_reference_has_every_public_name():
    code = " ".join(re.findall(r"`([^`\n]+)`", read("api.md")))
    words = set(re.findall(r"\w+", code))
    assert [name for name in public_names() if name not in words] == []


def test_the_reference_states_every_size_limit():
    limits = {name: x for name, x in vars(_limits).items() if name.startswith("MAX_")}
    table = read("api.md").partition("## Size limits")[2]
    shown = {float(x.replace(",", "")) for x in re.findall(r"\| ([\d,e]+) \|\n", table)}
    assert limits
    assert not {name: limit for name, limit in limits.items() if limit not in shown}


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.__name__)
def test_the_model_page_lists_every_parameter_and_channel(model):
    page = read("dimer.md")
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
