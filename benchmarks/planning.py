"""Whole countries from their codes, and a city building by building."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from seismorisk_core.jobs.earthquakes._simulated import simulated_town

from .measure import Bench, agreement, command

_BUDGET = 2e11


def regions(bench: Bench) -> Iterator[str]:
    for code in ("TR", "RU"):
        yield f"{code}: {command('region-risk', '--country', code, '-o', bench.scratch / code)}"


def buildings(bench: Bench) -> Iterator[str]:
    town, out = bench.scratch / "town.gpkg", bench.scratch / "out"
    simulated_town(127)[:200_000].to_file(town)
    plan = "--zoning-values=8,8,9", "--cost=20000", f"--budget={_BUDGET}", "-o", out
    yield f"200,000 with a plan: {command('building-risk', town, *plan)}"
    yield f"with no report: {command('building-risk', town, *plan, '--no-report')}"
    # No plan beats one that may strengthen a part of a building.
    found = pd.read_csv(out / "buildings.csv").query("cost > 0")
    best = found.iloc[np.argsort(-found["lives_saved"] / found["cost"])]
    bound = np.interp(_BUDGET, best["cost"].cumsum(), best["lives_saved"].cumsum())
    saved = found["lives_saved"][found["selected"]].sum()
    yield f"the plan beside the best possible: {agreement(1 - saved / bound, 0.02)}"


BENCHMARKS = (regions, buildings)
