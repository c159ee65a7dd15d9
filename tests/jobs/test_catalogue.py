"""Expected values are those from which the catalogues were simulated."""

import numpy as np
import pandas as pd
import pytest

import seismorisk_core as sr
from tests.helpers import simulated_catalogue, simulated_towns


def with_aftershocks(events):
    parents = events[events["mw"] > 5.5]
    shocks = [
        parents.assign(
            time=np.datetime_as_string(
                parents["time"].to_numpy("datetime64[s]") + np.timedelta64(day, "D")
            ),
            lat=parents["lat"] + 0.05,
            mw=4.0 + day / 10,
        )
        for day in range(1, 9)
    ]
    return pd.concat([events.assign(born="main"), *(s.assign(born="after") for s in shocks)])


@pytest.mark.parametrize("completeness", ["1960:4,1900:5", None])
def test_a_known_b_and_rate_are_recovered_through_aftershocks_and_gaps(tmp_path, completeness):
    events = simulated_catalogue(40, 1.1, seed=5, step=0.1)
    events = with_aftershocks(events[events["mw"] >= np.where(events["decimal_year"] < 1960, 5, 4)])
    totals = sr.run(
        "catalogue", events, tmp_path, completeness=completeness, smoothing=0, no_report=True
    )["totals"]
    assert totals["b_value"] == pytest.approx(1.1, abs=0.05)
    assert totals["rate"] == pytest.approx(40, rel=0.06)
    sources, marked = (pd.read_csv(tmp_path / name) for name in ("sources.csv", "events.csv"))
    assert sources["rate"].sum() == pytest.approx(totals["rate"])
    assert sources[["mmin", "mmax", "magnitude_type"]].drop_duplicates().to_numpy().tolist() == [
        [4.0, pytest.approx(events["mw"].max() + 0.5), "Mw"]
    ]
    assert not marked.loc[marked["born"] == "after", "mainshock"].any()
    assert marked.loc[marked["born"] == "main", "mainshock"].mean() > 0.97


@pytest.fixture
def local(here):
    events = simulated_catalogue(1, 1.0, seed=2, mmin=5).query("mw >= 5")
    return events.assign(lon=42 + events["lon"] / 20, lat=39 + events["lat"] / 20)


def test_sources_go_into_risk_as_folder_geopackage_or_csv(local, command):
    local.to_csv("events.csv", index=False)
    command("catalogue events.csv -o fit")
    risks = [
        sr.annual_risk("towns.csv", sources=source)["individual_risk"].tolist()
        for source in ("fit", "fit/catalogue.gpkg", "fit/sources.csv")
    ]
    assert risks[0] == risks[1] == pytest.approx(risks[2], rel=1e-12), "pandas reads 15 digits"
    assert min(risks[0]) > 1e-5
    direct, again = (
        sr.annual_risk("towns.csv", catalogue=source, years=120)["individual_risk"].tolist()
        for source in ("events.csv", "fit")
    )
    assert direct == again


def test_energy_classes_give_the_risk_of_the_same_magnitudes(local):
    in_ms = local.rename(columns={"mw": "ms"})
    in_k = in_ms.assign(K=1.8 * in_ms["ms"] + 4).drop(columns="ms")
    b_ms = sr.run("catalogue", in_ms, "ms", completeness="1900:5", mmax=8, no_report=True)[
        "totals"
    ]["b_value"]
    b_k = sr.run("catalogue", in_k, "k", completeness="1900:13", mmax=18.4, no_report=True)[
        "totals"
    ]["b_value"]
    assert b_k == pytest.approx(b_ms / 1.8, rel=0.005)
    ms, k = (
        sr.annual_risk(simulated_towns(), sources=s)["individual_risk"].tolist()
        for s in ("ms", "k")
    )
    assert k == pytest.approx(ms, rel=0.01)


def test_mixed_scales_are_brought_to_mw(local):
    mixed = local.rename(columns={"mw": "mag"}).assign(magType="mww").reset_index(drop=True)
    mixed.loc[::2, ["mag", "magType"]] = pd.DataFrame(
        {"mag": (mixed["mag"] - 1.03) / 0.85, "magType": "mb"}
    )
    sr.run("catalogue", mixed, "out", no_report=True)
    assert pd.read_csv("out/events.csv")["fit_magnitude"].tolist() == pytest.approx(
        local["mw"].tolist()
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--completeness 1964", "written like 1964:5.2"),
        ("--completeness 5.2:1964", "YEAR:MAGNITUDE"),
        ("--completeness 1964:5.8,1905:5.2", "contradict"),
        ("--completeness 2015:6.5", "a fit needs 10"),
        ("--mmax 5.5", "less than the largest earthquake"),
        ("--mmin 9", "less than the greatest magnitude"),
    ],
)
def test_settings_that_cannot_be_fitted_are_refused(local, refusal, options, cause):
    local.to_csv("events.csv", index=False)
    assert cause in refusal(f"catalogue events.csv -o out {options}")


def test_a_surplus_of_large_events_draws_a_warning_and_a_true_law_does_not(tmp_path):
    events = simulated_catalogue(5, 1.0, seed=3, mmin=5).query("mw >= 5")
    bulge = events.assign(mw=np.where(np.arange(len(events)) % 25, events["mw"], 7.2))
    for table, warned in ((events, False), (bulge, True)):
        summary = sr.run(
            "catalogue", table, tmp_path, completeness="1900:5", smoothing=0, no_report=True
        )
        assert any("understate" in text for text in summary["warnings"]) == warned
