"""Every job as a function. Expected values are the command's, read back from its folder."""

import ast
import inspect
import json
import re
import subprocess
import sys
from dataclasses import replace
from datetime import datetime
from importlib import import_module
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import seismorisk_core as sr
from seismorisk_core import api, risk
from seismorisk_core._common.language import catalogue, using_language
from seismorisk_core.jobs.declarations import FAMILY_OF, JOBS
from seismorisk_core.jobs.declarations.naming import with_keywords, with_labels
from seismorisk_core.jobs.earthquakes import _ground
from seismorisk_core.mine import simulate_mine
from tests.helpers import contents, simulated_catalogue, simulated_towns
from tools import python_api

QUAKE = {"lon": 44, "lat": 41, "magnitude": 7}
DISTRICTS = pd.DataFrame({"wkt": ["POLYGON ((40 38, 44 38, 44 44, 40 44, 40 38))"]})
STORED = Path(__file__).with_name("promises") / "stored/format_1"


def test_the_generated_files_are_current():
    for path, text in python_api.files().items():
        assert path.read_text("utf-8") == text, "run make generated"


@pytest.mark.parametrize("job", JOBS.values(), ids=JOBS)
def test_a_function_declares_and_describes_each_option(job):
    function, options = getattr(api, job.identifier), (*job.inputs, *job.options)
    parameters = inspect.signature(function).parameters
    assert list(parameters) == [option.keyword for option in options]
    assert all(f"\n{name}\n" in inspect.getdoc(function) for name in parameters)
    assert not re.search("--[a-z]", function.__doc__)


@pytest.mark.parametrize("package", ["", ".shaking", ".risk", ".mine", ".blasts", ".tsunami"])
def test_a_public_name_describes_its_parameters_and_its_result(package):
    module = import_module(f"seismorisk_core{package}")
    for value in (getattr(module, name) for name in module.__all__):
        if callable(value) and value not in (sr.InputError, sr.InputWarning):
            described = " ".join(re.findall(r"^ *([*\w, ]+) : ", value.__doc__, re.M))
            assert set(inspect.signature(value).parameters) == set(re.findall(r"\w+", described))
            assert inspect.isclass(value) or "Returns" in value.__doc__


@pytest.mark.parametrize("job", JOBS.values(), ids=JOBS)
def test_only_the_first_step_sees_the_run_and_the_second_says_nothing(job):
    module = f"seismorisk_core.jobs.{FAMILY_OF[job.name]}.{job.identifier}"
    compute = inspect.getsource(import_module(module).compute)
    names = {node.id for node in ast.walk(ast.parse(compute)) if isinstance(node, ast.Name)}
    assert not names & {"run", "options", "warn", "assume", "tr"}
    assert len(compute.splitlines()) <= 45
    assert not re.search(r": Run\b|\brun\.\w", inspect.getsource(import_module(f"{module}_report")))


def test_a_result_writes_nothing_until_it_is_saved_as_the_commands_folder(here, command):
    before = contents(here)
    result = api.scenario("towns.csv", **QUAKE)
    assert contents(here) == before
    command("scenario towns.csv --lon 44 --lat 41 --magnitude 7 -o out")
    summary = json.loads(Path("out/summary.json").read_text("utf-8"))
    for key in ("answer", "caution", "totals", "warnings"):
        assert getattr(result, key) == summary[key]
    for name, table in result.tables.items():
        assert table.geom_equals(gpd.read_file("out/scenario.gpkg", layer=name)).all()
    result.tables["settlements"]["deaths"] = 0
    saved, written = contents(result.save("saved")), contents(Path("out"))
    assert saved.keys() == written.keys()
    # These hold the time of their writing.
    timed = {"scenario.gpkg", "scenario.xlsx", "summary.json"}
    assert {name for name in saved if saved[name] != written[name]} <= timed


