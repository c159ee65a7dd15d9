"""Expected values are the laws of the simulations, and the other jobs' results."""

import json
import re
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from seismorisk_core import api
from tests.mine.simulated import START, with_aftershocks, with_no_memory

pytestmark = pytest.mark.filterwarnings("ignore::seismorisk_core.InputWarning")
MAIN = START + pd.Timedelta(days=1.5 + 2.5 * 70)
DRIFT = pd.DataFrame({"name": ["<b>Drift</b>"], "wkt": ["LINESTRING (-300 40, 300 40)"]})


@pytest.fixture(scope="module")
def events():
    return with_aftershocks(1)


@pytest.fixture(scope="module")
def fit(events):
    return api.mine_forecast(events, plan=True, at=MAIN - pd.Timedelta(days=1))


def sheet(events, fit, hours, **options):
    return api.mine_shift(events, forecast=fit, at=MAIN + pd.Timedelta(hours=hours), **options)


def test_omoris_law_is_recovered_and_the_wait_follows_it(events, fit):
    decay = fit.tables["decay"].iloc[0]
    assert decay["p"] == pytest.approx(1.2, abs=0.15)
    assert decay["while_waiting"] > 3 > 1.8 > decay["after_waiting"]
    early, late = (sheet(events, fit, hours).tables["reentry"].iloc[0] for hours in (0.01, 7.9))
    # 6 / (t + 0.05)^1.2 falls to half of the background of 2 an hour after 4.4 hours.
    assert early["wait_hours"] == pytest.approx(4.4, rel=0.4)
    assert (early["state"], late["state"]) == ("wait", "usual")


def test_no_rise_gives_no_time():
    events = with_no_memory(2, 60)
    found = api.mine_shift(events, plan=True, since="72h")
    assert set(found.tables["reentry"]["state"]) <= {"unknown", "high"}
    assert (found.tables["reentry"]["until"] == "").all()


@pytest.mark.parametrize("by_log", [False, True])
def test_blasts_are_left_out_and_have_their_own_curve(events, by_log):
    log = events.query("label != ''")[["time"]].assign(time=lambda own: own["time"].dt.floor("min"))
    given = {"blasts": log} if by_log else {"field": {"event_type": "label"}}
    found = api.mine_shift(events, plan=True, large=5000, at=MAIN + pd.Timedelta("5min"), **given)
    assert found.tables["large_events"]["energy"].max() < 1e4
    blast = found.tables["reentry"].query("after == 'blasts'").iloc[0]
    assert (blast["state"], blast["wait_hours"]) == ("wait", pytest.approx(4.4, rel=0.5))
    assert api.mine_zones(events, **given, no_blasts=not by_log).totals["zones"] == 0
    assert api.mine_zones(events).totals["zones"] == 12


