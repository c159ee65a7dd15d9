"""Expected values are the known parameters of simulations, and the plain formulas."""

import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import seismorisk_core as sr
from seismorisk_core._common.resources import RESOURCES
from seismorisk_core.shaking import REGIONS
from seismorisk_core.shaking._survey import fit_equation
from tests import plain
from tests.helpers import simulated_towns
from tests.planning_inputs import simulated_past, simulated_surveys

CALIBRATED = tomllib.loads((RESOURCES / "models/calibrated.toml").read_text("utf-8"))


def test_two_standard_errors_hold_the_true_equation_19_times_in_20():
    misses = []
    for seed in range(60):
        s = simulated_surveys(seed)
        km = np.hypot(
            [plain.distance(44, 41, *at) for at in zip(s.lon, s.lat, strict=True)], s.depth
        )
        arrays = (
            np.asarray(column) for column in (pd.factorize(s.event)[0], s.ms, km, s.intensity)
        )
        fit = fit_equation(*arrays, REGIONS["average"], np.ones(3, bool))
        misses.append((fit.values - (1.4, 3.2, 3.3, np.hypot(0.3, 0.5))) / fit.errors)
    assert np.all(np.mean(np.abs(misses) < 2, axis=0) > 0.86)
    assert np.std(misses, axis=0) == pytest.approx(1, abs=0.3)


def test_an_earthquake_weighs_the_same_however_many_rows_it_has(here):
    surveys = simulated_surveys(1, events=6)
    padded = pd.concat([surveys, *[surveys[surveys["event"] == "E0"]] * 20])
    first, second = (
        sr.run("fit-intensity", t, "fit", no_report=True)["totals"] for t in (surveys, padded)
    )
    assert [second[k] for k in ("b", "nu", "c", "b_error")] == pytest.approx(
        [first[k] for k in ("b", "nu", "c", "b_error")]
    )


def test_a_fitted_equation_goes_into_a_scenario(here):
    sr.run("fit-intensity", simulated_surveys(1, between=0, within=0), "fit", no_report=True)
    quake = {"lon": 44, "lat": 41, "magnitude": 7}
    expected = sr.scenario_losses("towns.csv", equation="1.4,3.2,3.3", **quake)["intensity"]
    for model in ("fit", "fit/model.toml"):
        found = sr.scenario_losses("towns.csv", model=model, **quake)["intensity"]
        assert found.to_numpy() == pytest.approx(expected, abs=0.003)


@pytest.mark.parametrize("seed", [1, *(pytest.param(n, marks=pytest.mark.slow) for n in (2, 3))])
def test_the_loss_fit_recovers_a_simulated_region_within_its_errors(here, seed):
    towns = simulated_towns(count=60, seed=seed)
    towns["country"] = np.where(towns["lon"] < 44, "AA", "BB")
    past = simulated_past(towns, seed, 80, -0.6, 18, {"AA": 0.4, "BB": 0.1}, noise=0.15)
    found = sr.run("fit-losses", past, "fit", settlements=towns, folds=4, no_report=True)["totals"]
    assert abs(found["shift"] + 0.6) < 3 * found["shift_error"] < 0.5
    assert abs(found["least_depth"] - 18) < 3 * found["least_depth_error"] < 7
    assert abs(np.log10(found["factor"] / 0.2)) < 3 * found["lg_factor_error"] < 0.6
    assert found["countries"]["AA"] / found["countries"]["BB"] == pytest.approx(4, rel=0.3)
    assert 0.7 <= found["cross_validated"]["inside_range"] <= 0.9
    sr.run("hindcast", past, "again", settlements=towns, model="fit", no_report=True)
    fitted, again = (
        pd.read_csv(f"{name}/earthquakes.csv")["predicted"] for name in ("fit", "again")
    )
    assert again.to_numpy() == pytest.approx(fitted, rel=0.005, abs=0.01)
    assert fitted.sum() == pytest.approx(past["deaths"].sum(), rel=1e-3)


@pytest.mark.slow
def test_cross_validation_does_not_see_its_own_earthquake(here):
    past, found = simulated_past(simulated_towns(), 1, 16, -1, noise=0.3), []
    worst = past["deaths"].idxmax()
    for deaths in (1, 30):
        changed = past.assign(deaths=past["deaths"] * np.where(past.index == worst, deaths, 1))
        sr.run("fit-losses", changed, "fit", settlements="towns.csv", folds=4, no_report=True)
        found.append(pd.read_csv("fit/earthquakes.csv").loc[worst])
    assert found[1]["cross_validated"] == pytest.approx(found[0]["cross_validated"], rel=0.01)
    assert found[1]["predicted"] > 3 * found[0]["predicted"]


