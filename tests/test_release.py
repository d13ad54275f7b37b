"""What the packages hold and declare. `.ci/check_install.py` installs one, and serves from it."""

import ast
import re
import shutil
import subprocess
import sys
import tarfile
import tomllib
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

import corrcore

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
SHIPPED = ("corrcore", "dashboard")
OURS = (*SHIPPED, "benchmarks", "docs", "tests")
LITTER = (".venv/pyvenv.cfg", "env/pyvenv.cfg", ".mypy_cache/a", "corrcore/__pycache__/a.pyc")


def built(kind, source, folder):
    build = pytest.importorskip("hatchling.build")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(source)
        return folder / getattr(build, f"build_{kind}")(str(folder))


@pytest.fixture(scope="module")
def sdist(tmp_path_factory):
    """Unpacked. It is built from a littered copy of the checkout."""
    copy, folder = tmp_path_factory.mktemp("checkout"), tmp_path_factory.mktemp("sdist")
    for name in OURS:
        shutil.copytree(ROOT / name, copy / name)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    for name in LITTER:
        (copy / name).parent.mkdir(exist_ok=True)
        (copy / name).touch()
    with tarfile.open(built("sdist", copy, folder)) as archive:
        archive.extractall(folder, filter="data")
    return folder / f"corrcore-{corrcore.__version__}"


def test_the_sdist_holds_no_environment_or_cache(sdist):
    assert [name for name in LITTER if (sdist / name).exists()] == []


def test_a_wheel_from_the_sdist_holds_both_packages_whole_and_nothing_else(sdist, tmp_path):
    with zipfile.ZipFile(built("wheel", sdist, tmp_path)) as wheel:
        held = {name for name in wheel.namelist() if ".dist-info/" not in name}
    paths = (path for name in SHIPPED for path in (ROOT / name).rglob("[!.]*.*"))
    assert held == {path.relative_to(ROOT).as_posix() for path in paths if path.suffix != ".pyc"}


def imported_by(folders):
    for path in (path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


@pytest.mark.parametrize(
    ("folders", "extra"),
    [(SHIPPED, []), (OURS, PROJECT["optional-dependencies"]["dev"])],
    ids=["installed", "development"],
)
def test_every_import_is_declared(folders, extra):
    declared = {re.match(r"[\w-]+", line)[0] for line in PROJECT["dependencies"] + extra}
    providers = packages_distributions()
    foreign = set(imported_by(folders)) - sys.stdlib_module_names - set(folders)
    foreign -= {"beside"}  # a module that a test writes beside its model file
    foreign -= {"pycorrelate", "tttrlib"}  # peers that a benchmark uses only if they are installed
    assert {name for name in foreign if declared.isdisjoint(providers[name])} == set()


def test_each_dependency_has_a_lower_bound_that_ci_installs():
    script = [sys.executable, ROOT / ".ci" / "lowest_versions.py"]
    pins = subprocess.run(script, capture_output=True, text=True, check=True).stdout.split()
    bounds = {line.partition(",")[0].replace(">=", "==") for line in PROJECT["dependencies"]}
    assert bounds <= set(pins)


# Servers and workers are other processes, in which pytest's filters of warnings do not hold. A
# library warns of an import only once, so this needs a new process too.
DEPRECATIONS = """
import importlib, pkgutil, warnings
with warnings.catch_warnings(record=True, action="always") as caught:
    import corrcore, dashboard
    for package in corrcore, dashboard:
        for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
            if module.name != "dashboard.main":  # which is a script for `panel serve`
                importlib.import_module(module.name)
    from bokeh.document import Document
    dashboard.app("model=TwoLevelAtom").get_root(Document())
    from panel.util.warnings import deprecated
    deprecated("99", "the control")
for warning in caught:
    print(warning.filename, warning.message, sep="\\t")
"""


@pytest.mark.slow
def test_no_library_warns_of_how_our_modules_or_the_app_use_it():
    command = [sys.executable, "-c", DEPRECATIONS]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    callers = ("<string>", *(str(ROOT / name) for name in SHIPPED))
    [control] = [line for line in output.splitlines() if line.startswith(callers)]
    assert "the control" in control
