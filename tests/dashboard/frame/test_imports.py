"""The layers below the views load no interface library, and none reaches into corrcore."""

import ast
import subprocess
import sys

import corrcore
from tests.dashboard.state.queries import ROOT

SOURCES = sorted((ROOT / "dashboard").rglob("*.py"))
BELOW_THE_VIEWS = {"state", "frame", "charts", "studies", "catalogue"}


def test_the_logic_loads_no_interface_library():
    names = (path.relative_to(ROOT).with_suffix("").parts for path in SOURCES)
    modules = [".".join(name) for name in names if name[1] in BELOW_THE_VIEWS]
    code = f"import sys, {', '.join(modules)}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "dashboard.studies.sweep" in loaded
    assert not {"panel", "bokeh", "holoviews"} & set(loaded)


def test_the_dashboard_uses_only_corrcore_s_public_names():
    public = {"corrcore": corrcore.__all__, "corrcore.models": corrcore.models.__all__}
    classes = corrcore.Emitter, corrcore.Solver, corrcore.Sensor, corrcore.models.Diagram
    private = {name for cls in classes for name in vars(cls) if name[0] == "_" != name[1]}
    for path in SOURCES:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("corrcore"):
                assert {x.name for x in node.names} <= set(public.get(node.module, ())), path
            elif isinstance(node, ast.Import):
                assert all(x.name in public for x in node.names if "corrcore" in x.name), path
            elif isinstance(node, ast.Attribute) and ast.unparse(node.value) != "self":
                assert node.attr not in private, path
