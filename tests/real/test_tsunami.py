"""Real offsets, real bathymetry, and GeoClaw's own sea floor."""

import numpy as np
import pandas as pd
import pytest

from seismorisk_core.io.formats.dtopo import dtopo_text, read_dtopo
from seismorisk_core.tsunami import Fault, surface_displacement
from seismorisk_core.tsunami._fault import degrees_between
from tests.planning_inputs import write_raster
from tests.tsunami_inputs import write_hump


def test_illapel_gives_the_moment_tensors_size_and_plane(here, data, command):
    command(
        "tsunami-source --lon -71.674 --lat -31.573 --depth 22 -o out",
        data / "tsunami/illapel_2015.txt",
    )
    best = pd.read_csv("out/solutions.csv").iloc[0]
    planes = (
        Fault(0, 0, 9, *angles, 1, 1, 1)
        for angles in (best[["strike", "dip", "rake"]], (7, 19, 109))
    )
    assert best["mw"] == pytest.approx(8.27, abs=0.15)
    assert degrees_between(*planes) < 20


def test_alaska_1964_gives_geoclaws_sea_floor(here, data):
    theirs = read_dtopo(data / "tsunami/alaska1964.tt3")
    lon, lat = np.meshgrid(203 + 0.25 * np.arange(45), 60 - 0.25 * np.arange(21))
    ours = 0
    for x, y, top, length, width, strike, dip, rake, slip, _ in pd.read_csv(
        data / "tsunami/alaska1964.csv"
    ).to_numpy():
        # The table has the middle of the lower edge. GeoClaw finds the centre in plain degrees.
        back, (sin, cos) = (
            width / 2 * np.cos(np.radians(dip)) / 111.13,
            (f(np.radians(strike)) for f in (np.sin, np.cos)),
        )
        centre = (
            x - back * cos / np.cos(np.radians(y)),
            y + back * sin,
            top + width / 2 * np.sin(np.radians(dip)),
        )
        ours += surface_displacement(
            Fault(*centre, strike, dip, rake, length, width, slip), lon, lat
        )[..., 2]
    share = np.sqrt(np.mean((ours - theirs.values) ** 2)) / np.abs(theirs.values).max()
    print(f"rms {share:.2%}")
    assert share < 0.005
    written = dtopo_text(theirs.values, 203, 55, (0.25, 0.25)).split()
    original = (data / "tsunami/alaska1964.tt3").read_text().split()
    assert written[1:18:2] == original[1:18:2]
    numbers = [np.array(words[:18:2] + words[18:], float) for words in (written, original)]
    assert numbers[0] == pytest.approx(numbers[1], rel=1e-5)


def test_etopo_with_its_sign_turned_is_refused(here, data, refusal):
    write_raster(
        "turned.tif",
        -np.loadtxt(data / "tsunami/etopo5_nw_pacific.asc", skiprows=6),
        126.96,
        62.04,
        1 / 12,
    )
    write_hump("hump.tif", 139, 43)
    line = "tsunami-arrivals --uplift hump.tif --bathymetry turned.tif -o out"
    assert "depths are positive" in refusal(line, data / "tsunami/coast_towns.csv")
