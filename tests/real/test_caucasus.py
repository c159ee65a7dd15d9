import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr

import seismorisk_core as sr
from resources.recipes.demo_sources import COMPLETENESS
from seismorisk_core.jobs.demo import DATA
from seismorisk_core.shaking import REGIONS, Attenuation
from seismorisk_core.shaking._sites import Sites
from seismorisk_core.shaking._source_sum import sum_over_sources
from seismorisk_core.shaking._sources import MagnitudeLaw, PointSources
from tests import plain
from tests.helpers import check_three_maps


def test_the_real_catalogue_leads_to_three_sound_maps(data, tmp_path):
    fit = sr.run("catalogue", data / "caucasus/isc_gem.csv", tmp_path / "fit", no_report=True)[
        "totals"
    ]
    # ISC-GEM is roughly complete from 5.5, and lower since the world network of 1964.
    assert fit["completeness"][0][1] == pytest.approx(5.5, abs=0.15)
    assert fit["completeness"][-1][0] == 1964
    sr.run(
        "risk",
        data / "caucasus/settlements.csv",
        tmp_path / "risk",
        sources=tmp_path / "fit",
        no_report=True,
    )
    assert check_three_maps(tmp_path / "risk/risk.gpkg") == 1933
    sources = pd.read_csv(tmp_path / "fit/sources.csv")
    town = pd.read_csv(tmp_path / "risk/settlements.csv").set_index("name").loc["Tbilisi"]
    mix = plain.default_mix(town["population"])
    expected = plain.risk_from_sources(
        town["lon"], town["lat"], mix, sources.to_dict("records"), steps=20
    )
    assert town["individual_risk"] == pytest.approx(plain.DAY_MEAN * expected, rel=0.02)


def test_the_demos_sources_are_the_current_fit_and_match_the_large_events(data, tmp_path):
    fit = sr.run(
        "catalogue",
        data / "caucasus/isc_gem.csv",
        tmp_path,
        completeness=COMPLETENESS,
        no_report=True,
    )
    assert not fit["warnings"]
    shipped, fitted = (
        pd.read_csv(path)["rate"]
        for path in (DATA / "caucasus_sources.csv", tmp_path / "sources.csv")
    )
    assert shipped.to_numpy() == pytest.approx(fitted, rel=1e-4), "run make demo-data"


def test_the_look_up_gives_the_rates_of_openquake(data):
    sources, peer = (
        pd.read_csv(data / "openquake" / name) for name in ("sources.csv", "rates.csv")
    )
    (law,) = sources[["b_value", "mmin", "mmax"]].drop_duplicates().to_numpy()
    zeros, levels = np.zeros(len(sources)), np.array([6, 7, 8, 9])
    points = PointSources(
        *sources[["lon", "lat", "depth", "rate"]].to_numpy().T,
        zeros.astype(int),
        [MagnitudeLaw(*law)],
    )
    sites = Sites(*peer[["lon", "lat"]].to_numpy().T, *np.zeros((2, len(peer))))
    rates = sum_over_sources(
        points,
        Attenuation(REGIONS["average"]),
        sites,
        lambda i: ndtr((i[..., None] - levels) / 0.5),
    )
    expected = peer[[f"rate_{level}" for level in levels]].to_numpy()
    assert rates[expected > 1e-4] == pytest.approx(expected[expected > 1e-4], rel=0.02)


def test_the_printed_zoning_list_is_mapped_from_adygea_to_chukotka(data, tmp_path):
    places = pd.read_csv(data / "caucasus/zoning_list.csv", dtype=str).assign(population=100)
    sr.run("risk", places, tmp_path, zoning_fields="A,B,C")
    assert check_three_maps(tmp_path / "risk.gpkg") == len(places)
    risk = pd.read_csv(tmp_path / "settlements.csv").set_index("name")["individual_risk"]
    v = [plain.vulnerability(points, plain.default_mix(100)) for points in (8, 9, 10)]
    assert risk["Аракул"] == pytest.approx(
        plain.DAY_MEAN * (v[0] / 1000 + 0.8 * v[1] / 1000 + v[2] / 5000)
    )
    assert risk["Владимир"] == 0
