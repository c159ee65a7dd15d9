"""Arrow must change nothing but the time. Expected values are those of the plain paths."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from seismorisk_core.io import csv_writer, delimited, geopackage
from seismorisk_core.io.raw import Reading

pytest.importorskip("pyarrow")
TEXTS = st.sampled_from(["", "=1+1", "#x", 'a,"b"', "два\nряда", "007", "-5", None])
ROWS = st.lists(
    st.tuples(TEXTS, st.floats(), st.integers(-(2**62), 2**62), st.booleans(), st.integers(0, 3)),
    min_size=1,
)


def frame_of(rows):
    frame = pd.DataFrame(rows, columns=["name", "value", "count", "is_so", "whole"])
    return frame.astype({"name": object, "value": float, "whole": float})


def both_ways(module, limit, work):
    for size in (0, np.inf):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(module, limit, size)
            yield work()


@given(ROWS)
def test_a_csv_reads_back_the_same(tmp_path_factory, rows):
    path = tmp_path_factory.getbasetemp() / "either.csv"

    def written():
        csv_writer.write_csv(path, frame_of(rows))
        return pd.read_csv(
            path, dtype={"name": object}, converters={"value": lambda v: float(v or "nan")}
        )

    pd.testing.assert_frame_equal(*both_ways(csv_writer, "_MANY", written), check_exact=True)


def test_a_geopackage_reads_back_the_same(tmp_path):
    rows = frame_of([("=1+1", 0.1, 2**40, True, 1), (None, np.nan, -1, False, 2)])
    rows = rows.assign(fid=[7, 7], rank=pd.array([1, None], "Int64"))
    layer = gpd.GeoDataFrame(rows, geometry=[shapely.box(0, 0, 1, 1), None], crs=28408)

    def written():
        (path := tmp_path / "either.gpkg").unlink(missing_ok=True)
        geopackage.write_geopackage(path, {"rows": layer}, {"rows": "<qgis/>"})
        info = pyogrio.read_info(path, "rows")
        facts = [str(info[key]) for key in ("dtypes", "crs", "geometry_name", "geometry_type")]
        return pyogrio.read_dataframe(path, "rows"), facts

    (ours, facts), (plain, plain_facts) = both_ways(geopackage, "_MANY", written)
    pd.testing.assert_frame_equal(ours, plain)
    assert facts == plain_facts


@pytest.mark.parametrize("zone", ["", "Z"])
@pytest.mark.parametrize("last", ["7", "", "1e3", "nan", "0x1F", "many", "1,2", " 5"])
def test_a_large_table_is_read_the_same_whatever_its_last_cell(tmp_path, zone, last):
    rows = [f"2025-01-01T00:00:{n % 60:02}.250{zone},{n}.5,{n}" for n in range(900)]
    text = "\n".join(["time,x,energy", *rows, f"2025-01-02T00:00:00.000{zone},1.5,{last}\n"])
    (path := tmp_path / "events.csv").write_text(text)

    def read():
        try:
            return delimited.read_delimited(path, Reading()).frame.to_csv()
        except ValueError as error:
            return str(error)

    ours, plain = both_ways(delimited, "_LARGE", read)
    assert ours == plain
