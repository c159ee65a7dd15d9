"""Reports in a real browser with the network off. Expected values are the results' own tables."""

import os
import shutil

import pandas as pd
import pytest

from seismorisk_core import api
from seismorisk_core._common.language import using_language
from seismorisk_core._common.words import duration, joules, number_in, rounded, short
from seismorisk_core.jobs.mine._simulated import simulate_mine, write_simulated_mine
from tests.helpers import simulated_sources, simulated_towns

playwright = pytest.importorskip("playwright.sync_api")
HOSTILE = "</script><img src=x onerror=alert(1)>"
TOWNS = simulated_towns().sort_values("population", ascending=False, ignore_index=True)
TOWNS.loc[0, "name"] = HOSTILE
RANGE = "document.querySelector('.plot').layout.xaxis.range"


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not installed")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path, args=["--enable-unsafe-swiftshader"])


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    api.risk(TOWNS, sources=simulated_sources(), cell=10, title=HOSTILE).save(folder / "risk")
    write_simulated_mine(folder)
    workings = pd.read_csv(folder / "simulated_workings.csv").replace("Tail gate", HOSTILE)
    api.mine_blocks(simulate_mine().events, workings=workings, language="ru").save(folder / "mine")
    return folder


@pytest.fixture
def opened(browser, reports):
    """Whatever a test does, the page must raise no error, and ask for no other file."""
    faults, pages = [], []

    def open_page(name, width=1300):
        page = browser.new_page(viewport={"width": width, "height": 900}, offline=True)
        page.on("console", lambda said: said.type == "error" and faults.append(said.text))
        page.on("pageerror", faults.append)
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        address = (reports / name / "report.html").as_uri()
        own = (address, "data:", "blob:")
        page.on("request", lambda asked: asked.url.startswith(own) or faults.append(asked.url))
        page.goto(address)
        page.wait_for_selector("body[data-explored]")
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []


def told_at(page, x, y):
    frame = page.locator(".nsewdrag")
    frame.scroll_into_view_if_needed()
    box, ranges = (
        frame.bounding_box(),
        (page.evaluate(RANGE.replace("xaxis", f"{a}axis")) for a in "xy"),
    )
    east, north = ((v - low) / (high - low) for v, (low, high) in zip((x, y), ranges, strict=True))
    page.mouse.move(box["x"] + east * box["width"], box["y"] + (1 - north) * box["height"])
    return page.locator(".tip").text_content()


def test_the_map_zooms_pans_and_names_a_place_as_text(opened):
    page = opened("risk")
    names = page.evaluate("document.querySelector('.plot').data.at(-1)")
    assert page.locator(".textpoint").first.text_content() == HOSTILE
    assert told_at(page, names["x"][0], names["y"][0]).splitlines()[0] == HOSTILE
    west, east = page.evaluate(RANGE)
    page.get_by_title("Zoom in").click()
    closer = page.evaluate(RANGE)
    assert closer[1] - closer[0] == pytest.approx((east - west) / 2)
    told_at(page, (west + east) / 2, names["y"][0] / 4)
    page.mouse.down()
    page.mouse.move(100, 400, steps=3)
    page.mouse.up()
    page.wait_for_function(f"{RANGE}[0] > {closer[0]} + 1000")
    assert page.title() == HOSTILE


def test_a_table_sorts_by_its_numbers_and_finds_a_row_that_was_not_shown(opened):
    table = opened("risk").locator(".listing").first
    rows = table.locator("tbody tr:visible")
    assert rows.count() == 15
    table.get_by_text("Residents").click()
    assert rows.locator("td:first-child").all_text_contents() == TOWNS["name"][:15].tolist()
    table.locator("input").fill(TOWNS["name"].iloc[-1].upper())
    assert TOWNS["name"].iloc[-1] in rows.locator("td:first-child").all_text_contents()
    table.locator("input").fill("")
    table.locator("button").click()
    assert rows.count() == len(TOWNS)


def test_a_mine_names_its_blocks_turns_in_3d_and_has_its_whole_table(opened, reports):
    page, blocks = opened("mine"), pd.read_csv(reports / "mine/blocks.csv")
    told = told_at(page, 550, 250)
    assert HOSTILE in told
    assert f"{blocks.query('x == 550 and y == 250')['level'].max()}: опасно" in told
    solid, eye = page.locator("#space > div"), "plot => plot.layout.scene.camera.eye.x"
    solid.scroll_into_view_if_needed()
    solid.locator("canvas").first.wait_for()
    corners = solid.evaluate("plot => plot.data.filter(t => t.i).map(t => t.x.length)")
    assert sum(corners) == 8 * (blocks["level"] > 0).sum()
    before = solid.evaluate(eye)
    solid.hover()
    page.mouse.down()
    page.mouse.move(900, 400, steps=4)
    page.wait_for_timeout(200)
    page.mouse.up()
    assert solid.evaluate(eye) != pytest.approx(before)
    cut = "box => box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight"
    assert not page.locator(".lead .wide").evaluate(cut)


@pytest.mark.parametrize("name", ["risk", "mine"])
def test_a_page_fits_a_phone_and_prints_its_picture(opened, name):
    page = opened(name, width=380)
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    picture, explorer = page.locator("#map > img"), page.locator(".explorer")
    assert (picture.is_visible(), explorer.is_visible()) == (False, True)
    page.emulate_media(media="print")
    assert (picture.is_visible(), explorer.is_visible()) == (True, False)


def test_without_plotly_the_page_has_its_pictures(tmp_path, monkeypatch):
    monkeypatch.setattr("seismorisk_core.io.report._plotly", lambda: None)
    api.mine_blocks(simulate_mine().events).save(tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert (page.count("<img "), "Plotly" in page) == (2, False)


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize("words", [rounded, short, joules, duration])
def test_a_cell_sorts_by_the_number_that_it_was_made_from(language, words):
    values = [3e-9, 0.046, 7, 950, 2300, 86_000, 6.1e7, 3.2e9]
    with using_language(language):
        assert [number_in(words(value)) for value in values] == pytest.approx(values, rel=0.03)