def test_the_sheet_starts_with_the_burst_in_local_time(events, fit, tmp_path):
    utc = events.rename(columns={"time": "time_utc"})
    found = api.mine_shift(
        utc, forecast=fit, at=f"{MAIN + pd.Timedelta(hours=9)}", timezone="+07:00", workings=DRIFT
    )
    assert found.answer.startswith("The largest event of the shift was 316 kJ at 19:00: <b>Drift")
    first = found.tables["large_events"].iloc[0]
    assert first["time"].startswith(MAIN.isoformat())
    assert [first["along"], first["aside"]] == pytest.approx([300 + first.x, abs(40 - first.y)])
    found.save(tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<b>Drift" not in page
    assert 'id="stale" class="alarm" hidden' in page
    assert not re.search(r"(?i)\bsafe\b", page)


def test_changes_are_the_published_levels_at_both_ends_of_the_shift(events, fit):
    later = events.assign(y=np.where(events["time"] == MAIN, 40, events["y"] - 500), x=50)
    changes = sheet(later, fit, 1, workings=DRIFT).tables["changes"]
    assert changes[["level_before", "level", "start", "end"]].values.tolist() == [[0, 5, 300, 400]]


def test_a_gap_or_a_hush_comes_first(events, fit):
    hours = (events["time"] - MAIN) / pd.Timedelta("1h")
    found = sheet(events[~hours.between(0.5, 20)], fit, 7.9)
    assert found.answer.startswith("GAP IN THE RECORD")
    assert found.tables["gaps"]["hours"].tolist() == pytest.approx([7.4], abs=0.1)
    assert "usual" not in set(found.tables["reentry"]["state"])
    thinned = events[~hours.between(-30, -6) | (events.index % 6 == 0)]
    assert sheet(thinned, fit, -6, since="24h").answer.startswith(("THE RATE", "GAP"))
    assert sheet(events, fit, -6).answer.startswith("No event above")


def test_a_young_network_gets_a_sheet_with_no_forecast(tmp_path):
    found = api.mine_shift(with_no_memory(1, 3))
    assert "There is no forecast: the record is too short" in found.answer
    found.save(tmp_path)
    assert 'id="stale" class="alarm" data' in (tmp_path / "report.html").read_text("utf-8")


def test_watching_renews_the_results_and_outlives_bad_files(events, fit, here):
    fit.save("fit")
    lines = events[events["time"] < MAIN][-500:].iloc[:, :5].to_csv(index=False)
    Path("live").mkdir()
    Path("live/1.csv").write_text(lines)
    line = [sys.executable, "-m", "seismorisk_core", "mine-shift", "live", "--watch", "--no-report"]

    def summary_with(words):
        for _ in range(600):
            assert process.poll() is None
            with suppress(OSError):
                if words in Path("log").read_text() + Path("out/summary.json").read_text():
                    return json.loads(Path("out/summary.json").read_bytes())
            time.sleep(0.1)
        raise AssertionError(words)

    with Path("log").open("w") as log:
        process = subprocess.Popen([*line, "--forecast=fit", "-o", "out"], stderr=log)
        try:
            summary_with("No event above")
            Path("live/1.csv").write_text(f"{lines}{MAIN},0,0,0,20000")
            assert summary_with("still being written")["totals"]["large_events"] == 0
            Path("live/2.xlsx").write_bytes(b"PK\x03\x04 and no more yet")
            summary_with("were not renewed")
            Path("live/2.xlsx").unlink()
            Path("live/1.csv").write_text(f"{lines}{MAIN},0,0,0,2000000\n")
            summary_with("was 2 MJ")
        finally:
            process.terminate()
            process.wait()


def test_zones_are_ranked_and_everything_has_heights(events, tmp_path):
    at = MAIN + pd.Timedelta(hours=12)
    zones = api.mine_zones(events, at=at).tables["zones"].sort_values("rank")
    assert zones["age_days"].tolist()[:3] == pytest.approx([0.5, 3, 5.5])
    found = api.mine_blocks(events, at=at, timezone="Asia/Novokuznetsk")
    assert found.answer.startswith(f"At {at:%Y-%m-%d %H:%M} UTC+7")
    assert found.totals["at"] == f"{at - pd.Timedelta(hours=7):%Y-%m-%d %H:%M} UTC"
    for layer in (zones, found.tables["blocks"], found.tables["events"]):
        heights = layer.get_coordinates(include_z=True)["z"].groupby(level=0).first()
        assert heights.tolist() == pytest.approx(layer["z"].sort_index().tolist())
    found.save(tmp_path)
    words = (tmp_path / "blocks.vtk").read_text().split()
    points = np.reshape(words[words.index("POINTS") + 3 : words.index("CELLS")], (-1, 3)).astype(
        float
    )
    cells = np.reshape(words[words.index("CELLS") + 3 : words.index("CELL_TYPES")], (-1, 9)).astype(
        int
    )
    corners = points[cells[:, 1:]]
    assert corners.mean(axis=1) == pytest.approx(found.tables["blocks"][["x", "y", "z"]].to_numpy())
    assert (corners[:, [1, 2, 4]] - corners[:, :1] == 100 * np.eye(3)).all()  # VTK's order
