"""Sums by tiles. Expected values are the sums over every pair, which test_risk_sums.py checks."""

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from seismorisk_core import api
from seismorisk_core._common.arrays import using_workers
from seismorisk_core.risk import Vulnerability, risk_by_type
from seismorisk_core.shaking import REGIONS, Attenuation, _source_sum, _tiles
from seismorisk_core.shaking._exceedance import exceeding
from seismorisk_core.shaking._sites import Sites
from seismorisk_core.shaking._sources import MagnitudeLaw, PointSources
from tests.helpers import wrapped

MODEL = api.loss_model("standard")


def country(seed, lon, lat, laws, soils):
    """Sources over 2,500 km, of very unlike rates, and sites that are dense in a part of it."""
    rng = np.random.default_rng(seed)
    wide = 1 / np.cos(np.radians(lat))
    sources = PointSources(
        wrapped(lon + wide * np.append(rng.uniform(-11, 11, 500), rng.uniform(-2, 2, 100))),
        lat + np.append(rng.uniform(-11, 11, 500), rng.uniform(-2, 2, 100)),
        rng.choice([1.0, 10, 80], 600),
        10 ** rng.uniform(-6, -2, 600),
        rng.integers(laws, size=600),
        [MagnitudeLaw(rng.uniform(0.7, 1.3), 4.5, rng.uniform(6, 8.5)) for _ in range(laws)],
    )
    east, north = rng.uniform(-0.7, 0.7, (2, 3000))
    soil = rng.choice(np.linspace(-1, 1, soils), 3000)
    return sources, Sites(wrapped(lon + wide * east), lat + north, soil, np.zeros(3000))


def sums(sources, sites, kind, by_tiles):
    def summed(response):
        return _source_sum.sum_over_sources(
            sources, Attenuation(REGIONS["average"]), sites, response
        )

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_source_sum, "_MOST_EXACT_PAIRS", 0 if by_tiles else np.inf)
        patch.setattr(_source_sum, "_SITES_A_PIECE", 1600)
        patch.setattr(_tiles, "_FEW_PAIRS", 20_000)  # or so small a country would not be split
        if kind == "risk":
            return risk_by_type(summed, Vulnerability(MODEL, 0, 1), np.array([]))
        return summed(exceeding(kind))


@settings(max_examples=12, phases=[Phase.generate])
@given(
    st.integers(0, 1000),
    st.sampled_from([(44, 41), (180, 55), (100, 75)]),
    st.sampled_from([1, 5, 140]),
    st.sampled_from([1, 3, 500]),
    st.sampled_from(["risk", "risk", 0, 0.5]),
)
def test_tiles_stay_within_their_stated_error(seed, place, laws, soils, kind):
    sources, sites = country(seed, *place, laws, soils)
    exact = sums(sources, sites, kind, by_tiles=False)
    # With no scatter, a source's rate has a corner at the most that it can give.
    # One that just reaches a tile's edge can fall between the nodes, at a rate of about 1e-9.
    allowed = (0.02, 1e-8) if kind == 0 else (1e-3, 1e-10)
    np.testing.assert_allclose(sums(sources, sites, kind, by_tiles=True), exact, *allowed)


def test_far_sources_are_left_out_and_distant_ones_interpolated(monkeypatch):
    pairs, direct = [], _tiles._sum_directly

    def counted(look_up, chosen, centre, vectors, shift):
        pairs.append(len(chosen) * len(shift))
        return direct(look_up, chosen, centre, vectors, shift)

    monkeypatch.setattr(_tiles, "_sum_directly", counted)
    sums(*country(0, 44, 41, 1, 1), "risk", by_tiles=True)
    assert 0 < sum(pairs) < 0.2 * 600 * 3000


@pytest.mark.parametrize("by_tiles", [False, True])
def test_the_number_of_workers_changes_no_digit(by_tiles):
    found = []
    for workers in (1, 3):
        with using_workers(workers):
            found.append(sums(*country(1, 44, 41, 2, 3), "risk", by_tiles))
    assert np.array_equal(*found)