def test_grids_and_pictures_are_made_only_when_asked_for_and_once(here, monkeypatch):
    made, grid_over = [], _ground.grid_over
    monkeypatch.setattr(_ground, "grid_over", lambda *a: made.append(a) or grid_over(*a))
    result = api.hazard(simulated_towns(count=8), sources="sources.csv", cell=20)
    assert len(result.tables["sites"]) == 8
    assert "isolines_500" in result.tables
    assert result.totals["max_intensity_500"] == result.tables["sites"]["intensity_500"].max()
    curves = result.figure("curves")
    assert (curves.axes[0].get_title("left"), made) == ("Hazard curves", [])
    assert np.nanmax(result.grids["intensity_500"].values) > 6
    assert len(result.tables["isolines_5000"])
    assert (type(result.figure()), len(made)) == (Figure, 1)
    with pytest.raises(sr.InputError, match="map, map_1000, map_5000, curves"):
        result.figure("atlas")


def test_tables_need_no_plotting_library(here):
    script = (
        "import sys; from seismorisk_core import api; "
        "api.risk('towns.csv', sources='sources.csv').tables['settlements']; "
        f"api.mine_blocks({str(STORED / 'events.csv')!r}).tables['blocks']; "
        "exit('matplotlib' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-W", "ignore", "-c", script]).returncode == 0


def test_rows_keep_the_index_that_they_came_with(here):
    towns = simulated_towns().set_index("name").iloc[::-2]
    towns.iloc[1, 2] = -5
    found = api.scenario(towns, **QUAKE, skip_invalid=True).tables
    assert found["settlements"]["population"].equals(towns["population"].drop(towns.index[1]))
    assert found["skipped"]["row"].tolist() == [2]


def test_a_risk_result_feeds_overlay_as_its_folder_does(here):
    mapped = api.risk("towns.csv", sources="sources.csv", cell=20, no_report=True)
    direct = api.overlay(DISTRICTS, risk=mapped, crs=4326, no_report=True)
    by_folder = api.overlay(DISTRICTS, risk=mapped.save("risk"), crs=4326)
    pd.testing.assert_frame_equal(direct.tables["areas"], by_folder.tables["areas"])
    summary = json.loads((direct.save("areas") / "summary.json").read_text("utf-8"))
    assert summary["inputs"]["risk"] == {"name": "(the result of risk)"}
    with pytest.raises(sr.InputError, match="holds the results of overlay"):
        api.overlay(DISTRICTS, risk=direct, crs=4326)


def test_a_catalogue_feeds_hazard_and_that_feeds_risk(here):
    events = simulated_catalogue(0.5, 1, seed=1, mmin=5.5)
    events[["lon", "lat"]] = (events[["lon", "lat"]] - [45, 40]) / 20 + [44, 41]
    sources = api.catalogue(events, smoothing=0, completeness={1900: 5.5}, no_report=True)
    rates = api.hazard("towns.csv", sources=sources, cell=30, no_report=True)
    by_folder = api.hazard("towns.csv", sources=sources.save("sources"))
    assert rates.totals == by_folder.totals
    found, expected = (api.risk("towns.csv", rates=r) for r in (rates, rates.save("rates")))
    assert found.totals == expected.totals


@pytest.mark.parametrize("reading", [{}, {"axes": "north-east", "timezone": "+07:00"}])
def test_located_events_feed_the_mine_map_as_their_folder_does(tmp_path, reading):
    mine = simulate_mine()
    picks = mine.picks[mine.picks["event"].isin(mine.events["event"][-40:])]
    located = api.locate(picks, sensors=mine.sensors, vp=4800, vs=2800, no_report=True, **reading)
    found, expected = (api.mine_blocks(e, **reading) for e in (located, located.save(tmp_path)))
    pd.testing.assert_frame_equal(found.tables["blocks"], expected.tables["blocks"])
    assert found.totals == expected.totals


def test_options_may_be_pythons_own_values():
    at = pd.read_csv(STORED / "events.csv")["time"][200][:16]
    as_text = api.mine_blocks(STORED / "events.csv", at=at, origin="10,20,30")
    found = api.mine_blocks(
        STORED / "events.csv", at=datetime.fromisoformat(at), origin=[10, 20, 30]
    )
    assert found.totals == as_text.totals


