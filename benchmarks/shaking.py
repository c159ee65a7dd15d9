"""Shaking against what was felt, and hazard from faults beside OpenQuake."""

import subprocess
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from seismorisk_core import api
from seismorisk_core._common.arrays import Floats, worker_count

from . import simulated_faults
from .measure import Bench, Skipped, agreement, timed

LEVELS = [f"rate_{level}" for level in range(5, 10)]
PLOT = Path(__file__).parents[1] / "docs/images/residuals.png"
_HELD_TO, _DRAWS = 20, 40


def misses(data: Path, draws: int = _DRAWS) -> pd.DataFrame:
    """world.csv, with predicted less observed intensity by each way of predicting it."""
    world, rng, parts = pd.read_csv(data / "world.csv"), np.random.default_rng(0), []
    for event, rows in world.groupby("event"):
        first, path = rows.iloc[0], data / f"ruptures/{event}.json"
        quake = {"lon": first.event_lon, "lat": first.event_lat, "depth": first.depth}
        places = rows[["lon", "lat"]].assign(population=1)
        scenario = partial(api.scenario, places, **quake, magnitude=first.mw, magnitude_type="Mw")
        allen: dict[str, Any] = {"attenuation": "allen", "rupture": path if path.exists() else None}
        ways = {"shebalin": {}, "focus": {"attenuation": "allen"}, "allen": allen}
        for draw in range(draws if len(rows) > _HELD_TO else 0):
            known = rows.sample(_HELD_TO, random_state=rng)[["lon", "lat", "intensity"]]
            ways[f"held_{draw}"] = allen | {"observations": known}
        for name, options in ways.items():
            with warnings.catch_warnings(action="ignore"):
                found = scenario(**options).tables["settlements"]
            seen = options.get("observations", rows[:0]).index
            rows[name] = (found["intensity"] - rows["intensity"]).drop(seen)
            if "rupture_km" in found:
                rows["our_km"] = found["rupture_km"]
        parts.append(rows)
    return pd.concat(parts)


def bias_and_rms(found: pd.DataFrame, way: str) -> tuple[float, float]:
    """Each earthquake weighs alike."""
    values = found.set_index("event").filter(regex=f"^{way}").stack().dropna()
    means = (each.groupby("event").mean().mean() for each in (values, values**2))
    return float(next(means)), float(np.sqrt(next(means)))


def felt(bench: Bench) -> Iterator[str]:
    found = misses(bench.real("intensity"))
    for way in ("shebalin", "focus", "allen", "held"):
        parts = {"all": found, **dict(list(found.groupby("setting")))}
        scores = ("{} {:+.2f} / {:.2f}".format(k, *bias_and_rms(v, way)) for k, v in parts.items())
        yield f"{way}, bias / rms: {'; '.join(scores)}"
    allowed = np.maximum(1, 0.02 * found["rupture_km"])
    worst = ((found["our_km"] - found["rupture_km"]).abs() / allowed).max()
    yield f"distances, as a share of 1 km or 2%: {agreement(worst, 1)}"
    _plot(found)


def _plot(found: pd.DataFrame) -> None:
    from seismorisk_core._common.globe import distance_km
    from seismorisk_core.maps.figure import png, styled
    from seismorisk_core.maps.plots import BLUE, RED, log_axis, new_plot

    flat = distance_km(found["event_lon"], found["event_lat"], found["lon"], found["lat"])
    km = found["rupture_km"].fillna(np.hypot(flat, found["depth"]))
    edges = np.array([2.5, 5, 10, 20, 40, 80, 160, 320])
    middle = np.sqrt(2) * edges[np.maximum(np.searchsorted(edges, km) - 1, 0)]
    names = {"shebalin": "Shebalin, from the focus", "allen": "Allen, from the rupture where known"}
    with styled():
        figure, axes = new_plot(
            "Predicted less observed intensity: the mean of the earthquakes, and 80% of them",
            "Distance from the rupture, or from the focus where no rupture is known, km",
            "Points",
        )
        for (way, label), colour, marker in zip(names.items(), (RED, BLUE), "so", strict=True):
            means = found.groupby([middle, "event"])[way].mean().groupby(level=0)
            low, high = means.quantile(0.1), means.quantile(0.9)
            axes.fill_between(low.index, low, high, color=colour, alpha=0.15, lw=0)
            axes.plot(means.mean(), marker=marker, color=colour, label=label)
        axes.axhline(0, color="black", lw=0.8)
        log_axis(axes.xaxis, (1, 2, 5))
        figure.legend(loc="outside lower center", ncols=2)
        PLOT.write_bytes(png(figure))


