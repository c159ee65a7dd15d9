"""Hazard from faults and under Allen's equation, against OpenQuake and against plain sums."""

import json
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import seismorisk_core as sr
from benchmarks import simulated_faults as nrml
from seismorisk_core import api
from seismorisk_core.shaking import _floating
from tests import plain
from tests.helpers import simulated_sources, simulated_towns

LEVELS = [f"rate_{level}" for level in range(5, 10)]
KM = 111.195
# On the equator, where a degree is as long either way.
SITES = pd.DataFrame({"lon": [0.25, 0.1, 0.7, 0.25, 2], "lat": [0.02, -0.1, 0, 0.5, 1]})
LAW = {"rate": 0.05, "b_value": 1, "mmin": 5, "mmax": 7, "magnitude_type": "Mw"}


def line(**columns):
    return pd.DataFrame([{"wkt": "LINESTRING (0 0, 0.5 0)"} | columns])


def hazard(sources, sites=SITES, **options):
    return api.hazard(sites, sources=sources, **{"attenuation": "allen", "crs": 4326} | options)


def rates(sources, sites=SITES, **options):
    return hazard(sources, sites, **options).tables["sites"][LEVELS].to_numpy()


def assert_agree(found, expected, within, above=1e-6):
    expected = np.array(expected)
    assert found[expected > above] == pytest.approx(expected[expected > above], rel=within)


@pytest.mark.parametrize("kind", nrml.KINDS)
def test_curves_agree_with_openquake(here, kind):
    """The file is OpenQuake 3.26.2's AllenEtAl2012, as ``make bench ONLY=fault_curves`` runs it."""
    Path("faults.xml").write_text(nrml.model([nrml.KINDS[kind]]))
    peer = pd.read_csv(Path(__file__).with_name("openquake_fault_rates.csv")).query("kind == @kind")
    found = rates("faults.xml", pd.DataFrame(nrml.SITES, columns=["lon", "lat"]))
    assert_agree(found, peer[LEVELS], 0.05, above=1e-4)


def plain_ruptures(top, bottom, steps=24):
    """Of the upright fault of ``line``: magnitude, rate, its ends in km, its top and its bottom."""
    for mw, rate in plain.magnitude_steps(0.05, 1, 5, 7, 20):
        area = 10 ** (0.91 * mw - 3.49)
        length = min(max(math.sqrt(1.5 * area), area / (bottom - top)), KM / 2)
        width = min(area / length, bottom - top)
        for along in (np.arange(steps) + 0.5) / steps * (KM / 2 - length):
            for down in top + (np.arange(6) + 0.5) / 6 * (bottom - top - width):
                yield mw, rate / steps / 6, along, along + length, down, down + width


@pytest.mark.parametrize(
    ("options", "top"),
    [({}, 0), ({}, 38), ({"scatter": 0.4}, 0), ({"attenuation": "shebalin", "scatter": 0.5}, 0)],
)
def test_ruptures_lie_evenly_along_and_down_a_fault(options, top):
    expected, sites = np.zeros((3, 5)), SITES[1:4].assign(soil=[1, 0, -0.35])
    for mw, rate, start, end, upper, lower in plain_ruptures(top, top + 18):
        for row, (x, y, soil) in enumerate(sites.to_numpy() * (KM, KM, 1)):
            to_middle, depth = math.hypot(x - (start + end) / 2, y), (upper + lower) / 2
            to_rupture = math.hypot(max(start - x, x - end, 0), y, upper)
            mean, scatter = plain.allen_at_depth(mw, to_middle, depth, to_rupture)
            if "attenuation" in options:
                mean = plain.intensity(plain.ms_from_mw(mw), to_middle, depth)
            scatter = options.get("scatter", scatter)
            expected[row] += [
                rate * plain.chance_above(i, mean + soil, scatter) for i in range(5, 10)
            ]
    found = rates(line(**LAW, top=top, bottom=top + 18), sites, **options)
    assert_agree(found, expected, 0.03, above=2e-5)


@pytest.mark.parametrize("options", [{}, {"scatter": 0.5}, {"region": "kamchatka", "scatter": 0.5}])
def test_point_sources_follow_the_equation_at_every_depth_and_soil(options):
    sources = simulated_sources().assign(depth=[8, 47, 90], magnitude_type="Mw")
    sites = simulated_towns(count=4).assign(soil=[0, 1, -0.44, 0.27])
    expected = np.zeros((4, 5))
    for s in sources.itertuples():
        for mw, rate in plain.magnitude_steps(s.rate, s.b_value, s.mmin, s.mmax):
            for site in sites.itertuples():
                km = plain.distance(s.lon, s.lat, site.lon, site.lat)
                mean, scatter = plain.allen_at_depth(mw, km, s.depth)
                if "region" in options:
                    mean = plain.fedotov(min(plain.ms_from_mw(mw), 8.2), math.hypot(km, s.depth))
                felt = mean + site.soil, options.get("scatter", scatter)
                expected[site.Index] += [rate * plain.chance_above(i, *felt) for i in range(5, 10)]
    equation = {"attenuation": "shebalin" if "region" in options else "allen"}
    assert_agree(rates(sources, sites, **options, **equation), expected, 0.02)


