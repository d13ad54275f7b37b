"""The part of a copied script that draws. It uses the names that script.py gives its results."""

import math

from dashboard.charts import words
from dashboard.frame import trace
from dashboard.frame.parts import Frame


def drawing_lines(frame: Frame) -> list[str]:
    panels = [_spectrum, map_lines, _cut] * (not frame.snapshot["filter.out"]) + [_traces]
    panels = panels[:1] if math.isnan(frame.readout.light) else panels
    side = 2 if len(panels) > 1 else 1
    grid = f'{side}, {side}, figsize=({4.5 * side:g}, {3.5 * side:g}), layout="constrained"'
    lines = [f"figure, axes = plt.subplots({grid}, squeeze=False)"]
    for n, panel in enumerate(panels):
        lines += [f"ax = axes.flat[{n}]", *panel(frame)]
    return [*lines, 'plt.show()  # or figure.savefig("figure.pdf")']


def labelled(x: str, y: str, more: str = "") -> str:
    return f"ax.set(xlabel={x!r}, ylabel={y!r}{more})"


def _spectrum(frame: Frame) -> list[str]:
    snapshot, filters = frame.snapshot, [*enumerate(frame.readout.filters, 1)]
    seen = sorted({(x.channel, x.width): n for n, x in filters[::-1]}.values())
    suffixes = {n: str(n) * (n > 1) for n in seen}
    lines = [
        f'ax.plot(omega{x}.frequency, spectrum{x}, label="filter {n}")' for n, x in suffixes.items()
    ]
    is_log = not (snapshot["view.linear"] or math.isnan(frame.readout.light))
    labels = words.frequency_label(snapshot), words.spectrum_label(snapshot)
    return [*lines, labelled(*labels, ', yscale="log"' * is_log)] + ["ax.legend()"] * (
        len(seen) > 1
    )


def map_lines(frame: Frame) -> list[str]:
    snapshot, g = frame.snapshot, words.correlation_symbol(frame.snapshot)
    label = {"g": words.at_once(snapshot), "delayed": f"{g}(τ)", "ratio": "g12²/(g11·g22)"}[
        snapshot["map.show"]
    ]
    return [
        "depth = abs(np.log(np.quantile(colours, [0.001, 0.999]))).max()",
        'scale = {"norm": "log", "vmin": np.exp(-depth), "vmax": np.exp(depth), "cmap": "PRGn_r"}',
        "mesh = ax.pcolormesh(x.frequency, y.frequency, colours.T, rasterized=True, **scale)",
        f"figure.colorbar(mesh, label={label!r})",
        labelled(*(words.frequency_label(snapshot, symbol) for symbol in ("ω₁", "ω₂"))),
    ]


def _cut(frame: Frame) -> list[str]:
    labels = words.frequency_label(frame.snapshot, "ω₁"), words.correlation_symbol(frame.snapshot)
    return [
        "ax.plot(omega1.frequency, cut)",
        labelled(labels[0], f"{labels[1]}(0)", ', yscale="log"'),
    ]


def _traces(frame: Frame) -> list[str]:
    snapshot, g = frame.snapshot, words.correlation_symbol(frame.snapshot)
    has_parts = snapshot["trace.parts"] and not snapshot["filter.out"]
    signs = [sign for sign, *_ in trace.sides(*snapshot.range("trace"))]
    sides = ", ".join("(1, forward_trace)" if x > 0 else "(-1, backward_trace)" for x in signs)
    return [
        f"for n, part in enumerate({list(trace.PARTS if has_parts else ['total'])}):",
        f"    for sign, side in [{sides}]:",
        f"        label = part if sign == {signs[0]} else None",
        '        ax.plot(sign * side.tau, getattr(side, part), f"C{n}", label=label)',
        labelled(words.delay_label(snapshot), f"{g}(τ)"),
    ] + ["ax.legend()"] * has_parts
