"""Expected values are OpenQuake's rates, and the recorded deaths of past earthquakes."""

import json
import tomllib

import pandas as pd
import pytest

import seismorisk_core as sr
from resources.recipes.calibrate import calibrate
from seismorisk_core._common.resources import RESOURCES

pytestmark = pytest.mark.slow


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


def test_the_calibrated_model_is_the_current_fit_and_meets_its_aims(data, tmp_path):
    fitted = tomllib.loads(calibrate(data, tmp_path, no_report=True))
    shipped = tomllib.loads((RESOURCES / "models/calibrated.toml").read_text("utf-8"))
    for key in ("shift", "factor", "countries", "event_range"):
        assert fitted["calibration"][key] == pytest.approx(
            shipped["calibration"][key], rel=0.05, abs=0.02
        )
    unseen, standard = (
        json.loads((tmp_path / name / "summary.json").read_text("utf-8"))["totals"]
        for name in ("losses", "standard")
    )
    unseen = unseen["cross_validated"]
    assert unseen["rms"] <= 0.9
    assert unseen["within_factor_10"] >= 0.55
    assert 0.7 <= unseen["inside_range"] <= 0.9
    assert 0.5 < unseen["total_ratio"] < 2
    assert round(standard["total_ratio"]) == 13, "as every report says"
