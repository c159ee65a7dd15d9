"""The jobs that find a tsunami's source and its arrival."""

from dataclasses import replace
from math import inf

from .common import BORDER_LINES, EVERY_JOB, POSITION, SCHEDULER, SEED
from .schema import FileInput, Flag, Job, Number, Numbers, Output, Point, TableInput

GROUP = "Tsunami"
_LON = Number("lon", "degrees", within=(-180, 360), required=True).described(
    "Longitude of the epicentre",
    "The longitude of the first epicentre, as the seismic network gave it.",
)
_LAT = Number("lat", "degrees", within=(-85, 85), required=True).described(
    "Latitude of the epicentre",
    "The latitude of the first epicentre, as the seismic network gave it.",
)
_DEPTH = Number("depth", "km", 20.0, within=(0, 700)).described(
    "Depth of the hypocentre", "The depth of the first hypocentre."
)
_EPICENTRE = Point("epicentre", "Epicentre", "lon", "lat")
_BATHYMETRY = FileInput("bathymetry", raster="Bathymetry").described(
    "Bathymetry", "A raster of heights in metres, negative under the sea, such as ETOPO or GEBCO."
)

_SOURCE = Job(
    "tsunami-source",
    "Find a tsunami's source from GNSS offsets",
    GROUP,
    "The fault that explains coseismic offsets, and how it lifted the sea floor.",
    "Takes the stations' offsets and a first hypocentre. Fits a rectangle with uniform slip, with "
    "no prior on its angles, and gives Mw, both planes with their ranges, and the uplift of the "
    "sea floor. A station with a gross error is named and left out. uplift.tt3 is for GeoClaw. "
    "This is no warning service.",
    TableInput(
        "offsets",
        roles=(
            "station",
            "name",
            *POSITION,
            "east",
            "north",
            "up",
            "sigma_east",
            "sigma_north",
            "sigma_up",
        ),
        layers=("offsets",),
    ).described(
        "GNSS offsets",
        "A row for each station: its position, east, north and up in metres, and perhaps "
        "sigma_east, sigma_north and sigma_up.",
    ),
    (
        _LON,
        _LAT,
        _DEPTH,
        Number("magnitude", within=(3, 10)).described(
            "First magnitude",
            "The first magnitude. It is set beside the result, and does not sway it.",
        ),
        _BATHYMETRY,
        Flag("point_source", advanced=True).described(
            "Fit a point source",
            "Fits a point in place of a rectangle. It errs above magnitude 7.6.",
        ),
        Number("min_distance", "km", 0.0, within=(0, inf), advanced=True).described(
            "Leave out stations nearer than",
            "Leaves out the stations that are nearer to the epicentre than this.",
        ),
        Number("threshold", default=7.0, within=(5, 10), advanced=True).described(
            "Magnitude criterion", "The magnitude from which the usual criterion gives an alarm."
        ),
        SEED,
        *EVERY_JOB,
    ),
    (
        Output(
            "offsets",
            "Stations",
            "`east_model`, `north_model`, `up_model`, `residual` (m), `used`, `outlier`.",
        ),
        Output("arrows", "Offsets as arrows", "`station`, `kind`: observed or modelled, `metres`."),
        Output("fault", "Fault", "The best solution's outline, with the columns of solutions."),
        BORDER_LINES,
        Output(
            "uplift",
            "Uplift, m",
            "The lift of the ground and the sea floor, in metres.",
            raster=True,
        ),
        Output(
            "solutions",
            "Solutions",
            "Best first: `mw`, `strike`, `dip`, `rake`, `length` (km), `width` (km), `depth` (km, "
            "of the centre), `slip` (m), `misfit`, `verdict`, `lon`, `lat`, `top` (km), `rms` (m); "
            "and each range, as `mw_low`, `mw_high` and so on.",
        ),
        Output("misfits", "Misfit against each parameter", "`parameter`, `value`, `misfit`."),
    ),
    pickers=("east", "north", "up"),
    point=_EPICENTRE,
)
_ARRIVALS = Job(
    "tsunami-arrivals",
    "Map a tsunami's arrival times",
    GROUP,
    "Minutes from the earthquake to the wave's first arrival at each point of a coast.",
    "Takes coast points, an uplift and a bathymetry, and gives the minutes to each point, with "
    "isolines. The wave goes at the root of g times depth, around land, from the edge of the sea "
    "floor that moved. It gives no heights. This is no warning service.",
    TableInput("points", roles=("name", *POSITION), layers=("points",)).described(
        "Coast points", "Points on or near the coast. They may have a name."
    ),
    (
        FileInput("uplift", required=True, raster="Uplift").described(
            "Uplift",
            "The folder of tsunami-source, a raster of uplift in metres, or GeoClaw's dtopo file "
            "of type 3.",
        ),
        replace(_BATHYMETRY, required=True),
        Number("source_edge", default=0.1, within=(0.001, 1), advanced=True).described(
            "Edge of the source, as a share of the peak",
            "The source is the sea floor that moved, up or down, by this share of the peak or "
            "more.",
        ),
        *EVERY_JOB,
    ),
    (
        Output(
            "points",
            "Arrival at the coast",
            "`minutes`, `minutes_offshore` (the earliest within one cell), `sea_distance` (km to "
            "the sea cell that was used), `note`.",
        ),
        Output("isolines", "Isolines, minutes", "`minutes`, `label`."),
        BORDER_LINES,
        Output("minutes", "Travel time, minutes", "Minutes to each cell of the sea.", raster=True),
    ),
    pickers=("name",),
)
_NETWORK = Job(
    "tsunami-network",
    "Study what a GNSS network can resolve",
    GROUP,
    "The errors of magnitude and fault that a set of stations would give, by simulation.",
    "Simulates noisy offsets of random faults at an epicentre or within an area, and inverts each "
    "as tsunami-source does. Gives the errors by magnitude, and the least magnitude that the "
    "stations resolve. This is no warning service.",
    TableInput(
        "stations", roles=("station", "name", *POSITION), layers=("stations", "offsets")
    ).described("Stations", "The positions of the stations. They may have a name."),
    (
        replace(_LON, help="The longitude of the simulated epicentres.", required=False),
        replace(_LAT, help="The latitude of the simulated epicentres.", required=False),
        replace(_DEPTH, help="The depth of the simulated hypocentres."),
        TableInput("area", roles=POSITION, polygons_only=True).described(
            "Area of the sources, in place of an epicentre",
            "Polygons within which the epicentres are drawn.",
        ),
        Numbers("magnitudes", default=(6.6, 7.0, 7.4, 7.8, 8.2, 8.6), within=(5.5, 9.5)).described(
            "Magnitudes to try", "The moment magnitudes to try."
        ),
        Number("trials", default=50, within=(1, 100_000), whole=True).described(
            "Trials for each magnitude", "How many sources are tried for each magnitude."
        ),
        Numbers("noise", "m", (0.01, 0.02), within=(1e-5, 0.5), placeholder="ACROSS,UP").described(
            "Noise, horizontal and vertical",
            "The standard error of an offset: horizontal, then vertical. Given one number, the "
            "vertical is twice as large.",
        ),
        SEED,
        SCHEDULER,
        *EVERY_JOB,
    ),
    (
        Output("stations", "Stations", "The input's columns."),
        BORDER_LINES,
        Output(
            "errors",
            "Errors by magnitude",
            "`magnitude`, `trials`, `mw_rms`, `strike_rms`, `dip_rms`, `rake_rms`; and the shares "
            "`flips`, `resolved`, `plane_found`.",
        ),
        Output(
            "trials",
            "Trials",
            "`magnitude`, `resolved`; the errors `mw`, `strike`, `dip`, `rake`, `plane`.",
        ),
    ),
    point=_EPICENTRE,
)
JOBS = (_SOURCE, _ARRIVALS, _NETWORK)