def test_a_catalogues_risk_is_its_scenarios_over_its_years():
    events = pd.DataFrame({"lon": [44, 44.4], "lat": 41, "depth": [10, 52], "ms": [5.5, 7.2]})
    towns, options = simulated_towns(count=6).assign(wear=0.33), {"attenuation": "allen"}
    deaths = (
        sr.scenario_losses(towns, **row, magnitude_type="Ms", **options)["deaths"]
        for row in events.rename(columns={"ms": "magnitude"}).to_dict("records")
    )
    found = sr.annual_risk(towns, catalogue=events, years=100, **options)["collective_risk"]
    assert found.tolist() == pytest.approx((sum(deaths) / 100).tolist(), rel=0.02)


def test_a_characteristic_faults_risk_is_its_scenario_times_its_rate():
    towns, law = SITES.assign(population=5000, wear=0.5), {"rate": 0.01, "mmin": 7, "mmax": 7}
    fault, options = line(**law, dip=40, characteristic=1), {"attenuation": "allen", "crs": 4326}
    deaths = sr.scenario_losses(towns, rupture=line(), dip=40, magnitude=7, **options)["deaths"]
    found = sr.annual_risk(towns, sources=fault, **options)["collective_risk"]
    assert found[:4].tolist() == pytest.approx((0.01 * deaths[:4]).tolist(), rel=0.01)
    before = api.retrofit(towns, sources=fault, **options).tables["settlements"][
        "collective_before"
    ]
    assert before.tolist() == pytest.approx(found.tolist())


def test_slip_is_spent_by_earthquakes_up_to_the_size_of_the_whole_fault():
    (fault,) = hazard(line(slip_rate=5, dip=30, bottom=15)).tables["faults"].itertuples()
    area = KM / 2 * 30
    mmax = (math.log10(area) + 3.49) / 0.91
    steps = plain.magnitude_steps(fault.rate, 1, 5, mmax, 300)
    moment = sum(rate * 10 ** (1.5 * mw + 9.05) for mw, rate in steps)
    assert (fault.area, fault.mmin, fault.mmax) == pytest.approx((area, 5, mmax), rel=0.003)
    assert moment == pytest.approx(30e9 * area * 1e6 * 0.005, rel=0.005)


