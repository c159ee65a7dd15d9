"""Each of the newer jobs at its usual size and at ten times that; and past its limit."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from seismorisk_core.jobs.demo import DATA
from seismorisk_core.jobs.earthquakes._simulated import simulated_town

from . import simulated_faults
from .measure import Bench, command, timed
from .mine import simulated_events
from .risk import simulated_settlements

Line = Callable[[Path, int], list[Any]]
_CAP_BYTES = 3_000_000_000  # of address space


def _region(folder: Path, times: int) -> list[Any]:
    return ["region-risk", "--place=Erzurum", f"--radius={150 * times**0.5}"]


def _buildings(folder: Path, times: int) -> list[Any]:
    simulated_town(round(29 * times**0.5))[: 10_000 * times].to_file(path := folder / "town.gpkg")
    return [
        "building-risk",
        path,
        "--zoning-values=8,8,9",
        "--cost=2e4",
        f"--budget={1e10 * times}",
    ]


def _towns(folder: Path, count: int) -> Path:
    return simulated_settlements(folder / "towns.csv", count, (40, 39, 48, 43.5))


def _curve(folder: Path, times: int) -> list[Any]:
    sources = DATA / "caucasus_sources.csv"
    return ["loss-curve", _towns(folder, 500 * times), f"--sources={sources}", "--mix=a=1,b=1"]


def _faults(folder: Path, times: int) -> list[Any]:
    (path := folder / "faults.xml").write_text(simulated_faults.region(20 * times), "utf-8")
    return ["hazard", _towns(folder, 500), f"--sources={path}", "--attenuation=allen"]


def _mine(job: str, folder: Path, times: int) -> list[Any]:
    simulated_events(30_000 * times, 120, 1500).to_csv(path := folder / "events.csv", index=False)
    return [job, path, "--plan"]


def _compare(folder: Path, times: int) -> list[Any]:
    for name, budget in (("before", 1e9), ("after", 1e10)):
        line = _buildings(folder, times)[:-1]
        command(*line, f"--budget={budget}", "--no-report", "-o", folder / name)
    return ["compare", folder / "before", "--after", folder / "after"]


_LINES: tuple[Line, ...] = (
    *(_region, _buildings, _compare, _curve, _faults),
    *(partial(_mine, job) for job in ("mine-forecast", "mine-shift")),
)


def growth(bench: Bench) -> Iterator[str]:
    for make in _LINES:
        costs = []
        for times in (1, 10):
            job, *line = make(bench.scratch, times)
            costs.append(command(job, *line, "-o", bench.scratch / job))
        usual, large = costs
        yield (
            f"{job}: {usual}; at ten times the size, {large.seconds / usual.seconds:.1f} times the "
            f"time and {large.megabytes / usual.megabytes:.1f} times the memory"
        )


def limits(bench: Bench) -> Iterator[str]:
    folder = bench.scratch
    (long := folder / "long.csv").write_bytes(b"lon,lat,material\n" + b"1,1,a\n" * 10_000_500)
    many = simulated_settlements(folder / "many.csv", 50_000, (40, 39, 48, 43.5))
    sources = pd.concat([pd.read_csv(DATA / "caucasus_sources.csv")] * 7)
    sources.assign(depth=np.linspace(5, 30, len(sources))).to_csv(
        folder / "sources.csv", index=False
    )
    lines: list[list[Any]] = [
        ["region-risk", "--country=TR", "--cell=0.01"],
        ["building-risk", long, "--zoning-values=8,8,9"],
        ["loss-curve", many, "--sources", folder / "sources.csv"],
        [*_mine("mine-forecast", folder, 1), "--edge=0.1"],
        ["mine-shift", long],
    ]
    for line in lines:
        words = ["prlimit", f"--as={_CAP_BYTES}", sys.executable, "-m", "seismorisk_core", *line]
        run = partial(
            subprocess.run, [*words, "-o", folder / "out"], capture_output=True, text=True
        )
        seconds, done = timed(partial(run, timeout=120))
        if done.returncode != 2:
            raise SystemExit(f"{line[0]} was not refused: {done.stderr}")
        yield f"{line[0]}: {seconds:.1f} s. {done.stderr.strip()}"


BENCHMARKS = (growth, limits)
