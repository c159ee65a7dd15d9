"""Distances to ruptures, against a fine cloud of points and against closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod

from seismorisk_core import shaking
from seismorisk_core.shaking._patches import Patches
from tests.helpers import wrapped

SPHERE = Geod(a=6371e3, b=6371e3)
LONS, LATS, STRIKES = st.sampled_from([44, 179.9, -180]), st.floats(-75, 75), st.floats(0, 360)


def moved(lon, lat, bearing, km):
    return SPHERE.fwd(lon, lat, bearing, km * 1000)[:2]


@given(st.integers(0, 10_000))
def test_the_distance_to_a_parallelogram_is_the_least_to_its_points(seed):
    rng = np.random.default_rng(seed)
    (centre, along, down), sites = rng.normal(0, 10, (3, 1, 3)), rng.normal(0, 25, (20, 3))
    u, v = (grid.reshape(-1, 1) for grid in np.meshgrid(*[np.linspace(-1, 1, 80)] * 2))
    cloud = centre + u * along + v * down
    expected = np.linalg.norm(cloud[:, None] - sites, axis=2).min(axis=0)
    found = np.sqrt(Patches(centre.T, along.T, down.T).distance2(sites)[0])
    assert np.all((found < expected + 1e-3) & (found > expected - 0.5))


@given(LONS, LATS, STRIKES, st.floats(20, 90), st.floats(0, 5))
def test_a_trace_dips_to_its_right(lon, lat, strike, dip, top):
    trace = np.array([moved(lon, lat, strike, km) for km in (-10, 10)])
    rupture = shaking.Rupture([shaking.under_trace(trace, dip, top, 20)])
    right, left = (moved(lon, lat, strike + turn, 8) for turn in (90, -90))
    down = np.array([np.cos(np.radians(dip)), np.sin(np.radians(dip))])
    for site, aside in ((right, 8), (left, -8)):
        nearest = down * np.clip(aside * down[0], top / down[1], 20 / down[1])
        assert rupture.distance_km(*site) == pytest.approx(np.hypot(*nearest - (aside, 0)), abs=0.2)
    assert rupture.area_km2 == pytest.approx(20 * (20 - top) / down[1], rel=0.02)


@given(LONS, LATS, STRIKES, st.floats(10, 90), st.floats(5, 8), st.floats(1, 20))
def test_a_plane_about_a_focus_has_its_area_holds_it_and_keeps_its_depths(
    lon, lat, strike, dip, mw, depth
):
    sizing = shaking.SIZINGS["crustal"]
    rupture = shaking.plane_about((lon, lat, depth), mw, strike, dip, (0, 20), sizing)
    area = 10 ** (0.91 * mw - 3.49)
    width = min(np.sqrt(area / 1.5), 20 / np.sin(np.radians(dip)))
    assert (rupture.area_km2, rupture.length_km) == pytest.approx((area, area / width), rel=0.01)
    assert rupture.distance_km(lon, lat, depth) < 0.3
    assert np.all(np.abs(rupture.corners[:, 2] - 10) < 10 + 1e-6)


def test_a_long_rupture_follows_the_curve_of_the_earth():
    """A chord of 1,100 km would lie 24 km down."""
    ring = np.array([(175, 0, 0), (-175, 0, 0), (-175, 0, 20), (175, 0, 20), (175, 0, 0)], float)
    found = shaking.Rupture([shaking.from_ring(ring)]).distance_km(wrapped([180, 181]), [0, 0.5])
    assert found == pytest.approx([0, 55.6], abs=0.1)


def test_edges_are_joined_at_equal_shares_whichever_way_they_run():
    top, bottom = (
        np.array([(44, 41, 0), (44.1, 41, 0), (45, 41, 0.0)]),
        [(45, 41, 10), (44, 41, 10.0)],
    )
    surface = shaking.from_edges([top, np.array(bottom)])
    assert surface.area_km2 == pytest.approx(SPHERE.inv(44, 41, 45, 41)[2] / 100, rel=0.005)
