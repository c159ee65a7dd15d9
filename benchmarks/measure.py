"""Time and peak memory, and the line that each benchmark prints."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
# A child starts with its parent's peak memory, so a small process stands between.
_WATCHER = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss / 1024)
sys.exit(status != 0)
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.megabytes:,.0f} MB"


@dataclass(frozen=True)
class Bench:
    """The real data, the Python of the peers, and an empty folder."""

    data: Path
    peers: Path
    scratch: Path

    def real(self, name: str) -> Path:
        if not (self.data / name).exists():
            raise Skipped(f"{name} is absent. Set SEISMORISK_DATA")
        return self.data / name


class Skipped(Exception):
    """What a benchmark needs is absent."""


def python(*arguments: str | Path) -> Cost:
    """The cost of a whole process. Linux only."""
    line = [sys.executable, "-c", _WATCHER, sys.executable, *map(str, arguments)]
    done = subprocess.run(line, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    return Cost(*map(float, done.stdout.split()))


def command(*arguments: str | Path) -> Cost:
    return python("-m", "seismorisk_core", *arguments)


def over_the_start(work: Callable[[], Cost], also: str = "") -> str:
    """Beside Python loading GeoPandas, GDAL and SciPy, and running ``also``. Five turns each."""
    script = f"import geopandas, pyogrio, scipy.spatial; {also}"
    turns = [(work(), python("-c", script)) for _ in range(5)]
    ours, peer = (
        sorted(each, key=lambda cost: cost.seconds)[2] for each in zip(*turns, strict=True)
    )
    return f"{ours}, {ours.seconds / peer.seconds:.2f} times the peer's {peer.seconds:.2f} s"


def timed(work: Callable[[], T], repeats: int = 1) -> tuple[float, T]:
    """The least seconds of the repeats, and the result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def agreement(difference: float, allowed: float) -> str:
    if not difference <= allowed:
        raise SystemExit(f"the two differ by {difference:.2g}, and {allowed:g} is allowed")
    return f"they differ by {difference:.2g}"
