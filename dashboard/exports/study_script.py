"""A short corrcore program that computes and draws the charts of a sweep or a comparison."""

from collections.abc import Sequence

from dashboard.charts.chart import Chart, Image, StudyChart
from dashboard.charts.look import PAPER
from dashboard.charts.script_lines import axes_line
from dashboard.exports.cautions import cautions_at, chart_remarks
from dashboard.exports.script import SAVING, comment_lines, import_lines
from dashboard.late_imports import PLOTTING_IMPORT
from dashboard.studies.plan import StudyScript
from dashboard.studies.registry import STUDIES

_FIGURE = "figure = hv.Layout([*panels.values()]).cols(2)"
_ADD_FUNCTION = '''def add(name, title, layers, **scales):
    """Keep some layers as one panel, with its title and scales in both of HoloViews' backends."""
    panels[name] = hv.Overlay(layers)
    for backend in "bokeh", "matplotlib":
        for layer in layers:
            layer.opts(backend=backend, **scales)
        panels[name].opts(backend=backend, title=title, **scales)'''


def study_script(charts: Sequence[StudyChart]) -> str:
    """Return the program for one study's charts, with all that the page says of them on top."""
    snapshot = charts[0].snapshot
    remarks = [f"{x.chart.title}: {text}" for x in charts for text in chart_remarks(x.chart)]
    head = comment_lines([*cautions_at(snapshot), *remarks])
    drawn = {x.chart.name: x.chart for x in charts if not x.chart.absent}
    if not drawn:
        return "\n".join([*head, "# So there is nothing to compute.", ""])
    own = STUDIES[charts[0].study].script(snapshot, drawn)
    sections = [own.computing, ["panels = {}"], *(_panel_lines(x, own) for x in drawn.values())]
    body = "\n\n".join("\n".join(lines) for lines in [*sections, [_FIGURE, SAVING]])
    code = "\n\n\n".join([*own.functions, _ADD_FUNCTION, body])
    diagram = ["from corrcore.models import Diagram"] if "Diagram(" in code else []
    head += import_lines(snapshot.model_class, code, *diagram)
    return "\n".join(head).rstrip() + f"\n\n\n{code}\n"


def _panel_lines(chart: Chart, own: StudyScript) -> list[str]:
    """Return the lines that draw a chart from a script's arrays, and name the marks left out."""
    sources = own.curves.get(chart.name, ())
    lines, layers = [axes_line(chart)], []
    if chart.image:
        lines += _image_lines(chart.image, own.images[chart.name])
        layers.append("pixels")
    for source, one in zip(sources, chart.series, strict=False):
        look = f"colour={PAPER[one.colour]!r}, style={one.style!r}"
        # Without the space, HoloViews may take a label for the axis of the same name.
        layers.append(f"plots.curve({source}, axes, label={one.label + ' '!r}, {look})")
    marks = chart.series[len(sources) :]
    lines += comment_lines(f'The marks "{one.label}" are not repeated here.' for one in marks)
    title = chart.title.replace("$", r"\$").replace("{", "{{").replace("}", "}}")
    return [
        *lines,
        f"add({chart.name!r}, {title!r}, [",
        *(f"    {layer}," for layer in layers),
        f"], logx={chart.log_x}, logy={chart.log_y})",
    ]


def _image_lines(image: Image, source: str) -> list[str]:
    """Return the lines that make `pixels` of these arrays. Only a ratio keeps its usual colours."""
    label = image.label.replace("$", r"\$")
    lines = [f"pixels = plots.image({source}, (*axes, {label!r}))"]
    if image.limits:
        return lines
    with PLOTTING_IMPORT:
        from dashboard.studies.colours import colour_scale

    low, high = colour_scale(image)[2]
    scale = f'cmap="cividis", logz={not image.is_linear}, clim=({low:.6g}, {high:.6g})'
    return [
        *lines,
        'for backend in "bokeh", "matplotlib":',
        f"    pixels.opts(backend=backend, {scale})",
    ]
