"""The jobs that fetch earthquakes, and fit and check a model against them."""

from dataclasses import replace
from math import inf

from .common import BORDER_LINES, EVERY_JOB, LANGUAGE, POSITION, SEED, WRITING, only
from .risk import BORDERS, DEFAULT_DEPTH, EQUATION, EVENT_ROLES, LOSSES, OR_BUILT_IN, SHAKING, SOIL
from .schema import Choice, Job, Kind, Number, Option, Output, TableInput, Text

GROUP = "Fitting the model"
OBSERVATIONS = TableInput(
    "observations",
    roles=(
        *POSITION,
        *("name", "event", "event_lon", "event_lat", "distance", "depth"),
        *("magnitude", "magnitude_type", "intensity"),
    ),
    layers=("observations",),
).described(
    "Surveyed intensities",
    "A row for each place and earthquake: event, magnitude, depth, intensity, and either the "
    "place's position with event_lon and event_lat, or distance from the epicentre in km.",
)
EARTHQUAKES = TableInput(
    "earthquakes",
    roles=(
        *EVENT_ROLES,
        "name",
        "country",
        "deaths",
        "injured",
        "houses_destroyed",
        "population_scale",
        "list",
    ),
    layers=("earthquakes",),
).described(
    "Past earthquakes",
    "Earthquakes with position, magnitude and deaths, those that killed nobody too. They may have "
    "time (UTC), depth, magnitude_type, name, injured, houses_destroyed, population_scale (that "
    "year's people over today's), and list: notable for years whose harmless ones are missing.",
)
PAST = (
    OR_BUILT_IN,
    *only(LOSSES, "model", "mix", "indoors"),
    *SHAKING,
    *(replace(option, advanced=True) for option in SOIL),
    BORDERS,
)
_TITLE = "Earthquakes: predicted over recorded deaths"

_FIT_INTENSITY = Job(
    "fit-intensity",
    "Fit the intensity equation",
    GROUP,
    "Shebalin's coefficients and the scatter, from surveyed intensities.",
    "Takes intensities surveyed after earthquakes. Fits b, nu and c of I = b M − nu lg R + c with "
    "their errors, each earthquake weighing alike. Writes model.toml, which any risk job takes as "
    "--model.",
    OBSERVATIONS,
    (
        Choice("magnitude_type", choices=("Ms", "Mw", "mb", "K")).described(
            "Magnitude type, where the table has none",
            "The scale of magnitudes that have no type. They are converted to Ms.",
        ),
        Option("keep", kind=Kind.NAMES, placeholder="b,nu").described(
            "Coefficients to hold, such as b,nu",
            "Those of b and nu that keep the value of --region or --model. A few earthquakes "
            "cannot settle all three.",
        ),
        *(replace(o, advanced=True) for o in only(LOSSES, "model")),
        *EQUATION,
        *only(SHAKING, "as_ms"),
        DEFAULT_DEPTH,
        *EVERY_JOB,
    ),
    (
        Output(
            "observations",
            "Surveyed less fitted intensity",
            "`ms`; `range_km` to the focus; `predicted`; `residual`, surveyed less predicted.",
        ),
        Output("events", "Earthquakes", "`event`, `ms`, `observations`, mean `residual`."),
        Output("coefficients", "Coefficients", "`coefficient`, `value`, its standard `error`."),
    ),
    pickers=("intensity", "magnitude"),
)
_FIT_LOSSES = Job(
    "fit-losses",
    "Fit the loss model to recorded deaths",
    GROUP,
    "Calibrate a loss model on past earthquakes, and cross-validate it.",
    "Takes past earthquakes with their deaths, and fits the form of the calibrated model to them, "
    "starting from the world's: shifts of intensity in the damage laws, in all and by country, and "
    "how much earthquakes differ. Writes model.toml, which any risk job takes as --model.",
    EARTHQUAKES,
    (
        *PAST,
        Number("folds", default=10, within=(2, 1000), whole=True, advanced=True).described(
            "Folds of the cross-validation",
            "Into how many groups the years, or else the earthquakes, are dealt. Each is "
            "predicted from the rest.",
        ),
        Text("name", default="fitted", advanced=True).described(
            "Name of the model", "What reports will call the model."
        ),
        SEED,
        *EVERY_JOB,
    ),
    (
        Output(
            "earthquakes",
            _TITLE,
            "Deaths: `predicted` by the fit; `cross_validated`, by a fit without its `fold`, with "
            "its `median`, its 80% range `low` to `high`, `predicted_injured` and "
            "`predicted_houses`; `unfitted`, by the model it began with; `standard_predicted`, as "
            "published.",
        ),
        BORDER_LINES,
    ),
    pickers=("deaths", "magnitude"),
)
_HINDCAST = Job(
    "hindcast",
    "Check a model on past earthquakes",
    GROUP,
    "How a loss model would have done against recorded deaths.",
    "Runs each past earthquake as a scenario on the settlements, and sets the deaths beside those "
    "recorded.",
    EARTHQUAKES,
    (*PAST, *EVERY_JOB),
    (
        Output(
            "earthquakes",
            _TITLE,
            "`predicted`, the expected deaths; their `median` and 80% range `low` to `high`, "
            "empty if the model has none; `predicted_injured`; `predicted_houses`; the other "
            "model's `calibrated_predicted` or `standard_predicted`; a calibrated one adds "
            "`aftershock`.",
        ),
        BORDER_LINES,
    ),
    pickers=("deaths", "magnitude"),
)
_DOWNLOAD_CATALOGUE = Job(
    "download-catalogue",
    "Download an earthquake catalogue",
    GROUP,
    "Earthquakes from an FDSN service. The only job that uses the network.",
    "Takes an extent and dates, and gives a layer of earthquakes. Asks again for whatever a "
    "service's limit cut off, and tries again after a time-out or a passing fault. It writes all "
    "of the events or none. The result goes into catalogue.",
    None,
    (
        Option("extent", "degrees", kind=Kind.EXTENT, required=True).described(
            "Extent", "The box, in WGS 84. It may cross the 180th meridian, as 160,50,-170,70 does."
        ),
        Text("start", required=True, placeholder="TIME").described(
            "From the date", "The first time, such as 1964-01-01."
        ),
        Text("end", placeholder="TIME").described(
            "Until the date",
            "The last time. A date alone means 00:00 of that day. Without it, now.",
        ),
        Number("min_magnitude", within=(-3, 10)).described(
            "Least magnitude", "The least magnitude. Without it, all events."
        ),
        Text("service", default="USGS", needs=("obspy",), placeholder="NAME").described(
            "Service: a name or a URL",
            "A data centre that ObsPy knows, such as USGS, ISC or EMSC, or a service's URL.",
        ),
        Number("timeout", "seconds", default=60.0, within=(0.1, inf), advanced=True).described(
            "Time to wait for a reply", "How long a service may stay silent."
        ),
        Number("retries", default=3, within=(0, 10), whole=True, advanced=True).described(
            "Tries after a fault",
            "How often a request is repeated, with pauses of 1, 2, 4 seconds and so on.",
        ),
        *WRITING,
        LANGUAGE,
    ),
    (
        Output(
            "events",
            "Earthquakes",
            "`event`, `time`, `depth` (km), `magnitude`, `magnitude_type`, `event_type`, "
            "`description`.",
        ),
        BORDER_LINES,
    ),
)
JOBS = (_FIT_INTENSITY, _FIT_LOSSES, _HINDCAST, _DOWNLOAD_CATALOGUE)
