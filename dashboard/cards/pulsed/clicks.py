"""The clicks of one simulated train of shots."""

import math

from dashboard.cards.card import Light
from dashboard.cards.clicks import ClicksCard
from dashboard.compute.bench import Bench
from dashboard.compute.clicks import (
    SEED,
    Train,
    by_counter,
    counted_channels,
    why_no_clicks,
)
from dashboard.state.needs import Absent

SHOTS = 80  # in one recording


class PulsedClicksCard(ClicksCard):
    light = Light.PULSED

    def compute(self, bench: Bench, is_coarse: bool) -> Train | Absent:
        if absent := why_no_clicks(bench):
            return absent
        channels, period = dict.fromkeys(counted_channels(bench)), bench.pulsed_model.period
        times = bench.shot.clicks(*channels, shots=SHOTS, period=period, seed=SEED)
        return Train(bench.model.title, by_counter(times), period / 2, math.nan)

    def summary(self, train: Train, unit: str) -> str:
        return f"{sum(map(len, train.times))} clicks follow {SHOTS} pulses."
