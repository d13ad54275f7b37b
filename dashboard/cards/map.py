"""The map of the correlation over both filters' frequencies."""

from dataclasses import dataclass, replace

import numpy as np

from corrcore import Sensor
from dashboard.arrays import Array
from dashboard.cards.card import OPTICS, Plot, Script
from dashboard.charts import words
from dashboard.charts.annotations import features, filter_bands, window
from dashboard.charts.chart import Chart, Image
from dashboard.charts.scales import colour_limits
from dashboard.charts.script_lines import ends, in_order
from dashboard.compute.bench import Bench
from dashboard.compute.counting import chance_pairs, is_beyond_a_night, pairs_at_one_delay
from dashboard.compute.delays import DELAY_SETTINGS, jitter_of
from dashboard.compute.frame import Frame
from dashboard.compute.sources import MOST_LINES
from dashboard.state.needs import FILTERS_IN, Absent, Need, Shortcut
from dashboard.state.optics import most_stages
from dashboard.state.options import spelled
from dashboard.state.snapshot import Snapshot
from dashboard.state.teaching import Pointing

PIXELS, COARSE_PIXELS = 192, 64

_QUICK_ENOUGH = Need(
    lambda snapshot: snapshot["map.show"] in ("g", "ratio") or most_stages(snapshot) <= 2,
    Absent(
        "Behind filters of over two stages, a map of delays takes too long for this page.",
        Shortcut("Show zero delay", {"map.show": "g"}),
    ),
)

_COLOURS = {
    "g": "Green pairs of colours avoid each other (anticorrelated), purple ones come together "
    "(correlated), and white is chance.",
    "scan": "Filter 2 stays put while filter 1 scans, and at τ > 0 counter 1 clicks first. With "
    "two photons, beats faster than a pixel are averaged out. Green is anticorrelated, and "
    "purple correlated.",
    "ratio": "The ratio g12²/(g11·g22) can't pass 1 for classical light, so purple is a quantum "
    "correlation between two colours.",
}

_PIXELS_FUNCTION = f'''def pixels(sensor, start, stop):
    """The sensor, at the centre of each pixel or on the strongest line inside it."""
    step = (stop - start) / {PIXELS}
    grid = start + step * np.arange(0.5, {PIXELS})
    lines = [line.frequency for line in solver.lines(sensor.channel)]
    for line in reversed([line for line in lines if start <= line < stop][:{MOST_LINES}]):
        grid[min(int((line - start) / step), {PIXELS - 1})] = line
    return replace(sensor, frequency=grid)'''

_RATIO_LINES = (
    "g11, g22 = (np.diag(solver.correlation(s, s)) for s in (x, y))",
    "colours = solver.correlation(x, y) ** 2 / np.outer(g11, g22)  # as [x, y]",
    "depth = np.exp(abs(np.log(np.quantile(colours, [0.001, 0.999]))).max())",
    'vdims = hv.Dimension("ratio", label="g12²/(g11·g22)", range=(1 / depth, depth))',
)
_RATIO_PLOT = (
    "plots.correlation(solver, x, y).clone((x.frequency, y.frequency, colours.T), vdims=vdims)"
)


@dataclass(frozen=True)
class Map:
    """`values[i, j]` is at `x[i]` for filter 1 and `y[j]` for filter 2, or for the delay."""

    x: Array
    y: Array
    values: Array
    extremes: tuple[float, float]  # leaving out a few stray pixels
    pairs: Array | None = None  # in a second at each pixel, if the map is to be veiled