def test_gems_faults_are_read_as_published(here):
    def feature(coordinates, **properties):
        geometry = {"type": "LineString", "coordinates": coordinates}
        empty = dict.fromkeys(("net_slip_rate", "strike_slip_rate", "shortening_rate", "dip_dir"))
        return {"type": "Feature", "geometry": geometry, "properties": empty | properties}

    depths = {"upper_seis_depth": "(1.0,,)", "lower_seis_depth": "(,12,16)"}
    east = [[0, 0], [0.5, 0]]
    features = [
        feature(east, net_slip_rate="(1.55,0.8,2.22)", average_dip="(38,,)", dip_dir="N", **depths),
        feature(east, strike_slip_rate="(3,,)", shortening_rate="(-2,,)", average_dip="(60,50,70)"),
        feature(east, slip_type="Anticline"),
        feature([[100, 0], [101, 0]], net_slip_rate="(20.,None,None)"),
    ]
    Path("gem.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    first = line(wkt="LINESTRING (0.5 0, 0 0)", slip_rate=1.55, dip=38, top=1, bottom=14)
    found = hazard("gem.geojson")
    expected = rates(pd.concat([first, line(slip_rate=5, dip=60)]))
    assert found.tables["sites"][LEVELS].to_numpy() == pytest.approx(expected, rel=1e-4)
    assert "gem.geojson: 1 fault with no slip rate left out." in " ".join(found.warnings)
    assert len(found.tables["faults"]) == 2
    assert api.inspect("gem.geojson").totals["kind"] == "sources"


def test_a_fault_cut_at_180_is_one_fault():
    cut = line(**LAW, dip=40, wkt="MULTILINESTRING ((-180 0, -179.7 0), (179.8 0, 180 0))")
    found = hazard(cut, SITES.assign(lon=(SITES["lon"] + 359.8) % 360 - 180))
    assert_agree(found.tables["sites"][LEVELS].to_numpy(), rates(line(**LAW, dip=40)), 0.003)
    parts = found.tables["faults"].explode().bounds
    assert (parts["maxx"] - parts["minx"]).max() < 1


def test_several_tables_of_sources_add_up(here, command, refusal):
    line(**LAW).rename(columns={"rate": "N"}).to_csv("faults.csv", index=False)
    simulated_sources(0, 0).to_csv("points.csv", index=False)
    SITES.to_csv("sites.csv", index=False)
    start = "hazard sites.csv -o out --attenuation allen --cell 50 --no-report --sources points.csv"
    command(start + " --sources faults.csv --field rate=N")
    expected = rates(line(**LAW)) + rates("points.csv")
    assert pd.read_csv("out/sites.csv")[LEVELS].to_numpy() == pytest.approx(expected)
    assert rates([line(**LAW), "points.csv"]) == pytest.approx(expected)
    assert "faults.csv: row 2" in set(pd.read_csv("out/contributions.csv")["source"])
    assert "points.csv twice" in refusal(start + " --sources ./points.csv")


def test_a_multi_point_source_is_its_points(here):
    text = (
        "<multiPointGeometry><gml:posList>0 0 0.4 0.1</gml:posList></multiPointGeometry>"
        '<multiMFD kind="incrementalMFD" size="2">'
        "<min_mag>6 6.5</min_mag><bin_width>0.5</bin_width>"
        "<occurRates>0.03 0.02 0.01</occurRates><lengths>2 1</lengths></multiMFD>"
        '<hypoDepthDist><hypoDepth probability="1" depth="12"/></hypoDepthDist>'
    )
    Path("many.xml").write_text(nrml.model([("multiPointSource", text)]))
    same = pd.DataFrame({"lon": [0, 0, 0.4], "lat": [0, 0, 0.1], "rate": [0.03, 0.02, 0.01]})
    same = same.assign(mmin=[6, 6.5, 6.5], mmax=[6, 6.5, 6.5], b_value=1, depth=12)
    assert rates("many.xml") == pytest.approx(rates(same))


def test_each_sources_share_is_its_own_rate_at_the_500_year_intensity():
    sources = pd.concat(
        [line(**LAW, name="Fault"), simulated_sources(0, 0)[:2].assign(name=[*"AB"])]
    )
    sources["wkt"] = sources["wkt"].fillna("POINT (" + sources["lon"].astype(str) + " 0.2)")
    sources, sites = sources.drop(columns=["lon", "lat"]), SITES.assign(name=[*"vwxyz"], soil=0.5)
    result = hazard(sources, sites, site="Y")
    found, level = result.tables["contributions"], result.tables["sites"]["intensity_500"][3]
    assert (found["rate"].sum(), found["share"].sum()) == pytest.approx((1 / 500, 1), rel=0.01)
    for name, share in found.groupby("source")["share"].sum().items():
        alone = hazard(sources[sources["name"] == name], sites[3:4].assign(soil=7.5 - level))
        assert share == pytest.approx(500 * alone.tables["sites"]["rate_7"].iloc[0], rel=0.02)
    near = found[found["source"] == "Fault"]
    assert set(near["distance_low"]) == {50}
    assert near["magnitude"].between(near["magnitude_low"], near["magnitude_high"]).all()
    assert "At y, the 500-year shaking" in result.answer
    with pytest.raises(sr.InputError, match='no site called "Q"'):
        hazard(sources, sites, site="Q")


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (LAW | {"wkt": "LINESTRING (0 0, 0 0)"}, "no length"),
        (LAW | {"wkt": "LINESTRING (0 0, 1 0, 1 1, 0 0)"}, "ends where it starts"),
        (LAW | {"top": 15, "bottom": 5}, "its top, 15 km, is not above its bottom, 5 km"),
        (LAW | {"dip": 120}, 'column "dip": "120" is impossible'),
        (LAW | {"bottom": 20_000}, "from 0 to 700"),
        (LAW | {"setting": "moon"}, "crustal or interface"),
        ({"rate": 0.1}, "a rate needs mmin"),
        ({"rate": None, "slip_rate": None}, "a rate or a slip_rate"),
        ({"slip_rate": 5000}, "from 0 to 300"),
        (
            LAW | {"planes": "POLYGON Z ((0 0 0, 1 0 0, 0 0 9, 1 0 9, 0 0 0))"},
            "planes cannot be used",
        ),
    ],
)
def test_a_fault_that_makes_no_sense_is_refused(columns, cause):
    with pytest.raises(sr.InputError, match=cause):
        hazard(line(**columns))


def test_a_faults_defaults_and_doubts_are_told():
    told = " ".join(hazard(line(slip_rate=1, mmax=8.8), attenuation="shebalin").warnings)
    for words in (
        "no dip",
        "no bottom",
        "no b_value",
        "no mmin",
        "ten times",
        "--attenuation allen",
    ):
        assert words in told


def test_a_whole_subduction_zone_is_seen_in_bounded_detail_with_the_same_rates(here, monkeypatch):
    lon = np.linspace(0, 8, 9)
    edges = [np.c_[lon, 0.1 * np.sin(lon) - z / 30, z + 0 * lon] for z in (3, 12, 35)]
    Path("zone.xml").write_text(nrml.model([nrml.source(nrml.complex_(*edges), 5.5, 6, 8.6, 90)]))
    sites = pd.DataFrame({"lon": [4, 2.3], "lat": [-0.2, -0.6]})
    expected = rates("zone.xml", sites)
    monkeypatch.setattr(_floating, "_MOST_RUPTURES", 80_000)
    monkeypatch.setattr(_floating, "_SHAPE_ERROR", 0.003)
    monkeypatch.setattr(_floating, "_MOST_PATCHES", 4_000_000)
    assert_agree(rates("zone.xml", sites), expected, 0.03, above=1e-4)
