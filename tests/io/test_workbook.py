"""Expected values are those that went in, as openpyxl's reader finds them."""

import numpy as np
import openpyxl
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from seismorisk_core.io.workbook import write_workbook
from tests.helpers import simulated_towns


def written(path, table):
    write_workbook(path, {"rows": table})
    return openpyxl.load_workbook(path)["rows"]


@given(st.lists(st.text("=#+-@N/A1 я<&", min_size=1) | st.just("#N/A"), min_size=1, max_size=5))
def test_text_stays_text(tmp_path_factory, texts):
    sheet = written(tmp_path_factory.getbasetemp() / "text.xlsx", pd.DataFrame({"=a": texts}))
    assert [(c.value, c.data_type) for c in sheet["A"]] == [(text, "s") for text in ["=a", *texts]]


def test_numbers_truth_values_and_gaps_keep_their_kind(tmp_path):
    table = pd.DataFrame({"a": [1.5, np.nan, np.inf], "b": pd.array([True, None, False])})
    sheet = written(tmp_path / "kinds.xlsx", table.assign(c=["x\x00y", None, "7"]))
    assert list(sheet.values)[1:] == [(1.5, True, "xy"), (None, None, None), ("inf", False, "7")]
    assert sheet.freeze_panes == "A2"


def test_the_command_writes_a_large_workbook_whole(here, command):
    simulated_towns(count=1200).to_csv("towns.csv", index=False)
    command("scenario towns.csv --lon 44 --lat 41 --magnitude 7 --cell 20 --workers 2 -o out")
    found, expected = pd.read_excel("out/scenario.xlsx"), pd.read_csv("out/settlements.csv")
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, rtol=1e-12)


def test_without_openpyxl_the_rest_is_written(here, command, monkeypatch):
    monkeypatch.setattr("seismorisk_core.jobs._engine.saving.find_spec", lambda name: None)
    said = command("scenario towns.csv --lon 44 --lat 41 --magnitude 7 --cell 20 -o out")
    assert "pip install openpyxl" in said
    assert (here / "out/map.png").exists()
