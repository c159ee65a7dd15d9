"""Expected values are sums over the risk map's own table, and areas from pyproj's geodesics."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod

import seismorisk_core as sr
from seismorisk_core.jobs.earthquakes._zones import Zones
from tests.helpers import as_layer, simulated_sources, simulated_towns, wrapped


def districts(*shapes, crs=4326):
    return gpd.GeoDataFrame({"name": list("ABCD")[: len(shapes)]}, geometry=list(shapes), crs=crs)


def overlay(areas, towns, lon=44, **options):
    risk = sr.run(
        "risk", towns, "risk", sources=simulated_sources(lon), cell=8, no_report=True, **options
    )
    summary = sr.run("overlay", areas, "out", risk="risk", no_report=True)
    return pd.read_csv("out/areas.csv"), summary, risk["totals"]


@pytest.mark.parametrize("lon", [44, 180])
def test_districts_and_the_rest_add_up_to_the_whole(here, lon):
    towns = simulated_towns(lon)
    towns.loc[0, "lon"] = wrapped(lon - 0.25)  # on the common border
    edges = lon + np.array([-3, -0.25, 0.7])
    areas, summary, whole = overlay(
        districts(*shapely.box(wrapped(edges[:-1]), 39, wrapped(edges[1:]), 43)), towns, lon
    )
    risk = pd.read_csv("risk/settlements.csv")
    east = wrapped(risk["lon"] - lon)
    for area, inside in zip(
        areas.itertuples(), (east <= -0.25, (east > -0.25) & (east <= 0.7)), strict=True
    ):
        part = risk[inside]
        assert area.population == part["population"].sum()
        assert area.individual_risk == pytest.approx(
            np.average(part["individual_risk"], weights=part["population"])
        )
        assert area.max_risk == pytest.approx(part["individual_risk"].max())
        assert area.population_above == part["population"][part["above_acceptable"]].sum()
        assert area.population_class_3 == part["population"][part["risk_class"] == 3].sum()
    totals = summary["totals"]
    assert totals["settlements_outside"] == np.sum(east > 0.7) > 0
    for name in ("population", "collective_risk"):
        assert totals[name] + totals[f"{name}_outside"] == pytest.approx(whole[name], rel=1e-12)
    assert not any("overlap" in text for text in summary["warnings"])
    box = shapely.box(0, 39, 0.95, 43).segmentize(0.01)
    expected = abs(Geod(a=6371e3, b=6371e3).geometry_area_perimeter(box)[0]) / 1e6
    assert areas.filter(regex="area_(class|unmapped)").iloc[1].sum() == pytest.approx(
        expected, rel=1e-5
    )
    assert 0 < areas["area_unmapped"][1] < expected / 2


def test_a_border_in_another_crs_loses_no_settlement(here):
    towns = as_layer(simulated_towns(count=12), 28408)
    towns.geometry = gpd.points_from_xy([8_430_000] * 12, towns.geometry.y, crs=28408)
    boxes = shapely.box([8.3e6, 8.43e6], [4.3e6, 4.31e6], [8.43e6, 8.6e6], [4.8e6, 4.7937e6])
    areas, summary, whole = overlay(districts(*boxes, crs=28408), towns)
    assert (areas["population"].sum(), areas["settlements"].sum()) == (whole["population"], 12)
    assert not any("overlap" in text for text in summary["warnings"])


def test_overlaps_and_repairs_are_told_and_nobody_counts_twice(here):
    bow = shapely.Polygon([(42, 39), (46, 43), (46, 39), (42, 43)])
    areas, summary, whole = overlay(districts(bow, shapely.box(42, 39, 46, 43)), simulated_towns())
    assert areas["population"].sum() == whole["population"]
    for words in ("1 invalid polygon repaired", "1 pair of districts overlap, such as A and B"):
        assert any(words in text for text in summary["warnings"])


def test_a_polygons_people_are_shared_out_by_area_in_their_own_unit(here):
    town = gpd.GeoDataFrame(
        {"Население, тыс. чел": [8.0]}, geometry=[shapely.box(44, 41, 44.4, 41.1)], crs=4326
    )
    areas = overlay(
        districts(shapely.box(43, 40, 44.1, 42), shapely.box(44.1, 40, 45, 42)), town, breaks="1,10"
    )[0]
    assert areas["population"].tolist() == pytest.approx([2000, 6000])
    assert "population_class_3" in areas
    assert "population_class_4" not in areas


@given(
    st.lists(st.tuples(*[st.integers(0, 6)] * 2, *[st.integers(1, 4)] * 2), min_size=2, max_size=6)
)
def test_the_pieces_of_a_polygon_make_up_its_covered_part(sizes):
    town, *zones = (
        shapely.box(x / 100, y / 100, (x + w) / 100, (y + h) / 100) for x, y, w, h in sizes
    )
    rows = np.arange(len(zones))
    share = Zones(np.array(zones), rows, -1.0 * rows).pieces(np.array([town]))[2]
    assert share.sum() == pytest.approx(
        town.intersection(shapely.union_all(zones)).area / town.area, abs=1e-5
    )


def test_a_folder_of_another_kind_or_region_is_refused(here, command, refusal):
    districts(shapely.box(10, 10, 11, 11)).to_file("far.gpkg")
    command("scenario towns.csv --lon 44 --lat 41 --magnitude 7 --cell 20 --no-report -o quake")
    command("risk towns.csv --sources sources.csv --cell 20 --no-report -o risk")
    assert "holds the results of scenario" in refusal("overlay far.gpkg --risk quake -o out")
    assert "no summary.json" in refusal("overlay far.gpkg --risk . -o out")
    assert "no district meets the risk map" in refusal("overlay far.gpkg --risk risk -o out")
    assert not Path("out").exists()


def test_a_district_mostly_off_the_risk_map_is_named(here):
    shapes = shapely.box([43.5, 44], [40.7, 30], [44, 60], [41.3, 50])
    summary = overlay(districts(*shapes), simulated_towns())[1]
    assert any("off the risk map in 1 district: B." in text for text in summary["warnings"])


def test_a_risk_map_in_another_language_gives_the_same_districts(here):
    areas = districts(shapely.box(42, 39, 46, 43))
    english, plain = overlay(areas, simulated_towns())[:2]
    russian, quoted = overlay(areas, simulated_towns(), language="ru")[:2]
    pd.testing.assert_frame_equal(english, russian)
    told = [any("another language" in text for text in s["assumptions"]) for s in (plain, quoted)]
    assert told == [False, True]


def test_the_users_own_risks_are_not_put_down_to_the_published_model(here):
    towns = simulated_towns().assign(own=2e-5)
    sr.run("risk-map", towns, "risk", value="own", cell=20, no_report=True)
    totals = sr.run("overlay", districts(shapely.box(42, 39, 46, 43)), "out", risk="risk")["totals"]
    assert totals["collective_risk"] == pytest.approx(2e-5 * towns["population"].sum())
    assert "loss model" not in Path("out/report.html").read_text("utf-8")
