"""A chart as a lesson's step frames it: with fixed axes, and without the marks that it hides."""

from dataclasses import replace

from dashboard.charts.chart import Chart
from dashboard.state.plot_options import PlotOptions


def with_plot_options(chart: Chart, plot_options: PlotOptions) -> Chart:
    """Return a chart with a step's axes, and without the marks that the step hides."""
    if chart.absent:
        return chart
    if not plot_options.labels:
        nameless = tuple(replace(feature, text="") for feature in chart.features)
        chart = replace(chart, labels=(), features=nameless)
    if not plot_options.filters and chart.bands:
        chart = replace(chart, bands=(), drags_filters=False, usage="")
    for axes in (one for one in plot_options.axes if one.card == chart.name):
        across, *others = chart.windows
        if axes.x and not any(across.keys):  # no setting chooses its points, so it is cropped
            chart = replace(chart, windows=(replace(across, ends=axes.x), *others))
        if axes.y and not chart.image:
            chart = replace(chart, y_ends=axes.y, log_y=chart.log_y and axes.y[0] > 0)
    return chart