class MapCard(Plot):
    name, tab, place = "map", "explore", 30
    settings: tuple[str, ...] = (
        *(*OPTICS, "filter3"),
        *("map.x", "map.y", "map.show", "map.delay", "map.night"),
    )
    needs = FILTERS_IN, _QUICK_ENOUGH
    has_coarse_form = is_costly = True
    controls: tuple[str, ...] = ("map.show", "map.delay")
    menu = ("map.night", "map.low", "map.high")
    pointing = Pointing.IMAGE
    pixels, coarse_pixels = PIXELS, COARSE_PIXELS

    def settings_in(self, snapshot: Snapshot) -> tuple[str, ...]:
        return (*self.settings, *DELAY_SETTINGS) if _is_scan(snapshot) else self.settings

    def compute(self, bench: Bench, is_coarse: bool) -> Map:
        count = self.coarse_pixels if is_coarse else self.pixels
        x = bench.pixels(1, "map.x", count)
        if _is_scan(bench.snapshot):
            y, jitter = _delays(bench.snapshot, count)
            values = _against_delay(bench, bench.scan(1, x), y, jitter)
        else:
            y = bench.pixels(2, "map.y", count)
            values = self.values(bench, bench.scan(1, x), bench.scan(2, y))
        low, high = np.quantile(values, [0.001, 0.999])
        has_veil = bench.snapshot["map.night"] and bench.photons == 2
        pairs = _pairs(bench, x, y, values).astype(np.float32) if has_veil else None
        return Map(x, y, np.asarray(values, np.float32), (float(low), float(high)), pairs)

    def values(self, bench: Bench, first: Sensor, second: Sensor) -> Array:
        """Return what the colours stand for, with a row for each frequency of the first sensor."""
        show, correlation = bench.snapshot["map.show"], bench.solver.correlation
        if show == "ratio":
            pairs = correlation(first, second)
            own = [
                np.diag(pairs if first == second else correlation(s, s)) for s in (first, second)
            ]
            return np.asarray(pairs**2 / np.outer(*own))
        delay = bench.snapshot["map.delay"] if show == "delayed" else 0
        if delay >= 0:
            return np.asarray(correlation(first, *bench.third(), second, delay=delay))
        return np.transpose(correlation(second, *bench.third(), first, delay=-delay))

    def labelled(self, snapshot: Snapshot) -> Chart:
        show, label = snapshot["map.show"], _quantity(snapshot)
        if _is_scan(snapshot):
            axes = words.frequency_label(snapshot, "ω₁"), words.delay_label(snapshot)
            usage = "Click to place filter 1. Drag a box or scroll to zoom."
            title = f"Map {label}"
            return Chart("map", title, _COLOURS[show], *axes, usage=usage, symbols=("ω₁", "τ"))
        return Chart(
            "map",
            f"Map {label}",
            f"Every pair of filter frequencies at once. {_COLOURS.get(show, _COLOURS['g'])}",
            words.frequency_label(snapshot, "ω₁"),
            words.frequency_label(snapshot, "ω₂"),
            usage="Click to place both filters. Drag a box or scroll to zoom.",
        )

    def filled(self, chart: Chart, data: Map, frame: Frame) -> Chart:
        snapshot, label = frame.snapshot, _quantity(frame.snapshot)
        notes = [f"map.show = {snapshot['map.show']}"]
        if snapshot["map.show"] == "delayed":
            notes += [
                words.stored(snapshot, "map.delay"),
                "At a positive delay filter 1 clicks first.",
            ]
        is_scan, limits = _is_scan(snapshot), _colour_ends(snapshot, data)
        if is_scan:
            jitter = words.amount(
                _delays(snapshot, len(data.y))[1], snapshot.model_class.units.time
            )
            notes.append(f"At a positive delay filter 1 clicks first. The jitter is {jitter}.")
        across, up = window(snapshot, "map.x"), window(snapshot, "trace" if is_scan else "map.y")
        image = Image(label, data.x, data.y, data.values, (across.ends, up.ends), limits)
        # What the levels say of a place on the map holds only for photons of those colours.
        has_colours = all(one.picks_a_colour for one in frame.readout.filters)
        axes = ["x"] if is_scan else ["x", "y", "sum", "difference"]
        if data.pairs is not None:
            image = replace(image, veil=is_beyond_a_night(data.pairs, snapshot))
        return replace(
            chart,
            image=image,
            caution=_about_veil(snapshot, image.veil),
            notes=tuple(notes),
            summary=f"{label} runs from {data.extremes[0]:.2g} to {data.extremes[1]:.2g}, and is "
            f"above 1 for {(data.values > 1.005).mean():.0%} of the map.",
            windows=(across, up),
            bands=filter_bands(frame)[: 1 if is_scan else 2],
            features=features(frame, *axes) if has_colours else (),
        )

    def script(self, frame: Frame) -> Script:
        show, delay = frame.snapshot["map.show"], frame.snapshot["map.delay"]
        if _is_scan(frame.snapshot):
            return _scan_script(frame)
        lines = [
            f"x = pixels(filter1, {ends(frame, 'map.x')})",
            f"y = pixels(filter2, {ends(frame, 'map.y')})",
        ]
        if show == "ratio":
            return Script([*lines, *_RATIO_LINES], [_RATIO_PLOT], [_PIXELS_FUNCTION])
        delay = delay if show == "delayed" else 0
        is_swapped = delay < 0 and len(frame.readout.filters) == 3  # the last sensor clicks last
        arguments = in_order(frame, *("yx" if is_swapped else "xy"))
        arguments += f", delay={spelled(-delay if is_swapped else delay)}" if delay else ""
        lines.append(f"colours = solver.correlation({arguments}){'.T' * is_swapped}  # as [x, y]")
        return Script(lines, [f"plots.correlation(solver, {arguments})"], [_PIXELS_FUNCTION])


