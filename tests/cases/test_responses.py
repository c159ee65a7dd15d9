"""The record is simulated for MS 2.57, whatever the spelling of its response's unit."""

from pathlib import Path

import pandas as pd
import pytest

LINE = "blast-magnitude i_event.csv --records"


def respelt(unit):
    Path("i.xml").write_text(
        Path("i_acc_caret.xml").read_text().replace("m/s^2", unit).replace("M/S^2", unit), "utf-8"
    )
    assert unit in Path("i.xml").read_text("utf-8")
    return "i.xml"


@pytest.mark.parametrize("unit", ["i_acc_caret.xml", "i_acc_cm_sec.xml", "m/s/s", "m s-2", "m/s²"])
def test_any_usual_spelling(run, unit):
    run(f"{LINE} i_acc.mseed --inventory {unit if unit.endswith('.xml') else respelt(unit)}")
    assert pd.read_csv("out/events.csv")["ms"][0] == pytest.approx(2.57, abs=0.01)


def test_an_unknown_unit_is_refused(refusal):
    assert "ft/s2" in refusal(f"{LINE} i_acc.mseed -o out --inventory {respelt('ft/s2')}")


def test_epochs_that_overlap_are_refused(refusal):
    assert "overlap" in refusal(f"{LINE} i_vel.mseed --inventory i_vel_overlap.xml -o out")
