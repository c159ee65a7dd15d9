import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod

from seismorisk_core.jobs.declarations import JOBS
from seismorisk_core.shaking import REGIONS, Attenuation, Earthquake, intensity, to_ms
from seismorisk_core.shaking._magnitudes import to_mw

# By hand, for M 7 at a hypocentral distance of 100 km: 7 b - 2 nu + c.
AT_100_KM = {
    "average": 6.5,
    "urals": 6.5,
    "kamchatka": 6.87,  # and 0.87 less for its fourth term
    "kurils": 6.0,
    "sakhalin": 5.9,
    "caucasus": 6.4,
    "dagestan": 6.4,
    "north-caucasus": 7.2,
    "baikal": 6.5,
}


def test_each_region_gives_its_intensity():
    assert {name: intensity(7, 80, 60, eq) for name, eq in REGIONS.items()} == pytest.approx(
        AT_100_KM
    )


def test_the_command_offers_every_region():
    option = next(option for option in JOBS["risk"].options if option.name == "region")
    assert option.choices == tuple(REGIONS)


def test_soil_adds_to_intensity_up_to_twelve():
    assert intensity([7, 8.5], [80, 0], [60, 10], soil=1) == pytest.approx([7.5, 12])


@given(st.floats(0, 360), st.floats(1, 4), st.floats(-180, 180))
def test_an_isoseismal_is_k_times_as_long_as_wide_and_keeps_its_area(strike, k, lon):
    quake = Earthquake(lon, 60, 60, 7, "Ms", Attenuation(REGIONS["average"]), None, strike, k)
    sphere = Geod(a=6371e3, b=6371e3)
    for bearing, km in ((strike, 80 * k**0.5), (strike + 90, 80 / k**0.5)):
        assert quake.felt(*sphere.fwd(lon, 60, bearing, km * 1000)[:2])[0] == pytest.approx(6.5)
        assert quake.reach_km(6.5, np.array(bearing)) == pytest.approx(km)


@pytest.mark.parametrize(
    ("value", "scale", "ms"),
    [
        (5.42, "Mw", 5.0),  # Scordilis: 0.67 * 5 + 2.07
        (7.01, "mww", 7.0),  # 0.99 * 7 + 0.08
        ((5.42 - 1.03) / 0.85, "MPSP", 5.0),
        (13, "K", 5.0),
        (5.0, "MLH", 5.0),
        (5.0, "ML", 5.0),
        (5.0, "", 5.0),
    ],
)
def test_magnitudes_convert_by_the_published_relations(value, scale, ms):
    assert to_ms(value, scale) == pytest.approx(ms)


@given(st.floats(2, 9.5))
def test_ms_survives_a_trip_through_mw_up_to_where_it_saturates(ms):
    assert to_ms(to_mw(ms, "Ms"), "Mw") == pytest.approx(min(ms, 8.2))