def test_a_hindcast_is_the_plain_scenario_at_the_solar_hour(here):
    past = simulated_past(simulated_towns(), 1, 6)
    times = ["2001-01-01T22:30Z", "2002-05-01T08:00Z"] * 3  # 01:30 and 11:00 at 45 degrees east
    sr.run("hindcast", past.assign(time=times), "out", settlements="towns.csv", no_report=True)
    found = pd.read_csv("out/earthquakes.csv")
    assert found["predicted"].to_numpy() == pytest.approx(
        past["deaths"] / plain.DAY_MEAN * ([1, 0.7] * 3), rel=2e-3
    )
    assert found["low"].isna().all()


def test_the_calibrated_model_is_its_file_by_the_plain_formulas(here):
    towns = simulated_towns().assign(country=np.resize(["ir", "GR", "JP", ""], 40))
    quake = {"lon": 44, "lat": 41, "magnitude": 7.8, "depth": 8}
    found = sr.scenario_losses(towns, model="calibrated", **quake)
    law, fit, expected = CALIBRATED["intensity"], CALIBRATED["calibration"], []
    for town in towns.itertuples():
        km = plain.distance(44, 41, town.lon, town.lat)
        points = plain.intensity(7.8, km, law["least_depth"], 0, (law["b"], law["nu"], law["c"]))
        factor = fit["factor"] * fit["countries"].get(town.country.upper(), 1)
        killed = [min(factor * share, 0.6) for share in plain.KILLED]
        share = plain.vulnerability(
            points + fit["shift"], plain.default_mix(town.population), killed
        )
        expected.append(town.population * plain.DAY_MEAN * share)
    assert found["deaths"].to_numpy() == pytest.approx(expected)
    assert any(
        "no factor for the country of 20 settlements" in text for text in found.attrs["warnings"]
    )
    totals = sr.run("scenario", towns, "out", cell=20, **quake)["totals"]
    assert (
        totals["calibrated_deaths_low"]
        < totals["calibrated_deaths"]
        < totals["calibrated_deaths_high"]
    )
    assert totals["calibrated_deaths"] == pytest.approx(sum(expected))
    report = Path("out/report.html").read_text("utf-8")
    assert "fitted on 105 earthquakes" in report
    assert "no evidence for: the country of places" in report


def test_calibrated_risk_is_the_calibrated_scenario_times_its_rate(here):
    towns = simulated_towns().assign(country=np.resize(["IR", "GR"], 40))
    quake = {"lon": 44, "lat": 41, "magnitude": 7.5, "depth": 8}
    hazard = {"catalogue": pd.DataFrame([quake]), "years": 100}
    deaths = sr.scenario_losses(towns, model="calibrated", **quake)["deaths"]
    yearly = sr.annual_risk(towns, model="calibrated", **hazard)["collective_risk"]
    assert 100 * yearly.to_numpy() == pytest.approx(deaths, rel=0.01, abs=1e-4)
    totals = sr.run("risk", towns, "out", cell=20, **hazard)["totals"]
    assert totals["calibrated_collective_risk"] == pytest.approx(yearly.sum())


def test_a_fit_with_too_few_earthquakes_is_refused(here, refusal):
    simulated_surveys(1, events=2).to_csv("two.csv", index=False)
    simulated_surveys(1, events=5).assign(ms=6.5).to_csv("alike.csv", index=False)
    simulated_past(simulated_towns(), 1, 5).to_csv("five.csv", index=False)
    assert "2 earthquakes. That is too few" in refusal("fit-intensity two.csv -o out")
    assert "--keep" in refusal("fit-intensity alike.csv -o out")
    assert "too few" in refusal("fit-losses five.csv --settlements towns.csv -o out")
    assert not Path("out").exists()


def test_a_fit_on_settlements_that_miss_most_earthquakes_is_refused(here, refusal):
    past = simulated_past(simulated_towns(), 1, 16).assign(deaths=10)
    past.loc[5:, "lon"] += 10
    past.to_csv("far.csv", index=False)
    words = refusal("fit-losses far.csv --settlements towns.csv -o out")
    assert "no settlement near 11 of the 16 earthquakes" in words


@pytest.mark.slow
def test_a_fitted_model_is_the_same_file_in_every_language(here):
    surveys, past = simulated_surveys(1, events=40), simulated_past(simulated_towns(), 1, 12, -1)
    for code in ("en", "ru"):
        common = {"language": code, "no_report": True}
        sr.run("fit-intensity", surveys, "equation", **common)
        sr.run(
            "fit-losses",
            past,
            code,
            settlements="towns.csv",
            model="equation",
            scatter=0,
            folds=2,
            **common,
        )
    assert Path("ru/model.toml").read_text("utf-8") == Path("en/model.toml").read_text("utf-8")
