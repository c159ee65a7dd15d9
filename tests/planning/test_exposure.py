"""Expected values are those of the same people and soil, given as a table of points."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely

import seismorisk_core as sr
from seismorisk_core.io import population
from seismorisk_core.maps.territory import within_reach
from tests.helpers import check_three_maps, simulated_towns
from tests.planning_inputs import write_raster

QUAKE = {"lon": 44, "lat": 41, "magnitude": 6.5, "depth": 5, "mix": "a=1,b=1"}


@pytest.mark.parametrize(
    ("crs", "west", "north", "step", "lon"),
    [
        (4326, 43.9, 41.1, 0.1, 44),
        (4326, 179.9, 41.1, 0.1, 180),
        ("ESRI:54009", 3_714_000, 4_912_000, 5000, 44),
    ],
)
def test_a_rasters_people_are_spread_over_its_cells(here, crs, west, north, step, lon):
    people = np.array([[900, 0, -9999], [2500, 40.5, -200]])
    write_raster("people.tif", people, west, north, step, crs)
    row, column = np.indices((80, 120)).reshape(2, -1)
    fine = gpd.GeoDataFrame(
        {"population": np.maximum(people[row // 40, column // 40], 0) / 1600},
        geometry=gpd.points_from_xy(
            west + (column + 0.5) * step / 40, north - (row + 0.5) * step / 40
        ),
        crs=crs,
    )
    found, expected = (sr.scenario_losses(t, **QUAKE | {"lon": lon}) for t in ("people.tif", fine))
    assert found["population"].tolist() == [900, 2500, 40.5]
    assert found["deaths"].sum() == pytest.approx(expected["deaths"].sum(), rel=0.01)
    assert expected["deaths"].sum() > 100
    assert any("1 negative cell" in text for text in found.attrs["warnings"])


def test_joining_cells_loses_nobody(here, monkeypatch):
    for name, value in (("_MOST_READ", 500), ("_MOST_INHABITED", 60), ("_STRIP", 200)):
        monkeypatch.setattr(population, name, value)
    people = np.random.default_rng(0).random((37, 41))
    write_raster("people.tif", people, 44, 41, 0.01)
    found = sr.scenario_losses("people.tif", **QUAKE)
    assert len(found) <= 60
    assert found["population"].sum() == pytest.approx(people.sum())
    assert found.total_bounds == pytest.approx([44, 40.63, 44.41, 41])
    assert any("were joined" in text for text in found.attrs["warnings"])


def test_dense_cells_that_touch_are_built_like_a_city(here):
    write_raster("people.tif", [[60_000, 60_000, 0, 5000, 0, 20]], 44, 41, 0.01)
    found = sr.scenario_losses("people.tif", **QUAKE | {"mix": None})
    assert found["settlement_population"].tolist() == [120_000, 120_000, 5000, 0]


@pytest.mark.parametrize(("lon", "lat", "spread"), [(44, 41, 0.4), (180, 70, 1.5), (0, 0, 1)])
def test_thinning_many_points_keeps_their_territory(lon, lat, spread):
    points = shapely.points(np.random.default_rng(0).normal((lon, lat), spread, (3100, 2)))
    thinned = within_reach(points, 40, lon)
    whole = shapely.union_all([within_reach(half, 40, lon) for half in (points[::2], points[1::2])])
    assert thinned.symmetric_difference(whole).area < 2e-3 * whole.area


@pytest.mark.parametrize("form", ["polygons", "increments", "categories"])
def test_a_soil_map_serves_cells_and_places_with_no_soil_of_their_own(here, form):
    towns = simulated_towns().assign(soil=[0.5] + [None] * 39)
    options = {"soil": "soil.tif"}
    if form == "polygons":
        boxes = [shapely.box(41, 39.5, 44, 42.5), shapely.box(44, 39.5, 47, 42.5)]
        options = {
            "soil": gpd.GeoDataFrame({"Категория грунта": ["III", "I"]}, geometry=boxes, crs=4326)
        }
    else:
        write_raster("soil.tif", [[1, -1]] if form == "increments" else [[3, 1]], 41, 42.5, 3)
        options |= {"soil_kind": "category"} if form == "categories" else {}
    common = {"sources": "sources.csv", "cell": 10, "no_report": True}
    sr.run("risk", towns, "mapped", **common, **options)
    own = towns.assign(
        soil=towns["soil"].astype(float).fillna(pd.Series(np.where(towns["lon"] < 44, 1, -1)))
    )
    expected = sr.annual_risk(own, sources="sources.csv")["individual_risk"]
    assert pd.read_csv("mapped/settlements.csv")["individual_risk"].to_numpy() == pytest.approx(
        expected
    )
    write_raster("soft.tif", [[1]], 40, 45, 8)
    sr.run("risk", towns, "soft", soil="soft.tif", **common)
    sr.run("risk", towns, "plain", **common)
    grids = []
    for name in ("mapped", "soft", "plain"):
        with rasterio.open(f"{name}/risk.tif") as file:
            grids.append(np.array([v[0] for v in file.sample([(43.6, 41), (44.5, 41)])]))
    assert grids[0][0] == grids[1][0] > 3 * grids[2][0]
    assert grids[0][1] < grids[2][1] / 3


def test_soil_shapes_the_background_of_zoning_columns_too(here):
    write_raster("soil.tif", [[1, -1]], 41, 42.5, 3)
    towns = simulated_towns().assign(A=8)
    sr.run(
        "risk",
        towns,
        "out",
        zoning_fields="A",
        return_periods=500,
        mix="b=1",
        soil="soil.tif",
        cell=5,
        no_report=True,
    )
    assert check_three_maps("out/risk.gpkg") == 40
    with rasterio.open("out/risk.tif") as file:
        found = np.unique(file.read(1, masked=True).compressed())
    assert set(np.float32(pd.read_csv("out/settlements.csv")["individual_risk"])) <= set(found)
    assert len(found) <= 3


def test_a_polygon_on_two_soils_is_the_mean_of_both(here):
    write_raster("soil.tif", [[1, -1]], 41, 42.5, 3)
    town = gpd.GeoDataFrame(
        {"population": [1000], "A": 8}, geometry=[shapely.box(43.99, 41, 44.03, 41.01)], crs=4326
    )
    hazard = {"zoning_fields": "A", "return_periods": 500}
    found = sr.annual_risk(town, soil="soil.tif", **hazard)["individual_risk"][0]
    soft, firm = (
        sr.annual_risk(town.assign(soil=s), **hazard)["individual_risk"][0] for s in (1, -1)
    )
    assert found == pytest.approx(soft / 4 + 3 * firm / 4, rel=0.02)


def test_doubtful_rasters_are_refused(here, refusal):
    line = "scenario {} --lon 44 --lat 41 --magnitude 7 -o out"
    for name, values, west in (
        ("kinds", [[1, 3]], 41),
        ("speed", [[760]], 41),
        ("far", [[1]], 10),
        ("x_pd_2020", [[5]], 44),
    ):
        write_raster(f"{name}.tif", values, west, 42.5, 3)
    assert "--soil-kind category" in refusal(line.format("towns.csv --soil kinds.tif"))
    assert "holds 760" in refusal(line.format("towns.csv --soil speed.tif"))
    assert "covers no settlement" in refusal(line.format("towns.csv --soil far.tif"))
    assert "density" in refusal(line.format("x_pd_2020.tif"))
    assert "is a raster" in refusal("risk towns.csv --sources far.tif -o out")
