"""All that the page says against a state's numbers, as sentences for a file."""

from collections.abc import Iterable

from dashboard.cards.card import Card
from dashboard.cards.request import frame_of
from dashboard.charts import words
from dashboard.charts.chart import Chart
from dashboard.charts.stray_light import stray_light_caution
from dashboard.compute.frame import Frame
from dashboard.state.snapshot import Snapshot
from dashboard.studies.truncation import Doubt, doubts, explained_doubt


def cautions(frame: Frame, cards: Iterable[Card] = (), is_brief: bool = False) -> list[str]:
    """Return the cautions of a frame and of some of its cards, each starting with "Caution:".

    They are the solver's, the cards' own, the filters' stray light and the marks of the
    truncation. A printed figure has little room, so for it those marks are `is_brief`.
    """
    now, readout = frame.snapshot, frame.readout
    texts = list(readout.cautions)
    texts += (text for card in cards for text in card.cautions(frame))
    for n, (one, stray) in enumerate(zip(readout.filters, readout.strays, strict=True), start=1):
        if stray:
            texts.append(f"Filter {n}: {stray_light_caution(now, one.follows, stray)}")
    found = doubts(now)
    if is_brief and found:
        texts.append(_in_one_sentence(found, now))
    else:
        texts += (
            f"{words.readout_label(now, name)}: {explained_doubt(doubt, name, now)['text']}"
            for name, doubt in found.items()
        )
    return [f"Caution: {text}" for text in dict.fromkeys(texts)]


def cautions_at(snapshot: Snapshot, is_brief: bool = False) -> list[str]:
    """Return the `cautions` of a state that has no frame yet, or why it can't have one."""
    try:
        return cautions(frame_of(snapshot, cards=()), is_brief=is_brief)
    except ValueError as error:  # a sweep can start from such a state
        return [f"Caution: the sliders' own state can't be computed: {error}"]


def chart_remarks(chart: Chart) -> list[str]:
    """Return why a study's chart is absent, or else its caution and its other notes."""
    if chart.absent:
        return [chart.absent.reason]
    caution = [f"Caution: {chart.caution}"] if chart.caution else []
    return [*caution, *(note for note in chart.notes if note not in chart.caution)]


def _in_one_sentence(found: dict[str, Doubt], now: Snapshot) -> str:
    """Return a sentence that gives both values of each doubted number."""
    by_trial: dict[str, list[str]] = {}
    for name, doubt in found.items():
        first, second = (words.readout_value(name, x) for x in (doubt.now, doubt.with_more))
        trial = f"From {words.setting(now, doubt.key)} to {doubt.more}"
        change = f"{words.readout_label(now, name)} {first} → {second}"
        by_trial.setdefault(trial, []).append(change)
    changes = " ".join(f"{trial}: {', '.join(numbers)}." for trial, numbers in by_trial.items())
    return f"The numbers depend on where the basis is cut off. {changes}"
