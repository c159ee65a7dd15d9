"""What every job pays: the start of the command, the reading of a table, and the machine."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.fft import irfft

from seismorisk_core.io.containers import open_table
from seismorisk_core.io.reader import read_table
from seismorisk_core.io.times import read_times
from seismorisk_core.jobs.declarations.mine import EVENTS

from .measure import Bench, agreement, command, python, timed
from .mine import simulated_events


def start(bench: Bench) -> Iterator[str]:
    bare = min(python("-c", "pass").seconds for _ in range(10))
    ours = min(command("--help").seconds for _ in range(10))
    yield f"--help takes {ours - bare:.3f} s more than an empty script"


def reading(bench: Bench) -> Iterator[str]:
    simulated_events(1_000_000).to_csv(path := bench.scratch / "events.csv", index=False)

    def read() -> list[np.ndarray]:
        table = read_table(open_table(path, ""), EVENTS.roles, {}, print)
        return [read_times(table), *map(table.numbers, ("x", "y", "z", "energy"))]

    seconds, ours = timed(read, 3)
    peer, theirs = timed(lambda: pd.read_csv(path, parse_dates=["time"]), 3)
    wrong = sum(np.sum(own != theirs[name]) for own, name in zip(ours, theirs, strict=True))
    yield (
        f"a million rows: {seconds:.2f} s, {seconds / peer:.1f} times pandas.read_csv; "
        f"{agreement(wrong, 0)} cells"
    )


def machine(bench: Bench) -> Iterator[str]:
    """What one core does at best: the floors that docs/performance.md reckons from."""
    small, large = np.full(50_000, 2, np.float32), np.ones(50_000_000)
    logs, copy = np.empty_like(small), np.zeros_like(large)
    seconds = timed(lambda: np.log(small, out=logs), 500)[0]
    yield f"a logarithm in single precision: {seconds / len(small) * 1e9:.1f} ns"
    yield f"copying: {large.nbytes / timed(lambda: np.copyto(copy, large), 4)[0] / 1e9:.0f} GB/s"
    spectra = np.ones((64, 4097), np.complex64)
    seconds = timed(lambda: irfft(spectra), 50)[0]
    yield f"an inverse FFT in single precision: {seconds / 64 / 8192 * 1e9:.1f} ns a sample"
    libraries = min(
        python("-c", "import geopandas, pyogrio, scipy.spatial").seconds for _ in range(5)
    )
    yield f"starting Python with GeoPandas, GDAL and SciPy: {libraries:.2f} s"


BENCHMARKS = (start, reading, machine)
