"""Each model as a sketch that follows its sliders."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from corrcore.models import (
    Cascade,
    IdealLaser,
    JaynesCummings,
    Model,
    PulsedAtom,
    Scheme,
    ShelvingEmitter,
    ThermalLamp,
    TwoLevelAtom,
    VibronicDimer,
)
from dashboard.charts import words
from dashboard.charts.drawings.schemes import scheme_sketch
from dashboard.charts.drawings.shapes import (
    Point,
    Shape,
    arrow,
    box,
    circle,
    line,
    part,
    photon,
    text,
    wave,
)
from dashboard.state.optics import shape_of
from dashboard.state.options import Number
from dashboard.state.snapshot import Snapshot

_MOST_BARS = 6
_SMALL_TYPE = 34  # in a sketch's units, of which about three make a pixel
_LONGEST_SYMBOL = 12


def emitter(snapshot: Snapshot) -> dict[str, Any]:
    """Return the card with the sketch of a state's model."""
    model = snapshot.model_class
    return {
        "kind": "drawing",
        "title": model.title,
        "help": "A sketch, not to scale. Point at a slider to light its part, or touch a part.",
        "summary": f"{words.summary(snapshot.only('model')).rpartition(', ')[0]}.",
        "size": [640, 335],
        "shapes": _shapes(_Sliders(snapshot)),
    }


@lru_cache(maxsize=256)  # a state is on several pages in turn, and a hall has many states
def small_sketch(snapshot: Snapshot) -> dict[str, Any]:
    """Return the sketch that stands above the sliders, whose parts bear only their symbols."""
    model, sliders = snapshot.model_class, _Sliders(snapshot, is_small=True)
    if model is VibronicDimer:
        return {"size": [640, 270], "type": _SMALL_TYPE, "shapes": _molecule(sliders)}
    shapes = _shapes(sliders)
    parts = [shape for shape in shapes if shape[0] != "text"]
    return {"size": [640, 335], "type": _SMALL_TYPE, "shapes": parts}


# A slider has the name that the field uses. The sketch is for newcomers, and has room for little.
_PLAIN_NAMES = {
    "Electronic coupling": "link",
    "Site energy gap": "gap",
    "Vibronic coupling": "vibration's pull",
    "Rabi frequency": "laser drive",
    "Atom–cavity coupling": "coupling",
    "Cavity decay": "leak",
    "Upper frequency": "first colour",
    "Lower frequency": "second colour",
    "Upper decay": "first decay",
    "Lower decay": "second decay",
}


class _Sliders:
    """A state's sliders, as the sizes and the labels of a sketch's parts."""

    def __init__(self, snapshot: Snapshot, is_small: bool = False) -> None:
        self.snapshot, self.is_small = snapshot, is_small

    def share(self, key: str) -> float:
        """Return how far along a setting's slider is, from 0 to 1."""
        option, value = self.snapshot.options[key], self.snapshot[key]
        assert isinstance(option, Number)
        low, high = option.span
        return float(
            math.log(value / low) / math.log(high / low)
            if option.log
            else (value - low) / (high - low)
        )

    def width(self, key: str) -> float:
        """Return the width of a stroke that grows with a setting. At zero it has none."""
        return 1.5 + 8 * self.share(key) if self.snapshot[key] else 0

    def part(self, key: str, at: Point, *shapes: Shape, anchor: str = "middle") -> Shape:
        """Return the shapes that stand for a setting, with its label `at` a point."""
        label = text(at, self._label(key), "ink" if self.snapshot[key] else "muted", anchor)
        return part(key, [key], self.snapshot.options[key].meaning, *shapes, label)

    def remark(self, at: Point, words: str, colour: str, anchor: str = "middle") -> list[Shape]:
        """Return words for the inside of a part, or none if the sketch is small."""
        return [] if self.is_small else [text(at, words, colour, anchor)]

    def _label(self, key: str) -> str:
        """Return a setting's symbol, after its name if there is room."""
        option = self.snapshot.options[key]
        if self.is_small:
            return option.symbol[:_LONGEST_SYMBOL]
        name = _PLAIN_NAMES.get(option.name, option.name.lower())
        return f"{name} {option.symbol}" if option.name != option.symbol else key


def _level(x: float, y: float, half: float = 60, width: float = 5, **more: Any) -> Shape:
    """Return an energy level that reaches `half` to each side of a point."""
    return line((x - half, y), (x + half, y), width=width, **more)


def _blur(s: _Sliders, x: float, y: float, half: float) -> Shape:
    """Return a level as dephasing smears it."""
    opacity = 0.2 * bool(s.snapshot["dephasing"])
    return _level(x, y, half, width=8 + 36 * s.share("dephasing"), opacity=opacity)


