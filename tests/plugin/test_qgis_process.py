"""Expected values are the command line's."""

import json
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import seismorisk_core as sr
from seismorisk_core import api
from seismorisk_core.jobs.declarations import JOBS
from tests.blast_inputs import BLAST_RUNS, write_blast_inputs
from tests.fdsn_server import fdsn_server, served_events
from tests.helpers import as_layer, simulated_catalogue, simulated_sources, simulated_towns
from tests.mine_inputs import MINE_RUNS, write_mine_inputs
from tests.planning_inputs import PLANNING_RUNS, write_planning_inputs
from tests.tsunami_inputs import TSUNAMI_RUNS, write_tsunami_inputs


@pytest.fixture(scope="module")
def process(qgis):
    with zipfile.ZipFile(qgis.zip) as archive:
        archive.extractall(qgis.profiles / "profiles/default/python/plugins")
    as_layer(simulated_towns(), 28408).assign(mine=3e-5).to_file(qgis.home / "пункты.gpkg")
    simulated_sources().to_csv(qgis.home / "sources.csv", index=False)
    simulated_catalogue(0.5, 1, seed=1, mmin=5.5).to_csv(qgis.home / "events.csv", index=False)

    write_mine_inputs(qgis.home)
    write_planning_inputs(qgis.home)
    write_blast_inputs(qgis.home)
    write_tsunami_inputs(qgis.home)

    def run(*arguments, **variables):
        return qgis.run(qgis.process, *arguments, QT_QPA_PLATFORM="offscreen", **variables)

    run("plugins", "enable", "seismorisk")
    return run


def test_every_job_is_an_algorithm(process):
    listed = process("list").stdout
    assert all(f"seismorisk:{job.identifier}\t" in listed for job in JOBS.values())


RUNS = [
    (
        "scenario",
        "пункты.gpkg",
        {
            "lon": 44,
            "lat": 41,
            "magnitude": 7,
            "region": "baikal",
            "hour": 0,
            "mix": "a=1,c7=2",
        },
        "settlements",
    ),
    (
        "risk",
        "пункты.gpkg",
        {"sources": "sources.csv", "scatter": 0.5, "breaks": "1,10"},
        "settlements",
    ),
    ("catalogue", "events.csv", {"completeness": "1900:5.5", "smoothing": 0}, "sources"),
    ("risk-map", "пункты.gpkg", {"value": "mine", "acceptable": 1e-7}, "settlements"),
    *MINE_RUNS,
    *PLANNING_RUNS,
    *BLAST_RUNS,
    *TSUNAMI_RUNS,
]


@pytest.fixture(scope="module")
def outcomes(qgis, process):
    runs = {
        JOBS[job].identifier: {name.upper(): value for name, value in options.items()}
        | {"INPUT": source, "NO_REPORT": True, "OUTPUT": f"итог {job}"}
        for job, source, options, _ in RUNS
    }
    (qgis.home / "runs.json").write_text(json.dumps(runs))
    script = Path(__file__).with_name("every_job.py")
    plugins = qgis.profiles / "profiles/default/python/plugins"
    done = qgis.run("python3", script, plugins, QT_QPA_PLATFORM="offscreen")
    assert (qgis.home / "outcomes.json").exists(), done.stdout + done.stderr
    return json.loads((qgis.home / "outcomes.json").read_bytes())


def test_every_job_is_run_in_qgis():
    """The download has a test of its own below, and test_desktop.py runs inspect."""
    assert {run[0] for run in RUNS} == JOBS.keys() - {"download-catalogue", "inspect"}


@pytest.mark.parametrize(("job", "source", "options", "table"), RUNS)
def test_an_algorithm_gives_the_commands_numbers(
    qgis, outcomes, monkeypatch, job, source, options, table
):
    monkeypatch.chdir(qgis.home)
    outcome = outcomes[JOBS[job].identifier]
    assert outcome.get(table.upper(), "").endswith(f"{job}.gpkg|layername={table}"), outcome
    keywords = {"from_" if name == "from" else name: v for name, v in options.items()}
    expected = getattr(api, JOBS[job].identifier)(source, no_report=True, **keywords)
    expected.save(f"command {job}")
    got = json.loads((qgis.home / f"итог {job}/summary.json").read_text("utf-8"))
    assert (got["totals"], got["warnings"]) == (expected.totals, expected.warnings)
    assert pd.read_csv(f"итог {job}/{table}.csv").equals(pd.read_csv(f"command {job}/{table}.csv"))


def test_rasters_and_second_sources_have_boxes_of_their_own(qgis, process):
    settings = ("INPUT_RASTER=people.tif", "SOIL_RASTER=soil.tif", "SOURCES=sources.csv", "CELL=10")
    settings += ("SOURCES_2=faults.csv",)
    done = process("run", "seismorisk:risk", "--", *settings, "NO_REPORT=true", "OUTPUT=cells")
    assert done.returncode == 0, done.stdout + done.stderr
    inputs = json.loads((qgis.home / "cells/summary.json").read_text("utf-8"))["inputs"]
    assert (inputs["settlements"]["name"], inputs["soil"]["name"]) == ("people.tif", "soil.tif")
    assert (inputs["sources"]["name"], inputs["sources_2"]["name"]) == ("sources.csv", "faults.csv")


