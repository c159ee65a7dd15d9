"""Twelve templates over a day, beside ObsPy and EQcorrscan; and the memory of a month."""

import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import obspy
import pandas as pd
from obspy.signal.cross_correlation import correlate_template

from seismorisk_core._common.arrays import using_workers, worker_count
from seismorisk_core.blasts._correlation import summed_correlations

from .measure import Bench, Skipped, agreement, command, timed

_RATE, _DAY = 40, 86_400 * 40


def templates(bench: Bench) -> Iterator[str]:
    rng = np.random.default_rng(0)
    data, patterns = rng.normal(size=(3, _DAY)), list(rng.normal(size=(12, 3, 30 * _RATE)))
    peer, theirs = timed(
        lambda: [np.sum(list(map(correlate_template, data, p)), 0) for p in patterns]
    )
    seconds, ours = timed(lambda: summed_correlations(data, patterns), 3)
    with using_workers(1):
        alone = timed(lambda: summed_correlations(data, patterns), 2)[0]
    difference = np.abs(ours[:, : len(theirs[0])] - theirs).max() / 3
    yield (
        f"{seconds:.2f} s, {peer / seconds:.0f} times as fast as ObsPy's {peer:.1f} s, or "
        f"{peer / alone:.0f} times on one core; {agreement(difference, 1e-4)}"
    )
    eqcorrscan = bench.peers.parents[1] / "eqcorrscan"
    if not (eqcorrscan / "installed").exists():
        raise Skipped("EQcorrscan is not built. It needs gcc, python3-dev and libfftw3-dev")
    given, saved = bench.scratch / "given.npz", bench.scratch / "sums.npz"
    np.savez(given, data=data, patterns=patterns)
    script = Path(__file__).with_name("eqcorrscan_peer.py")
    subprocess.run(
        [eqcorrscan / "bin/python", script, given, saved, str(worker_count())], check=True
    )
    with np.load(saved) as result:
        peer, sums = float(result["seconds"]), result["sums"]
    difference = np.abs(ours[:, : sums.shape[1]] - sums).max() / 3
    yield (
        f"{peer / seconds:.1f} times as fast as EQcorrscan's {peer:.2f} s on the same cores; "
        f"{agreement(difference, 1e-4)}"
    )


def month(bench: Bench) -> Iterator[str]:
    """Twelve simulated bursts of noise on the first day: each must find itself and nothing else."""
    rng, start, folder = np.random.default_rng(0), obspy.UTCDateTime(2024, 3, 1), bench.scratch
    (records := folder / "records").mkdir()

    def write_day(day: int) -> None:
        header = {"network": "XX", "station": "ST", "sampling_rate": _RATE}
        loudness = np.full((24, _DAY // 24), 100)
        if day == 0:
            loudness[1:13, : 30 * _RATE] = 2000
        traces = [
            obspy.Trace(
                rng.normal(0, loudness.ravel()).astype(np.int32),
                header | {"channel": f"BH{axis}", "starttime": start + 86_400 * day},
            )
            for axis in "ENZ"
        ]
        obspy.Stream(traces).write(str(records / f"{day}.mseed"), "MSEED")

    write_day(0)
    known = {"time": [str(start + 3600 * hour) for hour in range(1, 13)], "lon": 87, "lat": 54}
    pd.DataFrame(known | {"quarry": list("ABCDEFGHIJKL")}).to_csv(folder / "known.csv")
    cut = ("blast-templates", folder / "known.csv", f"--records={records}", "--length=30")
    command(*cut, "--offset=0", "--no-report", "-o", folder / "library")
    scan = ("blast-scan", records, f"--templates={folder / 'library'}", "--no-report")
    yield f"blast-scan of a day: {command(*scan, '-o', folder / 'out')}"
    for day in range(1, 30):
        write_day(day)
    cost = command(*scan, "-o", folder / "out")
    found = len(pd.read_csv(folder / "out/candidates.csv"))
    yield f"blast-scan of 30 days: {cost}; {found} candidates for 12 blasts"


BENCHMARKS = (templates, month)
