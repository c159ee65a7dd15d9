"""Simulated faults, whose offsets come from cutde."""

import json
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio

import seismorisk_core as sr
from seismorisk_core._common.resources import RESOURCES
from seismorisk_core.jobs.tsunami._simulated import write_simulated_offsets
from seismorisk_core.tsunami import Fault, surface_displacement
from seismorisk_core.tsunami._sea import Field, grid_about, uplift_of, water_moved
from tests.planning_inputs import write_raster
from tests.tsunami_inputs import simulated_offsets, write_tsunami_inputs

SOURCE = "tsunami-source offsets.csv --lon 150 --lat 40 -o out --no-report"


def solved(offsets, lon=150, **options):
    summary = sr.run(
        "tsunami-source", offsets, "out", lon=lon + 0.2, lat=39.85, no_report=True, **options
    )
    return pd.read_csv("out/solutions.csv"), summary


def strike_error(solutions, strike):
    return ((solutions["strike"] - strike + 180) % 360 - 180).abs().min()


@pytest.mark.parametrize(
    ("mw", "strike", "dip", "rake"),
    [
        (7.4, 10, 40, 90),
        (7.8, 250, 88, 5),
        (8.3, 140, 55, -80),
        (8.7, 355, 25, 120),
        (9.2, 195, 12, 85),
    ],
)
def test_a_fault_is_found_though_the_first_magnitude_is_far_too_low(here, mw, strike, dip, rake):
    found, _ = solved(simulated_offsets(1, mw, strike, dip, rake), magnitude=mw - 1.5)
    assert found["mw"][0] == pytest.approx(mw, abs=0.05)
    assert strike_error(found, strike) < 6
    assert found["mw_low"][0] - 0.01 < mw < found["mw_high"][0] + 0.01
    assert found["misfit"].is_monotonic_increasing and found["verdict"][0] != "unresolved"
    curve = pd.read_csv("out/misfits.csv").query("parameter == 'mw'")
    assert curve.loc[curve["misfit"].idxmin(), "value"] == pytest.approx(mw, abs=0.06)


def test_a_point_source_serves_for_a_small_fault(here):
    found, _ = solved(simulated_offsets(2, 7.2, noise=0.001), point_source=True)
    assert (found["mw"][0], strike_error(found, 20)) == (
        pytest.approx(7.2, abs=0.1),
        pytest.approx(0, abs=15),
    )


def test_across_180_the_fault_is_cut_and_the_uplift_is_whole(here):
    found, _ = solved(simulated_offsets(3, 8.4, lon=179.7), lon=179.7)
    assert strike_error(found, 20) < 3
    assert len(gpd.read_file("out/tsunami-source.gpkg", layer="fault").geometry[0].geoms) == 2
    with rasterio.open("out/uplift.tif") as file:
        assert file.bounds.left < 179 < 181 < file.bounds.right
        assert np.loadtxt("out/uplift.tt3", skiprows=9) == pytest.approx(file.read(1), rel=1e-4)


@pytest.mark.parametrize("understated", [1, 3])
@pytest.mark.parametrize("seed", range(3))
def test_noise_is_unresolved_even_with_a_gross_error_in_it(here, seed, understated):
    offsets = simulated_offsets(seed, 4, noise=0.01)
    offsets[["east", "north", "up"]] *= understated
    offsets.loc[0, "east"] += 0.4 * seed
    found, summary = solved(offsets)
    assert set(found["verdict"]) == {"unresolved"} and "mw" not in summary["totals"]
    assert not Path("out/uplift.tt3").exists()


@pytest.mark.parametrize(
    "spoil", [lambda u: u + 3, lambda u: -u, lambda u: 0 * u, lambda u: 1000 * u]
)
def test_a_gross_error_at_the_best_station_is_named_and_turns_nothing(here, spoil):
    offsets = simulated_offsets(4, 8.1)
    worst = offsets["east"].abs().idxmax()
    offsets.loc[worst, ["east", "north", "up"]] = spoil(offsets.loc[worst, ["east", "north", "up"]])
    found, summary = solved(offsets)
    assert summary["totals"]["outliers"] == [offsets["station"][worst]]
    assert (found["mw"][0], strike_error(found, 20)) == (
        pytest.approx(8.1, abs=0.03),
        pytest.approx(0, abs=4),
    )


def test_millimetres_are_refused_as_metres_and_read_when_named(here, refusal):
    offsets = simulated_offsets(5, 7.6).filter(regex="^(?!sigma)")
    offsets[["east", "north", "up"]] *= 1000
    offsets.to_csv("offsets.csv", index=False)
    assert "millimetres" in refusal(SOURCE)
    named = offsets.rename(columns={"east": "Восток, мм", "north": "north (mm)", "up": "up_mm"})
    assert solved(named)[0]["mw"][0] == pytest.approx(7.6, abs=0.06)