def _openquake(bench: Bench, mesh_km: float, cores: int) -> tuple[float, Floats]:
    """Its seconds and its rates, for the files in the scratch folder."""
    if not bench.peers.exists():
        raise Skipped("the peers are not installed. Run make bench")
    script = Path(__file__).with_name("openquake_faults_peer.py")
    files = bench.scratch / "faults.xml", bench.scratch / "sites.csv"
    saved = [bench.scratch / f"{share}.npz" for share in range(cores)]
    peers = [
        subprocess.Popen([bench.peers, script, *files, path, *map(str, (mesh_km, share, cores))])
        for share, path in enumerate(saved)
    ]
    if max(process.wait() != 0 for process in peers):
        raise SystemExit("OpenQuake failed")
    parts = [np.load(path) for path in saved]
    return max(float(part["seconds"]) for part in parts), np.sum(
        [part["rates"] for part in parts], axis=0
    )


def _ours(bench: Bench) -> Floats:
    sites, sources = bench.scratch / "sites.csv", bench.scratch / "faults.xml"
    with warnings.catch_warnings(action="ignore"):
        found = api.hazard(sites, sources=sources, attenuation="allen")
    return found.tables["sites"][LEVELS].to_numpy()


def _differences(ours: Floats, theirs: Floats) -> Floats:
    return np.abs(ours[theirs > 1e-4] / theirs[theirs > 1e-4] - 1)


def fault_curves(bench: Bench) -> Iterator[str]:
    sites = pd.DataFrame(simulated_faults.SITES, columns=["lon", "lat"])
    sites.to_csv(bench.scratch / "sites.csv", index=False)
    for name, source in simulated_faults.KINDS.items():
        (bench.scratch / "faults.xml").write_text(simulated_faults.model([source]), "utf-8")
        theirs = _openquake(bench, 1, 1)[1]
        yield f"{name}: {agreement(_differences(_ours(bench), theirs).max(), 0.05)}"


def write_faults(bench: Bench) -> tuple[Path, Path]:
    """2,000 sites and 100 faults."""
    points = np.random.default_rng(1).uniform((40, 39), (48, 43.5), (2000, 2)).round(4)
    pd.DataFrame(points, columns=["lon", "lat"]).to_csv(bench.scratch / "sites.csv", index=False)
    (bench.scratch / "faults.xml").write_text(simulated_faults.region(100), "utf-8")
    return bench.scratch / "sites.csv", bench.scratch / "faults.xml"


def faults(bench: Bench) -> Iterator[str]:
    write_faults(bench)
    seconds, ours = timed(lambda: _ours(bench), 3)
    yield f"100 faults and 2,000 sites, with the reading: {seconds:.2f} s for 111 levels"
    # About the coarsest mesh that it takes for these magnitudes, and so its quickest.
    peer, theirs = _openquake(bench, 4, worker_count())
    yield (
        f"{peer / seconds:.0f} times as fast as OpenQuake's {peer:.0f} s for 5; "
        f"in the median {agreement(float(np.median(_differences(ours, theirs))), 0.03)}"
    )


BENCHMARKS = (felt, fault_curves, faults)
