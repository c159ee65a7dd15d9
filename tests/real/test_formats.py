"""Publishers' files, unedited. Expected values were read from them by eye."""

import math

import pandas as pd
import pytest

import seismorisk_core as sr
from tests.helpers import simulated_towns

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("name", "kind", "words"),
    [
        (
            "formats/comcat.csv",
            "catalogue",
            "2025-08-22T09:31:00.146000Z 41.0169 39.1358 10 4.3 mb earthquake",
        ),
        (
            "formats/isc_gem_native.csv",
            "catalogue",
            "97 1904-01-20T14:51:36.410000Z -81.98 7.808 10 –",
        ),
        ("formats/hmtk.csv", "catalogue", "2 1900-07-29T06:59:00.000000Z 165 -10 10 7.58"),
        (
            "formats/historical_catalogue.geojson",
            "catalogue",
            "2 1114-11-01T00:00:00.000000Z 38.5 37.3 40 7.4 s",
        ),
        ("formats/nrml_area_sources.xml", "sources", f"{10**-2.9 - 10**-4.9:.10g} 1 5 7 20 Mw"),
        ("formats/openquake_curve_mmi.csv", "rates", "69.24415 41.30912"),
        (
            "blasts/switzerland_2023.csv",
            "catalogue",
            "7.525308999 47.90313262 0.986328125 1.069155483 MLhc",
        ),
        (
            "elk_creek/events.csv.gz",
            "events",
            "2 2010-08-01T00:48:15.521000Z 11250.5 4710.8 2499.6 7970",
        ),
        ("elk_creek/burst_picks.csv", "picks", "2010-12-04T00:37:11.028739Z 1 EOR P"),
        ("elk_creek/workings.dxf", "workings", "LineString"),
        ("caucasus/settlements.csv", "settlements", "2 Zaritap 45.51111 39.63892 AM 1386"),
    ],
)
def test_a_real_file_is_understood(data, name, kind, words):
    found = sr.run("inspect", data / name)
    assert (found["kind"], found["problems"]) == (kind, [])
    assert words in " ".join(found["text"].split())


def test_a_ruler_under_the_header_of_aligned_text(data):
    assert "-71.635 -33.0279" in " ".join(
        sr.run("inspect", data / "tsunami/illapel_2015.txt", kind="points")["text"].split()
    )


@pytest.mark.parametrize(
    "name", ["comcat.csv", "isc_gem_native.csv", "hmtk.csv", "historical_catalogue.geojson"]
)
def test_a_real_catalogue_gives_sources(data, tmp_path, name):
    totals = sr.run(
        "catalogue",
        data / "formats" / name,
        tmp_path,
        smoothing=0,
        no_report=name != "isc_gem_native.csv",
    )["totals"]
    assert totals["events"] == len(pd.read_csv(tmp_path / "events.csv"))
    assert totals["rate"] > 0


def test_curves_of_mmi_are_rates_and_curves_of_pga_are_refused(data):
    town = simulated_towns(count=1).assign(lon=69.24415, lat=41.30912)
    chances = dict(
        zip(range(4, 9), (1.984785e-01, 6.116626e-02, 4.838408e-03, 1.986602e-05, 0), strict=True)
    )
    rates = town.assign(
        **{f"rate_{level}": -math.log(1 - chance) / 50 for level, chance in chances.items()}
    )
    got, expected = (
        sr.annual_risk(town, rates=r)["individual_risk"][0]
        for r in (data / "formats/openquake_curve_mmi.csv", rates)
    )
    assert got == pytest.approx(expected)
    with pytest.raises(sr.InputError, match="curves of PGA"):
        sr.annual_risk(town, rates=data / "formats/openquake_curve_pga.csv")


def test_loma_prieta_gives_the_intensity_of_its_nodes(data):
    towns = pd.DataFrame({"lon": [-125.38, -125.3175], "lat": 39.434, "population": 1})
    got = sr.scenario_losses(towns, shakemap=data / "formats/shakemap_grid.xml")
    assert got["intensity"].tolist() == pytest.approx([3.61, 3.625])


@pytest.mark.parametrize("name", ["world/isc_gem.csv.gz", "blasts/switzerland_2023.csv"])
def test_one_publishers_doublets_are_no_duplicates(here, data, command, name):
    assert "twice" not in command("catalogue --smoothing 0 --no-report -o out", data / name)
