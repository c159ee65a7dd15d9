"""Expected values: the shipped file under the plain formulas, SciPy's laws, and simulations."""

import tomllib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import nbinom

from seismorisk_core import InputError, api
from seismorisk_core._common.areas import Samples
from seismorisk_core._common.resources import RESOURCES
from seismorisk_core.risk import spread_cities
from seismorisk_core.risk._toll import at_least
from tests import plain
from tests.helpers import simulated_sources, simulated_towns

TEXT = (RESOURCES / "models/calibrated.toml").read_text("utf-8")
FIT = tomllib.loads(TEXT)["calibration"]
# Far from any sea, and too small to be spread.
VILLAGES = simulated_towns(70, 40.5).assign(population=lambda t: t["population"] // 20 + 1)
QUAKE = {"lon": 70, "lat": 40.5, "magnitude": 7.2, "depth": 5}


def share(town, country, shift, row=plain.KILLED, term=0.0, scatter=None, quake=QUAKE, mix=None):
    km = plain.distance(quake["lon"], quake["lat"], town.lon, town.lat)
    mw, depth, terms = quake["magnitude"], max(quake["depth"], FIT["least_depth"]), FIT["terms"]
    points = plain.allen_at_depth(mw, km, depth)[0] + FIT["country_shifts"].get(country, 0) + term
    points += terms["magnitude"] * (min(mw, 7.5) - 6.5) + terms["deep"] * (depth >= 60)
    scatter = np.hypot(0.7, FIT["tau"]) if scatter is None else scatter
    return plain.vulnerability(
        points + shift, mix or plain.default_mix(town.population), row, 0, scatter
    )


@pytest.mark.parametrize("quake", [QUAKE, QUAKE | {"depth": 70, "magnitude": 7.9}])
def test_the_losses_are_those_of_the_file_by_the_plain_formulas(quake):
    towns = VILLAGES.assign(country=np.resize(["ir", "JPN", "Greece"], 40))
    found = api.scenario(towns, model="calibrated", indoors=1, **quake).tables["settlements"]
    for town, code in zip(found.itertuples(), np.resize(["IR", "JP", "GR"], 40), strict=True):

        def people(shift, row, town=town, code=code):
            return town.population * share(town, code, FIT[shift], row, quake=quake)

        assert town.deaths == pytest.approx(FIT["factor"] * people("shift", plain.KILLED))
        lightly = FIT["injured_factor"] * people("damage_shift", plain.INJURED)
        assert town.injured == pytest.approx(
            FIT["factor"] * people("shift", plain.INJURED) + lightly
        )
        assert town.houses_destroyed == pytest.approx(people("damage_shift", (0, 0, 0, 1, 1)) / 4)
        assert town.deaths < 4 * town.houses_destroyed < town.homeless
        km = plain.distance(70, 40.5, town.lon, town.lat)
        felt = plain.allen_at_depth(quake["magnitude"], km, quake["depth"])[0]
        assert town.intensity == pytest.approx(felt), "the intensity that is shown has no shifts"


def test_the_median_and_the_range_are_those_of_a_simulation():
    towns, rng = VILLAGES.assign(country="IR"), np.random.default_rng(1)
    totals = api.scenario(towns, model="calibrated", indoors=1, **QUAKE).totals
    terms = np.linspace(-3, 3, 31)
    by_term = [
        sum(
            t.population * share(t, "IR", FIT["shift"], term=term, scatter=0.7)
            for t in towns.itertuples()
        )
        for term in terms
    ]
    mean = FIT["factor"] * np.exp(
        np.interp(rng.normal(0, FIT["tau"], 400_000), terms, np.log(by_term))
    )
    drawn = rng.negative_binomial(2, 2 / (2 + mean))
    found = [totals[f"deaths{key}"] for key in ("", "_low", "_median", "_high")]
    assert found == pytest.approx(
        [drawn.mean(), *np.quantile(drawn, [0.1, 0.5, 0.9])], rel=0.03, abs=1
    )


@given(st.integers(0, 10**6), st.floats(1e-3, 1e6))
def test_the_chance_of_so_many_deaths_is_the_negative_binomials(count, mean):
    expected = nbinom.sf(count - 1, 2, 2 / (2 + mean))
    assert at_least(np.array(count), np.array(mean)) == pytest.approx(expected, rel=1e-6, abs=1e-12)


@given(st.floats(3e4, 3e7), st.sampled_from([(44, 41), (180, -17), (100, 75)]))
def test_a_city_becomes_an_even_disc_about_its_point(people, place):
    one = Samples(*np.array([[*place, 1.0]]).T, np.zeros(1, int))
    disc = spread_cities(one, np.array([people]))
    km = np.array([plain.distance(*place, *at) for at in zip(disc.lon, disc.lat, strict=True)])
    assert disc.weight.sum() == pytest.approx(1)
    assert disc.weight @ km**2 == pytest.approx(people / 4000 / np.pi / 2, rel=1e-4)


def test_a_city_that_is_given_as_a_point_loses_what_its_disc_loses():
    city = pd.DataFrame({"lon": [70.0], "lat": 40.5, "population": 5e6, "country": "IR"})
    step = np.linspace(-20, 20, 41)
    east, north = (axis.ravel() for axis in np.meshgrid(step, step))
    disc = pd.DataFrame({"lon": 70 + east / 84.55, "lat": 40.5 + north / 111.19, "population": 5e6})
    disc, quake = disc[np.hypot(east, north) < 19.95], QUAKE | {"magnitude": 6}
    expected = np.mean([share(at, "IR", FIT["shift"], quake=quake) for at in disc.itertuples()])
    found = api.scenario(city, model="calibrated", indoors=1, **quake).totals["deaths"]
    assert found == pytest.approx(5e6 * FIT["factor"] * expected, rel=0.02)


def test_a_country_is_the_nearest_places_unless_it_is_known_and_counts_for_assumed_mixes_only():
    spitak = pd.DataFrame({"lon": 44.27, "lat": 40.83, "population": [9000] * 4})
    spitak = spitak.assign(country=["AM", "", "XQ", "AM"], share_a=[None, None, None, 1])
    quake = QUAKE | {"lon": 44.2, "lat": 40.6}
    result = api.scenario(spitak, model="calibrated", indoors=1, **quake)
    deaths, town = result.tables["settlements"]["deaths"], next(spitak.itertuples())
    assumed = 9000 * FIT["factor"] * share(town, "AM", FIT["shift"], quake=quake)
    counted = 9000 * FIT["factor"] * share(town, "", FIT["shift"], quake=quake, mix={"a": 1})
    assert deaths.tolist() == pytest.approx([assumed] * 3 + [counted])
    said = " ".join(result.warnings)
    assert "these countries are not known: XQ." in said
    assert "For 1 settlement, the country's earthquakes have been deadlier" in said
    assert "underrates the worst earthquakes of this kind" in said


@pytest.mark.parametrize(
    ("job", "options", "key"),
    [
        (api.scenario, {"lon": 44, "lat": 41, "magnitude": 6.2}, "deaths"),
        (api.risk, {"sources": simulated_sources()}, "collective_risk"),
        (api.loss_curve, {"sources": simulated_sources()}, "collective_risk"),
        (api.retrofit, {"sources": simulated_sources()}, "lives_saved"),
        (api.siting, {"sources": simulated_sources()}, "required_type"),
    ],
)
def test_each_answer_gives_the_other_models_own_figure(job, options, key):
    runs = {
        name: job(simulated_towns(), model=name, **options) for name in ("standard", "calibrated")
    }
    for own, other in (("standard", "calibrated"), ("calibrated", "standard")):
        assert runs[own].totals[f"{other}_{key}"] == pytest.approx(runs[other].totals[key])
        assert "by the calibrated model (nearer the record)" in runs[own].answer
        assert "by the published model" in runs[own].answer


def test_districts_get_both_models_from_their_risk_map():
    risk = api.risk(simulated_towns(), sources=simulated_sources(), cell=20)
    everywhere = pd.DataFrame({"wkt": ["POLYGON ((40 38, 48 38, 48 44, 40 44, 40 38))"]})
    found, key = api.overlay(everywhere, risk=risk, crs="EPSG:4326"), "calibrated_collective_risk"
    assert found.totals[key] == pytest.approx(risk.totals[key])
    assert "nearer the record" in found.answer


def test_the_hazard_under_the_calibrated_model_is_allens_own():
    given = simulated_towns(count=3), simulated_sources()
    own, plainly = (
        api.hazard(given[0], sources=given[1], **options).tables["sites"]["rate_7"]
        for options in ({"model": "calibrated"}, {"attenuation": "allen"})
    )
    assert own.tolist() == pytest.approx(plainly.tolist())


def test_ellipses_still_go_with_the_calibrated_model():
    ends = pd.DataFrame({"lon": [70, 70.3], "lat": [40.728, 40.5], "population": 100})
    found = api.scenario(ends, model="calibrated", strike=0, elongation=2, **QUAKE)
    along, across = found.tables["settlements"]["intensity"]
    assert along > across + 0.3


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("\ntau = ", "\ntau = -", "calibration.tau must be"), ("\nsea = ", "\nocean = ", '"ocean"')],
)
def test_a_slip_in_a_calibration_is_named(tmp_path, old, new, words):
    (tmp_path / "model.toml").write_text(TEXT.replace(old, new), "utf-8")
    with pytest.raises(InputError, match=words):
        api.loss_model(tmp_path)
