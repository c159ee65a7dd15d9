"""Expected values are the mine's published ones, and tests/plain_mine.py."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest

import seismorisk_core as sr
from tests import plain_mine


@pytest.fixture
def elk(data):
    return data / "elk_creek"


def test_the_block_that_burst_was_at_level_5_and_the_levels_saturate(elk, tmp_path):
    at = datetime(2011, 2, 17, 22)
    summary = sr.run(
        "mine-blocks",
        elk / "events.csv.gz",
        tmp_path,
        at=at,
        workings=elk / "workings.dxf",
        no_report=True,
    )
    assert (summary["totals"]["blocks"], summary["totals"]["blocks_by_level"][5]) == (7946, 393)
    assert any("saturate" in text for text in summary["warnings"])
    events = pd.read_csv(elk / "events.csv.gz", parse_dates=["time_utc"])
    near = events[events["x_m"].between(11_500, 11_600) & events["y_m"].between(4700, 4800)]
    expected = plain_mine.blocks(list(near.iloc[:, :5].itertuples(index=False)), at)[
        11_550, 4750, 1850
    ]
    block = pd.read_csv(tmp_path / "blocks.csv").set_index(["x", "y", "z"]).loc[11_550, 4750, 1850]
    assert block[list(expected)].to_dict() == pytest.approx(expected)
    assert block["level"] == 5


def test_the_five_bursts_are_located_and_their_depths_flagged(elk, tmp_path):
    totals = sr.run(
        "locate",
        elk / "burst_picks.csv",
        tmp_path,
        sensors=elk / "station_list.csv",
        fit_velocity=True,
        no_report=True,
    )["totals"]
    ours, listed = pd.read_csv(tmp_path / "events.csv"), pd.read_csv(elk / "bursts.csv")
    assert totals["vp"] == pytest.approx(2830, rel=0.03)
    assert np.hypot(ours["x"] - listed["x"], ours["y"] - listed["y"]).max() < 300
    assert ours["flags"].str.contains("depth poorly resolved").all()


def test_burst_1_goes_from_its_records_to_an_energy(elk, tmp_path):
    sr.run("pick", elk / "burst_1.mseed", tmp_path / "picks", no_report=True)
    published = pd.read_csv(elk / "burst_picks.csv", parse_dates=["time_utc"]).query(
        "event == 1 and phase == 'P'"
    )
    both = published.merge(
        pd.read_csv(tmp_path / "picks/picks.csv", parse_dates=["time"]), on=["station", "phase"]
    )
    assert len(both) == len(published)
    assert (both["time"] - both["time_utc"]).dt.total_seconds().abs().median() < 0.004
    options = {
        "sensors": elk / "station_list.csv",
        "records": elk / "burst_1.mseed",
        "fit_velocity": True,
    }
    sr.run("locate", tmp_path / "picks", tmp_path / "events", no_report=True, **options)
    event = pd.read_csv(tmp_path / "events/events.csv").iloc[0]
    assert np.hypot(event["x"] - 11_471.2, event["y"] - 5588.6) < 150
    assert 1 / 3 < event["energy"] / 4.0e5 < 3


def test_the_forecast_beats_the_count_and_the_sheet_names_the_burst(elk, tmp_path):
    given = {"workings": elk / "workings.dxf", "no_report": True, "plan": True}
    fit = {"edge": 50, "large": 1e5, "at": "2011-02-17"}
    sr.run("mine-forecast", elk / "events.csv.gz", tmp_path / "fit", **given, **fit)
    bits = pd.read_csv(tmp_path / "fit/backtest.csv", index_col="score")["bits"]
    assert bits["forecast"] > max(0.8, bits["f"] + 0.3)
    given |= {"forecast": tmp_path / "fit", "at": "2011-02-18 06:00"}
    answer = sr.run("mine-shift", elk / "events.csv.gz", tmp_path / "sheet", **given)["answer"]
    assert answer.startswith("The largest event of the shift was 11.8 MJ at 22:47")
