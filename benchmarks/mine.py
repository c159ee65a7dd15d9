"""Mine maps beside pandas reading the file, and location beside SciPy's least squares."""

import gzip
import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from time import sleep
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from seismorisk_core._common.arrays import Floats, worker_count
from seismorisk_core.mine._location import locate, settle
from seismorisk_core.mine._simulation import VP, VS, simulate_mine
from seismorisk_core.mine._solver import Picks
from seismorisk_core.mine._velocity import uniform

from .measure import Bench, agreement, command, over_the_start, timed

_EVENTS, _SAMPLE, _PICK_ERROR_S = 10_000, 500, 0.001


def simulated_events(size: int, days: int = 29, side: float = 4000) -> pd.DataFrame:
    """Within so many days, in a square of rock that is 600 m thick."""
    rng = np.random.default_rng(0)
    times = np.datetime64("2025-01-01", "ms") + np.sort(rng.integers(0, days * 86_400_000, size))
    xyz = rng.uniform((0, 0, -900), (side, side, -300), (size, 3)).round(1)
    table = pd.DataFrame(xyz, columns=list("xyz"))
    table.insert(0, "time", np.datetime_as_string(times))
    return table.assign(energy=(10 ** (1.5 + rng.exponential(0.45, size))).round(1))


def blocks(bench: Bench) -> Iterator[str]:
    path, out = bench.scratch / "events.csv", bench.scratch / "out"
    line = partial(command, "mine-blocks", path, "--no-report", "-o", out)
    simulated_events(200_000).to_csv(path, index=False)
    yield f"200,000 events: {line()}"
    simulated_events(2_000_000).to_csv(path, index=False)
    reading = f"import pandas; pandas.read_csv({str(path)!r}, parse_dates=['time'])"
    yield f"2 million events: {over_the_start(line, reading)}"
    events = pd.read_csv(path, parse_dates=["time"])
    age = (events["time"].max() - events["time"]) / pd.Timedelta(days=30)
    counted = np.sum(events["energy"] * np.exp(-3 * age) * (1 - age) > 70)
    difference = abs(pd.read_csv(out / "blocks.csv")["n"].sum() - counted)
    yield f"in the count N {agreement(difference, 0)}"


def elk_creek(bench: Bench) -> Iterator[str]:
    elk = bench.real("elk_creek")
    runs = {
        "mine-blocks": ("--at=2011-02-17T22:00", f"--workings={elk / 'workings.dxf'}"),
        "mine-history": ("--large=1e5",),
        "mine-calibrate": ("--large=1e5",),
    }
    for job, options in runs.items():
        yield f"{job}: {command(job, elk / 'events.csv.gz', *options, '-o', bench.scratch / job)}"


def forecast(bench: Bench) -> Iterator[str]:
    elk, fit = bench.real("elk_creek"), bench.scratch / "fit"
    given = elk / "events.csv.gz", f"--workings={elk / 'workings.dxf'}", "--large=1e5"
    for kind, grid in (("cubes", ()), ("columns", ("--plan", "--edge=50"))):
        yield f"fitting {kind}: {command('mine-forecast', *given, *grid, '-o', fit)}"
        totals = json.loads((fit / "summary.json").read_bytes())["totals"]
        yield f"expected over seen {totals['expected_over_seen']:.2f}"
        yield pd.read_csv(fit / "backtest.csv").round(2).to_string(index=False)
        yield pd.read_csv(fit / "decay.csv").round(2).to_string(index=False)
        for job in ("mine-forecast", "mine-shift"):
            cost = command(job, *given, *grid, f"--forecast={fit}", "-o", bench.scratch / job)
            yield f"{job} from that fit: {cost}"


