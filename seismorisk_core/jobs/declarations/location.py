"""The jobs that locate a mine's events."""

from dataclasses import replace
from math import inf

from .common import LANGUAGE, TIME, WRITING
from .mine import EVERY_MINE_JOB, SENSORS, XYZ, Z_RANGE
from .schema import FileInput, Flag, Job, Number, Output, TableInput

GROUP = "Mine event location"
RECORDS = FileInput("records", needs=("obspy",), several=True).described(
    "Triggered records",
    "Triggered records in miniSEED, SAC, GSE2 or SEISAN: a file, a folder, or a pattern such as "
    "shift/*.mseed.",
)

_PICK = Job(
    "pick",
    "Pick P and S onsets",
    GROUP,
    "P and S onsets from triggered records, ready for locate.",
    "Takes triggered records, and gives a table of picks. Records that overlap in time are one "
    "event. P is found by STA/LTA and refined by AIC; S by AIC across the P wave's motion. An "
    "onset that is not clear is left out.",
    RECORDS,
    (*WRITING, LANGUAGE),
    (
        Output(
            "picks", "Picks", "`event`, `station`, `phase`, `time`, `snr` (the rise in amplitude)."
        ),
    ),
)
_ONSET = ("event", "station", "phase", *TIME)
_LOCATE = Job(
    "locate",
    "Locate events",
    GROUP,
    "Hypocentres, their 95% errors and radiated energy, ready for mine-blocks.",
    "Takes P and S picks and the sensors. One wrong pick does no harm. An event that cannot be "
    "located stays in the result with the reason. Energy comes from the records, or else from a "
    "column energy of the picks. Gives the events with their errors, and the residuals.",
    TableInput(
        "picks",
        roles=(*_ONSET, "energy", "lg_energy", "magnitude", "uncertainty", "weight"),
        layers=("picks",),
        joined=True,
    ).described(
        "Picks",
        "A row for each onset: event, station, phase (P or S) and time; or QuakeML. It may have "
        "energy, uncertainty (in seconds) and weight (0 to 1). Several files are read as one.",
    ),
    (
        replace(SENSORS, required=True),
        Number("vp", "m/s", within=(100, 15_000)).described(
            "P velocity", "The velocity of P waves in uniform rock."
        ),
        Number("vs", "m/s", within=(50, 10_000)).described(
            "S velocity", "The velocity of S waves. Without it, --vp over 1.73."
        ),
        Flag("fit_velocity").described(
            "Fit the velocities to the picks",
            "Fits the P and S velocities to the picks, or scales those of --layers.",
        ),
        TableInput("layers", roles=("top", "down", "vp", "vs")).described(
            "Flat layers, in place of uniform rock",
            "A row for each layer: top (its height z in metres), vp and vs in m/s.",
        ),
        TableInput("shots", roles=("event", *XYZ, *TIME)).described(
            "Calibration shots",
            "Blasts at known places: event (as in the picks), x, y, z and perhaps time. They give "
            "the velocities and the station delays.",
        ),
        RECORDS.described(
            "Records, for the energy", f"{RECORDS.help} They must be ground velocity in m/s."
        ),
        replace(Z_RANGE, advanced=False).described(
            "Look for events between two heights",
            "The heights between which events are looked for.",
        ),
        Number("pick_error", "s", within=(1e-6, 1), advanced=True).described(
            "Error of a pick",
            "The standard error of a pick. Without it, or where the picks are worse, it is found "
            "from the residuals.",
        ),
        Number("density", "kg/m3", default=2700.0, within=(500, 10_000), advanced=True).described(
            "Density of the rock", "The density of the rock, for the energy."
        ),
        Number("gain", "counts per m/s", within=(1e-9, inf), advanced=True).described(
            "Gain of the records", "For records that are in counts, since the energy needs m/s."
        ),
        *EVERY_MINE_JOB,
    ),
    (
        Output("sensors", "Sensors", "`station`, `x`, `y`, `z`, `delay_p` and `delay_s` (s)."),
        Output(
            "events",
            "Located events",
            "`event`, `time`, `x`, `y`, `z`, `rms` (s), `gap` (degrees), `error_h` and `error_z` "
            "(95%, m), `energy`, `status`, `depth_resolved`, `flags`, `picks`, `picks_used`; the "
            "95% ellipsoid as `semi_major`, `semi_middle`, `semi_minor`, `major_azimuth`, "
            "`major_plunge`, `minor_azimuth`, `minor_plunge`; `status_code`, the status as one "
            "word, for the next job.",
        ),
        Output("ellipses", "95% ellipses", "`event`."),
        Output(
            "residuals", "Residuals", "`event`, `station`, `phase`, `time`, `residual` (s), `used`."
        ),
    ),
    pickers=("event", "station", "time"),
)
JOBS = (_PICK, _LOCATE)
