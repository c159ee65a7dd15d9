"""Scenarios under Allen's equation, with ruptures and observations, against plain formulas."""

import json
import math
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import seismorisk_core as sr
from benchmarks import simulated_faults as nrml
from seismorisk_core import api, shaking
from tests import plain
from tests.helpers import simulated_towns, wrapped
from tests.planning_inputs import simulated_past

KM = 111.195
# On the equator, where a degree is as long either way. The fault runs east from 0 to 1 degree.
TOWNS = pd.DataFrame({"lon": [0.5, 0.9, 1.4, 0.2], "lat": [0, 0.2, 0, -0.6], "population": 20_000})
TO_FAULT = [0, 0.2 * KM, 0.4 * KM, 0.6 * KM]
FOCUS = {"lon": 0.1, "lat": 0, "depth": 10}
RING = [[0, 0, 0], [1, 0, 0], [1, 0, 20], [0, 0, 20], [0, 0, 0]]
TRACE = gpd.GeoDataFrame(geometry=[shapely.LineString([(0, 0), (1, 0)])], crs=4326)


def rupture_json(geometry=None, **facts):
    geometry = geometry or {"type": "MultiPolygon", "coordinates": [[RING]]}
    features = [{"type": "Feature", "properties": {}, "geometry": geometry}]
    content = {"metadata": FOCUS | {"mag": 7.4} | facts, "features": features}
    Path("rupture.json").write_text(json.dumps(content | {"type": "FeatureCollection"}))
    return "rupture.json"


def rupture_nrml(kind, geometry):
    focus = '<magnitude>7.4</magnitude><hypocenter lon="0.1" lat="0" depth="10"/>'
    Path("rupture.xml").write_text(
        f'<?xml version="1.0"?><nrml xmlns:gml="g"><{kind}>{focus}{geometry}</{kind}></nrml>'
    )
    return "rupture.xml"


def plane(west, east):
    corners = {"topLeft": (west, 0), "topRight": (east, 0)}
    corners |= {"bottomLeft": (west, 20), "bottomRight": (east, 20)}
    parts = (f'<{tag} lon="{lon}" lat="0" depth="{z}"/>' for tag, (lon, z) in corners.items())
    return f"<planarSurface>{''.join(parts)}</planarSurface>"


