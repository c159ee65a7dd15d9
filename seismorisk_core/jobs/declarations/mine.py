"""The jobs of mine hazard."""

from dataclasses import replace
from math import inf

from .common import EVERY_JOB, TIME
from .schema import FileInput, Flag, Job, Kind, Number, Numbers, Option, Output, TableInput, Text

GROUP = "Mine hazard"
XYZ = ("x", "y", "z", "down", "wkt")
_MORE = ("moment", "event_type")
_FROM_CRITERIA = "Without it, as in the criteria, which start at"

EVENTS = TableInput(
    "events",
    roles=(*XYZ, *TIME, "energy", "lg_energy", "magnitude", "status", "status_code", *_MORE),
    layers=("events",),
    joined=True,
).described(
    "Seismic events",
    "Events with time, x, y and z in metres, and energy in joules. The result of the job locate "
    "serves as it is. Several files, or a folder of them, are read as one.",
)
AT = Text("at", placeholder="TIME").described(
    "Moment of the map, such as 2011-02-17 22:00 (UTC)",
    "The moment of the map, in UTC unless it has a zone or --timezone is given. Later events never "
    "count. Without it, the last event.",
)
CRITERIA = FileInput("criteria").described(
    "The mine's criteria",
    "A criteria.toml from mine-calibrate, or an edited copy of a run's criteria_used.toml. Without "
    "it, the method's starting values.",
)
WORKINGS = TableInput("workings", roles=("name", "wkt"), layers=("workings",)).described(
    "Workings",
    "Lines or polygons of the workings, such as a DXF, in the coordinates of the events. Their "
    "heights are used if they have any.",
)
SENSORS = TableInput("sensors", roles=(*XYZ, "station", "name"), layers=("sensors",)).described(
    "Sensors", "Sensors with station (or name), x, y and z."
)
Z_RANGE = Numbers("z_range", "m", placeholder="LOW,HIGH", advanced=True).described(
    "Keep only events between two heights",
    "Leaves out events below the first height or above the second.",
)
_WINDOW = Number("window", "days", within=(0.001, 36_500), advanced=True).described(
    "Time window", f"How long an event counts. {_FROM_CRITERIA} 30."
)
_E_CR = Number("e_cr", "J", within=(0, inf), advanced=True).described(
    "Critical energy",
    f"The top of the fit of b, and the least event with a danger zone. {_FROM_CRITERIA} 10000.",
)
GRID = (
    Flag("plan").described(
        "Columns in place of cubes, for a flat seam",
        "Uses vertical columns in place of cubes, for a flat seam where depth is poorly known.",
    ),
    Flag("overlap", advanced=True).described(
        "Add the grids shifted by half an edge",
        "Adds the grids shifted by half an edge, so that a cluster on a corner is not split.",
    ),
    Number("edge", "m", within=(0.1, 1e5), advanced=True).described(
        "Edge of a block", f"The edge of a block. {_FROM_CRITERIA} 100."
    ),
    Numbers("origin", "m", placeholder="X,Y,Z", advanced=True).described(
        "Origin of the grid", f"A corner of the grid. {_FROM_CRITERIA} 0,0,0."
    ),
    _WINDOW,
    Z_RANGE,
)
_BLASTS = (
    TableInput("blasts", roles=(*XYZ, *TIME), advanced=True).described(
        "Production blasts",
        "Blasts with time, and perhaps x and y. The events that they made are left out of every "
        "count.",
    ),
    Flag("no_blasts", advanced=True).described(
        "Leave out events typed as blasts",
        "Leaves out of the levels and zones the events that a column event_type calls blasts. A "
        "forecast always does.",
    ),
)
_BLOCKS = (
    WORKINGS,
    AT,
    CRITERIA,
    *GRID,
    Number("e_min", "J", within=(0, inf), advanced=True).described(
        "Least energy", f"Events count while their faded energy is above this. {_FROM_CRITERIA} 70."
    ),
    Number("e_k", "J", within=(0, inf), advanced=True).described(
        "Unit of energy in D", f"The unit of energy in Benioff strain. {_FROM_CRITERIA} 100."
    ),
    _E_CR,
    Number("max_events", default=50_000.0, within=(0, inf), advanced=True).described(
        "Most events to write out",
        "How many of the largest events go into the layer events. All count in the blocks.",
    ),
    *_BLASTS,
)
_LARGE = Number("large", "J", within=(0, inf)).described(
    "Energy above which an event is large",
    f"An alarm is meant to come before events above this. {_FROM_CRITERIA} 10000.",
)
_BLOCK_COLUMNS = (
    "`x`, `y`, `z` (the centre), `n`, `d`, `b`, `b_source` (`block` or `mine` or `default`), `f`, "
    "`max_energy`, `level`, `verdict`, `level_before` (a day earlier)."
)
_ZONE_COLUMNS = (
    "`time`, `x`, `y`, `z`, `energy`, `radius`, `inside_network`, `rank` (by the faded energy), "
    "`age_days`."
)
FROM_MAGNITUDE = Numbers("energy_from_magnitude", placeholder="A,B", advanced=True).described(
    "Energy from magnitude: A, B",
    "The mine's own relation lg E = A + B M, for events that have a magnitude in place of an "
    "energy.",
)
EVERY_MINE_JOB = (FROM_MAGNITUDE, *EVERY_JOB)
_PICKERS = ("time", "energy")

