"""Simulated blasts, put into noise at known times."""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import resample_poly

import seismorisk_core as sr
from seismorisk_core.jobs.blasts import blast_scan
from tests.blast_inputs import DAY, components, noise_with, wavelet, write_records

OFFSET = 12
SCAN = "blast-scan archive --templates library -o out --no-report"


@pytest.fixture
def library(here, command):
    """Five blasts of two pits. The bulletin's origin times are up to a second off."""
    late, pits = (0.7, 0, -1, 0.4, -0.4), (1, 1, 1, 2, 2)
    waves = [(100 * n + 100 + OFFSET, wavelet(pit)) for n, pit in enumerate(pits)]
    write_records(Path("known/a.mseed"), DAY - 9000, components(noise_with(700, waves, seed=9)))
    times = [str(DAY - 8900 + 100 * n + off) for n, off in enumerate(late)]
    pd.DataFrame({"quarry": 'Разрез "1"', "time": times, "lon": 87, "lat": 54}).to_csv("blasts.csv")
    command(
        f"blast-templates blasts.csv --records known --offset {OFFSET} --length 20 -o library "
        "--no-report"
    )


def found():
    table = pd.read_csv("out/candidates.csv")
    return table, (
        (pd.to_datetime(table["time"], utc=True) - pd.Timestamp(str(DAY))).dt.total_seconds()
        + OFFSET
    ).tolist()


def summary():
    return json.loads(Path("out/summary.json").read_text("utf-8"))


def test_blasts_are_aligned_and_clustered_by_pit(library):
    members = pd.read_csv("library/members.csv")
    assert members.groupby("template").size().tolist() == [3, 2]
    assert members["lag"].tolist() == pytest.approx([-0.7, 0, 1, -0.4, 0.4], abs=0.03)
    assert members["correlation"].min() > 0.95


def test_gaps_zeros_spikes_and_an_earthquake_give_no_candidate_and_hide_none(library, command):
    times = [500, 1130, 2000, 2540, 3400]
    data = noise_with(4000, [(at, wavelet(1) / 8) for at in times])
    data[:, 40 * 1000 : 40 * 1100] = 0
    data[:, [40 * 1500, 40 * 2010]] = 2e9
    data[:, 40 * 2300 : 40 * 2500] += 2e4 * wavelet(7, 200)
    write_records(Path("archive/a.mseed"), DAY, components(data[:, : 40 * 3000]))
    write_records(Path("archive/b.mseed"), DAY + 3300, components(data[:, 40 * 3300 :]))
    command(SCAN)
    table, seconds = found()
    assert seconds == pytest.approx(times, abs=0.03)
    assert table["correlation"].between(0.7, 1).all()
    assert set(table["quarry"]) == {'Разрез "1"'}
    assert summary()["totals"]["uncovered_seconds"] == pytest.approx(400, abs=0.2)
    assert pd.read_csv("out/gaps.csv")["seconds"].tolist() == pytest.approx([100, 300] * 3, abs=0.1)


@pytest.mark.parametrize("at", [290, 300, 299.975])
def test_a_blast_across_midnight_and_two_files_is_found_once(library, command, at):
    data = noise_with(600, [(at, wavelet(2))])
    for day, part in ((60, data[:, :12_000]), (61, data[:, 12_000:])):
        for code, row in components(part).items():
            path = Path(f"archive/2024/XX/ST/{code[-3:]}.D/{code}.D.2024.{day:03}")
            write_records(path, DAY + 300 * (day - 61), {code: row})
    command(SCAN)
    assert found()[1] == pytest.approx([at - 300], abs=0.03)
    assert found()[0]["correlation"][0] > 0.97
    assert summary()["warnings"] == []


@pytest.mark.parametrize("code", ["XX.ST..BH", "XX.ST.00.HH"])
def test_mixed_sampling_rates_and_a_missing_channel(library, command, code):
    data = noise_with(1200, [(200, wavelet(1)), (800, wavelet(1))])
    write_records(Path("archive/a.mseed"), DAY, components(data[:, :24_000], code))
    faster = resample_poly(data[:2, 24_000:], 5, 2, axis=1, padtype="line")
    write_records(Path("archive/b.mseed"), DAY + 600, components(faster, code), 100)
    command(SCAN)
    table, seconds = found()
    assert seconds == pytest.approx([200, 800], abs=0.03)
    assert table["channels"].tolist() == [3, 2]
    assert table["correlation"].min() > 0.95


def test_unreadable_and_cut_files_are_named_and_passed_over(library, command):
    write_records(Path("archive/a.mseed"), DAY, components(noise_with(9000, [(8000, wavelet(1))])))
    Path("archive/junk.mseed").write_bytes(b"not a record" * 99)
    Path("archive/cut.mseed").write_bytes(Path("archive/a.mseed").read_bytes()[:10_000])
    said = command(SCAN)
    assert "junk.mseed" in said and "cut.mseed is damaged" in said
    assert found()[1] == pytest.approx([8000], abs=0.03)


def test_a_scan_goes_on_after_an_interruption(library, command, monkeypatch):
    for n in range(3):
        data = noise_with(300, [(100, wavelet(1))], seed=n)
        write_records(Path(f"archive/{n}.mseed"), DAY + 900 + 10_800 * n, components(data))
    scan, seen = blast_scan.scan, []

    def breaking(templates, stretch):
        seen.append(stretch.start)
        if len(seen) == 3:
            raise KeyboardInterrupt
        return scan(templates, stretch)

    monkeypatch.setattr(blast_scan, "scan", breaking)
    with pytest.raises(KeyboardInterrupt):
        sr.run("blast-scan", "archive", "out", templates="library", workers=1)
    command(SCAN)
    assert seen[2:] == [seen[2]] * 2
    assert found()[1] == pytest.approx([1000, 11_800, 22_600], abs=0.03)
    assert not list(Path("out").glob(".*"))


def test_a_threshold_may_be_a_multiple_of_the_background(library, command):
    write_records(
        Path("archive/a.mseed"), DAY, components(noise_with(900, [(400, wavelet(1) / 70)]))
    )
    command(SCAN)
    assert found()[1] == []
    command(SCAN + " --threshold 7")
    assert found()[1] == pytest.approx([400], abs=0.03)


def test_several_files_may_stand_before_or_after_the_input(library, command):
    hand = "--offset 12 --length 20 --no-report -o again"
    assert "5 blasts" in command(f"blast-templates --records known/a.mseed blasts.csv {hand}")
    assert "5 blasts" in command(f"blast-templates blasts.csv --records known/a.mseed known {hand}")
    assert "5 candidates" in command("blast-scan known known/a.mseed --templates again -o out")


def test_what_cannot_work_is_refused(library, refusal, monkeypatch):
    write_records(Path("archive/a.mseed"), DAY, components(noise_with(60, []), "XX.FAR..BH"))
    assert "XX.FAR..BHE" in refusal(SCAN)
    assert "--offset" in refusal("blast-templates blasts.csv --records known -o x")
    assert "no record" in refusal(
        "blast-templates blasts.csv --records archive --offset 1 --length 9 -o x"
    )
    Path("library/template_1.csv").write_text("a,b\n1,2\n")
    assert "template_1.csv" in refusal(SCAN)
    monkeypatch.setitem(sys.modules, "obspy", None)
    assert "pip install obspy" in refusal("infrasound archive -o x")
    assert not np.any([Path(name).exists() for name in ("x", "out")])
