"""The jobs that fetch earthquakes, and fit and check a model against them."""

from __future__ import annotations

from dataclasses import replace

from .common import BORDER_LINES, EVERY_JOB, LANGUAGE, POSITION, SEED, WRITING, only
from .risk import (
    BORDERS,
    DEFAULT_DEPTH,
    EVENT_ROLES,
    LOSSES,
    SETTLEMENTS,
    SHAKING,
    SOIL,
)
from .schema import Job, Kind, Option, Output

GROUP = "Fitting the model"
OBSERVATIONS = Option(
    "observations",
    Kind.LAYER,
    "Surveyed intensities",
    "A row for each place and earthquake: event, magnitude, depth, intensity, and either the "
    "place's position with event_lon and event_lat, or distance from the epicentre in km.",
    roles=(
        *POSITION,
        *("name", "event", "event_lon", "event_lat", "distance", "depth"),
        *("magnitude", "magnitude_type", "intensity"),
    ),
    layers=("observations",),
)
EARTHQUAKES = Option(
    "earthquakes",
    Kind.LAYER,
    "Past earthquakes",
    "Earthquakes with position, magnitude and deaths, those that killed nobody too. They may have "
    "time (UTC), depth, magnitude_type, name and country.",
    roles=(*EVENT_ROLES, "name", "country", "deaths"),
    layers=("earthquakes",),
)
_PAST = (
    replace(SETTLEMENTS, required=True),
    *only(LOSSES, "model", "mix", "indoors"),
    *SHAKING,
    *(replace(option, advanced=True) for option in SOIL),
    BORDERS,
)
_TITLE = "Earthquakes: predicted over recorded deaths"

JOBS = (
    Job(
        "fit-intensity",
        "Fit the intensity equation",
        GROUP,
        "Shebalin's coefficients and the scatter, from surveyed intensities.",
        "Takes intensities surveyed after earthquakes. Fits b, nu and c of I = b M − nu lg R + c "
        "with their errors, each earthquake weighing alike. Writes model.toml, "
        "which any risk job takes as --model.",
        OBSERVATIONS,
        (
            Option(
                "magnitude_type",
                Kind.CHOICE,
                "Magnitude type, where the table has none",
                "The scale of magnitudes that have no type. They are converted to Ms.",
                choices=("Ms", "Mw", "mb", "K"),
            ),
            Option(
                "keep",
                Kind.NAMES,
                "Coefficients to hold, such as b,nu",
                "Those of b and nu that keep the value of --region or --model. A few earthquakes "
                "cannot settle all three.",
                placeholder="b,nu",
            ),
            *(replace(o, advanced=True) for o in only(LOSSES, "model")),
            *only(SHAKING, "region", "equation", "as_ms"),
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
    ),
    Job(
        "fit-losses",
        "Fit the loss model to recorded deaths",
        GROUP,
        "Calibrate a loss model on past earthquakes, and cross-validate it.",
        "Takes past earthquakes with their deaths, and the settlements about them. "
        "Fits a shift of intensity, a least depth, a factor on casualties, and shrunken factors "
        "by country, so that both the typical earthquake and the total come out right. Writes "
        "model.toml, which any risk job takes as --model.",
        EARTHQUAKES,
        (
            *_PAST,
            Option(
                "folds",
                Kind.NUMBER,
                "Folds of the cross-validation",
                "Into how many groups the earthquakes are dealt. Each is predicted from the rest.",
                default=10,
                low=2,
                high=1000,
                whole=True,
                advanced=True,
            ),
            Option(
                "name",
                Kind.TEXT,
                "Name of the model",
                "What reports will call the model.",
                default="fitted",
                advanced=True,
            ),
            SEED,
            *EVERY_JOB,
        ),
        (
            Output(
                "earthquakes",
                _TITLE,
                "Deaths: `predicted` by the fit; `cross_validated`, by a fit without its `fold`, "
                "with the 80% range `low` to `high`; `unfitted`, by the model it began with.",
            ),
            BORDER_LINES,
        ),
        pickers=("deaths", "magnitude"),
    ),
    Job(
        "hindcast",
        "Check a model on past earthquakes",
        GROUP,
        "How a loss model would have done against recorded deaths.",
        "Runs each past earthquake as a scenario on the settlements, and sets the deaths beside "
        "those recorded.",
        EARTHQUAKES,
        (*_PAST, *EVERY_JOB),
        (
            Output(
                "earthquakes",
                _TITLE,
                "`predicted` deaths; `low` and `high`, the 80% range, empty if the model has none.",
            ),
            BORDER_LINES,
        ),
        pickers=("deaths", "magnitude"),
    ),
    Job(
        "download-catalogue",
        "Download an earthquake catalogue",
        GROUP,
        "Earthquakes from an FDSN service. The only job that uses the network.",
        "Takes an extent and dates, and gives a layer of earthquakes. "
        "Asks again for whatever a service's limit cut off, and tries again after a time-out or a "
        "passing fault. It writes all of the events or none. The result goes into catalogue.",
        None,
        (
            Option(
                "extent",
                Kind.EXTENT,
                "Extent",
                "The box, in WGS 84. It may cross the 180th meridian, as 160,50,-170,70 does.",
                unit="degrees",
                required=True,
            ),
            Option(
                "start",
                Kind.TEXT,
                "From the date",
                "The first time, such as 1964-01-01.",
                required=True,
                placeholder="TIME",
            ),
            Option(
                "end",
                Kind.TEXT,
                "Until the date",
                "The last time. A date alone means 00:00 of that day. Without it, now.",
                placeholder="TIME",
            ),
            Option(
                "min_magnitude",
                Kind.NUMBER,
                "Least magnitude",
                "The least magnitude. Without it, all events.",
                low=-3,
                high=10,
            ),
            Option(
                "service",
                Kind.TEXT,
                "Service: a name or a URL",
                "A data centre that ObsPy knows, such as USGS, ISC or EMSC, or a service's URL.",
                default="USGS",
                needs=("obspy",),
                placeholder="NAME",
            ),
            Option(
                "timeout",
                Kind.NUMBER,
                "Time to wait for a reply",
                "How long a service may stay silent.",
                unit="seconds",
                default=60.0,
                low=0.1,
                advanced=True,
            ),
            Option(
                "retries",
                Kind.NUMBER,
                "Tries after a fault",
                "How often a request is repeated, with pauses of 1, 2, 4 seconds and so on.",
                default=3,
                low=0,
                high=10,
                whole=True,
                advanced=True,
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
    ),
)