def test_a_shipped_model_can_be_read_changed_and_used(here):
    """Half of type A reach grade 1 at 6 points (Aleksandrov and others, 2015)."""
    model = api.loss_model()
    assert risk.damage_exceedance(6.0, model.laws)[0, 0] == pytest.approx(0.5)
    milder = replace(model, name="milder", killed=tuple(share / 2 for share in model.killed))
    whole, half = (
        api.scenario("towns.csv", **QUAKE, model=m, no_report=True) for m in ("standard", milder)
    )
    assert half.totals["deaths"] == pytest.approx(whole.totals["deaths"] / 2)
    assert api.loss_model(half.save("out") / "loss_model.toml").killed == milder.killed
    assert api.loss_model("calibrated").shifted_laws != model.laws


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"default_depth": -1}, "`default_depth` must be from 0.1 to 700 km"),
        (
            {"magnitude": 14},
            'If it is an energy class, give magnitude_type="K".',
        ),
        ({"field": {"population": "people"}}, "`field`"),
        ({"mix": 5}, '`mix`: "5" must be written like'),
        ({"model": 5}, "`model` must be a path"),
        ({"region": "марс", "language": "ru"}, "`region`: значение «марс»"),
    ],
)
def test_bad_input_names_the_keyword(here, options, said):
    with pytest.raises(sr.InputError) as refusal:
        api.scenario("towns.csv", **QUAKE | options)
    assert said in str(refusal.value)
    assert "--" not in str(refusal.value)


def test_what_is_made_later_names_the_keyword_too(here):
    result = api.risk("towns.csv", sources="sources.csv", cell=0.001)
    with pytest.raises(sr.InputError, match=r"^cell=0\.001 km"):
        result.tables["isolines"]


def test_a_warning_is_issued_with_its_keyword_and_kept_as_in_the_summary(here):
    with pytest.warns(sr.InputWarning, match="or `mix`"):
        assert "or --mix" in api.scenario("towns.csv", **QUAKE, depth=10).warnings[0]


@pytest.mark.parametrize("language", ["en", "ru"])
def test_no_message_keeps_a_flag_in_python_or_in_qgis(language):
    texts = catalogue("ru").values() if language == "ru" else catalogue("ru").keys()
    with using_language(language):
        for rename in (with_keywords, with_labels):
            left = {f for t in texts for f in re.findall("--[a-z-]+", rename(t, JOBS["risk"]))}
            assert left == {"--help", "--only"}, "those of the command alone"


def test_a_users_text_in_a_message_is_not_renamed():
    message = 'a--cell.csv: "--cell" is not a number. Name it with --field lon=COLUMN.'
    said = 'a--cell.csv: "--cell" is not a number. Name it with field="lon=COLUMN".'
    assert with_keywords(message, JOBS["risk"]) == said


def test_a_notebook_shows_the_answer_and_the_map_with_text_as_text(here):
    result = api.scenario(simulated_towns(count=3).assign(name="<b>x"), **QUAKE, language="ru")
    page = result._repr_html_()
    assert "&lt;b&gt;x" in page
    assert "data:image/png;base64," in page
    assert repr(result) == result.answer
    assert "Потери" in " ".join(text.get_text() for text in result.figure().texts)


def test_inspect_gives_its_findings(here):
    found = api.inspect("towns.csv")
    assert (found.totals["kind"], found.totals["problems"]) == ("settlements", [])
    assert found.tables["first_rows"]["lon"].tolist() == simulated_towns()["lon"][:5].tolist()
    with pytest.raises(sr.InputError, match="writes nothing"):
        found.save("out")


@pytest.mark.parametrize(
    "wrong",
    [
        {"scatter": True},
        {"equation": {1.5, 3.5, 3}},
        {"equation": {1.5: 1, 3.5: 1, 3: 1}},
        {"field": {"population": None}},
        {"where": ["tag"]},
        {"settlements": 0},
        {"settlements": ""},
        {"settlements": simulated_towns().to_dict()},
        {"settlements": "absent.csv"},
        {"event": []},
        {"model": "nope"},
    ],
    ids=lambda wrong: next(iter(wrong)),
)
def test_a_value_of_the_wrong_kind_is_refused_by_its_keyword(here, wrong):
    with pytest.raises(sr.InputError, match=f"^`{next(iter(wrong))}`"):
        api.scenario(**{"settlements": "towns.csv", **QUAKE} | wrong)


def test_only_a_job_with_built_in_people_goes_without_settlements(here):
    with pytest.raises(sr.InputError, match=r"^`settlements`"):
        api.risk(None, sources="sources.csv")
    assert "The people are the built-in ones" in api.scenario(**QUAKE).answer
