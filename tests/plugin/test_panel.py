"""What by_clicks.py saw. Expected values are the command line's, and the PDFs are read back."""

import json
import re
import subprocess

import numpy as np
import pandas as pd
import pytest
import shapely

from seismorisk_core import api
from seismorisk_core._common.language import catalogue
from seismorisk_core.jobs.earthquakes._simulated import simulated_town
from seismorisk_core.jobs.mine._simulated import simulate_mine
from tests.plugin.conftest import Qgis, program

TASKS = ("region", "earthquake", "town", "shift")


@pytest.fixture(scope="module", params=["ru", pytest.param("en", marks=pytest.mark.slow)])
def seen(request, tmp_path_factory):
    qgis = Qgis(home := tmp_path_factory.mktemp(f"панель {request.param}"))
    qgis.speak(request.param)
    simulated_town(5).to_file(home / "town.gpkg")
    events, workings = simulate_mine().events, simulate_mine().workings
    events.eval("x = x + 10000\ny = y + 8000").to_csv(home / "far_events.csv", index=False)
    moved = [shapely.LineString(np.add(xyz, (10_000, 8000, 0))).wkt for xyz in workings.values()]
    pd.DataFrame({"name": list(workings), "wkt": moved}).to_csv(home / "far_workings.csv")
    words = catalogue("ru") if request.param == "ru" else {}
    return qgis.desktop("by_clicks.py") | {"home": home, "tr": lambda text: words.get(text, text)}


def result(seen, job, turn=0):
    folder = sorted((seen["home"] / "SeismoRisk").glob(f"{job} */summary.json"))[turn].parent
    return folder, json.loads((folder / "summary.json").read_bytes())


def pages(seen, name):
    line = [program("pdftotext"), "-layout", seen["home"] / f"{name}.pdf", "-"]
    return subprocess.run(line, capture_output=True, text=True).stdout.split("\f")[:-1]


@pytest.mark.parametrize("name", TASKS)
def test_each_task_ends_in_a_sheet_with_its_assumptions_in_plain_words(seen, name):
    first, second, *more = pages(seen, name)
    assert seen[name]["status"].split()[1] in first
    assert second.count("•") > 3
    assert not re.search(r"--[a-z]|\[ours|\[наш", "".join([first, second, *more]))


def test_a_refusal_and_a_cancel_are_told_and_leave_no_result(seen):
    assert "Nowheresville" in seen["unknown"]["status"]
    assert not re.search("--|Traceback", seen["unknown"]["status"])
    assert seen["cancelled"]["status"] == seen["tr"]("Cancelled.")
    assert result(seen, "region-risk")[1]["parameters"]["place"] == "Karakol, KG"


def test_a_click_on_a_town_gives_its_hazard_curve(seen):
    town = pd.read_csv(result(seen, "region-risk")[0] / "settlements.csv").head(1)
    site = api.hazard(town, sources="world", model="calibrated").tables["sites"].iloc[0]
    assert seen["curve"]["status"].startswith("Karakol")
    assert dict(seen["curve"]["points"])[7] == pytest.approx(-np.log10(site["rate_7"]))


def test_an_epicentre_is_picked_in_a_crs_with_no_code(seen):
    assert seen["picked"].endswith("[]")
    given = json.loads((seen["home"] / "picked/summary.json").read_bytes())["parameters"]
    assert (given["lon"], given["lat"]) == pytest.approx((78.39, 42.49), abs=0.01)


def test_the_sheet_and_the_region_follow_the_view(seen):
    view, printed = np.reshape(seen["views"], (2, 2, 2))
    assert printed.mean(axis=0) == pytest.approx(view.mean(axis=0), abs=1)
    assert min(np.ptp(printed, axis=0) / np.ptp(view, axis=0)) == pytest.approx(1)
    assert seen["view"] == pytest.approx([np.ptp(view, axis=0).prod()])


def test_a_click_and_a_drawn_fault_give_earthquakes(seen):
    clicked, drawn = (result(seen, "scenario", turn)[1] for turn in (0, 1))
    where = {name: clicked["parameters"][name] for name in ("lon", "lat")}
    assert list(where.values()) == pytest.approx([44.2, 40.9], abs=0.01)
    expected = api.scenario(**where, magnitude=6.5, magnitude_type="Mw", depth=10)
    assert clicked["totals"]["deaths"] == pytest.approx(expected.totals["deaths"])
    assert drawn["inputs"]["rupture"]["rows"] == 1


def test_the_town_gets_its_plan(seen):
    plan = {"zoning_values": "8,8,9", "cost": 2e4, "budget": 3e8}
    expected = api.building_risk(seen["home"] / "town.gpkg", **plan)
    assert result(seen, "building-risk")[1]["totals"] == expected.totals
    assert expected.tables["plan"]["address"][0] in "".join(pages(seen, "town")[1:])


def test_the_shift_is_remembered_and_a_block_shows_its_history(seen):
    assert seen["remembered"]
    assert re.search(r"2025-04-29 23:41.*UTC\+7", pages(seen, "shift")[0])
    plan = pd.read_csv(seen["home"] / "day/blocks.csv").query("x == 10550 and y == 8250")
    assert seen["history"]["points"][-1][1] == plan["level"].max() > 3


def test_the_newest_plan_is_alone_in_sight_and_is_printed_and_the_older_is_offered(seen):
    assert seen["plans"] == {"(day)": True, "ight)": False}
    for name, folder, day in (("newest", "(day)", "04-29"), ("older", "(night)", "04-20")):
        assert folder in seen[name]["asked"]
        assert folder in seen[name]["saved"]
        assert f"2025-{day}" in pages(seen, name)[0]


def test_a_mines_sheet_has_its_own_coordinates_and_its_workings_in_a_project_of_degrees(seen):
    first = pages(seen, "newest")[0]
    assert {"10200", "10400", "10600"} <= set(re.findall(r"\d+", first))
    assert re.search(r"Tail gate +\S+.* 5 ", first)


@pytest.mark.parametrize("name", [*TASKS, "newest"])
def test_no_text_of_a_sheet_is_under_8_points(seen, name):
    line = [
        program("pdftohtml"),
        "-xml",
        "-stdout",
        "-i",
        "-zoom",
        "3",
        seen["home"] / f"{name}.pdf",
    ]
    sizes = re.findall(r'<fontspec [^>]*size="(\d+)"', subprocess.check_output(line, text=True))
    assert min(map(int, sizes)) >= 3 * 8


def test_dialogs_are_short_name_no_flags_and_speak_the_users_language(seen):
    assert {name: fields for name, fields in seen["fields"].items() if len(fields) > 12} == {}
    assert [text for text in seen["texts"] if re.search(r"(?<![\w-])--[a-z]", text)] == []
    assert seen["choice"] == [seen["tr"]("Allen's, nearer to what was felt")]
