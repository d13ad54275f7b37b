"""The moves that a page offers. Nothing here names a model, a setting, a card or a study.

A move is a list that JSON can hold: its kind, and then its arguments. Most kinds are commands of
the session. The others are the methods of `Walker` that start with `move_`.
"""

import inspect
import json
import math
from typing import Literal, get_args, get_origin

from corrcore.models import Scheme
from dashboard.state.inspection import dimension_of
from dashboard.state.options import Choice, Position, Switch
from dashboard.state.schema import NONE, RANGES
from dashboard.state.schemes import OWN
from dashboard.studies.fitting import TITLES

SMALL = 12  # states of an emitter that is quick enough to wait for in a study or a fit

_RANGE_OF = {key: name for name, keys in RANGES.items() for key in keys}


def next_move(random, tab):
    """Returns a move that the tab's page offers."""
    while True:
        [kind] = random.choices(list(WEIGHTS), list(WEIGHTS.values()))
        if move := kind(random, tab):
            return move


def is_small(model):
    return dimension_of(model) <= SMALL


def value_for(random, tab, key):
    """Returns a value for a setting: often an end of its span, and now and then a bad one."""
    snapshot = tab.state.snapshot
    option = snapshot.options[key]
    if random.random() < 0.02:
        return random.choice(["", "x", "1e999", "<b>"])
    if isinstance(option, Switch):
        return not snapshot[key]
    if isinstance(option, Choice):
        return random.choice(list(option.labels))
    if random.random() < 0.1:
        return option.default
    lines = tab.page["filters"].get(key, {}).get("lines")
    if lines and random.random() < 0.6:
        return random.choice(lines)[0]
    low, high = option.span
    if option.whole:  # these cost time, as a truncation or a number of points
        return random.randint(int(low), int(min(high, option.default + 1, low + 9)))
    if isinstance(option, Position) and random.random() < 0.9:
        low, high = snapshot.model_class.detection.window
    if key in _RANGE_OF:  # their spans are far wider than anything that is drawn
        low, high = snapshot.changed(dict.fromkeys(RANGES[_RANGE_OF[key]])).range(_RANGE_OF[key])
    share = random.choice([0, 1, *(random.random() for _ in range(8))])
    is_log = low > 0 and (option.log or high > 1e6 * low)
    value = low * (high / low) ** share if is_log else low + (high - low) * share
    return min(max(float(f"{value:.3g}"), low), high)


def controls_in_view(page):
    """Returns the page's controls, but for those of cards and studies that are not shown."""
    if page["is_focused"]:
        return page["lesson"]["controls"]
    places = page["form"]["places"]
    cards = {name.removesuffix("-menu") for name in places if name.endswith("-menu")}
    away = (cards | set(page["studies"])) - {*page["shown"], page["values"]["view.tab"]}
    shown = (
        x for name, own in places.items() if name.removesuffix("-menu") not in away for x in own
    )
    return [control for control in shown if control["key"] not in page["hidden"]]


def plots_in_view(page):
    tab = page["values"]["view.tab"]
    return page["shown"] or [name for name in page["figures"] if name.startswith(tab)]


def shortcuts_in(value):
    """Yields each button that changes settings, wherever in a page's data it stands."""
    if isinstance(value, dict):
        if value.keys() == {"label", "values", "model"}:
            yield value
        for item in value.values():
            yield from shortcuts_in(item)


def _control(random, tab):
    if controls := controls_in_view(tab.page):
        key = random.choice(controls)["key"]
        return ["set", {key: value_for(random, tab, key)}]
    return None


def _any_setting(random, tab):
    """As a link can, also where no control shows it."""
    key = random.choice([key for key in tab.state.snapshot.options if key != "view.play"])
    return ["set", {key: value_for(random, tab, key)}]


def _switch_or_choice(random, tab):
    """These change what applies, and so are where features meet."""
    options = tab.state.snapshot.options
    keys = [k for k, x in options.items() if isinstance(x, Switch | Choice) and k != "view.play"]
    key = random.choice(keys)
    return ["set", {key: value_for(random, tab, key)}]


def _tab(random, tab):
    return ["set", {"view.tab": random.choice(tab.page["form"]["tabs"])[0]}]


def _drag(random, tab):
    if sliders := [x["key"] for x in controls_in_view(tab.page) if x["kind"] == "slider"]:
        key = random.choice(sliders)
        return ["drag", key, [value_for(random, tab, key) for _ in range(3)]]
    return None


def _play(random, tab):
    key = random.choice(tab.page["form"]["playable"])
    return ["play", key, value_for(random, tab, key), NONE]


def _model(random, tab):
    models = tab.state.catalogue.models
    weights = [1 if is_small(model) else 0.5 for model in models.values()]
    return ["model", *random.choices(list(models), weights), {"sweep.points": random.randint(2, 6)}]


def _edit(random, tab):
    """As the editor does, it sends the whole table with one change, which may leave a draft."""
    model = tab.state.snapshot.model_class
    if not issubclass(model, Scheme):
        return random.random() < 0.1 and ["model", OWN]
    table, number = model.table(), random.choice([0.03, 0.5, 1, 2, 7, 7, 40, 0, -1, "x"])
    levels, kind = list(table["levels"]), random.choice(["laser", "decay", "pump", "coupling"])
    arrows, what = table.setdefault(kind, []), random.random()
    strength = {"laser": "rabi", "coupling": "strength"}.get(kind, "rate")
    if len(levels) < 2 or what < 0.1:
        table["levels"][random.choice("abcef")] = random.choice([5, 12, 20, 33, 1e6])
    elif what < 0.5 or not arrows:
        ends = sorted(random.sample(levels, 2), key=model().energies().get, reverse=kind == "decay")
        arrow = {"from": ends[0], "to": ends[1]} if strength == "rate" else {"between": ends}
        channel = random.choice(["", "light", "light", "<b>"]) * (kind == "decay")
        arrows.append(arrow | {strength: 1} | ({"channel": channel} if channel else {}))
    elif what < 0.7:
        random.choice(arrows)[strength] = number
    elif what < 0.85:
        table.setdefault("parameters", {})["mine"] = {"default": 1, "span": [0, 10]}
        random.choice(arrows)[strength] = "mine"
    else:
        arrows.remove(random.choice(arrows))
    return ["scheme", json.dumps(table)]


