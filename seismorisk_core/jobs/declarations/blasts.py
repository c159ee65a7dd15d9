"""The jobs that size and identify industrial blasts."""

from __future__ import annotations

from dataclasses import replace

from .common import BORDER_LINES, EVERY_JOB, LANGUAGE, POSITION, SCHEDULER, TIME, WORKERS, WRITING
from .schema import Job, Kind, Option, Output

GROUP = "Industrial blasts"
_EVENT = ("name", "event", *POSITION, *TIME)
_CATALOGUE = (*_EVENT, "depth", "magnitude", "magnitude_type")
_RECORDS = Option(
    "records",
    Kind.FILE,
    "Folder of records",
    "Records in miniSEED, SAC, GSE2 or SEISAN: files, a folder, an SDS archive, or a pattern "
    "such as 2024/*.mseed.",
    folder=True,
    several=True,
    needs=("obspy",),
)
_INVENTORY = Option(
    "inventory",
    Kind.FILE,
    "Positions of the stations (StationXML)",
    "The stations' positions, in StationXML or dataless SEED. Without it, those in the headers "
    "of SAC files.",
    several=True,
)
_BAND = Option(
    "band",
    Kind.NUMBERS,
    "Frequency band, low and high",
    "The band that the records are filtered to.",
    "Hz",
    (2.0, 8.0),
    low=0.001,
    placeholder="LOW,HIGH",
)
_EARTHQUAKES = Output(
    "earthquakes", "Earthquakes", "The catalogue without its blasts, ready for the job catalogue."
)

