"""What users stored still opens, whole. The files in stored/ are never to be written again.

Each was written from the simulated inputs beside it. The expected values are the results that
were stored with it.
"""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import seismorisk_core as sr


@pytest.fixture(autouse=True)
def stored(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).with_name("stored") / "format_1", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def test_an_edited_loss_model_gives_the_risk_that_it_gave():
    found = sr.annual_risk("towns.csv", sources="sources.csv", model="risk/loss_model.toml")
    for column, then in pd.read_csv("risk/settlements.csv").select_dtypes("number").items():
        assert found[column].tolist() == pytest.approx(then.tolist(), rel=1e-6, nan_ok=True)


def test_a_calibrated_model_keeps_its_countries_and_its_range():
    quake = {"lon": 44, "lat": 41, "magnitude": 7, "no_report": True}
    totals = sr.run("scenario", "towns.csv", "out", model="scenario/loss_model.toml", **quake)[
        "totals"
    ]
    then = json.loads(Path("scenario/summary.json").read_text("utf-8"))["totals"]
    for key in ("deaths", "deaths_low", "deaths_high"):
        assert totals[key] == pytest.approx(then[key])


def test_edited_criteria_give_the_levels_that_they_gave():
    sr.run("mine-blocks", "events.csv", "out", criteria="mine/criteria_used.toml", no_report=True)
    then = pd.read_csv("mine/blocks.csv")
    pd.testing.assert_frame_equal(pd.read_csv("out/blocks.csv")[then.columns], then)


def test_a_risk_folder_feeds_other_jobs_and_takes_a_new_run():
    then = pd.read_csv("risk/settlements.csv")
    everywhere = pd.DataFrame({"wkt": ["POLYGON ((40 38, 48 38, 48 44, 40 44, 40 38))"]})
    sr.run("overlay", everywhere, "areas", risk="risk", crs="EPSG:4326", no_report=True)
    total = pd.read_csv("areas/areas.csv")["collective_risk"].sum()
    assert total == pytest.approx(then["collective_risk"].sum())
    sr.run("risk-map", "risk", "map", no_report=True)
    assert pd.read_csv("map/settlements.csv")["risk_class"].equals(then["risk_class"])
    sr.run("risk", "towns.csv", "risk", sources="sources.csv", no_report=True)
    assert not pd.read_csv("risk/settlements.csv")["individual_risk"].equals(
        then["individual_risk"]
    )


def test_a_template_library_finds_the_blast_that_it_found():
    sr.run("blast-scan", "record.mseed", "out", templates="library", no_report=True)
    then = pd.read_csv("candidates.csv")
    assert len(then)
    found = pd.read_csv("out/candidates.csv")[then.columns]
    pd.testing.assert_frame_equal(found, then, rtol=1e-4)


def test_events_that_locate_marked_in_words_alone_stay_out():
    """The first format has no column status_code."""
    summary = sr.run("mine-blocks", "located.csv", "out", no_report=True)
    assert summary["totals"]["events"] == 3
    assert "3 events left out" in summary["answer"]
    assert "The records of 1 are clipped" in summary["answer"]


def test_a_fitted_model_with_a_tau_keeps_its_losses_and_its_range():
    quake = {"lon": 44, "lat": 41, "magnitude": 7, "no_report": True}
    totals = sr.run("scenario", "towns.csv", "out", model="fitted", **quake)["totals"]
    then = json.loads(Path("fitted/scenario_totals.json").read_text("utf-8"))
    assert {key: totals[key] for key in then} == pytest.approx(then)


def test_a_stored_forecast_gives_the_blocks_that_it_gave():
    sr.run("mine-forecast", "forecast/events.csv", "out", forecast="forecast", no_report=True)
    then = pd.read_csv("forecast/worst_blocks.csv")
    pd.testing.assert_frame_equal(pd.read_csv("out/blocks.csv")[then.columns].head(5), then)
    assert Path("out/forecast.toml").read_text() == Path("forecast/forecast.toml").read_text()


def test_edited_building_rules_give_the_types_and_people_that_they_gave():
    town = {"rules": "town", "zoning_values": "8,8,9", "no_report": True}
    sr.run("building-risk", "town/cadastre.csv", "out", **town)
    then = pd.read_csv("town/buildings.csv")
    pd.testing.assert_frame_equal(pd.read_csv("out/buildings.csv")[then.columns], then)
