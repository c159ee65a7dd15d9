"""Expected values: scenarios one by one, the plain formulas, and the job risk."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from seismorisk_core import api
from tests import plain
from tests.helpers import simulated_sources, simulated_towns

TOWNS, SOURCES = simulated_towns(), simulated_sources()
FAULT = pd.DataFrame({"wkt": ["LINESTRING (43.7 40.9, 44.1 41.1)"], "slip_rate": 4, "dip": 50})
FIRST_FORM = Path(__file__).parents[1] / "risk/first_form.toml"


def area_under(curve):
    """The mean of a count is the sum of the rates of at least 1, 2, 3 and so on."""
    return np.interp(np.arange(curve["deaths"].max()) + 1, curve["deaths"], curve["rate"]).sum()


def built_each_its_own_way():
    rng, towns = np.random.default_rng(2), simulated_towns(180, 60, count=60)
    own = {f"share_{kind}": rng.random(60) for kind in ("a", "b", "c8")}
    return towns.assign(**own, soil=rng.uniform(-1, 1, 60), wear=rng.uniform(0, 0.5, 60))


@pytest.mark.parametrize(
    ("towns", "options"),
    [
        (TOWNS, {"sources": SOURCES}),
        (TOWNS, {"sources": SOURCES.assign(magnitude_type="Mw"), "scatter": 0.6}),
        (TOWNS, {"sources": SOURCES.assign(depth=[10, 50, 90]), "attenuation": "allen"}),
        (TOWNS.assign(country="IR"), {"sources": SOURCES, "model": FIRST_FORM}),
        (TOWNS, {"sources": [FAULT.assign(characteristic=1, mmin=6.5, mmax=7), SOURCES]}),
        (TOWNS, {"sources": FAULT, "model": "calibrated"}),
        (built_each_its_own_way(), {"sources": simulated_sources(180, 60), "model": "calibrated"}),
        (TOWNS[:1].assign(population=30), {"sources": SOURCES}),
    ],
)
def test_the_curves_mean_is_the_collective_risk(towns, options):
    found, risk = (job(towns, crs="EPSG:4326", **options) for job in (api.loss_curve, api.risk))
    curve = found.tables["curve"]
    for key in found.totals.keys() & risk.totals.keys():
        assert found.totals[key] == pytest.approx(risk.totals[key], rel=0.015)
    assert area_under(curve) == pytest.approx(risk.totals["collective_risk"], rel=0.02)
    assert (np.diff(curve["rate"]) <= 0).all()
    listed = found.tables["earthquakes"]
    assert listed["collective_risk"].is_monotonic_decreasing
    assert listed["collective_risk"].sum() <= found.totals["collective_risk"] * (1 + 1e-9)


def deaths_of(quake, term=0.0, scatter=0.0):
    return plain.DAY_MEAN * sum(
        town.population
        * plain.vulnerability(
            plain.intensity(quake.ms, plain.distance(quake.lon, quake.lat, town.lon, town.lat), 10)
            + term,
            plain.default_mix(town.population),
            scatter=scatter,
        )
        for town in TOWNS.itertuples()
    )


def test_a_catalogues_curve_counts_its_earthquakes():
    events = pd.DataFrame({"lon": [44, 43.5, 44.6], "lat": 41, "depth": 10, "ms": [7.4, 6.8, 6.2]})
    deaths = np.array([deaths_of(quake) for quake in events.itertuples()])
    found = api.loss_curve(TOWNS, catalogue=events, years=600)
    for row in found.tables["curve"].itertuples():
        if np.abs(np.log(deaths / row.deaths)).min() > 0.02:
            assert row.rate == pytest.approx(np.sum(deaths >= row.deaths) / 600, abs=1e-9)
    by_period = [found.totals[f"deaths_{years}"] for years in (100, 500, 1000)]
    assert by_period == pytest.approx([0, deaths[1], deaths[0]], rel=0.03)
    assert found.tables["earthquakes"]["deaths"].tolist() == pytest.approx(deaths, rel=0.01)


def test_the_common_half_of_a_scatter_widens_the_curve():
    event = pd.DataFrame({"lon": [44], "lat": 41, "depth": 10, "ms": 6.8})
    curve = api.loss_curve(TOWNS, catalogue=event, years=1, scatter=0.5**0.5).tables["curve"]
    for deviations in (-1, 0, 2):
        deaths = deaths_of(next(event.itertuples()), 0.5 * deviations, 0.5)
        found = np.interp(deaths, curve["deaths"], curve["rate"])
        assert found == pytest.approx(norm.sf(deviations), rel=0.25 if deviations > 1 else 0.1)


def test_one_earthquakes_curve_has_the_range_of_its_scenario():
    quake = {"lon": 44, "lat": 41, "depth": 10, "magnitude": 7}
    event = pd.DataFrame([quake])
    curve = api.loss_curve(TOWNS, catalogue=event, years=1, model="calibrated").tables["curve"]
    totals = api.scenario(TOWNS, model="calibrated", **quake).totals
    ends = [totals[f"deaths_{key}"] for key in ("low", "median", "high")]
    assert np.interp(ends, curve["deaths"], curve["rate"]) == pytest.approx(
        [0.9, 0.5, 0.1], abs=0.01
    )


@pytest.mark.parametrize("model", ["standard", "calibrated"])
def test_each_listed_earthquake_runs_as_a_scenario_with_its_deaths(here, model):
    sources = [FAULT, SOURCES.assign(magnitude_type="Mw")]
    found = api.loss_curve(TOWNS, sources=sources, model=model, crs="EPSG:4326")
    listed = found.tables["earthquakes"]
    for row in listed.groupby("source").head(1).itertuples():
        ranked = {"rank": row.rank} if row.rank > 1 else {}
        again = api.scenario(TOWNS, event=found, model=model, **ranked)
        assert again.totals["deaths"] == pytest.approx(row.deaths, rel=0.02)
        assert ("rupture" in again.tables) == (model == "calibrated" and bool(row.planes))
        assert row.rate * row.deaths == pytest.approx(row.collective_risk)


def test_a_limit_line_is_straight_on_logarithmic_axes():
    found = api.loss_curve(TOWNS, sources=SOURCES, limit="1000:1e-6,10:0.01")
    curve = found.tables["curve"]
    assert curve["limit"].to_numpy() == pytest.approx(1 / curve["deaths"] ** 2)
    assert found.totals["above_limit"]
    lax = api.loss_curve(TOWNS, sources=SOURCES, limit="1000:5")
    assert lax.tables["curve"]["limit"].to_numpy() == pytest.approx(5000 / curve["deaths"])
    assert "stays under your limit" in lax.answer


def test_harmless_sources_give_an_empty_list_and_a_report(here, command):
    TOWNS.assign(population=0).to_csv("nobody.csv", index=False)
    assert "about 0 deaths a year" in command("loss-curve nobody.csv --sources sources.csv -o out")
    assert pd.read_csv("out/earthquakes.csv").empty


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("", "give one of --sources and --catalogue"),
        ("--sources sources.csv --limit 10", "must be written like 10:1e-3"),
        ("--sources sources.csv --limit 10:1e-6,100:1e-3", "does not rise"),
        ("--sources sources.csv --limit 0:1", "deaths of 1 or more"),
    ],
)
def test_bad_options_are_refused(here, refusal, options, words):
    assert words in refusal(f"loss-curve towns.csv {options} -o out")
