from pathlib import Path

import pytest

from benchmarks.harness import dashboard

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One dashboard for all tests, with a user's model and lesson. It must log no trouble."""
    path = tmp_path_factory.mktemp("server") / "log"
    lesson = Path(__file__).parent / "browser" / "hostile.toml"
    arguments = "--model", str(ROOT / "assets" / "my_model.py"), "--lessons", str(lesson)
    with pytest.MonkeyPatch.context() as patch, path.open("wb") as log:
        patch.setenv("PYTHONWARNINGS", "default")
        with dashboard(*arguments, log=log) as running:
            patch.undo()
            yield running
            lines = path.read_text(errors="replace").splitlines()
    # Bokeh prints its own warnings with no path.
    signs = (str(ROOT / "corrcore"), str(ROOT / "dashboard"), "BokehDeprecationWarning")
    ours = [line for line in lines if "Warning" in line and any(sign in line for sign in signs)]
    assert not ours
    assert not any("Traceback" in line for line in lines), "\n".join(lines)
