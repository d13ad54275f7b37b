"""Imports run one way, and only the adapter reaches into Panel or Bokeh."""

import ast
import subprocess
import sys

import corrcore
import corrcore.measured
import corrcore.plots
from tests.dashboard.state.queries import ROOT

SOURCES = sorted((ROOT / "dashboard").rglob("*.py"))

# Each may import from the rows above it, and not from its own row.
LAYERS = [
    {"arrays", "console", "failures", "late_imports", "model_files", "adapter", "web"},
    {"jobs"},
    {"state"},
    {"compute"},
    {"charts"},
    {"cards"},
    {"catalogue", "studies"},
    {"page", "exports"},
    {"offline"},
    {"server"},
    {"__init__", "app_hooks", "cli", "main"},
]
WITHOUT_INTERFACE = {"state", "catalogue", "compute", "charts", "cards", "studies"}
DRAWN_BY_BOKEH = {"dashboard.studies.figure", "dashboard.studies.theme"}
PUBLIC_MODULES = ("bokeh.models", "bokeh.model", "bokeh.document", "bokeh.palettes")
PUBLIC_MODULES += ("bokeh.core.properties", "bokeh.embed", "bokeh.resources")
PUBLIC_MODULES += ("panel", "panel.custom", "panel.viewable")


def layer_of(path):
    return path.relative_to(ROOT / "dashboard").with_suffix("").parts[0]


def imports(path):
    """Each module, with a name that is taken from it."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from ((node.module, alias.name) for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from ((alias.name, "") for alias in node.names)


def test_imports_run_one_way():
    rank = {name: row for row, names in enumerate(LAYERS) for name in names}
    for path in SOURCES:
        for module, name in imports(path):
            package, used, *_ = f"{module}.{name}".split(".")
            if package == "dashboard" and used != layer_of(path):
                assert rank[used] < rank[layer_of(path)], f"{path} imports {used}"


def test_only_the_adapter_reaches_into_panel_or_bokeh():
    for path in (path for path in SOURCES if layer_of(path) != "adapter"):
        for module, _ in imports(path):
            assert module in PUBLIC_MODULES or not module.startswith(("bokeh", "panel")), path
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Attribute) and node.attr[0] == "_" != node.attr[1]:
                assert ast.unparse(node).startswith(("self.", "other.", "os.")), path


def test_the_logic_loads_no_interface_library():
    names = (path.relative_to(ROOT).with_suffix("").parts for path in SOURCES)
    modules = [".".join(name) for name in names if name[1] in WITHOUT_INTERFACE]
    modules = [x for x in modules if x not in DRAWN_BY_BOKEH]
    modules.append("dashboard.server.site")  # and so all that a worker or an export needs
    code = f"import sys, {', '.join(modules)}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "dashboard.studies.sweep" in loaded
    assert not {"panel", "bokeh", "holoviews"} & set(loaded)


def test_the_dashboard_uses_only_corrcore_s_public_names():
    public = {"corrcore": corrcore.__all__, "corrcore.models": corrcore.models.__all__}
    public["corrcore.measured"] = corrcore.measured.__all__
    public["corrcore.plots"] = corrcore.plots.__all__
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


def test_only_corrcore_plots_makes_the_elements_of_holoviews():
    users = {x: {name for module, name in imports(x) if module == "holoviews"} for x in SOURCES}
    assert {x.name: names for x, names in users.items() if names} == {"figure.py": {"Overlay"}}
