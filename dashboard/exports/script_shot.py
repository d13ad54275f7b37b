"""The part of a copied script that computes and draws a pulsed model."""

import math

from dashboard.charts import words
from dashboard.exports.script_figure import labelled, map_lines
from dashboard.frame import shots
from dashboard.frame.bench import Bench
from dashboard.frame.parts import Frame
from dashboard.state.options import spelled


def shot_lines(frame: Frame) -> list[str]:
    snapshot = frame.snapshot
    is_lit, has_filters = not math.isnan(frame.readout.light), not snapshot["filter.out"]
    panels = [
        _flux,
        *[_spectrum] * has_filters,
        *[_map] * (has_filters and is_lit),
        *[_comb] * is_lit,
    ]
    rows, columns = (len(panels) + 1) // 2, min(2, len(panels))
    grid = f'{rows}, {columns}, figsize=({4.5 * columns:g}, {3.5 * rows:g}), layout="constrained"'
    lines = [
        "rate = model.emitter().radiative_rate(filter1.channel) or 1",
        'print("photons", rate * shot.photons(filter1))',
        *['print("correlation", shot.correlation(filter1, filter2))'] * is_lit,
        *['print("indistinguishability", shot.indistinguishability(filter1))'] * is_lit,
        "",
        f"figure, axes = plt.subplots({grid}, squeeze=False)",
    ]
    for n, panel in enumerate(panels):
        lines += ["", f"ax = axes.flat[{n}]", *panel(frame)]
    return [*lines, "", 'plt.show()  # or figure.savefig("figure.pdf")']


def _window(frame: Frame, name: str) -> str:
    return ", ".join(map(spelled, frame.snapshot.range(name)))


def _flux(frame: Frame) -> list[str]:
    return [
        "start = min([-model.period / 6, *(pulse.start for pulse in model.pulses())])",
        "stop = max([model.period / 2, *(pulse.stop for pulse in model.pulses())])",
        "times = np.linspace(start, stop, 4000)",
        "flux = rate * shot.flux(filter1, times=times)",
        "ax.plot(times, flux)",
        labelled(words.time_label(frame.snapshot), "photons in a unit of time"),
    ]


def _spectrum(frame: Frame) -> list[str]:
    snapshot = frame.snapshot
    points = shots.spectrum_points(Bench(snapshot))
    return [
        f"omega = np.linspace({_window(frame, 'spectrum')}, {points})",
        "spectrum = shot.spectrum(Sensor(omega, filter1.linewidth, filter1.channel))",
        "ax.plot(omega, spectrum)",
        labelled(words.frequency_label(snapshot), words.spectrum_label(snapshot)),
    ]


def _map(frame: Frame) -> list[str]:
    centres = f"{2 * shots.PIXELS + 1})[1::2]"
    return [
        *(
            f"{axis} = Sensor(np.linspace({_window(frame, f'map.{axis}')}, {centres}, "
            f"filter{n}.linewidth, filter{n}.channel)"
            for n, axis in enumerate("xy", start=1)
        ),
        "colours = shot.correlation(x, y)  # the map, as [x, y]",
        *map_lines(frame),
    ]


def _comb(frame: Frame) -> list[str]:
    return [
        f"tau = np.linspace({_window(frame, 'trace')}, 3001)",
        "comb = model.period * shot.delayed(filter1, filter2, tau=tau, period=model.period).total",
        "ax.plot(tau, comb)",
        labelled(words.delay_label(frame.snapshot), "g²(τ)"),
    ]
