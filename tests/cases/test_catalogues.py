"""Expected values are those of the same earthquakes in a clean table."""

import json
from pathlib import Path

import geopandas as gpd
import obspy
import pandas as pd
import pytest
import shapely

RISK = "risk villages.csv --years 50 --catalogue"
ONE = {"time": "1995-05-01 10:00:00", "lon": 44.2, "lat": 40.9, "depth": 10, "mw": 6.5}


def risk_of(run, *rows):
    pd.DataFrame(rows).to_csv("c.csv", index=False)
    return run(f"{RISK} c.csv")["totals"]["collective_risk"]


@pytest.mark.parametrize(
    ("towns", "event", "deaths"),
    [
        ("towns.csv", "q_rejected_first.xml", 6600),
        ("villages.csv", "usgs_feed_depth_in_z.geojson", 33),
        ("villages.csv", "event_depth_H_km.csv", 129),
        ("villages.csv", "event_class_Ks.csv --field magnitude=Ks", 0),
        ("villages.csv", "event_class_Ks.csv", 0),
    ],
)
def test_the_event_is_the_one_that_the_file_means(run, towns, event, deaths):
    found = run(f"scenario {towns} --event {event}")
    assert found["totals"]["deaths"] == pytest.approx(deaths, rel=0.015, abs=0.01)
    assert "depth" not in " ".join(found["warnings"])


@pytest.mark.parametrize(
    ("name", "risk"),
    [("types", 0), ("duplicates", 184), ("magnitude_9_9", 0.19)],
)
def test_only_earthquakes_count_and_each_once(run, name, risk):
    found = run(f"{RISK} catalogue_{name}.csv")
    assert found["totals"]["collective_risk"] == pytest.approx(risk, rel=0.03, abs=1e-6)
    assert found["warnings"]


def test_every_word_for_what_is_no_earthquake(run):
    words = ["not existing", "duplicate", "landslide", "mine collapse", "nuclear explosion", "kh"]
    words += ["sm", "kn", "quarry_blast", "Взрыв", "обвал", "sonic boom"]
    others = [ONE | {"time": f"{1960 + n}-01-01 10:00:00", "type": w} for n, w in enumerate(words)]
    kept = [each | {"type": w} for each, w in zip(others, ["ke", "rock burst", ""], strict=False)]
    assert risk_of(run, *others, *kept) == pytest.approx(3 * risk_of(run, ONE))


def test_a_doublet_is_two_earthquakes(run):
    own, once = ONE | {"agency": "A"}, risk_of(run, ONE)
    assert risk_of(run, own, own | {"time": "1995-05-01 10:00:06"}) == pytest.approx(2 * once)
    other = own | {"time": "1995-05-01 10:00:06", "agency": "B"}
    assert risk_of(run, own, other) == pytest.approx(once)
    assert "3 = 2" in json.loads(Path("out/summary.json").read_bytes())["warnings"][0]


def test_a_withdrawn_event_does_not_set_the_greatest_magnitude(run):
    run("catalogue f_not_existing.txt")
    assert pd.read_csv("out/sources.csv")["mmax"].max() == pytest.approx(6.7)


def test_the_same_events_in_two_formats_give_the_same_fit(run):
    isc, zmap = (run(f"catalogue {name}") for name in ("isc_bulletin.csv", "catalogue.zmap"))
    assert isc["totals"]["b_value"] == pytest.approx(zmap["totals"]["b_value"])
    assert isc["inputs"]["catalogue"]["rows"] == zmap["inputs"]["catalogue"]["rows"] == 40


def test_usgs_counts_milliseconds(command):
    features = json.loads(Path("usgs_feed_epoch_ms.geojson").read_bytes())["features"]
    first = pd.Timestamp(features[0]["properties"]["time"], unit="ms")
    assert first.isoformat() in command("inspect usgs_feed_epoch_ms.geojson")


def test_fdsn_text_has_no_quoting(command):
    assert "3 rows" in command("inspect f_quote.txt")


