import math
from datetime import datetime, timedelta, timezone

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import seismorisk_core as sr
from seismorisk_core.io.cells import parse_zoning_intensity
from seismorisk_core.io.containers import open_table
from seismorisk_core.io.csv_writer import write_csv
from seismorisk_core.io.reader import read_table
from seismorisk_core.io.times import decimal_years, read_times
from seismorisk_core.jobs.declarations.common import TIME
from tests.helpers import as_layer, simulated_towns

# Between Pulkovo and WGS 84, the way there and the way back may differ by a few metres.
DATUM = 1e-3
QUAKE = {"lon": 44, "lat": 41, "magnitude": 7}


def table(source, *roles):
    return read_table(open_table(source, "table"), roles, {}, lambda text: None)


def deaths(source, **options):
    return sr.scenario_losses(source, **QUAKE, **options)["deaths"].tolist()


@given(
    st.lists(
        st.tuples(
            st.text(st.characters(categories=["L", "N", "P", "S", "Zs"]), max_size=8).map(
                str.strip
            ),
            st.floats(allow_nan=False, allow_infinity=False),
        ),
        min_size=1,
        max_size=6,
    )
)
def test_any_table_that_we_write_reads_back_the_same(tmp_path_factory, rows):
    """But for spaces around a cell, which people use to line columns up."""
    path = tmp_path_factory.mktemp("table") / "t.csv"
    write_csv(path, pd.DataFrame(rows, columns=["name", "value"]))
    back = table(path, "name", "value")
    assert list(zip(back.carried()["name"], back.numbers("value"), strict=True)) == rows


@pytest.mark.parametrize(
    ("role", "header", "expected"),
    [
        ("depth", "Depth (m)", 0.0025),
        ("depth", "depth_m", 0.0025),
        ("depth", " DEPTH [km] ", 2.5),
        ("depth", "Глубина, км", 2.5),
        ("population", "Население, тыс. чел.", 2500),
        ("population", "population_thousands", 2500),
        ("population", "Population (2021)", 2.5),
        ("value", "value (mln USD)", 2.5),
        ("x", "x_km", 2500),
        ("population", "Население (тыс. человек)", 2500),
        ("lat", "Широта, °с.ш.", 2.5),
        ("energy", "Энергия, МДж", 2.5e6),
        ("energy", "Энергия, мДж", 0.0025),
        ("share_b", "Тип «Б»", 2.5),
        ("share_v", "Тип В, %", 0.025),
        ("share_c7", "тип_C7", 2.5),
    ],
)
def test_a_unit_in_the_header_is_applied(role, header, expected):
    assert table(pd.DataFrame({header: ["2.5"]}), role).numbers(role) == pytest.approx([expected])


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "tab", "fgb"])
def test_a_layer_in_a_gauss_kruger_zone_gives_the_same_losses(here, suffix):
    as_layer(simulated_towns(), 28408).to_file(f"layer.{suffix}")
    assert sorted(deaths(f"layer.{suffix}")) == pytest.approx(
        sorted(deaths("towns.csv")), rel=DATUM
    )


def test_every_way_to_give_a_position_gives_the_same_losses(here):
    towns, expected = simulated_towns(), pytest.approx(deaths("towns.csv"), rel=DATUM)
    zone = as_layer(towns, 28408)
    plain = pd.DataFrame(zone.drop(columns="geometry"))
    assert deaths(plain.assign(x=zone.geometry.x, y=zone.geometry.y), crs="EPSG:28408") == expected
    assert deaths(plain.assign(WKT=zone.geometry.to_wkt()), crs=28408) == expected
    assert deaths(zone.set_crs(None, allow_override=True), crs="EPSG:28408") == expected
    assert (
        deaths(
            zone.set_geometry(
                [shapely.MultiPoint([p]) for p in zone.geometry.force_3d()], crs=28408
            )
        )
        == expected
    )
    renamed = towns.rename(columns={"lon": "E", "lat": "N", "population": "Всего, 2021"})
    assert deaths(renamed, field=["lon=E,lat=n", "population=Всего, 2021"]) == expected
    decoy = towns.assign(x=towns["lon"], y=towns["lat"], lon=45, lat=42)
    assert deaths(decoy, field="x=x,y=y", crs=4326) == expected
    towns.to_excel("towns.xlsx", index=False)
    assert deaths("towns.xlsx") == expected