def test_a_folder_of_events_and_a_mesh_reach_the_core(qgis, process):
    cases, folder = Path(__file__).parents[1] / "cases/files", qgis.home / "shifts"
    folder.mkdir()
    events = pd.read_csv(cases / "mine_events.csv")
    events[:100].to_csv(folder / "1.csv", index=False)
    events[90:].to_csv(folder / "2.csv", index=False)
    drawing = f"WORKINGS={cases}/w_mesh.dxf|layername=entities|geometrytype=LineString25D"
    settings = ("INPUT_FOLDER=shifts", drawing, "NO_REPORT=true", "OUTPUT=joined")
    done = process("run", "seismorisk:mine_blocks", "--", *settings)
    assert done.returncode == 0, done.stdout + done.stderr
    totals = json.loads((qgis.home / "joined/summary.json").read_bytes())["totals"]
    assert (totals["events"], totals["dangerous_workings"]) == (len(events), 1)


def test_a_download_takes_the_extent_as_qgis_writes_it(qgis, process):
    with fdsn_server() as url:
        settings = ("EXTENT=177,179,50,60 [EPSG:4326]", "START=2000-01-01", f"SERVICE={url}")
        done = process(
            "run",
            "seismorisk:download_catalogue",
            "--",
            *settings,
            "NO_REPORT=true",
            "OUTPUT=fetched",
        )
    assert done.returncode == 0, done.stdout + done.stderr
    assert (
        len(pd.read_csv(qgis.home / "fetched/events.csv"))
        == served_events()["lon"].between(177, 179).sum()
    )


@pytest.mark.parametrize(
    ("options", "flag", "label"),
    [
        ({}, "--skip-invalid", "Go on without bad rows"),
        ({"indoors": 80}, "--indoors", "Share of people indoors, 0 to 1"),
        ({"region": "mars"}, '--region "mars"', "Region of the intensity equation"),
    ],
)
def test_bad_input_gets_the_commands_words_with_the_dialogs_names(
    qgis, process, options, flag, label
):
    path = qgis.home / "bad.csv"
    simulated_towns(count=2).assign(population=["5", "many"]).to_csv(path, index=False)
    options = {"lon": 44, "lat": 41, "magnitude": 7} | options
    with pytest.raises(sr.InputError) as refusal:
        sr.scenario_losses(path, **options)
    settings = [f"{name.upper()}={value}" for name, value in options.items()]
    done = process("run", "seismorisk:scenario", "--", f"INPUT={path}", *settings, "OUTPUT=bad")
    assert done.returncode != 0
    before, _, after = str(refusal.value).partition(flag)
    assert all(words in done.stdout + done.stderr for words in (before, f"“{label}”", after))
    assert flag not in done.stdout + done.stderr
    assert "Traceback" not in done.stdout + done.stderr


def test_with_no_able_python_it_says_what_is_missing_and_what_to_click(qgis, process):
    arguments = ("run", "seismorisk:risk_map", "--", "INPUT=пункты.gpkg", "OUTPUT=none")
    done = process(*arguments, SEISMORISK_PYTHON="/no/python", PYTHONPATH=qgis.old_geopandas())
    assert done.returncode != 0
    for words in ("/no/python does not run", "geopandas>=1", "Check the installation"):
        assert words in done.stdout + done.stderr


@pytest.mark.parametrize(
    ("job", "source", "options", "table"),
    [("risk", "towns.csv", {"sources": "sources.csv"}, "settlements"), MINE_RUNS[0]],
)
def test_qgiss_own_python_makes_the_maps(qgis, process, monkeypatch, job, source, options, table):
    """That of make test-qgis-3.40 has what QGIS for Windows ships: no rasterio and no ObsPy."""
    monkeypatch.chdir(qgis.home)
    settings = [f"{name.upper()}={value}" for name, value in options.items()]
    line = ("run", f"seismorisk:{JOBS[job].identifier}", "--", f"INPUT={source}", *settings)
    done = process(*line, f"OUTPUT=own {job}", SEISMORISK_PYTHON="")
    if "found no Python" in done.stdout + done.stderr:
        pytest.skip("this QGIS's own Python is too old: see make test-qgis-3.40")
    assert (qgis.home / f"own {job}/map.png").exists(), done.stdout + done.stderr
    sr.run(job, source, f"other {job}", no_report=True, **options)
    found, expected = (pd.read_csv(f"{kind} {job}/{table}.csv") for kind in ("own", "other"))
    pd.testing.assert_frame_equal(found, expected)
