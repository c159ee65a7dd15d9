"""Hazard beside OpenQuake, risk beside a plain loop, and a national map."""

import subprocess
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtr

from seismorisk_core._common.arrays import Floats, worker_count
from seismorisk_core.jobs.declarations.risk import SHARES
from seismorisk_core.jobs.demo import DATA
from seismorisk_core.shaking import REGIONS, Attenuation
from seismorisk_core.shaking._exceedance import LEVELS, exceeding
from seismorisk_core.shaking._sites import Sites
from seismorisk_core.shaking._source_sum import sum_over_sources
from seismorisk_core.shaking._sources import MagnitudeLaw, PointSources

from .measure import Bench, Skipped, agreement, command, over_the_start, timed

_SAMPLE, KILLED = 400, [0, 0.001, 0.01, 0.1, 1]


def hazard(bench: Bench) -> Iterator[str]:
    files = bench.real("openquake/sources.csv"), bench.real("openquake/rates.csv")
    if not bench.peers.exists():
        raise Skipped("the peers are not installed. Run make bench")
    script, cores = Path(__file__).with_name("openquake_peer.py"), worker_count()
    saved = [bench.scratch / f"{share}.npz" for share in range(cores)]
    peers = [
        subprocess.Popen([bench.peers, script, *files, path, str(share), str(cores)])
        for share, path in enumerate(saved)
    ]
    if max(process.wait() != 0 for process in peers):
        raise SystemExit("OpenQuake failed")
    parts = [np.load(path) for path in saved]
    peer = {"rates": sum(p["rates"] for p in parts), "seconds": max(p["seconds"] for p in parts)}

    def ours() -> Floats:
        table, places = map(pd.read_csv, files)
        law, zeros = table[["b_value", "mmin", "mmax"]].iloc[0], np.zeros(len(table))
        lon, lat, depth, rate = table[["lon", "lat", "depth", "rate"]].to_numpy().T
        sources = PointSources(lon, lat, depth, rate, zeros.astype(int), [MagnitudeLaw(*law)])
        sites = Sites(*places[["lon", "lat"]].to_numpy().T, *np.zeros((2, len(places))))
        return sum_over_sources(sources, Attenuation(REGIONS["average"]), sites, exceeding(0.5))

    seconds, rates = timed(ours, 3)
    frequent = peer["rates"] > 1e-4
    ratios = rates[:, np.isin(LEVELS, (6, 7, 8, 9))][frequent] / peer["rates"][frequent]
    yield (
        f"{seconds:.3f} s for {len(LEVELS)} levels, {peer['seconds'] / seconds:.0f} times as fast "
        f"as OpenQuake's {peer['seconds']:.1f} s for 4; {agreement(np.abs(ratios - 1).max(), 0.02)}"
    )
    options = (f"--sources={files[0]}", "--scatter=0.5", "--no-report", "-o", bench.scratch / "out")
    yield f"the whole command, with its three maps' layers: {command('hazard', files[1], *options)}"


def simulated_settlements(path: Path, size: int, box: tuple[float, float, float, float]) -> Path:
    """Simulated, each with a building mix of its own."""
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.uniform(box[:2], box[2:], (size, 2)).round(5), columns=["lon", "lat"])
    table.insert(0, "name", [f"Place {number}" for number in range(size)])
    table["population"] = np.ceil(rng.lognormal(5.5, 1.5, size)).astype(int)
    table[list(SHARES)] = rng.dirichlet((3, 4, 2, 1, 1, 1), size).round(3)
    table.to_csv(path, index=False)
    return path


def _plain_rates(towns: pd.DataFrame, sources: pd.DataFrame) -> Floats:
    """The yearly rates of four intensities, with a scatter of 0.5: (settlement, level)."""
    lam, phi = np.radians(towns[["lon", "lat"]].to_numpy().T)
    levels, total = np.array([6.0, 7.0, 8.0, 9.0]), np.zeros((len(towns), 4))
    for source in sources.itertuples():
        lon, lat = np.radians([source.lon, source.lat])
        hav = (
            np.sin((phi - lat) / 2) ** 2 + np.cos(phi) * np.cos(lat) * np.sin((lam - lon) / 2) ** 2
        )
        range_km = np.hypot(2 * 6371 * np.arcsin(np.sqrt(hav)), source.depth)
        sizes = source.mmin + (np.arange(100) + 0.5) * (source.mmax - source.mmin) / 100
        shares = 10 ** (-source.b_value * sizes)
        points = 1.5 * sizes - 3.5 * np.log10(range_km)[:, None] + 3
        reached = ndtr((points[:, None] - levels[:, None]) / 0.5)
        total += source.rate * reached @ (shares / shares.sum())
    return total