_MAGNITUDE = Job(
    "blast-magnitude",
    "Size blasts from their records",
    GROUP,
    "The magnitude MS of each blast from its Rg wave, with energy class K beside it.",
    "Measures the largest vertical displacement at 0.4 to 0.8 Hz, between 3.5 and 1.0 km/s. An "
    "event's MS is the median of its stations. A channel that is clipped, broken or noisy is "
    "left out, with the reason.",
    Option(
        "events",
        Kind.LAYER,
        "Events",
        "The origin time and the position of each event.",
        roles=_EVENT,
        layers=("events", "blasts", "candidates"),
    ),
    (
        replace(_RECORDS, required=True),
        replace(
            _INVENTORY,
            label="Stations and responses (StationXML)",
            help=(
                "The stations' positions and instrument responses, in StationXML, dataless SEED "
                "or RESP. Records in counts with no response cannot give ground motion."
            ),
            required=True,
        ),
        Option(
            "calibration",
            Kind.LAYER,
            "Calibration table",
            "The columns distance (km) and calibration, which is added to lg(A / T) with A in "
            "micrometres. Without it, the Prague curve.",
            roles=("distance", "calibration"),
        ),
        Option(
            "corrections",
            Kind.LAYER,
            "Station corrections",
            "The columns station and correction, as an earlier run over many events wrote them.",
            roles=("station", "correction"),
            layers=("corrections",),
        ),
        *EVERY_JOB,
    ),
    (
        Output("stations", "Stations", "`station`."),
        Output(
            "events",
            "Sized events",
            "`ms`, `ms_std`, `stations`, `k_from_ms` (by the Voronezh row), `k` (from P and S), "
            "`flags`.",
        ),
        BORDER_LINES,
        Output(
            "readings",
            "Readings",
            "`event`, `station`, `channel`, `distance` (km), `time`, `amplitude` (micrometres), "
            "`period` (s), `snr`, `correction`, `ms`, `k`, `used`, `reason`, `flags`.",
        ),
        Output("corrections", "Station corrections", "`station`, `correction`, `std`, `events`."),
    ),
    pickers=("time",),
)
_CONVERT = Job(
    "convert-magnitude",
    "Convert energy class and magnitude",
    GROUP,
    "Energy class K to magnitude and back, or any scale to another by your own pairs.",
    "Adds a column with the name of the new scale. A value beyond the range that the relation "
    "was made for is flagged.",
    Option(
        "events",
        Kind.LAYER,
        "Events",
        "A table with a column named after the scale, or with magnitude and perhaps "
        "magnitude_type.",
        roles=("name", *POSITION, "magnitude", "magnitude_type"),
        layers=("events",),
    ),
    (
        Option(
            "from",
            Kind.TEXT,
            "From the scale, such as K",
            "The scale that the events have, such as K or MS.",
            required=True,
            placeholder="SCALE",
        ),
        Option(
            "to",
            Kind.TEXT,
            "To the scale, such as MS",
            "The scale that is wanted, such as MS or K.",
            required=True,
            placeholder="SCALE",
        ),
        Option(
            "relation",
            Kind.CHOICE,
            "Relation",
            "Rautian's is for earthquakes, and that of Voronezh for blasts. A fit is made to "
            "the table of pairs, or else to the events that have both scales.",
            default="rautian",
            choices=("rautian", "voronezh", "fit"),
        ),
        Option(
            "pairs",
            Kind.LAYER,
            "Pairs to fit",
            "Events with a column named after each of the two scales. The relation is then "
            "fitted to them.",
            layers=("events",),
        ),
        *EVERY_JOB,
    ),
    (Output("events", "Converted events", "A column named after the new scale; `extrapolated`."),),
    pickers=("magnitude",),
)
_TEMPLATES = Job(
    "blast-templates",
    "Make templates of a quarry's blasts",
    GROUP,
    "Known blasts aligned, clustered and stacked into a library for blast-scan.",
    "Each quarry gets a template for each station and each cluster of blasts that look alike "
    "there. The window is that of the Lg wave, or one that you set. No instrument response is "
    "needed. Keep the folder: it is the library.",
    Option(
        "blasts",
        Kind.LAYER,
        "Known blasts",
        "A row for each blast: quarry, origin time and position.",
        roles=("quarry", *_EVENT),
        layers=("blasts", "events"),
    ),
    (
        replace(_RECORDS, required=True),
        _INVENTORY,
        _BAND,
        Option(
            "offset",
            Kind.NUMBER,
            "Window by hand: its start after the origin time",
            "When the window starts, after the origin time. Give its length too. The positions "
            "of the stations are then not needed.",
            "s",
            low=-60,
            high=3600,
        ),
        Option(
            "length",
            Kind.NUMBER,
            "Window by hand: its length",
            "How long the window is. Give its start too.",
            "s",
            low=0.1,
            high=600,
        ),
        Option(
            "likeness",
            Kind.NUMBER,
            "Least correlation within a cluster",
            "The least mean correlation of blasts that are stacked together.",
            default=0.6,
            low=0,
            high=1,
            advanced=True,
        ),
        *EVERY_JOB,
    ),
    (
        Output(
            "templates",
            "Templates",
            "`template`, `quarry`, `station`, `channels`, `blasts`, `offset` (s), `length` (s).",
        ),
        Output(
            "members",
            "Blasts in each template",
            "`quarry`, `time`, `station`, `template`, `correlation` (with the stack), `lag` (s), "
            "`reason` (why it was left out).",
        ),
    ),
    pickers=("quarry", "time"),
)
_SCAN = Job(
    "blast-scan",
    "Scan records for blasts",
    GROUP,
    "Candidate blasts, by running a library of templates over continuous records.",
    "Works through the records three hours at a time. If it is interrupted, run it again into "
    "the same folder, and it goes on where it stopped.",
    _RECORDS,
    (
        Option(
            "templates",
            Kind.FILE,
            "Library of templates",
            "The folder that blast-templates wrote.",
            required=True,
            folder=True,
            placeholder="DIR",
        ),
        Option(
            "threshold",
            Kind.NUMBER,
            "Least correlation, in place of the templates' own",
            "The least correlation, up to 1. A larger number is a multiple of the background's "
            "standard deviation. Without it, each template's own.",
            low=0.01,
            high=1000,
        ),
        WORKERS,
        SCHEDULER,
        *WRITING,
        LANGUAGE,
    ),
    (
        Output(
            "candidates",
            "Candidate blasts",
            "`quarry`, `time` (of origin), `correlation`, `channels`, `template`, `sigmas` (over "
            "the background).",
        ),
        Output("gaps", "Time not covered", "`channel`, `start`, `end`, `seconds`."),
    ),
)
_INFRASOUND = Job(
    "infrasound",
    "Detect infrasound",
    GROUP,
    "Signals that cross an infrasound array, with their direction and speed.",
    "Microphones within 5 km of each other are one array, which needs three or more. A detection "
    "is a run of windows that are coherent, come from one direction, and cross at the speed of "
    "sound.",
    _RECORDS,
    (
        _INVENTORY,
        replace(_BAND, default=(1.0, 5.0)),
        Option(
            "window",
            Kind.NUMBER,
            "Length of a window",
            "How much of the record each direction is found from. Windows overlap by half.",
            "s",
            10.0,
            low=1,
            high=300,
            advanced=True,
        ),
        Option(
            "coherence",
            Kind.NUMBER,
            "Least coherence",
            "The least coherence of a window: 0 for noise, 1 for a plane wave.",
            default=0.5,
            low=0.05,
            high=1,
            advanced=True,
        ),
        *WRITING,
        LANGUAGE,
    ),
    (
        Output(
            "detections",
            "Infrasound detections",
            "`station`, `time` (of the peak), `back_azimuth` (degrees), `velocity` (km/s), "
            "`coherence`, "
            "`start`, `end`.",
        ),
    ),
)
_IDENTIFY = Job(
    "blast-identify",
    "Identify blasts and clean the bulletin",
    GROUP,
    "Candidates joined with infrasound and the bulletin: blasts, and earthquakes alone.",
    "A candidate is a blast if it was heard, or if its correlation reaches the threshold: wind "
    "can hide a sound. Its event in the bulletin moves to the quarry, and a blast that the "
    "bulletin lacked is added. events.xml has them all as QuakeML, with their types.",
    Option(
        "candidates",
        Kind.LAYER,
        "Candidates",
        "The result of blast-scan, or a table with quarry, time, position and correlation.",
        roles=("quarry", "correlation", *_EVENT),
        layers=("candidates",),
    ),
    (
        Option(
            "infrasound",
            Kind.LAYER,
            "Infrasound detections",
            "The result of infrasound, InfraPy's list in JSON, or a table with the array's "
            "position, time and back_azimuth.",
            roles=("station", "back_azimuth", *POSITION, *TIME),
            layers=("detections",),
        ),
        Option(
            "bulletin",
            Kind.LAYER,
            "Seismic bulletin",
            "The network's events: time and position, and perhaps depth and magnitude.",
            roles=(*_CATALOGUE, "event_type"),
            layers=("events", "earthquakes"),
        ),
        Option(
            "threshold",
            Kind.NUMBER,
            "Least correlation of a blast that was not heard",
            "The least correlation at which a candidate with no sound is a blast.",
            default=0.5,
            low=0,
            high=1,
        ),
        Option(
            "match_time",
            Kind.NUMBER,
            "Largest difference in origin time",
            "How far a bulletin's origin time may be from the candidate's.",
            "s",
            10.0,
            low=0.01,
            high=600,
            advanced=True,
        ),
        Option(
            "match_distance",
            Kind.NUMBER,
            "Largest distance from the quarry",
            "How far a bulletin's epicentre may be from the quarry.",
            "km",
            50.0,
            low=0.1,
            high=1000,
            advanced=True,
        ),
        *EVERY_JOB,
    ),
    (
        Output(
            "blasts",
            "Blasts",
            "At their quarry, with `heard` (by how many arrays), `sound_speed` (km/s), "
            "`azimuth_miss` (degrees), `in_bulletin`, `bulletin_time`, `bulletin_lon`, "
            "`bulletin_lat`, "
            "`moved_km`, `magnitude`, `reliable`, `evidence`, `event_type`.",
        ),
        _EARTHQUAKES,
        Output(
            "removed",
            "Blasts where the bulletin had them",
            "The rows that were taken out of the bulletin, with `quarry`.",
            visible=False,
        ),
        Output(
            "rejected",
            "Candidates with too little evidence",
            "The columns of blasts.",
            visible=False,
        ),
        BORDER_LINES,
    ),
    pickers=("time",),
)
_SCREEN = Job(
    "blast-screen",
    "Screen a catalogue for blasts",
    GROUP,
    "The chance that each event of a bare catalogue is a blast, and the likely quarries.",
    "Finds the places whose events keep a timetable, and weighs depth, size, quarries and the "
    "S/P ratio where they are given. A column of event types is never read.",
    Option(
        "catalogue",
        Kind.LAYER,
        "Catalogue",
        "Date, time of day, position and magnitude, and perhaps depth. It should span months.",
        roles=_CATALOGUE,
        layers=("events", "earthquakes"),
    ),
    (
        Option(
            "quarries",
            Kind.LAYER,
            "Known quarries",
            "Quarries and mines, as points or polygons.",
            roles=("name", "quarry", *POSITION),
            layers=("suspected_quarries",),
        ),
        Option(
            "local_time",
            Kind.TEXT,
            "Local time zone, such as Asia/Almaty",
            "The clock that people work by: Europe/Zurich or +07:00. Without it, the time by "
            "longitude.",
            placeholder="ZONE",
        ),
        replace(_RECORDS, label="Folder of records, for the S/P ratio"),
        replace(_INVENTORY, label="Stations, for the S/P ratio (StationXML)"),
        Option(
            "threshold",
            Kind.NUMBER,
            "Least probability of a blast",
            "The least probability at which an event is taken out. It is high, since a lost "
            "earthquake lowers the hazard.",
            default=0.9,
            low=0.01,
            high=1,
            advanced=True,
        ),
        *EVERY_JOB,
    ),
    (
        Output(
            "suspected_quarries",
            "Suspected quarries",
            "`name`, `blasts`, `hours` (local), `weekend_share`, `magnitude` (the median).",
        ),
        Output(
            "events",
            "Screened events",
            "`blast_probability` (empty for an event with no time of day), `is_blast`, `reasons`.",
        ),
        replace(_EARTHQUAKES, visible=False),
        BORDER_LINES,
    ),
    pickers=("time", "magnitude", "depth"),
)
JOBS = (_MAGNITUDE, _CONVERT, _TEMPLATES, _SCAN, _INFRASOUND, _IDENTIFY, _SCREEN)