def test_of_several_layers_one_must_be_named(here):
    for name in ("north", "south"):
        as_layer(simulated_towns()).to_file("two.gpkg", layer=name)
    with pytest.raises(sr.InputError, match="with one of: north, south"):
        deaths("two.gpkg")
    assert deaths("two.gpkg:south") == deaths("towns.csv")


def test_a_twisted_polygon_is_repaired_and_counted():
    bow = shapely.Polygon([(44, 41), (44.2, 41.2), (44.2, 41), (44, 41.2)])
    layers = [
        gpd.GeoDataFrame({"population": [9]}, geometry=[g], crs=4326)
        for g in (bow, shapely.make_valid(bow))
    ]
    with pytest.warns(sr.InputWarning, match="1 invalid polygon repaired"):
        assert deaths(layers[0]) == pytest.approx(deaths(layers[1]))


# A lone year of two digits is refused: see test_dialects.py.
@given(st.datetimes(datetime(100, 1, 1), datetime(2999, 1, 1)), st.integers(-12, 12))
def test_a_time_reads_the_same_in_every_layout(time, zone):
    local = (time + timedelta(hours=zone)).replace(tzinfo=timezone(timedelta(hours=zone)))
    parts = {name: getattr(time, name) for name in TIME[2:]}
    for columns in (
        {"time": local.isoformat()},
        {"Date": time.date().isoformat(), "Time": time.time().isoformat()},
        parts | {"second": time.second + time.microsecond / 1e6},
    ):
        assert read_times(table(pd.DataFrame([columns]), *TIME))[0] == np.datetime64(time)


def test_the_middle_of_a_leap_year_is_the_second_of_july():
    assert decimal_years(np.array(["1964-07-02"], "datetime64[us]")) == [1964.5]


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("8*", 8),
        ("9**", 9),
        (">9**", 10),
        ("<5", 0),
        ("-", 0),
        ("VIII", 8),
        ("7–8", 7.5),
        ("7,5", 7.5),
        ("", math.nan),
    ],
)
def test_zoning_lists_are_read_as_printed(text, points):
    assert parse_zoning_intensity(text) == pytest.approx(points, nan_ok=True)


@given(st.sampled_from([("cm", 0.01), ("[мм]", 0.001), ("(m)", 1)]), st.integers(2, 250))
def test_a_row_of_units_under_the_header_is_applied(tmp_path_factory, unit, rows):
    path = tmp_path_factory.mktemp("units") / "t.csv"
    path.write_text(f"name,lon,east\n-,deg,{unit[0]}\n" + "A,44,25\n" * rows, "utf-8")
    read = table(path, "lon", "east")
    assert read.numbers("east") == pytest.approx([25 * unit[1]] * rows)
    assert read.raw.rows[0] == 3


def test_an_unknown_unit_in_a_row_of_units_is_refused(tmp_path):
    (path := tmp_path / "t.csv").write_text("lon,east\ndeg,ft\n44,25\n")
    with pytest.raises(sr.InputError, match='"ft" is not a known unit'):
        table(path, "lon", "east").numbers("east")


def test_a_soil_column_that_is_not_understood_is_not_passed_over_in_silence():
    towns = simulated_towns().assign(**{"Тип грунтов": "III"})
    assert "Тип грунтов" in " ".join(sr.scenario_losses(towns, **QUAKE).attrs["warnings"])


@given(
    st.lists(st.tuples(st.text('aя ,"\n'), st.floats(), st.none() | st.integers(-9, 9)), min_size=1)
)
def test_a_csv_is_written_as_pandas_writes_it(tmp_path_factory, rows):
    frame = pd.DataFrame(rows, columns=["a,b", "x", "n"]).astype({"n": "Int64"})
    for part in (frame, frame[["x"]]):
        write_csv(path := tmp_path_factory.mktemp("csv") / "t.csv", part)
        assert path.read_bytes().decode() == part.to_csv(index=False, lineterminator="\r\n")


def test_a_first_value_that_looks_like_a_unit_is_data(tmp_path):
    (path := tmp_path / "t.csv").write_text("name,risk\nA,1e-5\nB,2e-5\n")
    assert table(path, "risk").numbers("risk").tolist() == [1e-5, 2e-5]


def test_a_name_that_starts_like_a_comment_is_not_lost(tmp_path):
    names = ["#A", "#B, C", "'#D", "#12"]
    write_csv(tmp_path / "t.csv", pd.DataFrame({"name": names, "value": 1.5}))
    assert table(tmp_path / "t.csv", "name").text("name").tolist() == names