def settlements(bench: Bench) -> Iterator[str]:
    sources, out = bench.real("openquake/sources.csv"), bench.scratch / "out"
    for size in (20_000, 200_000):
        towns = simulated_settlements(bench.scratch / "towns.csv", size, (39, 38.5, 49, 44))
        cost = command("risk", towns, "--sources", sources, "--no-report", "-o", out)
        yield f"{size:,}: {cost}"
    sample = pd.read_csv(towns).head(_SAMPLE)
    seconds, rates = timed(lambda: _plain_rates(sample, pd.read_csv(sources)))
    peer = seconds * size / _SAMPLE / worker_count()
    # The damage laws are normal with a sigma of 0.5, so the loop's rates can be read as a risk.
    model = bench.scratch / "model.toml"
    model.write_text(FOUR_LEVELS, "utf-8")
    sample.to_csv(towns, index=False)
    command("risk", towns, "--sources", sources, "--model", model, "--no-report", "-o", out)
    ours = pd.read_csv(out / "settlements.csv")["individual_risk"]
    difference = np.abs(ours / (rates @ np.diff(KILLED)) - 1).max()
    yield (
        f"{peer / cost.seconds:.0f} times as fast as the loop, which would take {peer:,.0f} s "
        f"shared among the cores; {agreement(difference, 0.005)}"
    )


FOUR_LEVELS = f"""\
format = 1
name = "four levels"
default_mix = [{{from_population = 0, shares = {{a = 1}}}}]
indoors = {{from_hour = [0], share = [1]}}
[losses]
killed = {KILLED}
injured = [0, 0, 0, 0, 0]
repair_cost = [0, 0, 0, 0, 1]
[damage]
sigma = 0.5
medians = {{{", ".join(f"{share[6:]} = [5, 6, 7, 8, 9]" for share in SHARES)}}}
"""


def national(bench: Bench) -> Iterator[str]:
    """A simulated country of 2,400 by 1,700 km, with belts of high and low seismicity."""
    lon, lat = (axis.ravel() for axis in np.meshgrid(*np.linspace((50, 35), (80, 50), 142).T))
    rate = 1e-3 * 10 ** (np.sin(lon / 2.3) * np.cos(lat / 1.3 + lon / 4) - 0.3)
    sources = pd.DataFrame({"lon": lon, "lat": lat, "rate": rate})[:20_000]
    sources.assign(b_value=0.92, mmin=5, mmax=7.5, depth=15).to_csv(bench.scratch / "sources.csv")
    towns = simulated_settlements(bench.scratch / "towns.csv", 150_000, (50, 35, 80, 50))
    options = (
        "--sources",
        bench.scratch / "sources.csv",
        "--cell=2.1",
        "-o",
        bench.scratch / "out",
    )
    yield f"with its report: {command('risk', towns, *options)}"
    yield f"the report has {(bench.scratch / 'out/report.html').stat().st_size / 1e6:.1f} MB"


def caucasus(bench: Bench) -> Iterator[str]:
    towns, sources = DATA / "caucasus_settlements.csv", DATA / "caucasus_sources.csv"
    yield f"with its report: {command('risk', towns, '--sources', sources, '-o', bench.scratch)}"


def scenario(bench: Bench) -> Iterator[str]:
    quake = "--lon=44.2", "--lat=40.9", "--magnitude=7", "--no-report", "-o", bench.scratch
    line = partial(command, "scenario", DATA / "caucasus_settlements.csv", *quake)
    yield f"the Caucasus with no report: {over_the_start(line)}"


def losses(bench: Bench) -> Iterator[str]:
    common = "--model=calibrated", "-o"
    quake = "--lon=37.01", "--lat=37.23", "--depth=10", "--magnitude=7.8"
    cost = command("scenario", *quake, *common, bench.scratch / "scenario")
    yield f"a scenario on the built-in people, with its report: {cost}"
    towns, sources = DATA / "caucasus_settlements.csv", DATA / "caucasus_sources.csv"
    cost = command("loss-curve", towns, "--sources", sources, *common, bench.scratch / "curve")
    yield f"the loss curve of the Caucasus, with its report: {cost}"
    past = bench.real("losses/world_earthquakes.csv")
    cost = command("hindcast", past, *common, bench.scratch / "hindcast")
    yield f"the hindcast of 2,235 earthquakes, with its report: {cost}"


BENCHMARKS = (hazard, settlements, national, caucasus, scenario, losses)
