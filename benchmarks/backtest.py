"""The back-test on Elk Creek, as the table of docs/validation.md."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from .measure import Bench, command

SPLIT = "2011-02-19"


def _rows(name: str, events: Path, out: Path, *options: str) -> Iterator[str]:
    """Fit before the split, and test after it."""
    command(
        "mine-calibrate",
        events,
        "--large=1e5",
        f"--split={SPLIT}",
        *options,
        "--no-report",
        "-o",
        out / "fit",
    )
    for row in pd.read_csv(out / "fit" / "backtest.csv").query("part == 'later'").itertuples():
        test = [
            f"--start={SPLIT}",
            "--large=1e5",
            *options,
            *(["--plan"] if row.blocks == "columns" else []),
        ]
        test += [f"--criteria={out / 'fit'}"] if row.criteria == "calibrated" else []
        command("mine-history", events, *test, "--no-report", "-o", out / "test")
        ours, f, count = pd.read_csv(out / "test" / "backtest.csv")["caught"]
        yield (
            f"| {name} | {row.blocks} | {row.criteria} | {row.alarm_share:.1%} | {ours:.0%} | "
            f"{f:.0%} | {count:.0%} |"
        )


def backtest(bench: Bench) -> Iterator[str]:
    events, out = bench.real("elk_creek/events.csv.gz"), bench.scratch
    pd.read_csv(events).query("tag == 'Manual'").to_csv(manual := out / "manual.csv", index=False)
    yield "| events | blocks | criteria | on alarm | caught | F alone | plain count |"
    yield from _rows("all", events, out)
    yield from _rows("reviewed", manual, out)
    yield from _rows(
        "reviewed, overlap, 90 days", manual, out, "--plan", "--overlap", "--window=90"
    )


BENCHMARKS = (backtest,)
