"""The jobs that locate a mine's events."""

from __future__ import annotations

from dataclasses import replace

from .common import EVERY_JOB, LANGUAGE, TIME, WRITING
from .mine import FROM_MAGNITUDE, SENSORS, XYZ, Z_RANGE
from .schema import Job, Kind, Option, Output

GROUP = "Mine event location"
RECORDS = Option(
    "records",
    Kind.FILE,
    "Triggered records",
    "Triggered records in miniSEED, SAC, GSE2 or SEISAN: a file, a folder, or a pattern such as "
    "shift/*.mseed.",
    needs=("obspy",),
    several=True,
)

JOBS = (
    Job(
        "pick",
        "Pick P and S onsets",
        GROUP,
        "P and S onsets from triggered records, ready for locate.",
        "Takes triggered records, and gives a table of picks. Records that overlap in time are "
        "one event. P is found by STA/LTA and refined by AIC; S by AIC across the P wave's "
        "motion. An onset that is not clear is left out.",
        RECORDS,
        (*WRITING, LANGUAGE),
        (
            Output(
                "picks",
                "Picks",
                "`event`, `station`, `phase`, `time`, `snr` (the rise in amplitude).",
            ),
        ),
    ),
    Job(
        "locate",
        "Locate events",
        GROUP,
        "Hypocentres, their 95% errors and radiated energy, ready for mine-blocks.",
        "Takes P and S picks and the sensors. One wrong pick does no harm. An event that cannot "
        "be located stays in the result with the reason. Energy comes from the records, or else "
        "from a column energy of the picks. Gives the events with their errors, and the residuals.",
        Option(
            "picks",
            Kind.LAYER,
            "Picks",
            "A row for each onset: event, station, phase (P or S) and time; or QuakeML. It may "
            "have energy.",
            roles=("event", "station", "phase", *TIME, "energy", "lg_energy", "magnitude"),
            layers=("picks",),
        ),
        (
            replace(SENSORS, required=True),
            Option(
                "vp",
                Kind.NUMBER,
                "P velocity",
                "The velocity of P waves in uniform rock.",
                "m/s",
                low=100,
                high=15_000,
            ),
            Option(
                "vs",
                Kind.NUMBER,
                "S velocity",
                "The velocity of S waves. Without it, --vp over 1.73.",
                "m/s",
                low=50,
                high=10_000,
            ),
            Option(
                "fit_velocity",
                Kind.FLAG,
                "Fit the velocities to the picks",
                "Fits the P and S velocities to the picks, or scales those of --layers.",
                default=False,
            ),
            Option(
                "layers",
                Kind.LAYER,
                "Flat layers, in place of uniform rock",
                "A row for each layer: top (its height z in metres), vp and vs in m/s.",
                roles=("top", "down", "vp", "vs"),
            ),
            Option(
                "shots",
                Kind.LAYER,
                "Calibration shots",
                "Blasts at known places: event (as in the picks), x, y, z and perhaps time. They "
                "give the velocities and the station delays.",
                roles=("event", *XYZ, *TIME),
            ),
            replace(
                RECORDS,
                label="Records, for the energy",
                help=f"{RECORDS.help} They must be ground velocity in m/s.",
            ),
            replace(
                Z_RANGE,
                label="Look for events between two heights",
                help="The heights between which events are looked for.",
                advanced=False,
            ),
            Option(
                "pick_error",
                Kind.NUMBER,
                "Error of a pick",
                "The standard error of a pick. Without it, or where the picks are worse, it is "
                "found from the residuals.",
                "s",
                low=1e-6,
                high=1,
                advanced=True,
            ),
            Option(
                "density",
                Kind.NUMBER,
                "Density of the rock",
                "The density of the rock, for the energy.",
                "kg/m3",
                default=2700.0,
                low=500,
                high=10_000,
                advanced=True,
            ),
            Option(
                "gain",
                Kind.NUMBER,
                "Gain of the records",
                "For records that are in counts, since the energy needs m/s.",
                "counts per m/s",
                low=1e-9,
                advanced=True,
            ),
            FROM_MAGNITUDE,
            *EVERY_JOB,
        ),
        (
            Output("sensors", "Sensors", "`station`, `x`, `y`, `z`, `delay_p` and `delay_s` (s)."),
            Output(
                "events",
                "Located events",
                "`event`, `time`, `x`, `y`, `z`, `rms` (s), `gap` (degrees), `error_h` and "
                "`error_z` (95%, m), `energy`, `status`, `depth_resolved`, `flags`, `picks`, "
                "`picks_used`; the 95% ellipsoid as `semi_major`, `semi_middle`, `semi_minor`, "
                "`major_azimuth`, `major_plunge`, `minor_azimuth`, `minor_plunge`.",
            ),
            Output("ellipses", "95% ellipses", "`event`."),
            Output(
                "residuals",
                "Residuals",
                "`event`, `station`, `phase`, `time`, `residual` (s), `used`.",
            ),
        ),
        pickers=("event", "station", "time"),
    ),
)
