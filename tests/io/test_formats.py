"""The field's formats. QuakeML is written by ObsPy; the rest follow their publishers' layouts."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio
from obspy import UTCDateTime
from obspy.core import event as quake
from obspy.core.util.base import ENTRY_POINTS
from rasterio.transform import Affine

import seismorisk_core as sr
from tests import plain
from tests.helpers import simulated_towns
from tests.mine.test_locate import SPEEDS, network, simulated

LAW = '<truncGutenbergRichterMFD aValue="4" bValue="1" minMag="5" maxMag="7"/>'


def spitak():
    origins = [
        quake.Origin(
            time=UTCDateTime("1988-12-07T07:41:27"), longitude=lon, latitude=41, depth=12_000
        )
        for lon in (10, 44.2)
    ]
    sizes = [
        quake.Magnitude(mag=6.2, magnitude_type="mb"),
        quake.Magnitude(mag=6.75, magnitude_type="Mww"),
    ]
    return quake.Event(
        origins=origins,
        magnitudes=sizes,
        preferred_origin_id=origins[1].resource_id,
        preferred_magnitude_id=sizes[1].resource_id,
    )


@pytest.mark.parametrize("kind", ["QUAKEML", "EVENTTXT"])
def test_a_scenario_takes_the_preferred_origin_and_magnitude(here, kind):
    if kind not in ENTRY_POINTS["event_write"]:
        pytest.skip("this ObsPy cannot write the sample")
    quake.Catalog([spitak()]).write("event.xml" if kind == "QUAKEML" else "event.txt", kind)
    got = sr.scenario_losses("towns.csv", event=next(here.glob("event.*")), timezone="+04:00")
    expected = sr.scenario_losses(
        "towns.csv", lon=44.2, lat=41, depth=12, magnitude=6.75, magnitude_type="Mw", hour=11.7
    )
    assert got["deaths"].tolist() == pytest.approx(expected["deaths"].tolist())


def test_a_file_of_two_events_is_no_scenario(here):
    quake.Catalog([spitak(), spitak()]).write("two.xml", "QUAKEML")
    with pytest.raises(sr.InputError, match="2 events, and --event takes one"):
        sr.scenario_losses("towns.csv", event="two.xml")


def test_events_are_located_from_the_picks_of_quakeml(here):
    truth, picks = simulated(network(), 2, wrong=0)
    events = [
        quake.Event(
            picks=[
                quake.Pick(
                    time=UTCDateTime(str(row.time)),
                    phase_hint=hint,
                    waveform_id=quake.WaveformStreamID("XX", row.station),
                )
                for row in own.itertuples()
                for hint in (row.phase + "g", "IAML")
            ]
        )
        for _, own in picks.groupby("event")
    ]
    quake.Catalog(events).write("picks.xml", "QUAKEML")
    summary = sr.run("locate", "picks.xml", "out", sensors=network(), no_report=True, **SPEEDS)
    assert np.abs(pd.read_csv("out/events.csv")[list("xyz")] - truth).to_numpy().max() < 12
    assert 'picks.xml: 48 picks left out as of the phase "IAML".' in summary["warnings"]


def nrml(law=LAW, kind="pointSource", group=""):
    Path("model.xml").write_text(
        '<?xml version="1.0"?><nrml xmlns="http://openquake.org/xmlns/nrml/0.5" '
        'xmlns:gml="http://www.opengis.net/gml">'
        f"<sourceModel><sourceGroup {group}><{kind} "
        'id="7"><pointGeometry><gml:Point><gml:pos>44.2 41.1</gml:pos></gml:Point>'
        f'</pointGeometry>{law}<hypoDepthDist><hypoDepth probability="0.25" depth="5"/><hypoDepth '
        'probability="0.75" depth="20"/>'
        f"</hypoDepthDist></{kind}></sourceGroup></sourceModel></nrml>"
    )
    return sr.annual_risk(
        simulated_towns(count=1).assign(lon=44, lat=41), sources="model.xml", mix="b=1", indoors=1
    )["individual_risk"][0]


@pytest.mark.parametrize(
    ("law", "parts"),
    [
        (LAW, [(0.1 - 0.001, 1, 5, 7)]),
        (
            '<incrementalMFD minMag="6.05" binWidth="0.1"><occurRates>0.02 '
            "0.01</occurRates></incrementalMFD>",
            [(0.02, 1, 6.0499, 6.0501), (0.01, 1, 6.1499, 6.1501)],
        ),
    ],
)
def test_a_point_source_in_nrml_is_summed_over_its_depths_in_mw(here, law, parts):
    sources = [
        {
            "lon": 44.2,
            "lat": 41.1,
            "rate": rate * share,
            "b_value": b,
            "mmin": low,
            "mmax": high,
            "depth": depth,
            "magnitude_type": "Mw",
        }
        for rate, b, low, high in parts
        for depth, share in ((5, 0.25), (20, 0.75))
    ]
    assert nrml(law) == pytest.approx(plain.risk_from_sources(44, 41, {"b": 1}, sources), rel=0.005)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"kind": "kiteFaultSource"}, 'kiteFaultSource "7"'),
        ({"kind": "simpleFaultSource"}, 'source "7": it must have one simpleFaultGeometry'),
        ({"law": "<YoungsCoppersmithMFD/>"}, 'source "7": its YoungsCoppersmithMFD'),
        ({"law": LAW.replace('aValue="4"', "")}, "lacks 'aValue'"),
        ({"group": 'src_interdep="mutex"'}, "mutex"),
    ],
)
def test_a_source_that_cannot_be_used_is_refused_by_name(here, change, cause):
    with pytest.raises(sr.InputError, match=cause):
        nrml(**change)


def test_a_shakemap_across_180_is_interpolated_and_says_where_it_ends(here):
    rows = "\n".join(
        f"{(lon + 180) % 360 - 180} {lat} 9 {6 + lon - 179 + (lat - 60) / 2}"
        for lat in (62, 61, 60)
        for lon in (179, 180, 181)
    )
    fields = "".join(
        f'<grid_field index="{i}" name="{name}"/>'
        for i, name in enumerate(("LON", "LAT", "PGA", "MMI"), 1)
    )
    Path("grid.xml").write_text(
        '<?xml version="1.0"?><shakemap_grid><grid_specification nlon="3" '
        f'nlat="3"/>{fields}<grid_data>\n{rows}\n</grid_data></shakemap_grid>'
    )
    towns = pd.DataFrame({"lon": [179.25, -179.5, 170], "lat": [60.5, 62, 61], "population": 100})
    summary = sr.run("scenario", towns, "out", shakemap="grid.xml")
    assert pd.read_csv("out/settlements.csv")["intensity"].tolist() == pytest.approx(
        [6.5, 8.5, np.nan], nan_ok=True
    )
    assert any("does not cover 1 settlement" in text for text in summary["warnings"])


def test_a_raster_in_metres_with_gaps_serves_and_one_of_pga_does_not(here):
    def write(scale):
        values = scale * np.where(np.arange(40) < 30, 7.5, -1) * np.ones((40, 1))
        place = {"crs": "EPSG:32638", "transform": Affine(5000, 0, 330_000, 0, -5000, 4_640_000)}
        with rasterio.open(
            "i.tif", "w", "GTiff", 40, 40, 1, dtype="float32", nodata=-scale, **place
        ) as file:
            file.write(values, 1)

    towns = pd.DataFrame({"lon": [44, 45.1], "lat": 41, "population": 100, "soil": 0.5})
    write(1)
    sr.run("scenario", towns, "out", shakemap="i.tif", no_report=True)
    assert pd.read_csv("out/settlements.csv")["intensity"].tolist() == pytest.approx(
        [8, np.nan], nan_ok=True
    )
    write(10)
    with pytest.raises(sr.InputError, match="must be intensity"):
        sr.scenario_losses(towns, shakemap="i.tif")
