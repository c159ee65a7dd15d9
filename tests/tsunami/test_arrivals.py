"""Expected values are closed forms on a sphere."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import seismorisk_core as sr
from tests.planning_inputs import write_raster
from tests.tsunami_inputs import GLOBE, write_hump

KM_A_MINUTE, EDGE_KM = 0.06 * np.sqrt(9.81 * 4000), 2.146 * 30


def arrivals(lon, lat, **options):
    points = pd.DataFrame({"lon": lon, "lat": lat})
    sr.run(
        "tsunami-arrivals",
        points,
        "out",
        uplift="hump.tif",
        bathymetry="sea.tif",
        no_report=True,
        **options,
    )
    return pd.read_csv("out/points.csv")


@pytest.mark.parametrize(
    ("lon", "lat", "west"), [(150, 0, 120), (179, 52, 150), (-178, 52, 150), (40, 75, 10)]
)
def test_a_flat_ocean_is_within_two_per_cent_in_every_direction(here, lon, lat, west):
    write_raster("sea.tif", np.full((140, 600), -4000), west, lat + 7, 0.1)
    write_hump("hump.tif", lon, lat)
    km = np.tile((170, 600), 120)
    lons, lats, _ = GLOBE.fwd(0 * km + lon, 0 * km + lat, np.arange(240) * 1.5, 1000 * km)
    assert arrivals(lons, lats)["minutes"].to_numpy() == pytest.approx(
        (km - EDGE_KM) / KM_A_MINUTE, rel=0.02
    )


def test_a_grid_of_the_whole_world_has_no_seam(here):
    write_raster("sea.tif", np.full((80, 1440), -4000), -180, 10, 0.25)
    write_hump("hump.tif", 178, 0)
    exact = (12 * 111.195 - EDGE_KM) / KM_A_MINUTE
    assert arrivals([-170, 166], [0, 0])["minutes"].tolist() == pytest.approx([exact] * 2, rel=0.02)


def test_a_slope_slows_the_wave_as_the_integral_says(here):
    km = (np.arange(200) + 0.5) * 0.05 * 111.195
    write_raster("sea.tif", np.tile(-4.0 * (1115 - km), (61, 1)), 0, 1.525, 0.05)
    write_hump("hump.tif", 2, 0)
    roots = np.sqrt(4.0 * (1115 - np.array([2 * 111.195 + EDGE_KM, km[-1]])))
    exact = 2 * (roots[0] - roots[1]) / 4e-3 / np.sqrt(9.81) / 60
    assert arrivals([9.975], [0])["minutes"][0] == pytest.approx(exact, rel=0.01)


def test_waves_go_around_land_and_never_into_a_lake(here):
    sea = np.full((200, 300), -4000.0)
    sea[40:, 150] = 50  # a wall at 7.5 degrees east, up to 3 north
    rows, columns = np.indices(sea.shape)
    sea[np.abs(rows - 160) + np.abs(columns - 40) == 15] = 50  # a ring whose cells touch at corners
    sea[:, 280:] = 50
    write_raster("sea.tif", sea, 0, 5, 0.05)
    write_hump("hump.tif", 5, 0)
    found = arrivals([10, 2.02, 14.1, 13.975, 40], [0, -3.02, 0.025, 0.025, 0])
    around = (GLOBE.line_length([5, 7.525, 10], [0, 3.025, 0]) / 1000 - EDGE_KM) / KM_A_MINUTE
    assert found["minutes"][0] == pytest.approx(around, rel=0.02)
    assert found["note"][[1, 4]].tolist() == ["the sea cannot reach it", "off the bathymetry"]
    assert found["minutes"].isna().tolist() == [False, True, False, False, True]
    assert found["minutes"][2] == pytest.approx(found["minutes"][3])
    assert found["sea_distance"][2] == pytest.approx(13.9, abs=0.1)


def test_a_shallow_last_cell_is_told_apart_from_the_open_sea(here):
    sea = np.full((41, 60), -100.0)
    sea[:, 50], sea[:, 51:] = -1, 50
    write_raster("sea.tif", sea, 0, 4.1, 0.2)
    write_hump("hump.tif", 5, 0)
    found = arrivals([10.3, 20], [0, 0], language="ru")
    exact = (4.9 * 111.195 - EDGE_KM) / (0.06 * np.sqrt(9.81 * 100))
    assert found["minutes_offshore"][0] == pytest.approx(exact, rel=0.01)
    assert found["minutes"][0] > exact + 15
    assert "minutes_offshore" in Path("out/summary.json").read_text("utf-8")
    assert found["note"][1] == "off the bathymetry" and np.isnan(found["minutes_offshore"][1])
