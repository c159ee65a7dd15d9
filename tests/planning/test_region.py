"""Expected values are from an atlas, from closed forms, and from the jobs that these feed."""

import json
import re
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from seismorisk_core.maps.scales import risk_scale
from seismorisk_core.maps.shades import shades_within
from seismorisk_core.shaking import Seismicity

QUIET = "--no-report -o out"


def summary(folder="out"):
    return json.loads(Path(folder, "summary.json").read_text("utf-8"))


def outline(*box):
    gpd.GeoDataFrame(geometry=[shapely.box(*box)], crs=4326).to_file("outline.gpkg")


@pytest.mark.parametrize(("lon", "lat"), [(44, 41), (179.9, -17), (-170, 66)])
def test_an_even_seismicity_keeps_its_rate_however_it_is_cut(lon, lat):
    even = Seismicity(np.full((180, 360), 1e-6), np.full((180, 360), 7.0), 5, 1, 15)
    x, y, rate, _ = even.about(np.array([lon]), np.array([lat])).T
    km = (
        np.hypot(((x - lon + 180) % 360 - 180) * np.cos(np.radians((y + lat) / 2)), y - lat) * 111.2
    )
    assert rate[km < 300].sum() == pytest.approx(1e-6 * np.pi * 300**2, rel=0.1)


def test_a_boundary_is_filled_but_for_its_lake_and_feeds_risk(here, command):
    """Lake Sevan is about 45.3 E, 40.35 N."""
    outline(44.8, 40.1, 45.8, 40.7)
    assert "first look" in command(f"region-risk outline.gpkg {QUIET}")
    painted = gpd.read_file("out/region-risk.gpkg", layer="background").to_crs(4326).union_all()
    corners = shapely.points([44.82, 45.78, 44.82, 45.78], [40.12, 40.12, 40.68, 40.68])
    assert painted.contains(corners).all()
    assert not painted.intersects(shapely.points([45.4, 44.7], [40.3, 40.4])).any()
    assert "Gavar" in " ".join(pd.read_csv("out/settlements.csv")["name"])
    again = "risk out/settlements.csv --sources out/sources.csv --model calibrated"
    command(again + " --no-report -o again")
    first, second = (summary(each)["totals"]["collective_risk"] for each in ("out", "again"))
    assert second == pytest.approx(first, rel=0.01)


def test_a_country_has_its_people(here, command):
    """Malta had about half a million."""
    command(f"region-risk --country mt {QUIET}")
    assert 380e3 < summary()["totals"]["population"] < 600e3


def test_the_worlds_sources_serve_any_job(here, command):
    """The official zoning has 9 points in Petropavlovsk, and under 6 in Moscow."""
    pd.DataFrame({"lon": [158.65, 37.6], "lat": [53.02, 55.75]}).to_csv("sites.csv", index=False)
    assert "first look" in command(f"siting sites.csv --sources world {QUIET}")
    kamchatka, moscow = pd.read_csv("out/sites.csv")["risk_b"]
    assert kamchatka > 1000 * moscow > 0


def test_an_ambiguous_place_lists_what_can_be_typed(here, command, refusal):
    message = refusal("region-risk -o out --place", "Springfield")
    candidates = re.findall(r'"(Springfield, [^"]+)"', message)
    assert len(candidates) > 3
    command(f"region-risk --radius 5 {QUIET} --place", candidates[0])
    assert "Springfield" in set(pd.read_csv("out/settlements.csv")["name"])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--place Karakoll", '"Karakol, 78.'),
        ("--place Бишкекк", '"Bishkek, 74.'),
        ("--country Kirgizstan", "KG (Kyrgyzstan)"),
        ("outline.gpkg", "nobody lives in this region"),
        ("", "give one of a boundary"),
        ("--country KG --radius 5", "only with --place"),
    ],
)
def test_a_region_that_cannot_be_found_is_refused(here, refusal, options, words):
    outline(-40, 30, -39, 31)
    assert words in refusal(f"region-risk {options} -o out")


def test_a_map_of_one_class_gets_finer_steps():
    scale = risk_scale([1e-6, 1e-5, 5e-5])
    finer = shades_within(scale, np.geomspace(1.5e-6, 9e-6, 100), 1e5)
    assert len(set(finer.classify(np.geomspace(1.5e-6, 9e-6, 100)))) >= 4
    assert shades_within(scale, np.geomspace(1e-7, 1e-4, 100), 1e5) is None
