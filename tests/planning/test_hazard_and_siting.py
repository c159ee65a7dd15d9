"""Expected values are closed forms, or the plain formulas of tests/plain.py."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import seismorisk_core as sr
from seismorisk_core.shaking._exceedance import LEVELS, intensity_at, strongest_in
from tests import plain
from tests.helpers import simulated_sources, simulated_towns

QUICK = {"no_report": True, "cell": 20}


def table(job, source, name="sites", **options):
    sr.run(job, source, job, **({"no_report": True} | options))
    return pd.read_csv(f"{job}/{name}.csv")


@pytest.mark.parametrize(("lon", "scatter"), [(44, 0.5), (180, 0.7), (44, 0)])
def test_rates_are_the_plain_sum_over_sources(here, lon, scatter):
    sites, sources = simulated_towns(lon, count=5).assign(soil=0.3), simulated_sources(lon)
    found = table("hazard", sites, sources=sources, scatter=scatter, **QUICK)
    for site, level in [(site, level) for site in range(5) for level in (5, 6.5, 8)]:
        expected = 0
        for s in sources.itertuples():
            km = plain.distance(sites.lon[site], sites.lat[site], s.lon, s.lat)
            for ms, rate in plain.magnitude_steps(s.rate, s.b_value, s.mmin, s.mmax, 3000):
                above = plain.intensity(ms, km, s.depth, 0.3) - level
                expected += rate * (
                    math.erfc(-above / scatter / 2**0.5) / 2 if scatter else above >= 0
                )
        assert found[f"rate_{level:g}"][site] == pytest.approx(expected, rel=0.01, abs=2e-7)


@given(st.floats(0.3, 1.5), st.floats(4, 10))
def test_a_power_law_gives_back_its_intensity(slope, points):
    rates = 10 ** (-slope * (LEVELS[None] - points)) / 500
    assert intensity_at(rates, 500)[0] == pytest.approx(points)
    distribution, density = strongest_in(rates, 500)
    assert np.interp(points, LEVELS, distribution[0]) == pytest.approx(1 / math.e, abs=0.005)
    assert density.sum() / 10 == pytest.approx(np.ptp(distribution), abs=0.02)


def test_risk_from_the_rates_is_that_from_the_sources_and_soil_counts_once(here):
    towns = simulated_towns().assign(soil=np.resize([0, 1, -0.5, 0.5], 40))
    sr.run("hazard", towns, "rates", sources="sources.csv", scatter=0.5, **QUICK)
    direct = sr.annual_risk(towns, sources="sources.csv", scatter=0.5)["individual_risk"]
    matters = direct > 2e-6
    assert matters.sum() > 20
    for rates in ("rates", "rates/sites.csv"):
        found = sr.annual_risk(towns, rates=rates)["individual_risk"]
        assert found[matters].to_numpy() == pytest.approx(direct[matters], rel=0.03)


def test_zoning_maps_come_back_as_they_went_in(here):
    sites = simulated_towns(count=3).assign(A=["7", "8", "-"], B=[7, 9, 0], C=[8, 9, 6])
    found = table("hazard", sites, zoning_fields="A,B,C", **QUICK)
    np.testing.assert_allclose(
        found[["intensity_500", "intensity_1000", "intensity_5000"]],
        [[7, 7, 8], [8, 9, 9], [np.nan, np.nan, 6]],
    )
    assert found["rate_8"].tolist() == pytest.approx([1 / 5000, 1 / 500, 0])


def test_of_sites_alike_in_500_years_the_longer_periods_choose_the_worst(here, command):
    sites = simulated_towns(count=3).assign(name=["P", "Q", "R"], A=[8, 8, 7], B=[8, 9, 9], C=10)
    sites.to_csv("zoned.csv", index=False)
    assert "highest at Q:" in command(
        "hazard zoned.csv --zoning-fields A,B,C --cell 20 --no-report -o out"
    )


def test_a_site_needs_the_first_type_whose_plain_risk_is_acceptable(here):
    sites = (
        simulated_towns(count=8)
        .assign(A=[0, 5.5, 6, 6.6, 7, 7.6, 8, 10])
        .drop(columns="population")
    )
    found = table("siting", sites, zoning_fields="A", return_periods=500)
    for site in found.itertuples():
        risks = {
            k: plain.DAY_MEAN * plain.vulnerability(site.A, {k: 1}) / 500
            for k in plain.FIRST_MEDIAN
        }
        assert [getattr(site, f"risk_{k}") for k in risks] == pytest.approx(
            list(risks.values()), abs=1e-15
        )
        assert site.required_type == next((k for k, r in risks.items() if r <= 1e-5), "none")
    assert found["required_type"].nunique() >= 6


def test_a_site_with_no_hazard_gets_no_verdict(here):
    sites = simulated_towns(count=2).assign(A=[8, None])
    found = table("siting", sites, zoning_fields="A", return_periods=500)
    assert found["required_type"].isna().tolist() == [False, True]


def test_an_upgrade_saves_what_two_runs_of_risk_differ_by(here):
    towns = simulated_towns().assign(
        share_a=np.arange(40.0), share_b=30, share_c8=40 - np.arange(40.0)
    )
    found = table(
        "retrofit", towns, "settlements", sources="sources.csv", upgrade="a=b,Б=c8", share=0.5
    )
    half = towns["share_a"] / 2
    after = towns.assign(share_a=half, share_b=15 + half, share_c8=towns["share_c8"] + 15)
    old, new = (sr.annual_risk(t, sources="sources.csv")["collective_risk"] for t in (towns, after))
    assert found["lives_saved"].to_numpy() == pytest.approx(old - new)
    assert found["rehoused"].to_numpy() == pytest.approx(towns["population"] * (half + 15) / 70)
    ranked = found.sort_values("rank")
    assert ranked["rank"].tolist() == list(range(1, 41))
    assert (ranked["lives_saved"] / ranked["rehoused"]).is_monotonic_decreasing


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--upgrade c8=a", "no stronger"),
        ("--upgrade a=steel", '"steel" is no building type'),
        ("--share 50", "from 0 to 1"),
    ],
)
def test_a_senseless_upgrade_is_refused(here, refusal, options, words):
    assert words in refusal(f"retrofit towns.csv --sources sources.csv {options} -o out")