@lru_cache(maxsize=64)
def _pigment(x: float, y: float) -> list[Shape]:
    """Return a pigment about a point: four five-membered rings, joined as in a porphyrin."""
    # One stroke goes round a ring and on to its far side, and then over a bridge to the next ring.
    quarter = np.append(42 - 19 * np.exp(2j * np.pi * np.arange(1, 10) / 5), 31 + 31j)
    turned = np.concatenate([1j**n * quarter for n in range(4)])
    outline = complex(x, y) + np.append(turned, turned[0])
    return [
        circle((x, y), 72, "grid", "grid"),
        line(*zip(outline.real, outline.imag, strict=True), colour="muted"),
    ]


def _molecule(s: _Sliders) -> list[Shape]:
    """Return the dimer as two pigments on springs, with its light on the way to a filter.

    A pigment stands higher the higher its site's energy is.
    """
    left, right, floor, gap = 140, 385, 262, 26 * s.share("delta_alpha")
    high, low = 102 - gap, 102 + gap
    swing = 3 + 26 * s.share("g") if s.snapshot["g"] else 0
    springs = [
        shape
        for x, y in ((left, high), (right, low))
        for shape in (wave((x, y + 72), (x, floor), swing, 4, width=3), _level(x, floor, 34, 4))
    ]
    guides = [
        line((462, y), (500, y), colour="muted", width=2, stroke_dasharray="5 6")
        for y in (high, low)
    ]
    link = arrow((left + 76, high), (right - 76, low), width=s.width("V"), both=True)
    lift = arrow((34, 165), (34, 62), width=s.width("pump"))
    return [
        *_pigment(left, high),
        *_pigment(right, low),
        s.part("V", (262, 68), link),
        s.part("delta_alpha", (510, 114), *guides, line((490, high), (490, low)), anchor="start"),
        s.part("g", (262, 236), *springs),
        s.part("pump", (34, 44), lift),
        photon((452, 190), (545, 214), "muted", 3, turns=3),
        *_passband(s),
    ]


def _passband(s: _Sliders) -> list[Shape]:
    """Return filter 1's transmission, which widens with its slider, unless the filters are out."""
    if s.snapshot["filter.out"]:
        return []
    across = np.linspace(-1, 1, 41) ** 3  # closest at the peak
    width = 0.08 + 1.2 * s.share("filter.width") ** 2
    heights = np.asarray(shape_of(s.snapshot, 1).sensor(0, width).transmission(across))
    points = zip((592 + 44 * across).tolist(), (262 - 84 * heights).tolist(), strict=True)
    curve = line(*points, colour="filter1", width=4)
    return [s.part("filter.width", (592, 164), curve)]


def _dimer(s: _Sliders) -> list[Shape]:
    """Return the dimer as two pigments' levels, with their link, their gap and their vibration."""
    left, right, ground, gap = 190, 450, 222, 42 * s.share("delta_alpha")
    high, low = 98 - gap, 98 + gap
    shapes = []
    for n, x, y in (1, left, high), (2, right, low):
        shapes += [
            box((x, 135), (130, 208), "rule", "grid", rx=36),
            _level(x, ground, 45),
            _level(x, y, 45),
        ]
        shapes.append(text((x, 22), f"pigment {n}", "muted"))
    swing = 2 + 20 * s.share("g") if s.snapshot["g"] else 0
    springs = [line((x, 239), (x, 275), colour="muted", width=2) for x in (left, right)]
    springs += [circle((x, 275), 9, fill="ink") for x in (left, right)]
    guides = [
        line((500, y), (548, y), colour="muted", width=1.5, stroke_dasharray="4 4")
        for y in (high, low)
    ]
    return [
        *shapes,
        s.part(
            "V",
            (320, 56),
            arrow((left + 52, high), (right - 52, low), width=s.width("V"), both=True),
        ),
        s.part("delta_alpha", (550, 104), *guides, line((540, high), (540, low)), anchor="start"),
        s.part("g", (320, 322), wave((left, 275), (right, 275), swing, 9), *springs),
        s.part(
            "pump",
            (118, 170),
            arrow((left - 20, ground - 4), (left - 20, high + 5), width=s.width("pump")),
            anchor="end",
        ),
        part(
            "light",
            ["decay"],
            "The dimer's light, which goes to the counters.",
            photon((520, 195), (625, 195)),
            text((575, 232), "light"),
        ),
    ]