def _pairs(bench: Bench, x: Array, y: Array, values: Array) -> Array:
    """Return the pairs in a second from which each pixel of a map's `values` is measured."""
    first = bench.scan(1, x)
    if _is_scan(bench.snapshot):
        chance = chance_pairs(bench, first, bench.filter(2).sensor)[:, None]
        return pairs_at_one_delay(bench, chance, values)
    second, is_ratio = bench.scan(2, y), bench.snapshot["map.show"] == "ratio"
    correlation = bench.solver.correlation(first, second) if is_ratio else values
    return pairs_at_one_delay(bench, chance_pairs(bench, first, second), correlation)


def _about_veil(snapshot: Snapshot, veil: Array | None) -> str:
    """Return what the card says of a map's veiled pixels, or "" if none were looked for."""
    if veil is None:
        return ""
    if not veil.any():
        return f"A night's counting reaches every pixel. {words.night(snapshot)}"
    return f"In the grey, {words.too_few_pairs(snapshot)}"


def _colour_ends(snapshot: Snapshot, data: Map) -> tuple[float, float]:
    """Return the ends of a map's colour bar: those that are locked, or else ones that fit it."""
    low, high = colour_limits(*data.extremes)
    low, high = snapshot["map.low"] or low, snapshot["map.high"] or high
    if low < high:
        return low, high
    # One end is locked, beyond all the data.
    return (low, 10 * low) if snapshot["map.low"] else (high / 10, high)


def _is_scan(snapshot: Snapshot) -> bool:
    """Return whether a state's map has the delay along y, and not filter 2's frequency."""
    return bool(snapshot["map.show"] == "scan")


def _delays(snapshot: Snapshot, count: int) -> tuple[Array, float]:
    """Return the delays of the pixels' centres, and a jitter that averages over a pixel."""
    start, stop = snapshot.range("trace")
    step = (stop - start) / count
    jitter = max(jitter_of(snapshot), step / 2) if snapshot["filter.photons"] == 2 else 0.0
    return start + step * np.arange(0.5, count), jitter


def _against_delay(bench: Bench, scan: Sensor, tau: Array, jitter: float) -> Array:
    """Return the correlation with a row for each frequency of filter 1, at delays of any sign."""
    fixed, third, delayed = bench.filter(2).sensor, bench.third(), bench.solver.delayed
    if not third:
        return delayed(scan, fixed, tau=tau, jitter=jitter).total
    sides = (
        delayed(fixed, *third, scan, tau=-tau[tau < 0]),
        delayed(scan, *third, fixed, tau=tau[tau >= 0]),
    )
    return np.hstack([side.total for side in sides])


def _scan_script(frame: Frame) -> Script:
    """Return the lines of a script for a frame whose map is against the delay."""
    lines = [
        f"x = pixels(filter1, {ends(frame, 'map.x')})",
        f"y = np.linspace({ends(frame, 'trace')}, {2 * PIXELS + 1})[1::2]  # the delays",
    ]
    tau, jitter = _delays(frame.snapshot, PIXELS)
    calls = [f"x, filter2, tau=y, jitter={spelled(jitter)}"]
    if len(frame.readout.filters) == 3:
        sides = {
            "filter2, filter3, x, tau=-y[y < 0]": tau < 0,
            "x, filter3, filter2, tau=y[y >= 0]": tau >= 0,
        }
        calls = [call for call, is_on_side in sides.items() if is_on_side.any()]
    lines.append(f"colours = np.hstack([{', '.join(f'solver.delayed({x}).total' for x in calls)}])")
    return Script(lines, [f"plots.delayed(solver, {call})" for call in calls], [_PIXELS_FUNCTION])


def _quantity(snapshot: Snapshot) -> str:
    """Return the symbol of what the colours stand for."""
    if _is_scan(snapshot):
        return f"{words.correlation_symbol(snapshot)}(ω₁, τ)"
    if snapshot["map.show"] == "delayed":
        delay = words.amount(snapshot["map.delay"], snapshot.model_class.units.time)
        return f"{words.correlation_symbol(snapshot)}({delay})"
    return "g12²/(g11·g22)" if snapshot["map.show"] == "ratio" else words.at_once(snapshot)
