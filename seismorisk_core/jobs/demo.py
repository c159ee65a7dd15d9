"""The demo: real jobs on the data that ships, and on simulated data."""

import shutil
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from .._common import bad_input, tr
from .._common.resources import RESOURCES
from ._engine.runner import run_job
from ._listener import Listener
from .blasts._simulated import write_simulated_quarry
from .declarations import JOBS
from .earthquakes._simulated import write_simulated_town
from .mine._simulated import write_simulated_mine
from .tsunami._simulated import FIRST, write_simulated_offsets

Steps = dict[str, tuple[str, Path, dict[str, Any]]]

DATA = RESOURCES / "demo"
_SETTLEMENTS = DATA / "caucasus_settlements.csv"
_COAST = DATA / "coast_towns.csv"


def _caucasus_steps(made: Path, output: Path) -> Steps:
    sources: dict[str, Any] = {"sources": DATA / "caucasus_sources.csv", "model": "calibrated"}
    # 7 December 1988, 11:41 local time. The hypocentre and Mw are those of ISC-GEM.
    spitak: dict[str, Any] = {"lon": 44.146, "lat": 40.897, "depth": 10, "hour": 11.7}
    caucasus = sources | {"title": tr("Individual seismic risk in the Caucasus")}
    spitak |= {"magnitude": 6.75, "magnitude_type": "Mw", "model": "calibrated"}
    spitak |= {"title": tr("The Spitak earthquake of 1988, with today's population")}
    regions = {
        "risk": output / "caucasus",
        "title": tr("Seismic risk in the regions of the Caucasus"),
    }
    return {
        "caucasus": ("risk", _SETTLEMENTS, caucasus),
        "spitak": ("scenario", _SETTLEMENTS, spitak),
        "regions": ("overlay", DATA / "caucasus_regions.geojson", regions),
        "societal": ("loss-curve", _SETTLEMENTS, sources),
        # What may be built is for the regulator's model to say.
        "sites": ("siting", DATA / "caucasus_sites.csv", sources | {"model": "standard"}),
        "retrofit": ("retrofit", _SETTLEMENTS, sources),
    }


def run_demo(output: Path, listener: Listener, only: Sequence[str] = ()) -> None:
    """Each job goes into a folder of its own, and their inputs into ``inputs`` as samples.

    ``only`` names the folders to make, where not all are wanted.
    """
    with TemporaryDirectory() as scratch:
        made, steps = Path(scratch), {}
        for prefix, name, steps_of in (
            ("", "", _caucasus_steps),
            ("town", tr("A simulated town"), _town_steps),
            ("mine", tr("A simulated mine"), _mine_steps),
            ("quarry", tr("A simulated quarry"), _quarry_steps),
            ("tsunami", tr("A simulated earthquake west of Hokkaido"), _tsunami_steps),
        ):
            if not only or any(folder.startswith(prefix) for folder in only):
                for folder, (job, source, options) in steps_of(made, output).items():
                    title = {"title": f"{name}. {tr(JOBS[job].title)}"} if name else {}
                    steps[folder] = (job, source, options | title)
        if unknown := [folder for folder in only if folder not in steps]:
            raise bad_input('--only: the demo has no folder "{name}".', name=unknown[0])
        for folder, (job, source, options) in steps.items():
            if not only or folder in only:
                run_job(JOBS[job], source, output / folder, options, listener)
        try:
            for samples in (DATA, made):
                shutil.copytree(
                    samples, output / "inputs", copy_function=_copy_if_absent, dirs_exist_ok=True
                )
        except OSError as error:
            raise bad_input(
                "{output}: the sample inputs could not be copied: {error}.",
                output=output,
                error=error,
            ) from error


def _town_steps(made: Path, output: Path) -> Steps:
    write_simulated_town(made)
    town: dict[str, Any] = {"zoning_values": "8,8,9", "soil": made / "simulated_microzonation.gpkg"}
    town |= {"code_year": 1990, "design_intensity": 8, "population": 30_000}
    town |= {"return_periods": "500,1000,5000", "model": "calibrated"}
    plan = {"cost": 20_000, "budget": 3e8}
    return {"town": ("building-risk", made / "simulated_buildings.gpkg", town | plan)}


def _mine_steps(made: Path, output: Path) -> Steps:
    """Without ObsPy there are no records, and the energies are those in the picks."""
    write_simulated_mine(made)
    steps: Steps = {}
    locating: dict[str, Any] = {"sensors": made / "simulated_sensors.csv", "fit_velocity": True}
    if (records := made / "simulated_records").exists():
        steps["mine_picks"], locating["records"] = ("pick", records, {}), records
    mapping: dict[str, Any] = {"workings": made / "simulated_workings.csv"}
    ahead = {
        "large": 1000,
        "edge": 50,
        "plan": True,
        "at": "2025-04-29 14:00",
        "timezone": "+07:00",
    }
    shift = {"forecast": output / "mine_forecast"}
    return steps | {
        "mine_events": ("locate", made / "simulated_picks.csv", locating),
        "mine": ("mine-blocks", output / "mine_events", mapping),
        "mine_forecast": ("mine-forecast", output / "mine_events", mapping | ahead),
        "mine_shift": ("mine-shift", output / "mine_events", mapping | ahead | shift),
        "mine_history": ("mine-history", output / "mine_events", mapping),
    }


def _quarry_steps(made: Path, output: Path) -> Steps:
    """Without ObsPy there are no records, and the bulletin is only screened."""
    write_simulated_quarry(made)
    bulletin, records = made / "simulated_bulletin.csv", made / "simulated_quarry_records"
    steps: Steps = {"quarry_screen": ("blast-screen", bulletin, {"local_time": "+07:00"})}
    if not records.exists():
        return steps
    stations = {"inventory": made / "simulated_stations.xml"}
    waves, evidence = stations | {"records": records}, {"infrasound": output / "quarry_sound"}
    return steps | {
        "quarry_templates": ("blast-templates", made / "simulated_blasts.csv", waves),
        "quarry_scan": ("blast-scan", records, {"templates": output / "quarry_templates"}),
        "quarry_sound": ("infrasound", records, stations),
        "quarry": ("blast-identify", output / "quarry_scan", evidence | {"bulletin": bulletin}),
        "quarry_sizes": ("blast-magnitude", output / "quarry", waves),
    }


def _tsunami_steps(made: Path, output: Path) -> Steps:
    write_simulated_offsets(made / "simulated_offsets.csv", _COAST)
    sea = {"bathymetry": DATA / "etopo5_sea_of_japan.asc"}
    return {
        "tsunami_source": ("tsunami-source", made / "simulated_offsets.csv", FIRST | sea),
        "tsunami": ("tsunami-arrivals", _COAST, sea | {"uplift": output / "tsunami_source"}),
    }


def _copy_if_absent(source: str, target: str) -> None:
    # One that is there already may have been edited.
    if not Path(target).exists():
        shutil.copyfile(source, target)
