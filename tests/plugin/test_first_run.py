"""What first_run.py saw: from the zip to a PDF, in a Russian QGIS whose Python is too old."""

import json
import os
import re
import shutil
import sysconfig
import zipfile
from importlib.metadata import distribution, version
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import seismorisk_core as sr
from seismorisk_core.jobs.declarations import JOBS
from tests.helpers import simulated_catalogue, simulated_towns
from tools.requirements import requirements

TOWNS = simulated_towns()


def write_wheels(folder):
    """Wheels that only point to the tests' own libraries, so that no network is needed.

    With FROM_NETWORK=1 in the environment, the real ones are fetched instead.
    """
    folder.mkdir()
    shutil.copy(next(Path("/usr/share/python-wheels").glob("pip-*.whl")), folder)
    for name in (need.partition(">")[0] for need in requirements()):
        stem = f"{name}-{version(name)}"
        with zipfile.ZipFile(folder / f"{stem}-py3-none-any.whl", "w") as wheel:
            wheel.writestr(f"{name}.pth", sysconfig.get_path("purelib"))
            for file, text in {
                "METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version(name)}\n",
                "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
                "entry_points.txt": distribution(name).read_text("entry_points.txt") or "",
                "RECORD": "",
            }.items():
                wheel.writestr(f"{stem}.dist-info/{file}", text)


@pytest.fixture(scope="module")
def seen(qgis):
    events = simulated_catalogue(0.5, 1, seed=1, mmin=5.5)
    events = events.assign(lon=42 + events["lon"] / 20, lat=39 + events["lat"] / 20)
    events.to_csv(qgis.home / "events.csv", index=False)
    TOWNS.to_csv(qgis.home / "towns.csv", index=False)
    halves = [shapely.box(42, 39, 44, 43), shapely.box(44, 39, 46, 43)]
    districts = gpd.GeoDataFrame({"name": ["Запад", "Восток"]}, geometry=halves, crs=4326)
    districts.to_file(qgis.home / "districts.gpkg")
    write_wheels(qgis.home / "wheels")
    qgis.speak("ru")
    network = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": (qgis.home / "wheels").as_uri()}
    if os.environ.get("FROM_NETWORK"):
        network = {key: value for key, value in os.environ.items() if key.startswith("PIP_")}
    return qgis.desktop(
        "first_run.py", SEISMORISK_PYTHON="", PYTHONPATH=qgis.old_geopandas(), **network
    )


def test_the_menu_and_every_dialog_are_in_russian(seen):
    assert len(seen["texts"]) > 20 * len(JOBS)
    assert [text for text in seen["texts"] if not re.search("[а-я]", text)] == []
    assert "Проверить установку" in seen["help"]


def test_a_first_run_shows_one_sentence_and_one_button(seen):
    (sentence,), buttons = seen["welcome"]
    assert (sentence.count("."), buttons) == (1, ["Установить"])
    assert seen["before"] == [sentence, buttons, False], "so does a demo that cannot run"
    assert "geopandas>=1" in seen["details"]


def test_the_saved_wheels_are_those_that_were_tested_and_install_with_no_network(qgis, seen):
    saved = {wheel.name.split("-")[0].lower() for wheel in (qgis.home / "carried").glob("*.whl")}
    assert saved >= {"pip", *(need.partition(">")[0] for need in requirements())}, seen["saved"]
    with zipfile.ZipFile(qgis.zip) as archive:
        assert all(b",<" in need for need in archive.read("seismorisk/requirements.txt").split())


def test_a_cancelled_or_impossible_installation_leaves_nothing(seen):
    assert ".whl" in seen["no wheels"]
    assert "Отменено" in seen["cancelled"][0]
    assert seen["cancelled"][1] == []


def test_after_installing_every_job_can_run_and_qgis_stayed_alive(seen):
    status, head, has_tasks = seen["after"]
    assert "Библиотеки установлены" in status
    assert (re.findall(r"\d+", head), has_tasks) == ([str(len(JOBS))], True)
    assert seen["turns"] > 3


@pytest.mark.parametrize("name", ["risk", "mine"])
def test_each_demo_is_a_project_that_prints(qgis, seen, name):
    result, inputs = seen[name]["tree"].values()
    assert all(layer["valid"] for layer in result + inputs)
    assert len(inputs) == 4
    assert (qgis.home / f"{name}.pdf").read_bytes().startswith(b"%PDF")
    labels = seen[name]["labels"]
    assert ("signature" in labels) == (name == "mine")
    assert all(re.search("[а-я]", labels[key]) for key in ("title", "answer", "caution", "date"))
    assert labels["assumptions"].count("•") > 3
    assert len(seen[name]["legend"]) >= 2
    assert seen[name]["legend fits"]


@pytest.mark.parametrize(("name", "metres"), [("risk", (8e5, 2e6)), ("mine", (1e3, 3e3))])
def test_the_printed_scale_bar_is_true(seen, name, metres):
    assert metres[0] < seen[name]["metres across"] < metres[1]
    assert seen[name]["metres by the bar"] == pytest.approx(seen[name]["metres across"], rel=0.03)


def test_with_no_result_printing_says_what_to_do(seen):
    assert "нет результатов" in seen["nothing to print"]


def test_the_shipped_model_goes_from_a_catalogue_to_districts(qgis, seen):
    def folder(job):
        summaries = (qgis.home / "model").glob("*/summary.json")
        return next(s.parent for s in summaries if json.loads(s.read_bytes())["job"] == job)

    risk = sr.annual_risk(TOWNS, sources=folder("catalogue"))["collective_risk"]
    expected = [risk[TOWNS["lon"] < 44].sum(), risk[TOWNS["lon"] > 44].sum()]
    areas = pd.read_csv(folder("overlay") / "areas.csv")
    assert areas["collective_risk"].tolist() == pytest.approx(expected)
    assert len(seen["model tree"]) == 2
    assert seen["designer"] == {"catalogue": [], "overlay": [], "risk": []}, "no step is in error"


@pytest.mark.parametrize("magnitude", [6, 7])
def test_each_row_of_a_batch_has_the_commands_numbers(qgis, seen, magnitude):
    deaths = pd.read_csv(qgis.home / f"batch {magnitude}/settlements.csv")["deaths"]
    expected = sr.scenario_losses(TOWNS, lon=44, lat=41, magnitude=magnitude)["deaths"]
    assert deaths.tolist() == pytest.approx(expected.tolist())


def test_a_batch_that_is_told_to_load_nothing_loads_nothing(seen):
    assert seen["batch tree"] == seen["model tree"]


def test_unloading_takes_the_menu_away(seen):
    assert seen["menus"] == [1, 0]
