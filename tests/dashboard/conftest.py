from contextlib import contextmanager
from pathlib import Path

import pytest

from benchmarks.harness import dashboard, panel_serve

ROOT = Path(__file__).parents[2]
LESSON = Path(__file__).parent / "browser" / "hostile.toml"
FORMULAS = LESSON.with_name("maths.toml")
OWN_FILES = (
    *("--model", str(ROOT / "assets" / "my_model.py")),
    *("--lessons", str(LESSON), "--lessons", str(FORMULAS)),
)


@contextmanager
def untroubled(start, folder, *arguments, **options):
    """A server that must log no traceback, and no warning of ours."""
    with pytest.MonkeyPatch.context() as patch, (folder / "log").open("wb") as log:
        patch.setenv("PYTHONWARNINGS", "default")
        with start(*arguments, log=log, **options) as running:
            patch.undo()
            yield running
            lines = (folder / "log").read_text(errors="replace").splitlines()
    # Bokeh prints its own warnings with no path.
    signs = (str(ROOT / "corrcore"), str(ROOT / "dashboard"), "BokehDeprecationWarning")
    ours = [line for line in lines if "Warning" in line and any(sign in line for sign in signs)]
    assert not ours
    assert not any("Traceback" in line for line in lines), "\n".join(lines)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One dashboard for all tests, with a user's model and lesson."""
    with untroubled(dashboard, tmp_path_factory.mktemp("server"), *OWN_FILES) as running:
        yield running


@pytest.fixture(scope="session")
def panel_server(tmp_path_factory):
    """The same, under `panel serve`."""
    with untroubled(panel_serve, tmp_path_factory.mktemp("panel"), "--args", *OWN_FILES) as running:
        yield running