_MINE_BLOCKS = Job(
    "mine-blocks",
    "Hazard of blocks and workings",
    GROUP,
    "Which blocks and workings are dangerous now, and what has changed since yesterday.",
    "Takes a mine's events. Rates each block of rock from level 0 to 5 by the VNIMI method, where "
    "4 and 5 are dangerous. Gives a plan over the workings, also as plan.dxf, two sections and a "
    "list of workings. It rates danger, and does not predict bursts.",
    EVENTS,
    (*_BLOCKS, *EVERY_MINE_JOB),
    (
        Output(
            "marks",
            "Marks on the plan",
            "`kind`: `risen` or `event` or `rank`; the `rank` of the worst columns.",
        ),
        Output(
            "events",
            "Events of the window",
            "`time`, `x`, `y`, `z`, `energy`, `faded_energy`.",
            visible=False,
        ),
        Output(
            "workings",
            "Workings by level",
            "Stretches: `name`, `level`, `verdict`, `level_before`, `length`, `area`, "
            "`start` and `end` (m along the working).",
        ),
        Output("isolines", "Isolines of F", "`f`, `label`.", visible=False),
        Output("plan", "Plan: the worst block of each column", "As `blocks`."),
        Output("blocks", "Blocks", _BLOCK_COLUMNS, visible=False),
        Output(
            "working_levels",
            "List of workings",
            "`name`, `level`, `level_before`, `dangerous_length`, `risen_length`, `level_in_plan` "
            "(the worst at any height).",
        ),
    ),
    pickers=_PICKERS,
)
_MINE_HEADINGS = Job(
    "mine-headings",
    "Hazard along headings",
    GROUP,
    "The hazard of each 50 m along the route of a development heading.",
    "Takes events and routes. Counts the last week's events in blocks along each route, and rates "
    "them 1 (not dangerous), 2 (stressed) or 3 (dangerous).",
    EVENTS,
    (
        replace(WORKINGS, name="routes", required=True, layers=("routes",)).described(
            "Routes of the headings",
            "Lines along the headings, drawn from their start and on past the face.",
        ),
        AT,
        CRITERIA,
        *_BLASTS,
        *EVERY_MINE_JOB,
    ),
    (
        Output(
            "routes",
            "Routes",
            "`name`, `n` and `level` (the highest of its blocks), `verdict`, `level_before`.",
        ),
        Output(
            "blocks",
            "Blocks along the routes",
            "`name`, `start` and `end` (m along the route), `x`, `y`, `z`, `n`, `max_energy`, "
            "`level`, `verdict`, `level_before`.",
        ),
    ),
    pickers=_PICKERS,
)
_MINE_ZONES = Job(
    "mine-zones",
    "Danger zones of large events",
    GROUP,
    "The danger zone around each large event, and the workings inside it.",
    "Takes events, and draws a sphere around each of the time window that has the critical energy "
    "or more. It is wider for a larger event, and outside the contour of the sensors. With "
    "workings, it lists those inside a zone.",
    EVENTS,
    (WORKINGS, SENSORS, AT, CRITERIA, _WINDOW, _E_CR, *_BLASTS, *EVERY_MINE_JOB),
    (
        Output(
            "workings",
            "Workings inside a zone",
            "Stretches: `name`, `length`, `area`, `energy` of the widest zone that reaches it.",
        ),
        Output("zones", "Danger zones", _ZONE_COLUMNS),
    ),
    pickers=_PICKERS,
)
_MINE_HISTORY = Job(
    "mine-history",
    "Hazard through time",
    GROUP,
    "The hazard plan step by step, and how well it warned of large events.",
    "Takes events, and makes the plan at each step from earlier ones alone, for the time slider of "
    "QGIS. The back-test counts the large events of the next step that fell in dangerous blocks.",
    EVENTS,
    (
        replace(AT, name="start").described(
            "First map (UTC)",
            "The moment of the first map. Without it, the first midnight after the first event.",
        ),
        replace(AT, name="end").described(
            "Last map (UTC)", "No map is later than this. Without it, --at, or the last event."
        ),
        Text("step", default="1", placeholder="DAYS").described(
            "Step, in days, or in hours as 8h",
            "The time between maps, and how far ahead each is tested: days, or hours as 8h.",
        ),
        _LARGE,
        *(
            replace(option, advanced=True, help="The same as --end.") if option is AT else option
            for option in _BLOCKS
        ),
        *EVERY_MINE_JOB,
    ),
    (
        Output(
            "events",
            "Large events",
            "`time`, `x`, `y`, `z`, `energy`, `caught` (it fell in a dangerous block).",
        ),
        Output("workings", "Workings", "`name`."),
        Output(
            "history",
            "Plan through time",
            "`time`, `until`, `x`, `y`, `z`, `n`, `f`, `max_energy`, `level`.",
            temporal=True,
        ),
        Output(
            "backtest",
            "Back-test",
            "`alarm`, `hits`, `misses`, `false_alarms`, `caught`, `alarm_share`.",
        ),
        Output("molchan", "Molchan curves", "`score` (`f` or `count`), `alarm_share`, `missed`."),
    ),
    pickers=_PICKERS,
)
_MINE_CALIBRATE = Job(
    "mine-calibrate",
    "Calibrate the mine's criteria",
    GROUP,
    "The mine's own criteria from its record, with the evidence for each value.",
    "Takes a mine's events; the method asks for six months of them. Fits the energies and the "
    "level limits to the earlier part of the record, and tests them on the later part. Writes "
    "criteria.toml, with limits for cubes and for columns (with --plan, only for columns), and a "
    "report to be signed.",
    EVENTS,
    (
        replace(
            _LARGE,
            help="An alarm is meant to come before events above this. Without it, the "
            "critical energy.",
        ),
        Number("catch", default=0.9, within=(0.01, 1)).described(
            "Share of large events to catch, from 0 to 1",
            "The share of large events that should fall in blocks at level 4 or 5.",
        ),
        replace(AT, name="split").described(
            "End of the fitted part (UTC)",
            "Where the fitted part ends and the test begins. Without it, two thirds through the "
            "record.",
        ),
        *GRID,
        replace(CRITERIA, help="Criteria whose other values are to be kept.", advanced=True),
        *_BLASTS,
        *EVERY_MINE_JOB,
    ),
    (
        Output(
            "backtest",
            "Back-test",
            "`blocks`, `criteria`, `part`, `hits`, `misses`, `false_alarms`, `caught`, "
            "`alarm_share`.",
        ),
    ),
    pickers=_PICKERS,
)
_FORECASTING = (
    replace(_LARGE, help=f"The forecast is of events above this. {_FROM_CRITERIA} 10000."),
    Number("horizon", "h", within=(0.25, 720), usual="24", advanced=True).described(
        "Hours ahead", "How far ahead the forecast looks."
    ),
    FileInput("forecast").described(
        "A stored fit",
        "The forecast.toml of an earlier run, or its folder. It brings its own blocks, threshold "
        "and hours. Without it, the forecast is fitted on the events before the moment.",
    ),
)
_FORECAST_LAYERS = (
    Output(
        "workings",
        "Workings by chance",
        "Stretches, the worst first: `rank`, `name`, `start` and `end` (m along the working), "
        "`inside` (it is the ground within an outline), `expected`, `probability`.",
    ),
    Output(
        "blocks",
        "Blocks by chance",
        "`x`, `y`, `z` (the centre), `expected` large events, `probability` of one or more. The "
        "worst come first, and all but a negligible share are there.",
    ),
)
_MINE_FORECAST = Job(
    "mine-forecast",
    "Forecast of large events",
    GROUP,
    "The chance of a large event in each block and stretch of working, over the coming day.",
    "Takes a mine's events, and fits itself on their past. Gives the expected number of large "
    "events and their chance, with a back-test beside the index F and a plain count. Writes "
    "forecast.toml for later runs. It ranks places, and does not predict bursts.",
    EVENTS,
    (
        *_FORECASTING,
        *(replace(o, default=2000.0) if o.name == "max_events" else o for o in _BLOCKS),
        *EVERY_MINE_JOB,
    ),
    (
        Output(
            "events",
            "Largest events of the window",
            "`time`, `x`, `y`, `z`, `energy`; from moments, `energy_index` and `apparent_volume`.",
            visible=False,
        ),
        *_FORECAST_LAYERS,
        Output(
            "backtest",
            "Back-test",
            "After a new fit: `score`, `bits` an event over the count, `caught_1` and `caught_2` "
            "(in 1% and 2% of the blocks).",
        ),
        Output(
            "chances",
            "Chances against what happened",
            "After a new fit: `scale` (`block` or `mine`), `cases`, `given`, `happened`.",
        ),
        Output("decay", "Decay curves", "`after`, `radius`, `k`, `c`, `p`, and their back-test."),
    ),
    pickers=_PICKERS,
)
_MINE_SHIFT = Job(
    "mine-shift",
    "Sheet for the shift",
    GROUP,
    "One page to sign: large events, changes, re-entry and the worst stretches.",
    "Takes a mine's events. The sheet tells of any gap in the record, the large events since the "
    "last shift, when the rate after them should be usual again, the workings whose level changed, "
    "and the ten worst stretches of the forecast. It is advice for the person who decides.",
    EVENTS,
    (
        Text("since", placeholder="TIME").described(
            "Start of the last shift, or its hours as 12h",
            "Where the last shift began: a time, or so many hours before, as 12h. Without it, 8 "
            "hours before.",
        ),
        *_FORECASTING,
        *_BLOCKS,
        replace(SENSORS, advanced=True),
        Flag("watch", advanced=True).described(
            "Follow the events until cancelled",
            "Follows the file or the folder, and renews the results when it changes, until it is "
            "stopped.",
        ),
        *EVERY_MINE_JOB,
    ),
    (
        Output(
            "large_events",
            "Large events of the shift",
            "The largest first: `time`, `x`, `y`, `z`, `energy`, the nearest `working`, and metres "
            "`along` it and `aside`.",
        ),
        Output(
            "reentry",
            "Re-entry",
            "`after` (`events` or `blasts`), `time`, `radius`, `until`, `wait_hours`, `rate_seen` "
            "and `rate_usual` (an hour), `state` (`wait` or `high` or `unknown` or `usual`).",
        ),
        Output("zones", "Danger zones of the shift", _ZONE_COLUMNS, visible=False),
        Output(
            "changes",
            "Changes of level",
            "Stretches: `name`, `level`, `level_before` (at the start of the last shift), `start`, "
            "`end`, `length`, `area`.",
            visible=False,
        ),
        *_FORECAST_LAYERS,
        Output("gaps", "Gaps in the record", "`start`, `end`, `hours`."),
    ),
    pickers=_PICKERS,
)
_RECURRENCE = Job(
    "recurrence",
    "Recurrence and density of events",
    GROUP,
    "Which law the sizes of events follow, and where they are densest.",
    "Fits the logarithmic, exponential and power laws and says which holds, by likelihood. "
    "Seismicity passes through them in that order as it grows from local bursts to a regional "
    "process. With positions, it also maps the density of epicentres and of energy.",
    replace(
        EVENTS,
        help="Events with energy, or another size. They may have x and y.",
        roles=(*XYZ, "energy", "lg_energy", "magnitude", "size", "status", "status_code"),
    ),
    (
        Option("size", kind=Kind.COLUMN).described(
            "Column of size, if not energy",
            "The column of size, such as the volume of broken rock. Without it, energy.",
        ),
        Number("min_size", within=(0, inf)).described(
            "Least size to fit",
            "The least size in the fits, in joules or in the unit of --size. Without it, the least "
            "from which a law fits.",
        ),
        Number("smoothing", "m", default=50.0, within=(0.1, inf)).described(
            "Smoothing of the densities",
            "The standard deviation of the Gaussian kernel of the densities.",
        ),
        WORKINGS,
        *EVERY_MINE_JOB,
    ),
    (
        Output("workings", "Workings", "`name`."),
        Output("density_isolines", "Epicentres per km²", "`density`, `label`."),
        Output("energy_isolines", "Energy, J per km²", "`density`, `label`.", visible=False),
        Output("density", "Epicentres per km², grid", "Events per square kilometre.", True),
        Output(
            "energy_density", "Energy, J per km², grid", "Joules per square kilometre.", True, False
        ),
        Output(
            "fits",
            "The three laws",
            "`law`, `formula`, `n0`, `k`, `log_likelihood`, `misfit`, `best`.",
        ),
    ),
)
_SUBSIDENCE = Job(
    "subsidence",
    "Subsidence and seismic energy",
    GROUP,
    "Benchmarks whose movement has slowed sharply, set beside the energy released.",
    "Takes levelling surveys. Flags a benchmark whose latest rate is far under its earlier one, "
    "since a fault may jam before a tectonic burst. With events, it compares the rate with the "
    "energy released in each period.",
    TableInput(
        "surveys", roles=("x", "y", "z", "wkt", *TIME, "benchmark", "subsidence", "name")
    ).described(
        "Surveys of benchmarks",
        "A row for each benchmark (or name) and time, with subsidence in mm since any fixed date, "
        "downwards, or its height z in metres. They may have x and y.",
    ),
    (
        replace(EVENTS, help="Events with time and energy."),
        Number("survey_error", "mm", default=2.0, within=(0, inf)).described(
            "Error of one survey", "The standard error of one surveyed height."
        ),
        replace(AT, name="active_from", advanced=True).described(
            "Start of the active phase (UTC)",
            "When the active phase begins. Without it, when the rate first nears its greatest.",
        ),
        replace(CRITERIA, advanced=True),
        *EVERY_MINE_JOB,
    ),
    (
        Output(
            "benchmarks",
            "Benchmarks",
            "`benchmark`, `surveys`, `time` of the last, `subsidence` since the first (mm), `rate` "
            "and `earlier_rate` (mm a day), `slowed`.",
        ),
        Output(
            "periods",
            "Periods",
            "`start`, `end`, `rate` (mm a day), `energy` (J), `energy_per_day`, `phase`.",
        ),
    ),
)
JOBS = (
    _MINE_BLOCKS,
    _MINE_FORECAST,
    _MINE_SHIFT,
    _MINE_HEADINGS,
    _MINE_ZONES,
    _MINE_HISTORY,
    _MINE_CALIBRATE,
    _RECURRENCE,
    _SUBSIDENCE,
)
