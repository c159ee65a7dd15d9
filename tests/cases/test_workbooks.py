"""Expected values are those of the same table as plain CSV."""

from datetime import datetime

import openpyxl
import pandas as pd
import pytest
import xlwt

from seismorisk_core.io import spreadsheet

EQ = "--lon 44 --lat 41 --depth 10 --magnitude 6.5"


def test_a_header_of_two_rows(run):
    found = run(f"scenario x_two_rows_shares.xlsx {EQ}")
    assert found["totals"]["deaths"] == pytest.approx(7800, rel=0.01)
    assert found["warnings"] == []


def test_a_formula_with_no_value_is_not_skipped(refusal):
    assert "no saved value" in refusal(f"scenario x_formula.xlsx {EQ} --skip-invalid -o out")


def test_error_cells(run):
    found = run(f"scenario x_error.xlsx {EQ}")
    assert found["inputs"]["settlements"]["rows"] == 3
    assert "#N/A" in found["warnings"][0]


def test_days_from_1904(run):
    run("mine-blocks x_1904_serial.xlsx")
    assert pd.read_csv("out/events.csv")["time"].min().startswith("2024-03-01")


def test_a_merged_cell_holds_for_each_of_its_rows(run):
    towns = pd.read_csv("villages.csv").assign(soil=1.0 / 2)
    towns.to_csv("t.csv", index=False)
    towns.to_excel("t.xlsx", index=False)
    book = openpyxl.load_workbook("t.xlsx")
    book.active.merge_cells("E2:E6")
    book.save("t.xlsx")
    assert run(f"scenario t.xlsx {EQ}")["totals"] == run(f"scenario t.csv {EQ}")["totals"]


@pytest.mark.parametrize("reader", ["xlrd", "python_calamine", None])
def test_an_old_workbook(run, refusal, monkeypatch, reader):
    events, book = pd.read_csv("mine_events.csv", parse_dates=["time"]), xlwt.Workbook()
    sheet, dates = book.add_sheet("Смена"), xlwt.easyxf(num_format_str="DD.MM.YYYY hh:mm:ss")
    for row, cells in enumerate([events.columns, *events.itertuples(index=False)]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell, *[dates] * isinstance(cell, datetime))
    book.save("e.xls")
    monkeypatch.setattr(spreadsheet, "find_spec", lambda name: name == reader)
    if reader is None:
        assert "save it from Excel as XLSX" in refusal("mine-blocks e.xls -o out")
    elif pytest.importorskip(reader):
        assert run("mine-blocks e.xls")["totals"] == run("mine-blocks mine_events.csv")["totals"]


def test_a_header_of_more_rows_is_not_skipped_as_bad_rows(refusal):
    book = openpyxl.Workbook()
    for row in (
        ["name", "lon", "lat", "population"],
        [None] * 3 + [2010, 2021],
        ["A", 44, 41, 5, 6],
    ):
        book.active.append(row)
    for column in "ABC":
        book.active.merge_cells(f"{column}1:{column}2")
    book.save("t.xlsx")
    assert "part of the header" in refusal(f"scenario t.xlsx {EQ} --skip-invalid -o out")