def test_ndk_gives_obspys_earthquake(run):
    """Made up, in the columns that the format's description gives."""
    Path("e.ndk").write_text(
        "PDE  2005/01/01 01:20:05.4  40.90   44.20  12.0 5.0 0.0 MADE UP                 \n"
        "C200501010120A   B:  4    4  40 S: 27   33  50 M:  0    0   0 CMT: 1 TRIHD:  0.6\n"
        "CENTROID:     -0.3 0.9  40.80 0.06   44.10 0.09  15.0 12.5 FREE S-20050322125201\n"
        "25  0.000 0.201  1.000 0.231 -1.000 0.270  0.000 0.121  0.000 0.161  0.000 0.240\n"
        "V10   1.000  0   0   0.000 90   0  -1.000  0  90   1.000  45 90    0 135 90  180\n"
    )
    size = obspy.read_events("e.ndk")[0].preferred_magnitude().mag
    clean = f"--lon 44.1 --lat 40.8 --depth 15 --magnitude {size} --magnitude-type Mw"
    deaths = run(f"scenario villages.csv {clean}")["totals"]["deaths"]
    assert run("scenario villages.csv --event e.ndk")["totals"]["deaths"] == pytest.approx(deaths)


def test_a_boundary_keeps_the_events_inside(run):
    run("catalogue f_not_existing.txt")
    events = pd.read_csv("out/events.csv")
    east = events["lon"].median() + 1e-4
    gpd.GeoSeries([shapely.box(0, 0, east, 80)], crs=4326).to_file("b.gpkg")
    run("catalogue f_not_existing.txt --boundary b.gpkg")
    assert sorted(pd.read_csv("out/events.csv")["lon"]) == sorted(
        events.query("lon < @east")["lon"]
    )


@pytest.mark.parametrize("header", ["Глубина по макроданным", "best depth (m)"])
def test_a_column_that_could_be_the_depth_is_asked_about(run, advice, header):
    clean = risk_of(run, ONE | {"depth": 40})
    own = pd.DataFrame([ONE]).drop(columns="depth")
    own.assign(**{header: 40_000 if "(m)" in header else 40}).to_csv("d.csv", index=False)
    followed = run(f"{RISK} d.csv", *advice(f"{RISK} d.csv")[0])
    assert followed["totals"]["collective_risk"] == pytest.approx(clean)


def test_advice_about_a_second_input_names_that_input(run, advice):
    clean = risk_of(run, ONE)
    pd.DataFrame([ONE]).rename(columns={"depth": "depth (versts)"}).to_csv("d.csv", index=False)
    (words,) = advice(f"{RISK} d.csv")
    assert words[1].startswith("catalogue.")
    assert run(f"{RISK} d.csv", *words)["totals"]["collective_risk"] == pytest.approx(clean)


def test_classes_under_the_header_of_a_magnitude_are_refused(refusal):
    rows = [ONE | {"time": f"199{n}-01-01", "mw": 8 + n / 7} for n in range(9)]
    pd.DataFrame(rows).rename(columns={"mw": "magnitude"}).to_csv("k.csv", index=False)
    assert "energy classes" in refusal(f"{RISK} k.csv -o out")


@pytest.mark.parametrize("column", ["evtype", "Природа события", "Примечание"])
def test_a_type_is_heeded_under_any_telling_header(run, column):
    blast = ONE | {"time": "1990-01-01 10:00:00", column: "взрыв"}
    assert risk_of(run, blast, ONE | {column: "не взрыв"}) == pytest.approx(risk_of(run, ONE))


def test_an_event_sized_in_another_scale_is_not_lost(run):
    small = ONE | {"time": "1990-01-01 10:00:00", "mw": 3, "Кр": 9}
    large = {key: value for key, value in ONE.items() if key != "mw"} | {"Кр": 15.7}
    assert risk_of(run, small, large) == pytest.approx(risk_of(run, large), rel=1e-3)
