"""A model file's imports from its own folder."""

import pickle

import pytest

from dashboard.model_files import ModelFile
from tests.dashboard.test_catalogue import ATOM


def title_with(folder, imports, files):
    for name, text in {"atom.py": f"{ATOM}\n{imports}\nAtom.title = found", **files}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, "utf-8")
    file = pickle.loads(pickle.dumps(ModelFile.read(folder / "atom.py")))
    for name in files:
        (folder / name).unlink()
    return file.models()[0].title


@pytest.mark.parametrize(
    ("imports", "files"),
    [
        ("from units import found", {"units.py": "found = 'it'"}),
        ("import a; found = a.b.x", {"a.py": "import b", "b.py": "x = 'it'"}),
        ("import lab.deep; found = lab.deep.x", {"lab/deep.py": "x = 'it'"}),
        (
            "from lab import found",
            {"lab/__init__.py": "from .a import *", "lab/a.py": "found='it'"},
        ),
        ("def f():\n import late\n return late.x\nfound = f()", {"late.py": "x = 'it'"}),
        ("import json; found = json.loads('\"it\"')", {"json.py": "raise SystemExit"}),
    ],
)
def test_what_it_imports_from_beside_it_is_read_with_it(tmp_path, imports, files):
    assert title_with(tmp_path, imports, files) == "it"


def test_two_models_helpers_of_one_name_stay_apart(tmp_path):
    imports = "from helper import found"
    titles = [title_with(tmp_path / x, imports, {"helper.py": f"found = {x!r}"}) for x in "ab"]
    assert titles == ["a", "b"]