def _lesson(random, tab):
    if (step := tab.page["lesson"]) and random.random() < 0.8:
        if random.random() < 0.3:
            return ["set", step["everything"]]
        return [
            "lesson",
            *random.choice([("", 0), (step["name"], (step["step"] + 1) % step["steps"])]),
        ]
    lesson = random.choice(tab.page["form"]["lessons"])
    return ["lesson", lesson["name"], random.randrange(lesson["steps"])]


def _button(random, tab):
    release = [["release", n] for n in range(len(tab.page["held"]))]
    return random.choice(
        [["undo"], ["undo"], ["redo"], ["reset"], ["step"], *[["hold"]] * 4, *release]
    )


def _shortcut(random, tab):
    page = tab.page
    away = {f"card:{name}" for name in plots_in_view(page)} ^ {k for k in page if k[:5] == "card:"}
    shown = {k: x for k, x in page.items() if k not in away and not k.startswith("data:")}
    shown["studies"] = page["studies"].get(page["values"]["view.tab"])
    found = list(shortcuts_in(shown))
    return found and ["shortcut", random.choice(found)]


def _zoom(random, tab):
    cards = (tab.page.get(f"card:{name}", {}) for name in tab.page["shown"])
    if windows := [x for card in cards for x in card.get("windows", ()) if all(x["keys"])]:
        window = random.choice(windows)
        ends = sorted(random.uniform(*window["ends"]) for _ in range(2))
        return [
            "set",
            dict(zip(window["keys"], random.choice([ends, ends, [None] * 2]), strict=True)),
        ]
    return None


def _study(random, tab):
    page, name = tab.page, tab.page["values"]["view.tab"]
    if name not in page["studies"] or page["studies"][name]["absent"] or page["shown"]:
        return any(study["running"] for study in page["studies"].values()) and ["cancel"]
    moves = [["study", name], ["cancel"]]
    moves += [["wait"]] * 4 * is_small(tab.state.snapshot.model_class)
    if charts := [x for x in plots_in_view(page) if not page[f"card:{x}"]["absent"]]:
        moves.append(["click", random.choice(charts), random.random(), random.random()])
    return random.choice(moves)


def _idle(random, tab):
    return is_small(tab.state.snapshot.model_class) and ["idle", random.random() < 0.3]


def _data(random, tab):
    own = tab.page["measured"] if "data" in tab.page["shown"] else {}
    if not own.get("name"):
        is_due = own or random.random() < 0.1
        return is_due and [random.choice(["example", "file"]), random.choice(list(TITLES))]
    moves = [["forget-data"], ["correct-data", {"time_unit": random.choice(["", "ps", "ns"])}]]
    moves += [["example", random.choice(list(TITLES))]]
    if (earlier := tab.page["record:data"].get("earlier")) and "example" in earlier:
        moves += [["earlier-data", ""]] * 2
    if (own["fit"] or {}).get("offer"):
        moves += [["fit-other-model"]] * 3
    if own["is_comb"]:
        moves += [["fit-comb", random.random() < 0.3, random.choice(["", "", "13", "1e9"])]] * 3
    elif is_small(tab.state.snapshot.model_class):
        vary = [name for name in own["usual"] if random.random() < 0.7]
        moves += [["fit", vary, random.random() < 0.3, random.choice(["", "", "5 to 9", "x"])]] * 3
    return random.choice(moves)


def _export(random, tab):
    """Any command that makes a download. Its signature says what it takes."""
    page, plots = tab.page, plots_in_view(tab.page)
    name, command = random.choice(list(tab.session.downloads.commands.items()))
    if name == "scheme-file" and "editor" not in page["shown"]:
        return None
    known = {"plot": plots and random.choice(plots), "address": "", "record": None}
    arguments = {}
    for key, parameter in inspect.signature(command).parameters.items():
        is_choice = get_origin(parameter.annotation) is Literal
        arguments[key] = random.choice(get_args(parameter.annotation)) if is_choice else known[key]
    if "plot" in arguments:
        card = plots and page.get(f"card:{arguments['plot']}")
        if not card or card.get("absent") or card.get("has_menu") is False:
            return None  # the page shows no menu there
        if name == "numbers" and "has_image" not in card:
            return None
        data = page.get(f"data:{arguments['plot']}")
        if "record" in arguments and isinstance(data, dict) and "means" in data:
            bins = len(data["means"])
            arguments["record"] = {"counts": [n % 7 for n in range(bins)], "elapsed": math.pi}
    return ["export", name, arguments]


def _reload(random, tab):
    return ["reload", random.random() < 0.15, _control(random, tab)]


def _kill(random, tab):
    return (move := _control(random, tab)) and ["kill", move]


WEIGHTS = {
    _control: 24,
    _any_setting: 8,
    _switch_or_choice: 14,
    _tab: 7,
    _drag: 3,
    _play: 0.5,
    _model: 5,
    _edit: 9,
    _lesson: 2.5,
    _button: 10,
    _shortcut: 6,
    _zoom: 3,
    _study: 20,
    _idle: 0.5,
    _data: 12,
    _export: 10,
    _reload: 2,
    _kill: 0.15,
}
