"""Expected values are the check values of Okada (1985), and the package cutde."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seismorisk_core import InputError
from seismorisk_core.tsunami import Fault, _okada, surface_displacement
from seismorisk_core.tsunami._fault import unit_offsets
from tests.tsunami_inputs import by_cutde


@pytest.mark.parametrize(
    ("x", "y", "dip", "expected"),
    [
        (2, 3, 70, [-8.689e-3, -4.298e-3, -2.747e-3, -4.682e-3, -3.527e-2, -3.564e-2]),
        (0, 0, 90, [0, 5.253e-3, 0, 0, 0, 0]),
    ],
)
def test_okadas_check_values(x, y, dip, expected):
    dip = np.radians(dip)
    found = _okada.rectangle(
        np.array([x - 1.5]), np.array([y - 2 * np.cos(dip)]), 4 - 2 * np.sin(dip), dip, 3, 2
    )
    assert found.ravel() == pytest.approx(expected, rel=2e-4, abs=1e-12)


def ours(east, north, top, strike, dip, rake, length, width, is_point=False):
    along, down = unit_offsets(
        east, north, 1, top, *np.radians([strike, dip]), length, width, is_point
    )
    return (np.cos(np.radians(rake)) * along + np.sin(np.radians(rake)) * down).T


@given(st.integers(0, 999), st.sampled_from([90, 89.9, 45, 12, 1]), st.sampled_from([0, 0.5, 30]))
def test_random_faults_agree_with_cutde(seed, dip, top):
    rng = np.random.default_rng(seed)
    strike, rake, length, width = rng.uniform((0, -180, 20, 10), (360, 180, 400, 150))
    east, north = rng.uniform(-300, 300, (2, 50))
    theirs = by_cutde(
        east, north, top + width / 2 * np.sin(np.radians(dip)), strike, dip, rake, length, width
    )
    assert ours(east, north, top, strike, dip, rake, length, width) == pytest.approx(
        theirs, abs=1e-7
    )


@pytest.mark.parametrize("dip", [90, 50])
@pytest.mark.parametrize("top", [0, 4])
def test_the_trace_and_the_lines_through_the_ends_are_the_mean_of_their_sides(dip, top):
    sin, cos = np.sin(np.radians(dip)), np.cos(np.radians(dip))
    north = np.array([-90.0, 7, 90, *([-50, 50] if top else [])])
    east = np.full(len(north), -20 * cos - top * cos / sin)
    sides = [
        by_cutde(east + off, north + off, top + 20 * sin, 0, dip, 40, 100, 40)
        for off in (-1e-4, 1e-4)
    ]
    assert ours(east, north, top, 0, dip, 40, 100, 40) == pytest.approx(
        np.mean(sides, axis=0), abs=2e-5
    )


@given(st.floats(0, 360), st.floats(1, 90), st.floats(-180, 180))
def test_a_point_source_is_a_small_rectangle(strike, dip, rake):
    east, north = np.random.default_rng(0).uniform(-60, 60, (2, 30))
    both = [
        ours(east, north, 20, strike, dip, rake, 0.3, 0.3, is_point) for is_point in (True, False)
    ]
    assert both[0] == pytest.approx(both[1], abs=2e-8)


@given(st.floats(-75, 75), st.floats(0, 360))
def test_the_180th_meridian_is_like_any_other(lat, strike):
    lon, lats = np.linspace(-3, 3, 13), np.full(13, lat + 0.4)
    here, there = (Fault(centre, lat, 20, strike, 30, 80, 200, 60, 3) for centre in (10, 179.5))
    across = surface_displacement(there, (lon + 359.5) % 360 - 180, lats)
    assert across == pytest.approx(surface_displacement(here, lon + 10, lats), abs=1e-9)


def test_a_fault_above_the_ground_is_refused():
    with pytest.raises(InputError, match="rises 10 km above the ground"):
        Fault(0, 0, 10, 0, 90, 0, 100, 40, 1)
