"""Real explosions, a real array, and a catalogue that its agency labelled."""

from pathlib import Path

import numpy as np
import obspy
import pandas as pd
import pytest

from tests.blast_inputs import write_records


def test_hukkakero_h01_finds_h02_alone_in_a_spoilt_day(here, data, command):
    """Gibbons and others (2020): H02 was at 12:00:00.150."""
    Path("h01.csv").write_text("quarry,time,lon,lat\nH,2007-08-15T07:59:59.936,25.8349,67.9359\n")
    hand = "--offset 30 --length 60 --band 2,8 -o library --records"
    command(f"blast-templates h01.csv {hand}", data / "blasts/H01_*")
    day, rng = obspy.UTCDateTime("2007-08-15"), np.random.default_rng(0)
    for trace in obspy.read(str(data / "blasts/H02_*")):
        quiet, at = trace.data[:1000], round((trace.stats.starttime - day) * 40)
        samples = rng.normal(quiet.mean(), np.diff(quiet).std(), 86_400 * 40)
        samples[at : at + len(trace)] = trace.data
        samples[400_000:450_000], samples[1_700_000] = 0, 2e9
        start = trace.stats.starttime - at / 40
        write_records(Path(f"day/{trace.id}.a"), start, {trace.id: samples[:2_000_000]})
        write_records(Path(f"day/{trace.id}.b"), start + 55_000, {trace.id: samples[2_200_000:]})
    command("blast-scan day --templates library -o out")
    (found,) = pd.read_csv("out/candidates.csv").itertuples()
    assert abs(obspy.UTCDateTime(found.time) - (day + 43_200.15)) < 0.15
    assert 0.59 <= found.correlation <= 0.66


def test_the_two_signals_of_infrapys_array_are_found(here, data, command):
    command("infrasound -o out", data / "blasts/YJ.*")
    found = pd.read_csv("out/detections.csv")
    for first, last, bearing in (("18:10:00", "18:13:00", 250), ("18:13:20", "18:14:20", 321)):
        within = found[found["time"].str[11:19].between(first, last)]
        assert within["back_azimuth"].tolist() == pytest.approx([bearing], abs=5)


def test_infrapys_detections_are_read(here, data, command):
    """Its first three detections are of the explosion at the Utah Test and Training Range."""
    Path("c.csv").write_text(
        "quarry,time,lon,lat,correlation\nU,2004-06-02T17:23:04,-112.896,41.131,0.4\n"
    )
    command("blast-identify c.csv -o out --infrasound", data / "blasts/infrapy_detections.json")
    assert pd.read_csv("out/blasts.csv")["heard"][0] >= 2


@pytest.mark.parametrize("dropped", [["event_type"], ["event_type", "depth"]])
def test_the_swiss_blasts_are_screened(here, data, command, dropped):
    labelled = pd.read_csv(data / "blasts/switzerland_2023.csv")
    labelled.drop(columns=dropped).to_csv("bare.csv", index=False)
    command("blast-screen bare.csv -o out --no-report")
    found, truth = (
        pd.read_csv("out/events.csv")["is_blast"],
        labelled["event_type"] == "quarry blast",
    )
    assert truth[found].mean() >= 0.95
    assert found[truth].mean() >= 0.75
    command("catalogue out -o sources --no-report")
    assert len(pd.read_csv("sources/events.csv")) == np.sum(~found)
    # Switzerland has no such mines. Only their depths tell its steady natural clusters from one.
    answer = Path("out/summary.json").read_text(encoding="utf-8")
    assert ("likely mine" in answer) == ("natural cluster" in answer) == ("depth" in dropped)