FORMS = {
    "shakemap": lambda: {"rupture": rupture_json()},
    "plane": lambda: {"rupture": rupture_nrml("singlePlaneRupture", plane(0, 1))},
    "planes": lambda: {
        "rupture": rupture_nrml("multiPlanesRupture", plane(0, 0.3) + plane(0.3, 1))
    },
    "simple": lambda: {
        "rupture": rupture_nrml("simpleFaultRupture", nrml.simple([(0, 0), (1, 0)], 90, 0, 20))
    },
    "complex": lambda: {
        "rupture": rupture_nrml("complexFaultRupture", nrml.complex_(RING[:2], RING[3:1:-1]))
    },
    "trace": lambda: {"rupture": TRACE.to_crs(3857), "magnitude": 7.4},
    "layer": lambda: {
        "rupture": gpd.GeoDataFrame({"mw": [7.4]}, geometry=[shapely.Polygon(RING)], crs=4326)
    },
    "result": lambda: {"rupture": api.scenario(TOWNS, rupture=rupture_json())},
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_rupture_gives_allens_intensity_and_scatter(here, form):

    found = api.scenario(TOWNS, **FORMS[form]()).tables["settlements"]
    mean, scatter = np.transpose([plain.allen(7.4, km, to_rupture=True) for km in TO_FAULT])
    mix = plain.default_mix(20_000)
    shares = [plain.vulnerability(i, mix, scatter=s) for i, s in zip(mean, scatter, strict=True)]
    assert found["rupture_km"].tolist() == pytest.approx(TO_FAULT, abs=0.06)
    assert found["intensity"].tolist() == pytest.approx(mean, abs=1e-3)
    assert found["deaths"].tolist() == pytest.approx(np.multiply(shares, 16_250), rel=0.003)


@pytest.mark.parametrize("depth", [10, 40, 47, 60, 150])
@pytest.mark.parametrize(
    ("magnitude", "scale", "mw"), [(5, None, 5), (5, "Ms", 5.42), (8.8, "Mw", 8.8)]
)
def test_from_a_focus_allen_gives_way_to_fedotov_with_depth(depth, magnitude, scale, mw):
    quake = FOCUS | {"depth": depth, "magnitude": magnitude, "magnitude_type": scale}
    found = sr.scenario_losses(TOWNS, **quake, attenuation="allen")
    km = [plain.distance(0.1, 0, town.lon, town.lat) for town in TOWNS.itertuples()]
    expected = [plain.allen_at_depth(mw, each, depth) for each in km]
    assert found[["intensity", "scatter"]].to_numpy() == pytest.approx(np.array(expected))


def test_the_published_path_saturates_warns_and_has_kamchatkas_fourth_term():
    quake = FOCUS | {"magnitude": 8.8, "magnitude_type": "Mw"}
    found = api.scenario(TOWNS, **quake, region="kamchatka")
    own = api.scenario(TOWNS, **quake, equation="1.5,2.63,2.5,0.0087")
    km = [math.hypot(plain.distance(0.1, 0, t.lon, t.lat), 10) for t in TOWNS.itertuples()]
    for result in (found, own):
        expected = [plain.fedotov(8.2, each) for each in km]
        assert result.tables["settlements"]["intensity"].tolist() == pytest.approx(expected)
    assert "Mw 8.8" in found.answer
    assert shaking.to_ms(8.8, "Ms") == 8.8
    for size, is_large in ((7.4, False), (7.5, True)):
        warnings = api.scenario(TOWNS, **quake | {"magnitude": size}).warnings
        assert any("--attenuation allen" in text for text in warnings) == is_large


def test_an_interface_is_larger_dips_gently_and_keeps_below_ground():
    quake = FOCUS | {
        "magnitude": 8.8,
        "strike": 210,
        "attenuation": "allen",
        "setting": "interface",
    }
    (found,) = api.scenario(TOWNS, **quake).tables["rupture"].itertuples()
    area = 10 ** (0.952 * 8.8 - 3.476)
    height = math.sqrt(area / 1.5) * math.sin(math.radians(15))
    assert (found.area, found.top, found.bottom) == pytest.approx((area, 0, height), rel=0.015)


def test_across_180_the_isolines_follow_the_rupture():
    towns = TOWNS.assign(lon=wrapped(TOWNS["lon"] + 179.5))
    trace = pd.DataFrame({"wkt": ["LINESTRING (179.5 0, -179.5 0)"]})
    result = api.scenario(towns, rupture=trace, magnitude=7.4, cell=5, reach=80)
    assert result.tables["settlements"]["rupture_km"].tolist() == pytest.approx(TO_FAULT, abs=0.06)
    lon, lat = shapely.get_coordinates(result.tables["isolines"].query("intensity == 7").geometry).T
    km = np.hypot(np.maximum(np.abs(lon % 360 - 180) - 0.5, 0), lat) * KM
    assert [plain.allen(7.4, each, to_rupture=True)[0] for each in km] == pytest.approx(
        7 + 0 * km, abs=0.02
    )
    assert result.tables["rupture"].geometry[0].length == pytest.approx(2, abs=0.01)


def test_a_files_point_is_a_focus_and_options_go_before_its_figures(here):
    found = sr.scenario_losses(
        TOWNS, rupture=rupture_json({"type": "Point", "coordinates": [0.1, 0, 10]}), magnitude=6
    )
    expected = sr.scenario_losses(TOWNS, **FOCUS, magnitude=6, attenuation="allen")
    assert found["intensity"].tolist() == expected["intensity"].tolist()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"lon": 5, "lat": 0}, "44[45] km from the focus"),
        ({"top": 25}, "its top, 25 km, is not above its bottom, 20 km"),
        ({"magnitude": None}, "usually has Mw 7.5"),
        ({"strike": 90}, "not both"),
        ({"attenuation": "shebalin"}, "is for a point"),
        ({"region": "baikal"}, "`region` is for Shebalin's equation"),
        ({"elongation": 2}, "`elongation` is for Shebalin's equation"),
        ({"rupture": pd.DataFrame({"wkt": ["LINESTRING (0 0, 0 0)"]})}, "no length"),
        ({"rupture": gpd.GeoDataFrame(geometry=[shapely.box(0, 0, 1, 1)], crs=4326)}, "no depths"),
        (
            FOCUS | {"rupture": None, "attenuation": "allen", "strike": 0, "top": 30},
            "must be above",
        ),
    ],
)
def test_a_rupture_that_makes_no_sense_is_refused(options, cause):
    with pytest.raises(sr.InputError, match=cause):
        api.scenario(TOWNS, **{"rupture": TRACE, "magnitude": 7.4} | options)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"magnitude": 8.8}, "too small for Mw 8.8"),
        ({"magnitude": 5.5}, "too large for Mw 5.5"),
        ({"lon": 0.5, "lat": 0.4}, "44 km from the focus"),
        (FOCUS | {"rupture": None, "dip": 40}, "shaped by --dip"),
        (FOCUS | {"rupture": None, "attenuation": "allen", "magnitude": 8}, "Give --rupture"),
    ],
)
def test_a_doubtful_rupture_draws_a_warning(options, words):
    result = api.scenario(TOWNS, **{"rupture": TRACE, "magnitude": 7.4} | options)
    assert words in " ".join(result.warnings)


QUAKE = {"lon": 44, "lat": 41, "depth": 10, "magnitude": 6.5, "attenuation": "allen"}