def _atom(s: _Sliders) -> list[Shape]:
    """Return two levels, with those of the pump, the drive and the dephasing that are on."""
    top, ground = 80, 265
    laser = top + 90 * (s.share("detuning") - 0.5)
    blur = _blur(s, 330, top, 150)
    shapes = [_level(330, top, 150), _level(330, ground, 150)]
    shapes += [
        text((490, top + 7), "excited", "muted", "start"),
        text((490, ground + 7), "ground", "muted", "start"),
    ]
    decay = (
        arrow((430, top + 5), (430, ground - 4), width=s.width("decay")),
        photon((450, 170), (610, 170)),
    )
    shapes.append(s.part("decay", (530, 210), *decay))
    if s.snapshot["pump"] or not s.snapshot["drive"]:
        lift = arrow((225, ground - 4), (225, top + 5), width=s.width("pump"))
        shapes.append(s.part("pump", (205, 180), lift, anchor="end"))
    if s.snapshot["drive"]:
        shapes.append(
            s.part(
                "drive",
                (330, 300),
                arrow((330, ground - 4), (330, laser + 4), width=s.width("drive"), both=True),
            )
        )
    if s.snapshot["detuning"]:
        shapes.append(
            s.part(
                "detuning",
                (170, laser + 7),
                _level(330, laser, 150, width=2, stroke_dasharray="7 6"),
                anchor="end",
            )
        )
    if s.snapshot["dephasing"]:
        shapes.append(s.part("dephasing", (330, 24), blur))
    return shapes


def _pulsed(s: _Sliders) -> list[Shape]:
    """Return a pulse, the two levels that it drives, and the light that follows."""
    top, ground, along = 80, 265, np.linspace(-1, 1, 241)
    laser = top + 90 * (s.share("detuning") - 0.5)
    bell = (6 + 70 * s.share("area")) * np.exp(-((along / (0.08 + 0.4 * s.share("length"))) ** 2))
    shapes = [s.part("dephasing", (370, 28), _blur(s, 370, top, 90))]
    if s.snapshot["detuning"]:
        dashes = _level(370, laser, 90, width=2, stroke_dasharray="7 6")
        shapes.append(s.part("detuning", (270, laser + 7), dashes, anchor="end"))
    return [
        *shapes,
        _level(370, top, 90),
        _level(370, ground, 90),
        text((470, top + 7), "excited", "muted", "start"),
        text((470, ground + 7), "ground", "muted", "start"),
        s.part("length", (135, 285), wave((15, 172), (255, 172), bell, 24, width=2)),
        s.part(
            "area", (370, 300), arrow((320, ground - 4), (320, laser + 4), width=s.width("area"))
        ),
        arrow((420, top + 5), (420, ground - 4)),
        *_two_photons(s),
        text((535, 232), "two pulses' light", "muted"),
    ]


def _two_photons(s: _Sliders) -> list[Shape]:
    """Return two waves, one on the other. Dephasing lets each one's phase wander its own way."""
    along = np.linspace(0, 1, 121)
    wander = np.sin(np.outer([5, -4], along)) + 0.4 * np.sin(np.outer([-13, 17], along))
    phases = 2 * math.pi * 5 * along + 3 * math.sqrt(s.share("dephasing")) * wander
    heights = 160 + 48 * np.exp(-1.3 * along) * np.sin(phases)
    return [
        line(*zip(632 - 192 * along, y, strict=True), colour=colour, width=width)
        for y, colour, width in zip(heights, ("i2", "ink"), (5, 2), strict=True)
    ]


def _cavity(s: _Sliders) -> list[Shape]:
    """Return an atom in the mode between two mirrors."""
    middle, envelope = 150, np.sin(np.linspace(0, math.pi, 71))
    mirrors = [box((x, middle), (14, 200), fill="rule") for x in (70, 490)]
    upper = middle - 30 - 36 * (s.share("detuning") - 0.5)
    mode = wave((77, middle), (483, middle), (8 + 70 * s.share("g")) * envelope, 7, "muted")
    return [
        *mirrors,
        s.part("g", (160, 280), mode),
        circle((280, middle - 4), 60, "rule", "grid"),
        _level(280, middle + 30, 32),
        s.part("detuning", (280, 50), _level(280, upper, 32)),
        s.part(
            "pump", (300, 240), arrow((280, middle + 26), (280, upper + 4), width=s.width("pump"))
        ),
        s.part(
            "cavity_decay",
            (568, 195),
            photon((503, middle), (630, middle), width=s.width("cavity_decay")),
        ),
    ]


