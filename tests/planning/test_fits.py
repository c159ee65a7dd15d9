"""Expected values are the known parameters of simulations, and the plain formulas."""

import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import seismorisk_core as sr
from seismorisk_core.shaking import REGIONS
from seismorisk_core.shaking._survey import fit_equation
from tests import plain
from tests.helpers import simulated_towns
from tests.planning_inputs import simulated_past, simulated_record, simulated_surveys

FIRST_FORM = Path(__file__).parents[1] / "risk/first_form.toml"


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
    towns = simulated_towns(count=30, seed=seed).assign(population=lambda t: t["population"] // 20)
    towns["country"] = np.where(towns["lon"] < 44, "AA", "QQ")
    truth = {"shift": -1.0, "tau": 0.5, "country_shifts": {"AA": 0.4, "QQ": -0.4}}
    past = simulated_record(towns, seed, 150, truth)
    summary = sr.run("fit-losses", past, "fit", settlements=towns, folds=3, no_report=True)
    found, shifts = summary["totals"], summary["totals"]["country_shifts"]
    assert any("these countries are not known: AA, QQ" in text for text in summary["warnings"])
    assert abs(found["tau"] - 0.5) < 3 * found["tau_error"] < 0.3
    assert shifts["AA"] - shifts["QQ"] == pytest.approx(0.8, abs=0.4)
    assert 0.75 <= found["cross_validated"]["inside_range"] <= 0.95
    fitted = pd.read_csv("fit/earthquakes.csv")
    assert np.median(fitted["predicted"] / past["expected"]) == pytest.approx(1, rel=0.4)
    assert np.median(fitted["predicted_houses"] / past["expected_houses"]) == pytest.approx(
        1, rel=0.4
    )
    assert (fitted.groupby(past["time"].str[:4])["fold"].nunique() == 1).all(), "whole years"
    sr.run("hindcast", past, "again", settlements=towns, model="fit", no_report=True)
    again = pd.read_csv("again/earthquakes.csv")["predicted"]
    assert again.to_numpy() == pytest.approx(fitted["predicted"], rel=1e-6)


def test_a_list_of_only_deadly_earthquakes_draws_a_warning_whose_advice_works(here):
    past = simulated_past(simulated_towns(), 1, 12, -1).assign(deaths=[3, 40, 500] * 4)
    options = {"settlements": "towns.csv", "folds": 2, "no_report": True}
    alone = sr.run("fit-losses", past, "alone", **options)
    assert any("without the harmless ones runs high" in text for text in alone["warnings"])
    more = pd.concat([past.assign(list="notable"), past.assign(deaths=0)[:6]])
    assert "runs high" not in str(sr.run("fit-losses", more, "more", **options)["warnings"])


@pytest.mark.slow
def test_cross_validation_does_not_see_its_own_earthquake(here):
    past, found = simulated_past(simulated_towns(), 1, 16, -1, noise=0.3), []
    worst = past["deaths"].idxmax()
    for deaths in (1, 30):
        changed = past.assign(deaths=past["deaths"] * np.where(past.index == worst, deaths, 1))
        sr.run("fit-losses", changed, "fit", settlements="towns.csv", folds=4, no_report=True)
        found.append(pd.read_csv("fit/earthquakes.csv").loc[worst])
    assert found[1]["cross_validated"] == pytest.approx(found[0]["cross_validated"], rel=0.1)
    assert found[1]["predicted"] > 1.5 * found[0]["predicted"]


def test_a_hindcast_is_the_plain_scenario_at_the_solar_hour(here):
    past = simulated_past(simulated_towns(), 1, 6)
    times = ["2001-01-01T22:30Z", "2002-05-01T08:00Z"] * 3  # 01:30 and 11:00 at 45 degrees east
    sr.run("hindcast", past.assign(time=times), "out", settlements="towns.csv", no_report=True)
    found = pd.read_csv("out/earthquakes.csv")
    assert found["predicted"].to_numpy() == pytest.approx(
        past["deaths"] / plain.DAY_MEAN * ([1, 0.7] * 3), rel=2e-3
    )
    assert found["low"].isna().all()


def test_a_calibration_of_the_first_form_is_its_file_by_the_plain_formulas(here):
    towns = simulated_towns().assign(country=np.resize(["ir", "GR", "JP", ""], 40))
    quake = {"lon": 44, "lat": 41, "magnitude": 7.8, "depth": 8}
    found = sr.scenario_losses(towns, model=FIRST_FORM, **quake)
    stored = tomllib.loads(FIRST_FORM.read_text("utf-8"))
    law, fit, expected = stored["intensity"], stored["calibration"], []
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
    totals = sr.run("scenario", towns, "out", cell=20, model=FIRST_FORM, **quake)["totals"]
    assert totals["deaths_low"] < totals["deaths"] < totals["deaths_high"]
    report = Path("out/report.html").read_text("utf-8")
    assert "fitted on 105 earthquakes" in report
    assert "no evidence for: the country of places" in report


@pytest.mark.parametrize("model", [FIRST_FORM, "calibrated"], ids=["first form", "shipped"])
def test_calibrated_risk_is_the_calibrated_scenario_times_its_rate(here, model):
    towns = simulated_towns().assign(country=np.resize(["IR", "GR"], 40))
    quake = {"lon": 44, "lat": 41, "magnitude": 7.5, "depth": 8}
    hazard = {"catalogue": pd.DataFrame([quake]), "years": 100}
    deaths = sr.scenario_losses(towns, model=model, **quake)["deaths"]
    yearly = sr.annual_risk(towns, model=model, **hazard)["collective_risk"]
    assert 100 * yearly.to_numpy() == pytest.approx(deaths, rel=0.01, abs=1e-4)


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
