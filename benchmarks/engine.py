"""Whole commands beside OpenQuake's own ``oq engine --run``, on the same files and cores."""

import json
import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtr

from . import simulated_faults
from .measure import Bench, Skipped, agreement, command, timed
from .risk import FOUR_LEVELS, KILLED
from .shaking import LEVELS, write_faults

_YEARS, _PRECISION = 20_000, 0.02
_NRML = '<?xml version="1.0"?><nrml xmlns="http://openquake.org/xmlns/nrml/0.5">{}</nrml>'
_COMMON = """\
[general]
description = SeismoRisk's benchmark
source_model_file = sources.xml
width_of_mfd_bin = 0.1
reference_vs30_value = 760
investigation_time = 1
export_dir = .
"""


def _oq(bench: Bench, job: str) -> float:
    """Its seconds, without the making of its database."""
    if not bench.peers.exists():
        raise Skipped("the peers are not installed. Run make bench")
    # With CI set, it does not ask the network for a newer version.
    own = os.environ | {"HOME": str(bench.scratch), "CI": "1"}

    def run(*words: str) -> None:
        line = [str(bench.peers.absolute().with_name("oq")), "engine", *words]
        done = subprocess.run(line, cwd=bench.scratch, env=own, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(done.stderr[-2000:])

    (bench.scratch / "job.ini").write_text(_COMMON + job)
    run("--upgrade-db", "-y")
    return timed(lambda: run("--run", "job.ini", "--exports", "csv"))[0]


def _exported(bench: Bench, name: str) -> pd.DataFrame:
    return pd.read_csv(next(bench.scratch.glob(f"{name}*.csv")), comment="#")


def engine_faults(bench: Bench) -> Iterator[str]:
    sites, sources = write_faults(bench)
    sources.rename(sources := sources.with_name("sources.xml"))
    peer = _oq(
        bench,
        "calculation_mode = classical\nsites_csv = sites.csv\ngsim = AllenEtAl2012\n"
        "rupture_mesh_spacing = 4\ntruncation_level = 99\nmaximum_distance = 1000\n"
        "intensity_measure_types_and_levels = {'MMI': [5, 6, 7, 8, 9]}\n",
    )
    options = (
        f"--sources={sources}",
        "--attenuation=allen",
        "--no-report",
        "-o",
        bench.scratch / "out",
    )
    for words, more in (("with its three maps", ()), ("with maps of 50 km cells", ("--cell=50",))):
        cost = command("hazard", sites, *more, *options)
        yield f"{words}: {cost}, {peer / cost.seconds:.0f} times as fast as oq's {peer:.0f} s"
    ours = pd.read_csv(bench.scratch / "out/sites.csv").sort_values(["lon", "lat"])[LEVELS]
    curves = _exported(bench, "hazard_curve").sort_values(["lon", "lat"])
    theirs = -np.log1p(-curves.filter(like="poe-").to_numpy())
    ratios = ours.to_numpy()[theirs > 1e-4] / theirs[theirs > 1e-4]
    yield f"in the median {agreement(float(np.median(np.abs(ratios - 1))), 0.03)}"


def engine_losses(bench: Bench) -> Iterator[str]:
    """OpenQuake draws years at random, so its time is scaled to a standard error of 2%."""
    folder = bench.scratch
    sources = pd.read_csv(bench.real("openquake/sources.csv")).assign(magnitude_type="Mw")
    towns = pd.read_csv(bench.real("caucasus/settlements.csv"))[["lon", "lat", "population"]]
    towns = towns.drop_duplicates(["lon", "lat"])
    _write_risk(folder, sources, towns)
    job = (
        "calculation_mode = event_based_risk\ngsim = AllenEtAl2012Rhypo\nrupture_mesh_spacing = 5\n"
        "truncation_level = 4\nmaximum_distance = 300\nminimum_intensity = 3\navg_losses = false\n"
        "exposure_file = exposure.xml\nstructural_vulnerability_file = deaths.xml\n"
        "ses_per_logic_tree_path = "
    )
    start, whole = (_oq(bench, job + str(years)) for years in (10, _YEARS))
    last = max(folder.glob("risk_by_event*.csv"), key=os.path.getmtime)
    deaths = pd.read_csv(last, comment="#")["loss"]
    error = np.sqrt((deaths**2).sum()) / deaths.sum()
    peer = start + (whole - start) * (error / _PRECISION) ** 2
    given = f"--sources={folder / 'sources.csv'}", f"--model={folder / 'model.toml'}"
    line = "loss-curve", folder / "towns.csv", *given, "--attenuation=allen", "--no-report"
    cost = command(*line, "-o", folder / "out")
    ours = json.loads((folder / "out/summary.json").read_bytes())["totals"]["collective_risk"]
    yield f"loss-curve, by both models: {cost}"
    yield f"oq: {whole:.0f} s for {_YEARS:,} years, and a standard error of {error:.1%}"
    yield (
        f"{peer / cost.seconds:.0f} times as fast as the {peer:.0f} s that it would take for 2%; "
        f"in the mean deaths {agreement(abs(ours * _YEARS / deaths.sum() - 1), 0.02 + 3 * error)}"
    )


def _write_risk(folder: Path, sources: pd.DataFrame, towns: pd.DataFrame) -> None:
    """For both programs. To OpenQuake, people are a structure's value."""
    sources.to_csv(folder / "sources.csv", index=False)
    towns.to_csv(folder / "towns.csv", index=False)
    (folder / "model.toml").write_text(FOUR_LEVELS, "utf-8")
    points = (("pointSource", simulated_faults.point(row)) for row in sources.itertuples())
    (folder / "sources.xml").write_text(simulated_faults.model(points), "utf-8")
    assets = towns.rename(columns={"population": "structural"}).assign(number=1, taxonomy="all")
    assets.to_csv(folder / "assets.csv", index_label="id")
    exposure = (
        '<exposureModel id="towns" category="buildings"><description/><conversions><costTypes>'
        '<costType name="structural" type="per_asset" unit="people"/></costTypes></conversions>'
        "<assets>assets.csv</assets></exposureModel>"
    )
    levels = np.arange(3, 12.01, 0.05)
    shares = ndtr((levels[:, None] - np.arange(5, 10)) / 0.5) @ np.diff(KILLED, prepend=0)
    imls, means, covs = (
        " ".join(f"{v:.6g}" for v in each) for each in (levels, shares, 0 * shares)
    )
    deaths = (
        '<vulnerabilityModel id="deaths" assetCategory="buildings" lossCategory="structural">'
        f'<vulnerabilityFunction dist="LN" id="all"><imls imt="MMI">{imls}</imls><meanLRs>{means}'
        f"</meanLRs><covLRs>{covs}</covLRs></vulnerabilityFunction></vulnerabilityModel>"
    )
    for name, text in (("exposure", exposure), ("deaths", deaths)):
        (folder / f"{name}.xml").write_text(_NRML.format(text), "utf-8")


BENCHMARKS = (engine_faults, engine_losses)