def test_centimetres_are_refused_by_the_slip_that_they_need(here, refusal):
    write_simulated_offsets(here / "offsets.csv", RESOURCES / "demo" / "coast_towns.csv")
    offsets = pd.read_csv("offsets.csv")
    offsets[offsets.filter(regex="east|north|up").columns] *= 100
    offsets.to_csv("offsets.csv", index=False)
    line = "tsunami-source offsets.csv --lon 139.3 --lat 43.1 -o out"
    assert "no earthquake near this epicentre" in refusal(line)


def test_bad_stations_and_bad_bathymetry_are_refused(here, refusal):
    write_tsunami_inputs(here)
    write_raster("positive.tif", np.full((100, 120), 4000), 144, 45, 0.1)
    write_raster("far.tif", np.full((100, 120), -4000), 10, 45, 0.1)
    assert "depths are positive" in refusal(SOURCE + " --bathymetry positive.tif")
    assert "does not cover the source" in refusal(SOURCE + " --bathymetry far.tif")
    assert "too few stations" in refusal(SOURCE + " --min-distance 900")
    assert "swapped" in refusal(SOURCE.replace("150", "40"))


def test_a_slope_that_moves_sideways_lifts_the_water():
    fault = Fault(0, 0, 20, 30, 20, 90, 100, 50, 5)
    grid = grid_about(fault)
    lon, lat = grid.nodes
    # The floor rises by 10 m a kilometre to the east, and falls by 5 to the north.
    heights = -9000 + 111.195 * (10 * lon - 5 * lat)
    east, north, up = np.moveaxis(surface_displacement(fault, lon, lat), -1, 0)
    assert uplift_of(fault, grid, heights).values == pytest.approx(
        up - 0.01 * east + 0.005 * north, abs=1e-5
    )
    assert uplift_of(fault, grid, -heights).values == pytest.approx(up)


@pytest.mark.parametrize("lon", np.linspace(0, 0.01, 4))
def test_an_edge_just_under_the_floor_raises_no_spike(lon):
    fault = Fault(lon, 0, 0.1 + 75 * np.sin(np.radians(11)), 5, 11, 90, 150, 150, 3.5)
    peak = uplift_of(fault, grid_about(fault), None).values.max()
    assert peak == pytest.approx(3.5 * np.sin(np.radians(11)), rel=0.15)


def test_the_data_is_english_in_a_russian_run(here):
    offsets = simulated_offsets(4, 8.1).drop(columns="station")
    offsets.loc[0, "east"] += 3
    offsets.loc[1, ["east", "north", "up"]] = np.nan
    found, summary = solved(offsets, language="ru")
    assert found["verdict"].tolist() == ["resolved", "worse plane"]
    assert summary["totals"]["outliers"][0].startswith("row ")
    assert any("строка" in warning for warning in summary["warnings"])
    assert pd.read_csv("out/offsets.csv")["residual"].isna().tolist() == [n == 1 for n in range(20)]


def test_a_normal_fault_is_told_by_its_fall(here, command):
    simulated_offsets(1, 8, dip=50, rake=-90).to_csv("offsets.csv", index=False)
    assert "The sea floor sank by up to" in command(SOURCE)


def test_volume_and_energy_are_those_of_a_bell_and_count_only_water():
    degrees = np.linspace(-2, 2, 400)
    bell = 2 * np.exp(-np.add.outer(degrees**2, degrees**2) * (111.195 / 30) ** 2 / 2)
    half = water_moved(Field(degrees, -degrees, bell), np.tile(degrees > 0, (400, 1)))
    assert half["volume_km3"] == pytest.approx(2e-3 * np.pi * 30**2, rel=1e-3)
    assert half["energy_j"] == pytest.approx(1025 * 9.81 * np.pi * 30e3**2, rel=1e-3)


@pytest.mark.slow
def test_two_sides_resolve_more_than_one(here, command):
    errors = []
    for sides in ((-1, 1), (1,)):
        simulated_offsets(6, 8, sides=sides).assign(
            lon=lambda t: t["lon"] + np.sign(t["lon"] - 150)
        ).to_csv("net.csv")
        command(
            "tsunami-network net.csv --lon 150 --lat 40 --magnitudes 6.4,7.9 --trials 30 -o out "
            "--no-report"
        )
        errors.append(pd.read_csv("out/errors.csv").set_index("magnitude"))
        assert errors[-1]["resolved"][6.4] == 0
        assert (
            json.loads(Path("out/summary.json").read_text("utf-8"))["totals"]["least_magnitude"]
            == 7.9
        )
    assert errors[0]["mw_rms"][7.9] < errors[1]["mw_rms"][7.9]
    assert errors[0]["plane_found"][7.9] > errors[1]["plane_found"][7.9]
