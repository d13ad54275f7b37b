"""Drawing an atom, by mouse and by keyboard."""

from pathlib import Path

from playwright.sync_api import expect

from corrcore.models import read_scheme
from tests.dashboard.browser.legibility import faults


def line(app, name):
    return app.page.get_by_role("button", name=f"Arrow from or to {name}")


def middle(part):
    box = part.bounding_box()
    return box["x"] + 0.97 * box["width"], box["y"] + box["height"] / 2


def draw(app, kind, start, end):
    app.press(kind).drag(middle(line(app, start)), middle(line(app, end)))
    app.settle()


def readout(app):
    return app.page.locator(".readout").first


def test_a_cascade_is_drawn_and_bunches_and_is_kept_by_its_link_and_its_file(app):
    app.open().choose("model", "(own)").press("Hold").press("Add level")
    expect(app.card("editor")).to_contain_text("Level f is linked to no other")
    draw(app, "Decay", "f", "e")
    draw(app, "Pump", "g", "f")
    app.press("pump from g to e").press("Remove")
    app.press("pump from g to f").press("Slider for rate").type("pump", "0.1")
    expect(readout(app)).to_contain_text("filter 1 leads")
    tau, values = app.curves("traces")["g²"]
    assert values[tau > 0].max() > 5 > values[tau < -1].max()
    assert "held 1" in app.curves("traces")
    assert not faults(app.page)

    app.card("editor").get_by_text("File", exact=True).click()
    file = Path(app.download("Download (TOML)"))
    assert read_scheme(file)().pump == 0.1
    numbers = readout(app).inner_text().partition("\nheld:")[0]
    app.link("model.scheme", "pump")
    app.open(app.page.url.partition("?")[2])
    expect(readout(app)).to_contain_text(numbers, use_inner_text=True)
    app.choose("model", "biexciton")
    app.card("editor").locator("input[type=file]").set_input_files(file)
    expect(readout(app)).to_contain_text(numbers, use_inner_text=True)


def test_the_keyboard_moves_a_level_and_draws_an_arrow_and_undo_takes_them_back(app):
    keys = app.open().choose("model", "(own)").page.keyboard
    app.page.get_by_role("button", name="Level e, at 20").press("ArrowDown")
    expect(app.page.get_by_role("button", name="Level e, at 20")).to_have_count(0)
    assert 15 < app.settle().filters()[0] < 20
    app.page.get_by_role("button", name="Laser", exact=True).press("Enter")
    line(app, "g").press("Enter")
    line(app, "e").press("Enter")
    app.settle().page.get_by_label("Rabi frequency", exact=True).fill("2 *")
    keys.press("Enter")
    expect(app.notices).to_contain_text("Nothing was changed")
    expect(app.page.get_by_role("button", name="laser between")).to_have_count(1)
    app.press("Undo").press("Undo")
    expect(app.page.get_by_role("button", name="laser between")).to_have_count(0)
    assert app.filters()[0] == 20
