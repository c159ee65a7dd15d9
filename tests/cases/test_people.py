"""Expected values are sums of the files' own cells, or the run on a clean table."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio
from hypothesis import given
from hypothesis import strategies as st

from seismorisk_core import InputError, api
from seismorisk_core.io.containers import open_table
from seismorisk_core.io.reader import read_table
from seismorisk_core.io.sense import check_sense

EQ = "--lon 44.2 --lat 40.9 --magnitude 6.5 --depth 10"


def raster(values, **about):
    place = {"crs": "EPSG:32638", "transform": rasterio.Affine(100, 0, 430e3, 0, -100, 4530e3)}
    with rasterio.open("r.tif", "w", "GTiff", *values.shape, 1, dtype="float64", **place) as file:
        file.write(values, 1)
        file.update_tags(1, **about)
    return "r.tif"


def people():
    return pd.read_csv("out/settlements.csv")["population"].sum()


@pytest.mark.parametrize(
    ("name", "total"),
    [("pop_untagged_nodata_65535.tif", 3000), ("people_raster_unit_per_km2.tif", 4000)],
)
def test_a_raster_counts_its_people(run, name, total):
    run(f"scenario {name} {EQ}")
    assert people() == pytest.approx(total, rel=0.01)


@pytest.mark.parametrize("nodata", [255, 9999, 32767, 2**31 - 1, 3.4e38])
def test_any_usual_number_for_no_data_is_nobody(run, nodata):
    values = np.full((10, 10), 7.0)
    values[:3] = nodata
    assert "no data" in run(f"scenario {raster(values)} {EQ}")["said"]
    assert people() == 490


def test_a_crowded_cell_is_not_taken_for_no_data(run):
    values = np.arange(200.0, 300).reshape(10, 10)
    assert "no data" not in run(f"scenario {raster(values)} {EQ}")["said"]
    assert people() == values.sum()


def test_people_a_hectare_on_cells_of_a_hectare(run):
    run(f"scenario {raster(np.full((10, 10), 7.0), units='persons/ha')} {EQ}")
    assert people() == pytest.approx(700)


def test_a_total_that_the_grid_cuts_off_says_so_in_the_answer(run):
    line = "scenario pop_small_grid.tif --lat 40.9 --depth 10"
    assert "partial" in run(f"{line} --lon 44.6 --magnitude 7.5")["answer"]
    assert "partial" not in run(f"{line} --lon 44.6 --magnitude 5")["said"]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("towns_geocoded_subtotals.csv", ["161,400", "4 (Ольховский", "7 (Кедровский"]),
        ("towns_repeated_rows.csv", ["counts twice", "6 (г. Ольховск)", "7 (с. Берёзовка)"]),
        ("towns_one_at_0_0.csv", ["0, 0", "6 (г. Кедровск)"]),
    ],
)
def test_rows_that_make_no_sense_are_named(run, name, words):
    assert any(all(w in text for w in words) for text in run(f"scenario {name} {EQ}")["warnings"])


@pytest.mark.parametrize(
    ("header", "words"),
    [("Население, млн чел.", "more than any"), ("Население, чел./км2", "density|not a known unit")],
)
def test_people_in_a_wrong_unit_are_refused(header, words):
    towns = pd.read_csv("villages.csv").rename(columns={"population": header})
    with pytest.raises(InputError, match=words):
        api.scenario(towns, lon=44, lat=41, magnitude=6)


@given(st.integers(0, 10**6), st.integers(3, 300))
def test_plain_towns_draw_no_warning(seed, size):
    rng, said = np.random.default_rng(seed), []
    towns = pd.DataFrame(rng.uniform(40, 45, (size, 2)), columns=["lon", "lat"])
    towns["population"] = (10 ** rng.uniform(1, 5, size)).round(-1)
    check_sense(read_table(open_table(towns, "t"), tuple(towns), {}, said.append))
    assert said == []


@pytest.mark.parametrize("cells", [["III", "II", "I"], [1, 0, -1], [3, 2, 1]])
def test_a_column_that_could_be_the_soil_is_used_or_asked_about(run, advice, cells):
    towns = pd.read_csv("villages.csv").drop(columns="soil")[:3]
    towns.assign(soil=[1, 0, -1]).to_csv("clean.csv", index=False)
    towns.assign(**{"Грунтовые условия": cells}).to_csv("t.csv", index=False)
    found = run(f"scenario t.csv {EQ}", *(advice(f"scenario t.csv {EQ}")[0] if 3 in cells else ()))
    assert found["totals"] == run(f"scenario clean.csv {EQ}")["totals"]


def test_deviations_are_no_rates(refusal):
    assert "standard deviations" in refusal("risk towns.csv --rates o_std.csv -o out")


def test_skipping_rows_does_not_hide_a_misread_header(refusal):
    lines = Path("villages.csv").read_text().splitlines()
    Path("t.csv").write_text("\n".join([lines[0], "of place,east,north,all,add,a,b,c", *lines[1:]]))
    assert "part of the header" in refusal(f"scenario t.csv {EQ} --skip-invalid -o out")