def watching(bench: Bench) -> Iterator[str]:
    """A day of Elk Creek's events arrives in 24 lots."""
    lines = gzip.decompress(bench.real("elk_creek/events.csv.gz").read_bytes()).splitlines(True)
    live, summary = bench.scratch / "live.csv", bench.scratch / "out/summary.json"
    live.write_bytes(b"".join(lines[:100_000]))
    line: list[Any] = [
        sys.executable,
        "-m",
        "seismorisk_core",
        "mine-shift",
        live,
        "--plan",
        "--watch",
    ]
    quiet: dict[str, Any] = dict.fromkeys(("stdout", "stderr"), subprocess.DEVNULL)
    with subprocess.Popen([*line, "--large=1e5", "-o", summary.parent], **quiet) as process:
        megabytes, seen = [], b""
        for start in range(100_000, 101_440, 60):
            while process.poll() is None and seen == (now := _content(summary) or seen):
                sleep(0.2)
            pages, seen = Path(f"/proc/{process.pid}/statm").read_text().split()[1], now
            megabytes.append(int(pages) * 4096 / 2**20)
            with live.open("ab") as file:
                file.writelines(lines[start : start + 60])
        process.terminate()
    early, late = np.median(megabytes[3:9]), np.median(megabytes[-6:])
    yield f"{early:.0f} MB in renewals 4 to 9, and {late:.0f} MB in the last 6 of 24"


def _content(path: Path) -> bytes:
    with suppress(OSError):
        return path.read_bytes()
    return b""


def _one_by_one(picks: Picks) -> Floats:
    """From the middle of the sensors, under Cauchy's loss, as some picks are wrong."""
    found = []
    for time, sensor, phase in zip(picks.time, picks.sensor, picks.phase, strict=True):
        speed = np.array([VP, VS])[phase]

        def misfit(guess: Floats, own: Any = (time, sensor, speed)) -> Floats:
            travel = np.linalg.norm(own[1] - guess[:3], axis=1) / own[2]
            return (own[0] - guess[3] - travel) / _PICK_ERROR_S

        start, scale = [*sensor.mean(axis=0), time.min() - 0.05], (1, 1, 1, 1 / VP)
        found.append(least_squares(misfit, start, loss="cauchy", f_scale=2.4, x_scale=scale).x)
    return np.array(found)[:, :3]


def location(bench: Bench) -> Iterator[str]:
    """Twelve sensors give P and S, and one pick in a hundred is wrong."""
    rng, network = np.random.default_rng(0), simulate_mine().sensors
    sensors, phase = np.tile(network[list("xyz")].to_numpy(), (2, 1)), np.repeat([0, 1], 12)
    truth = rng.uniform((-150, -200, -780), (900, 450, -520), (_EVENTS, 3))
    time = np.linalg.norm(truth[:, None] - sensors, axis=2) / np.array([VP, VS])[phase]
    time += rng.normal(0, _PICK_ERROR_S, time.shape)
    time += (rng.random(time.shape) < 0.01) * rng.uniform(0.03, 0.2, time.shape)
    picks = Picks(time, np.tile(sensors, (_EVENTS, 1, 1)), np.tile(phase, (_EVENTS, 1)), time > -1)
    seconds, located = timed(lambda: locate(settle(picks, uniform(VP, VS), None, None, False)), 2)
    peer, theirs = timed(lambda: _one_by_one(picks[:_SAMPLE]))
    peer *= _EVENTS / _SAMPLE
    apart = np.quantile(np.linalg.norm(located.solution[:_SAMPLE, :3] - theirs, axis=1), 0.95)
    yield (
        f"{seconds:.2f} s with the errors, {peer / seconds:.0f} times as fast as the loop's "
        f"{peer:.0f} s, or {peer / seconds / worker_count():.0f} times were that shared among the "
        f"cores; for 95% {agreement(apart, 5)} m or less"
    )
    origin = np.datetime64("2025-01-01", "us") + np.arange(_EVENTS)[:, None] * 60_000_000
    columns = {
        "event": np.repeat(np.arange(_EVENTS), 24),
        "station": np.tile(network["station"], 2 * _EVENTS),
        "phase": np.array(["P", "S"])[picks.phase.ravel()],
        "time": (origin + (time * 1e6).astype(int)).ravel(),
    }
    pd.DataFrame(columns).to_csv(bench.scratch / "picks.csv", index=False)
    network.to_csv(bench.scratch / "sensors.csv", index=False)
    options = (f"--sensors={bench.scratch / 'sensors.csv'}", f"--vp={VP}", f"--vs={VS}")
    line = ("locate", bench.scratch / "picks.csv", *options, "--no-report")
    yield f"the whole command: {command(*line, '-o', bench.scratch / 'out')}"


BENCHMARKS = (blocks, elk_creek, forecast, watching, location)