def _cascade(s: _Sliders) -> list[Shape]:
    """Return three levels, and the photon of each step down."""
    ground, middle = 305, 250 - 90 * s.share("lower_frequency")
    top = middle - 55 - 80 * s.share("upper_frequency")
    shapes = [_level(270, y, 90) for y in (ground, middle)]
    shapes += [
        text((172, y + 7), name, "muted", "end")
        for name, y in (("ground", ground), ("middle", middle))
    ]
    shapes.append(
        part(
            "top",
            ["upper_frequency"],
            "Its height sets the first photon's colour.",
            _level(270, top, 90),
            *s.remark((172, top + 7), "top", "muted", "end"),
        )
    )
    shapes.append(
        s.part(
            "pump",
            (200, (ground + middle) / 2 + 7),
            arrow((215, ground - 4), (215, top + 4), width=s.width("pump")),
            anchor="end",
        )
    )
    for n, key, start, end in (1, "upper_decay", top, middle), (2, "lower_decay", middle, ground):
        y, colour = (start + end) / 2, f"filter{n}"
        fall = arrow((320, start + 4), (320, end - 4), colour, s.width(key))
        shapes.append(
            s.part(key, (432, y + 7), fall, photon((340, y), (420, y), colour), anchor="start")
        )
    return shapes


def _shelving(s: _Sliders) -> list[Shape]:
    """Return two levels, and the dark one beside them."""
    top, shelf, ground = 55, 170, 285
    lift = arrow((425, ground - 4), (425, top + 5), width=s.width("pump"))
    fall = arrow((475, top + 5), (475, ground - 4), width=s.width("decay"))
    onto = arrow((290, top + 8), (185, shelf - 8), "muted", s.width("shelving"))
    off = arrow((185, shelf + 8), (290, ground - 8), "muted", s.width("deshelving"))
    return [
        _level(395, top, 115),
        _level(395, ground, 115),
        _level(175, shelf, 50),
        text((520, top + 7), "excited", "muted", "start"),
        text((520, ground + 7), "ground", "muted", "start"),
        text((115, shelf + 7), "dark shelf", "muted", "end"),
        s.part("pump", (408, shelf + 7), lift, anchor="end"),
        s.part("decay", (562, shelf + 42), fall, photon((495, shelf), (630, shelf))),
        s.part("shelving", (215, 100), onto, anchor="end"),
        s.part("deshelving", (215, 254), off, anchor="end"),
    ]


def _laser(s: _Sliders) -> list[Shape]:
    """Return a laser and its steady wave."""
    light = wave((170, 150), (620, 150), 15 + 55 * s.share("brightness"), 14)
    return [
        box((100, 150), (140, 64), fill="grid"),
        text((100, 157), "laser"),
        s.part("brightness", (395, 275), light),
        text((395, 45), "a steady wave", "muted"),
    ]


def _lamp(s: _Sliders) -> list[Shape]:
    """Return a bulb and its flickering wave."""
    along = np.linspace(0, 4 + 14 * s.share("flicker"), 281)
    speeds = np.array([[-1.3], [0.4], [1.0], [2.3]])
    flicker = np.abs(np.exp(1j * (speeds * along + speeds**2)).sum(axis=0)) / 3
    light = wave((170, 150), (620, 150), (20 + 50 * s.share("brightness")) * flicker, 28, width=2)
    bulb = circle((100, 135), 46, fill="attention"), box((100, 196), (40, 34), fill="grid")
    return [
        s.part("brightness", (100, 275), *bulb),
        s.part("flicker", (395, 275), light),
        text((395, 35), "a flickering wave", "muted"),
    ]


def _shapes(s: _Sliders) -> list[Shape]:
    """Return the sketch of any model: its own, its scheme's, or else a plain one."""
    model = s.snapshot.model_class
    if issubclass(model, Scheme):
        return scheme_sketch(s.snapshot, s)
    return _SKETCHES.get(model, _plain)(s)


def _plain(s: _Sliders) -> list[Shape]:
    """Return a box with a gauge for each main parameter, for a model with no sketch of its own."""
    model, options = s.snapshot.model_class, s.snapshot.options
    main = [k for k, x in model.parameters.items() if x.main and isinstance(options[k], Number)]
    keys = main[:_MOST_BARS]
    shapes = [
        box((250, 167), (470, 300), "rule", "grid", rx=24),
        photon((495, 167), (630, 167)),
        text((565, 205), "light"),
    ]
    for row, key in enumerate(keys):
        y = 167 + 44 * (row - (len(keys) - 1) / 2)
        gauge = (
            line((300, y), (460, y), colour="rule", width=10),
            line((300, y), (301 + 159 * s.share(key), y), width=10),
        )
        shapes.append(s.part(key, (285, y + 7), *gauge, anchor="end"))
    return shapes


_SKETCHES: dict[type[Model], Callable[[_Sliders], list[Shape]]] = {
    VibronicDimer: _dimer,
    TwoLevelAtom: _atom,
    JaynesCummings: _cavity,
    Cascade: _cascade,
    ShelvingEmitter: _shelving,
    IdealLaser: _laser,
    ThermalLamp: _lamp,
    PulsedAtom: _pulsed,
}
