"""Expected values are OpenQuake's rates, and the recorded deaths of past earthquakes."""

import json
import tomllib

import numpy as np
import pandas as pd
import pytest

import seismorisk_core as sr
from resources.recipes.calibrate import calibrate
from seismorisk_core import api
from seismorisk_core._common.resources import RESOURCES


@pytest.mark.slow
def test_hazard_gives_openquakes_rates_and_the_risk_of_its_sources(data, tmp_path):
    hazard = {"sources": data / "openquake/sources.csv", "scatter": 0.5}
    sr.run("hazard", data / "openquake/rates.csv", tmp_path, cell=30, no_report=True, **hazard)
    sites = pd.read_csv(tmp_path / "sites.csv")
    for level in (6, 7, 8, 9):
        frequent = sites[sites[f"rate_{level}_input"] > 1e-4]
        assert frequent[f"rate_{level}"].to_numpy() == pytest.approx(
            frequent[f"rate_{level}_input"], rel=0.02
        )
    towns = data / "caucasus/settlements.csv"
    direct, found = (
        sr.annual_risk(towns, **h)["individual_risk"] for h in (hazard, {"rates": tmp_path})
    )
    assert found[direct > 2e-6].to_numpy() == pytest.approx(direct[direct > 2e-6], rel=0.03)


@pytest.mark.slow
def test_the_calibrated_model_is_the_current_fit_and_scores_as_the_docs_say(data, tmp_path):
    fitted = tomllib.loads(calibrate(data, tmp_path, no_report=True))["calibration"]
    shipped = tomllib.loads((RESOURCES / "models/calibrated.toml").read_text("utf-8"))[
        "calibration"
    ]
    for key in ("shift", "factor", "tau", "terms", "country_shifts", "damage_shift"):
        assert fitted[key] == pytest.approx(shipped[key], abs=0.051)
    totals = json.loads((tmp_path / "summary.json").read_text("utf-8"))["totals"]
    unseen = totals["cross_validated"]
    assert 0.5 < unseen["total_ratio"] < 2
    assert unseen["within_factor_10"] >= 0.7
    assert unseen["within_factor_10_either"] >= 0.42
    assert unseen["inside_range_either"] >= 0.6
    assert unseen["rms_complete"] <= 0.55
    assert round(totals["standard"]["total_ratio"]) == 34, "as every report says"


def test_a_hindcast_on_the_built_in_people_is_their_scenario(data):
    past = pd.read_csv(data / "losses/world_earthquakes.csv")
    past = past[past["name"].isin(["Spitak, Armenia", "Irpinia, Italy"])].drop(columns="time")
    found = api.hindcast(past, model="calibrated").tables["earthquakes"]
    for row in found.itertuples():
        quake = {"lon": row.lon, "lat": row.lat, "depth": row.depth, "magnitude": row.mw}
        totals = api.scenario(**quake, magnitude_type="Mw", model="calibrated").totals
        now = np.array([row.predicted, row.median, row.standard_predicted]) / row.population_scale
        keys = "deaths", "deaths_median", "standard_deaths"
        assert [totals[key] for key in keys] == pytest.approx(now, rel=0.03)
        assert row.predicted > row.deaths / 10


def test_the_worlds_sources_are_within_a_point_of_the_official_zoning(data):
    towns = pd.read_csv(data / "world/zoning_check.csv")
    found = api.hazard(towns[["lon", "lat"]], sources="world").tables["sites"]["intensity_500"]
    assert np.sqrt(np.mean((found - towns["A"].replace(">9", "10").astype(float)) ** 2)) < 1
