"""A real Dask cluster on localhost. Expected values are those of a local run."""

import os
import socket
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from distributed import LocalCluster

import seismorisk_core as sr
from seismorisk_core.jobs._engine.runner import run_job
from seismorisk_core.jobs._listener import Listener
from seismorisk_core.jobs.declarations import JOBS
from tests.helpers import simulated_sources, simulated_towns

STORED = Path(__file__).parents[1] / "promises/stored/format_1"
TRACE = {"wkt": "LINESTRING (43.6 41, 44.4 41.1)", "rate": 0.05, "b_value": 1, "mmin": 5, "mmax": 7}
FAULTS = {"sources": pd.DataFrame([TRACE]), "crs": "EPSG:4326", "attenuation": "allen"}
STUDY = {"lon": 44, "lat": 41, "magnitudes": "7,8"}
LOCAL = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(n_workers=2, **LOCAL) as running:
        yield running


@pytest.mark.parametrize(
    ("job", "source", "options", "table"),
    [
        ("risk", "towns.csv", {"sources": "sources.csv", "cell": 5}, "settlements"),
        ("hazard", "towns.csv", {"sources": "sources.csv", "cell": 20}, "sites"),
        ("hazard", "towns.csv", FAULTS | {"cell": 20}, "sites"),
        ("loss-curve", "towns.csv", {"sources": "sources.csv"}, "curve"),
        ("region-risk", None, {"place": "44,41", "radius": 20, "cell": 4}, "settlements"),
        ("blast-scan", STORED / "record.mseed", {"templates": STORED / "library"}, "candidates"),
        ("tsunami-network", "towns.csv", STUDY | {"trials": 2}, "trials"),
    ],
)
def test_the_workers_give_the_local_numbers(here, cluster, job, source, options, table):
    before = cluster.scheduler.n_tasks
    sr.run(job, source, "there", scheduler=cluster.scheduler_address, no_report=True, **options)
    assert cluster.scheduler.n_tasks > before
    sr.run(job, source, "local", no_report=True, **options)
    found, expected = (pd.read_csv(f"{folder}/{table}.csv") for folder in ("there", "local"))
    pd.testing.assert_frame_equal(found, expected, rtol=1e-6)


def test_a_worker_killed_half_way_loses_nothing(here, cluster):
    killed = []

    class Killer(Listener):
        def progress(self, fraction, text):
            if 0.06 < fraction < 0.15 and not killed:
                killed.append(next(iter(cluster.workers.values())).pid)
                os.kill(killed[0], 9)

    towns, sources = simulated_towns(count=7000), simulated_sources().sample(4000, replace=True)
    sources["lon"] += np.linspace(-1, 1, len(sources))
    options = {"sources": sources, "cell": 20, "no_report": True}
    run_job(
        JOBS["risk"],
        towns,
        here / "out",
        options | {"scheduler": cluster.scheduler_address},
        Killer(),
    )
    assert killed
    found = pd.read_csv("out/settlements.csv", float_precision="round_trip")["individual_risk"]
    assert found.tolist() == pytest.approx(
        sr.annual_risk(towns, sources=sources)["individual_risk"].tolist(), rel=1e-12
    )


def test_a_scheduler_that_is_not_there_is_named_at_once(here, refusal):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        message = refusal(f"risk towns.csv --sources sources.csv --scheduler {address} -o out")
    assert f"no Dask scheduler answers at {address}" in message
    assert not Path("out").exists()


@pytest.mark.slow
def test_the_commands_own_processes_give_the_same_trials(here, command):
    line = "tsunami-network towns.csv --lon 44 --lat 41 --magnitudes 8 --trials 60 --no-report"
    simulated_towns(count=6).to_csv("towns.csv")
    for workers in (1, 2):
        command(f"{line} --workers {workers} -o {workers}")
    assert Path("1/trials.csv").read_bytes() == Path("2/trials.csv").read_bytes()
