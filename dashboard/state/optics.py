"""The shapes that a filter can have on the page, and the light behind each polariser."""

import math
from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from numpy.typing import ArrayLike

from corrcore import Sensor
from dashboard.state.inspection import partners_of
from dashboard.state.schema import FILTERS, LORENTZIAN, SAME, SHAPES
from dashboard.state.snapshot import Snapshot

# A channel's name, or behind a polariser the factor on each of two. Either can be a key.
Channel: TypeAlias = str | Mapping[str, complex]


class Shape(NamedTuple):
    """The arguments of `Sensor` that give a filter its shape."""

    shape: str = "etalon"
    stages: int = 1

    @property
    def is_notch(self) -> bool:
        """Whether it blocks the light at its centre, and passes the rest."""
        return self.shape == "notch"

    @property
    def for_spectrum(self) -> "Shape":
        """The shape that scans a spectrum. A notch has none, so its complement stands in."""
        return Shape() if self.is_notch else self

    @property
    def decays(self) -> list[float]:
        """The rate at which the field in each stage dies away, in full widths."""
        n = self.stages
        if self.shape == "flat":
            return [math.cos(math.pi * (2 * k + 1 - n) / (2 * n)) / 2 for k in range(n)]
        return [0.5 / math.sqrt(2 ** (1 / n) - 1)] * n

    @property
    def source(self) -> str:
        """The further arguments of `Sensor` in a script, which for a Lorentzian are none."""
        shape = f", shape={self.shape!r}" if self.shape != "etalon" else ""
        return f"{shape}, stages={self.stages}" if self.stages > 1 else shape

    def sensor(self, frequency: ArrayLike, width: float, channel: Channel | None = None) -> Sensor:
        """Return a sensor behind a filter of this shape."""
        return Sensor(frequency, width, channel, shape=self.shape, stages=self.stages)


def shape_name(snapshot: Snapshot, n: int) -> str:
    """Return the key in `SHAPES` of filter n: its own, or the common one, unless it is out."""
    own = snapshot[f"filter{n}.shape"]
    name: str = snapshot["filter.shape"] if own == SAME else own
    return LORENTZIAN if snapshot["filter.out"] else name


def shape_of(snapshot: Snapshot, n: int) -> Shape:
    """Return the shape of filter n."""
    return shape_named(shape_name(snapshot, n))


def shape_named(name: str) -> Shape:
    """Return the shape for a key of `SHAPES`."""
    return Shape(*SHAPES[name][1:])


def shapes_in_use(snapshot: Snapshot) -> list[Shape]:
    """Return the shape of each filter that has a counter behind it."""
    return [shape_of(snapshot, n) for n in FILTERS[: snapshot["filter.photons"]]]


def most_stages(snapshot: Snapshot) -> int:
    """Return the largest number of stages among the filters in use."""
    return max(shape.stages for shape in shapes_in_use(snapshot))


def partner_of(snapshot: Snapshot, n: int) -> str:
    """Return the channel that polariser n can mix with its own, or "" if there is none."""
    return partners_of(snapshot.model_class).get(snapshot[f"filter{n}.channel"], "")


def angle_of(snapshot: Snapshot, n: int) -> float:
    """Return the angle of polariser n in degrees. At 0 it passes its own channel alone."""
    return float(snapshot[f"filter{n}.channel_angle"]) if partner_of(snapshot, n) else 0.0


def channel_of(snapshot: Snapshot, n: int) -> Channel:
    """Return the light behind polariser n: cos θ·(its channel) + exp(iφ) sin θ·(the partner)."""
    own, angle = str(snapshot[f"filter{n}.channel"]), angle_of(snapshot, n)
    if angle % 90 == 0:
        return partner_of(snapshot, n) if angle == 90 else own
    turn, phase = _on_unit_circle(angle), _on_unit_circle(snapshot[f"filter{n}.channel_phase"])
    factors = {own: turn.real, partner_of(snapshot, n): turn.imag * phase}
    frozen = Sensor(0, math.inf, factors).channel
    assert isinstance(frozen, Mapping)
    return frozen


def factors_of(channel: Channel) -> Mapping[str, complex]:
    """Return the factor on each of the model's channels in some light."""
    return {channel: 1} if isinstance(channel, str) else channel


def channel_name(snapshot: Snapshot, n: int) -> str:
    """Return the light behind polariser n in a few letters, such as "H" or "H/V at 45°"."""
    channel = channel_of(snapshot, n)
    if isinstance(channel, str):
        return channel
    phase = snapshot[f"filter{n}.channel_phase"]
    name = f"{'/'.join(channel)} at {angle_of(snapshot, n):g}°"
    return f"{name}, φ = {phase:g}°" if phase else name


def _on_unit_circle(degrees: float) -> complex:
    """Return exp(i·angle), with parts that are exactly equal or zero where they should be."""
    cosine, sine = (math.cos(math.radians((x + 180) % 360 - 180)) for x in (degrees, degrees - 90))
    return complex(round(cosine, 15), round(sine, 15))