def kriged(seen, residuals, places):
    """The textbook's simple kriging: the estimate and its variance."""

    def shared(first, second):
        km = [[plain.distance(*a, *b) for b in second] for a in first]
        return 0.36 + 0.36 * np.exp(-np.array(km) / 30)

    weights = np.linalg.solve(shared(seen, seen) + 0.25 * np.eye(len(seen)), shared(seen, places))
    return residuals @ weights, 0.72 - (weights * shared(seen, places)).sum(axis=0)


def test_observations_are_kriged_without_their_soil():
    towns = simulated_towns(count=6).assign(soil=[1, 0, 0, -1, 0, 0])
    seen = simulated_towns(count=9, seed=2).assign(intensity=["VII", 6, "7-8", 5, 6, 6, 7, 4, 8])
    seen.loc[0, ["lon", "lat"]] = towns.loc[0, ["lon", "lat"]]
    seen["soil"] = [None, -1, *[0] * 7]
    result = api.scenario(towns, **QUAKE, observations=seen)
    spots, places = (table[["lon", "lat"]].to_numpy() for table in (seen, towns))
    alone = [
        [plain.allen_at_depth(6.5, plain.distance(44, 41, *p), 10) for p in x]
        for x in (spots, places)
    ]
    residuals = np.array([7 - 1, 6 + 1, 7.5, 5, 6, 6, 7, 4, 8]) - np.array(alone[0])[:, 0]
    (mean, scatter), (added, variance) = np.transpose(alone[1]), kriged(spots, residuals, places)
    found = result.tables["settlements"]
    assert found["intensity"].tolist() == pytest.approx(
        (mean + added + towns["soil"]).tolist(), abs=1e-4
    )
    assert found["scatter"].tolist() == pytest.approx(scatter * np.sqrt(variance / 0.72), abs=1e-4)
    others = ~np.eye(9, dtype=bool)
    misses = [
        r - kriged(spots[k], residuals[k], spots[~k])[0][0]
        for r, k in zip(residuals, others, strict=True)
    ]
    assert (result.totals["rms_leave_one_out"], result.totals["rms_uncorrected"]) == pytest.approx(
        np.sqrt([np.mean(np.square(misses)), np.mean(residuals**2)]), abs=1e-4
    )


def test_thousands_of_observations_are_pooled_and_give_their_common_offset():
    seen = simulated_towns(count=2500, seed=3)
    felt = sr.scenario_losses(seen, **QUAKE)["intensity"]
    seen["intensity"] = (felt + 0.8 + np.random.default_rng(0).normal(0, 0.5, 2500)).round(1)
    result = api.scenario(seen[:50], **QUAKE, observations=seen)
    assert (result.tables["settlements"]["intensity"] - felt[:50]).mean() == pytest.approx(
        0.8, abs=0.1
    )
    assert any("in one cell" in text for text in result.assumptions)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"intensity": [0.12, 0.3, 0.05]}, "any other scale"),
        ({"intensity": [35, 120, 8]}, "any other scale"),
        ({"intensity": ["5+", "6-", 4]}, "any other scale"),
        ({"intensity (JMA)": 5}, "not a known unit"),
        ({"intensity": 5, "scale": "JMA"}, "another scale"),
        ({"intensity": 5, "event": [*"aab"]}, "names 2 earthquakes"),
        ({"intensity": 5, "lon": -44}, "1,500 km"),
    ],
)
def test_observations_of_another_scale_or_earthquake_are_refused(columns, cause):
    with pytest.raises(sr.InputError, match=cause):
        api.scenario(
            simulated_towns(), **QUAKE, observations=simulated_towns(count=3).assign(**columns)
        )


def test_observations_far_below_the_equation_draw_a_warning():
    seen = simulated_towns(count=5).assign(intensity=2)
    assert "JMA" in " ".join(api.scenario(seen, **QUAKE, observations=seen).warnings)


def test_a_model_fitted_under_allen_names_it_and_hindcasts_as_its_scenarios(here):
    towns = simulated_towns()
    past = simulated_past(towns, 1, 14, -1, noise=0.3).round(2).assign(depth=range(5, 75, 5))
    fitted = api.fit_losses(past, settlements=towns, attenuation="allen", folds=2, no_report=True)
    model = fitted.save("fit") / "model.toml"
    assert 'attenuation = "allen"' in model.read_text("utf-8")
    found = api.hindcast(past, settlements=towns, model=model).tables["earthquakes"]["predicted"]
    assert found.tolist() == pytest.approx(
        fitted.tables["earthquakes"]["predicted"].tolist(), rel=0.01
    )
    for quake in past[::4].itertuples():
        options = {"lon": quake.lon, "lat": quake.lat, "depth": quake.depth, "magnitude": quake.ms}
        losses = sr.scenario_losses(towns, **options, magnitude_type="Ms", model=model)
        assert losses["deaths"].sum() == pytest.approx(found[quake.Index], rel=0.005)
        assert set(losses["scatter"]) == {0.7}, "from place to place"
