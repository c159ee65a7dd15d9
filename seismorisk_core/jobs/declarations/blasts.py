"""The jobs that size and identify industrial blasts."""

from dataclasses import replace
from math import inf

from .common import BORDER_LINES, EVERY_JOB, LANGUAGE, POSITION, SCHEDULER, TIME, WORKERS, WRITING
from .schema import Choice, FileInput, Job, Number, Numbers, Output, TableInput, Text

GROUP = "Industrial blasts"
_EVENT = ("name", "event", *POSITION, *TIME)
_CATALOGUE = (*_EVENT, "depth", "magnitude", "magnitude_type")
_RECORDS = FileInput("records", folder=True, several=True, needs=("obspy",)).described(
    "Folder of records",
    "Records in miniSEED, SAC, GSE2 or SEISAN: files, a folder, an SDS archive, or a pattern such "
    "as 2024/*.mseed.",
)
_INVENTORY = FileInput("inventory", several=True).described(
    "Positions of the stations (StationXML)",
    "The stations' positions, in StationXML or dataless SEED. Without it, those in the headers of "
    "SAC files.",
)
_BAND = Numbers("band", "Hz", (2.0, 8.0), within=(0.001, inf), placeholder="LOW,HIGH").described(
    "Frequency band, low and high", "The band that the records are filtered to."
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
    "event's MS is the median of its stations. A channel that is clipped, broken or noisy is left "
    "out, with the reason.",
    TableInput("events", roles=_EVENT, layers=("events", "blasts", "candidates")).described(
        "Events", "The origin time and the position of each event."
    ),
    (
        replace(_RECORDS, required=True),
        replace(_INVENTORY, required=True).described(
            "Stations and responses (StationXML)",
            "The stations' positions and instrument responses, in StationXML, dataless SEED or "
            "RESP. Records in counts with no response cannot give ground motion.",
        ),
        TableInput("calibration", roles=("distance", "calibration")).described(
            "Calibration table",
            "The columns distance (km) and calibration, which is added to lg(A / T) with A in "
            "micrometres. Without it, the Prague curve.",
        ),
        TableInput(
            "corrections", roles=("station", "correction"), layers=("corrections",)
        ).described(
            "Station corrections",
            "The columns station and correction, as an earlier run over many events wrote them.",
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
    "Adds a column with the name of the new scale. A value beyond the range that the relation was "
    "made for is flagged.",
    TableInput(
        "events", roles=("name", *POSITION, "magnitude", "magnitude_type"), layers=("events",)
    ).described(
        "Events",
        "A table with a column named after the scale, or with magnitude and perhaps "
        "magnitude_type.",
    ),
    (
        Text("from", required=True, placeholder="SCALE").described(
            "From the scale, such as K", "The scale that the events have, such as K or MS."
        ),
        Text("to", required=True, placeholder="SCALE").described(
            "To the scale, such as MS", "The scale that is wanted, such as MS or K."
        ),
        Choice("relation", default="rautian", choices=("rautian", "voronezh", "fit")).described(
            "Relation",
            "Rautian's is for earthquakes, and that of Voronezh for blasts. A fit is made to the "
            "table of pairs, or else to the events that have both scales.",
        ),
        TableInput("pairs", layers=("events",)).described(
            "Pairs to fit",
            "Events with a column named after each of the two scales. The relation is then fitted "
            "to them.",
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
    TableInput("blasts", roles=("quarry", *_EVENT), layers=("blasts", "events")).described(
        "Known blasts", "A row for each blast: quarry, origin time and position."
    ),
    (
        replace(_RECORDS, required=True),
        _INVENTORY,
        _BAND,
        Number("offset", "s", within=(-60, 3600)).described(
            "Window by hand: its start after the origin time",
            "When the window starts, after the origin time. Give its length too. The positions of "
            "the stations are then not needed.",
        ),
        Number("length", "s", within=(0.1, 600)).described(
            "Window by hand: its length", "How long the window is. Give its start too."
        ),
        Number("likeness", default=0.6, within=(0, 1), advanced=True).described(
            "Least correlation within a cluster",
            "The least mean correlation of blasts that are stacked together.",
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
    "Works through the records three hours at a time. If it is interrupted, run it again into the "
    "same folder, and it goes on where it stopped.",
    _RECORDS,
    (
        FileInput("templates", required=True, folder=True, placeholder="DIR").described(
            "Library of templates", "The folder that blast-templates wrote."
        ),
        Number("threshold", within=(0.01, 1000)).described(
            "Least correlation, in place of the templates' own",
            "The least correlation, up to 1. A larger number is a multiple of the background's "
            "standard deviation. Without it, each template's own.",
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
        Number("window", "s", 10.0, within=(1, 300), advanced=True).described(
            "Length of a window",
            "How much of the record each direction is found from. Windows overlap by half.",
        ),
        Number("coherence", default=0.5, within=(0.05, 1), advanced=True).described(
            "Least coherence", "The least coherence of a window: 0 for noise, 1 for a plane wave."
        ),
        *WRITING,
        LANGUAGE,
    ),
    (
        Output(
            "detections",
            "Infrasound detections",
            "`station`, `time` (of the peak), `back_azimuth` (degrees), `velocity` (km/s), "
            "`coherence`, `start`, `end`.",
        ),
    ),
)
_IDENTIFY = Job(
    "blast-identify",
    "Identify blasts and clean the bulletin",
    GROUP,
    "Candidates joined with infrasound and the bulletin: blasts, and earthquakes alone.",
    "A candidate is a blast if it was heard, or if its correlation reaches the threshold: wind can "
    "hide a sound. Its event in the bulletin moves to the quarry, and a blast that the bulletin "
    "lacked is added. events.xml has them all as QuakeML, with their types.",
    TableInput(
        "candidates", roles=("quarry", "correlation", *_EVENT), layers=("candidates",)
    ).described(
        "Candidates",
        "The result of blast-scan, or a table with quarry, time, position and correlation.",
    ),
    (
        TableInput(
            "infrasound",
            roles=("station", "back_azimuth", *POSITION, *TIME),
            layers=("detections",),
        ).described(
            "Infrasound detections",
            "The result of infrasound, InfraPy's list in JSON, or a table with the array's "
            "position, time and back_azimuth.",
        ),
        TableInput(
            "bulletin", roles=(*_CATALOGUE, "event_type"), layers=("events", "earthquakes")
        ).described(
            "Seismic bulletin",
            "The network's events: time and position, and perhaps depth and magnitude.",
        ),
        Number("threshold", default=0.5, within=(0, 1)).described(
            "Least correlation of a blast that was not heard",
            "The least correlation at which a candidate with no sound is a blast.",
        ),
        Number("match_time", "s", 10.0, within=(0.01, 600), advanced=True).described(
            "Largest difference in origin time",
            "How far a bulletin's origin time may be from the candidate's.",
        ),
        Number("match_distance", "km", 50.0, within=(0.1, 1000), advanced=True).described(
            "Largest distance from the quarry",
            "How far a bulletin's epicentre may be from the quarry.",
        ),
        *EVERY_JOB,
    ),
    (
        Output(
            "blasts",
            "Blasts",
            "At their quarry, with `heard` (by how many arrays), `sound_speed` (km/s), "
            "`azimuth_miss` (degrees), `in_bulletin`, `bulletin_time`, `bulletin_lon`, "
            "`bulletin_lat`, `moved_km`, `magnitude`, `reliable`, `evidence`, `event_type`.",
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
    "Finds the places whose events keep a timetable, and weighs depth, size, quarries and the S/P "
    "ratio where they are given. A column of event types is never read.",
    TableInput(
        "catalogue", roles=_CATALOGUE, layers=("events", "earthquakes"), joined=True
    ).described(
        "Catalogue",
        "Date, time of day, position and magnitude, and perhaps depth. It should span months.",
    ),
    (
        TableInput(
            "quarries", roles=("name", "quarry", *POSITION), layers=("suspected_quarries",)
        ).described("Known quarries", "Quarries and mines, as points or polygons."),
        Text("local_time", placeholder="ZONE").described(
            "Local time zone, such as Asia/Almaty",
            "The clock that people work by: Europe/Zurich or +07:00. Without it, the time by "
            "longitude.",
        ),
        replace(_RECORDS, label="Folder of records, for the S/P ratio"),
        replace(_INVENTORY, label="Stations, for the S/P ratio (StationXML)"),
        Number("threshold", default=0.9, within=(0.01, 1), advanced=True).described(
            "Least probability of a blast",
            "The least probability at which an event is taken out. It is high, since a lost "
            "earthquake lowers the hazard.",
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
            "`blast_probability`, which is empty where it is `undecided`; `is_blast`; `reasons`; "
            "the name of the `likely_mine` that it is near.",
        ),
        replace(_EARTHQUAKES, visible=False),
        BORDER_LINES,
    ),
    pickers=("time", "magnitude", "depth"),
)
JOBS = (_MAGNITUDE, _CONVERT, _TEMPLATES, _SCAN, _INFRASOUND, _IDENTIFY, _SCREEN)
