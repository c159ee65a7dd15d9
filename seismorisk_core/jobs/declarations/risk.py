"""The jobs of seismic risk."""

from dataclasses import replace
from math import inf

from .common import BORDER_LINES, EVERY_JOB, POSITION, SCHEDULER, TIME, only
from .schema import (
    Choice,
    FileInput,
    Flag,
    Job,
    Kind,
    Number,
    Numbers,
    Option,
    Output,
    Point,
    TableInput,
    Text,
)

GROUP = "Seismic risk"
MODELS = ("standard", "calibrated")
SHARES = ("share_a", "share_b", "share_v", "share_c7", "share_c8", "share_c9")
FAULT_ROLES = ("dip", "dip_direction", "top_depth", "bottom_depth", "planes")
SIZING_ROLES = ("area_a", "area_b", "aspect_ratio", "characteristic")
_BUILT = (*SHARES, "soil", "soil_category", "wear", "value", "floor_area")
_SIZE = ("depth", "magnitude", "magnitude_type")
EVENT_ROLES = (*POSITION, *TIME, *_SIZE, "event_type", "status", "agency")

SETTLEMENTS = TableInput(
    "settlements",
    roles=(*POSITION, "name", "country", "population", "unlisted", *_BUILT),
    layers=("settlements",),
    raster="Or a population raster",
).described(
    "Settlements",
    "Points or polygons with population. They may have name, the building shares share_a to "
    "share_c9, soil or soil_category, wear, value, floor_area and country (a code such as AM). A "
    "raster of people per cell, such as WorldPop or GHS-POP, serves too.",
)
OR_BUILT_IN = replace(SETTLEMENTS, built_in=True).described(
    "Settlements (without them, the world's built-in people)",
    "Points or polygons with population, or a raster of people per cell. They may have name, the "
    "building shares share_a to share_c9, soil or soil_category, wear, value, floor_area and "
    "country (a code such as AM). Without them: GeoNames' places and the villagers about them.",
)
BUILDING_ROLES = (
    *("type", "material", "built", "storeys", "building_area"),
    *("use", "amenity", "address", "street", "house"),
)
BUILDING_RULES = (
    FileInput("rules", advanced=True).described(
        "Rules for types and occupants",
        "An edited copy of a run's building_rules.toml. Without it, the shipped rules, which know "
        "Russian and English words and OpenStreetMap's tags.",
    ),
    Number("code_year", within=(1800, 2200), whole=True).described(
        "First year of seismic design",
        "Buildings from this year on count as designed for earthquakes. Without it, none does.",
    ),
    Number("design_intensity", "points", within=(7, 9), whole=True).described(
        "Intensity that they were designed for",
        "What the buildings from --code-year on were designed for.",
    ),
    Number("population", within=(1, 5e7)).described(
        "The town's population",
        "It is shared by floor area among the homes whose residents are not given.",
    ),
)
DEFAULT_DEPTH = Number(
    "default_depth", "km", default=10.0, within=(0.1, 700), advanced=True
).described("Depth where none is given", "Stands in for a missing, zero or negative depth.")
SHAKING = (
    Choice("attenuation", choices=("shebalin", "allen")).described(
        "Intensity equation",
        "shebalin is the published one, for a point. allen (Allen, Wald and Worden, 2012) heeds "
        "the size of a rupture, and is nearer to what was felt. Without it, shebalin, unless the "
        "model names allen or a rupture is given.",
    ),
    Choice(
        "region",
        default="average",
        choices=(
            "average",
            "urals",
            "kamchatka",
            "kurils",
            "sakhalin",
            "caucasus",
            "dagestan",
            "north-caucasus",
            "baikal",
        ),
    ).described(
        "Region of the intensity equation",
        "Whose coefficients go into Shebalin's equation. A fitted model's own take the place of "
        "average.",
    ),
    Numbers("equation", placeholder="B,NU,C", advanced=True).described(
        "Own coefficients of the equation: b, nu, c",
        "Your own coefficients of I = b M - nu lg R + c, in place of a region's. A fourth number "
        "is the points lost over each km of R.",
    ),
    Number("scatter", "points", within=(0, 2), advanced=True).described(
        "Scatter of intensity",
        "The standard deviation of intensity about the equation. Surveys show about 0.7. Without "
        "it, the model's; or else 0 under shebalin, and 0.7 to 1.2 by distance under allen.",
    ),
    DEFAULT_DEPTH,
    Flag("as_ms", advanced=True).described(
        "Take every magnitude as Ms", "Turns off the conversion of Mw, mb and class K to Ms."
    ),
)
LOSSES = (
    Text("mix", placeholder="a=40,b=50,v=10").described(
        "Building mix, such as a=40,b=50,v=10",
        "The shares of the building types a, b, v, c7, c8 and c9 in settlements that have none of "
        "their own. Without it they are assumed by population.",
    ),
    FileInput("model", default=MODELS[0], presets=MODELS).described(
        "Loss model",
        "standard (as published), calibrated (fitted to recorded deaths), or a TOML file such as a "
        "fit's model.toml. Every run writes the one it used as loss_model.toml: copy that and "
        "edit the copy.",
    ),
    Number("indoors", within=(0, 1), advanced=True).described(
        "Share of people indoors, 0 to 1", "The share of people indoors, in place of the model's."
    ),
    Number("unit_cost", within=(0, inf), advanced=True).described(
        "Value of a square metre",
        "The value of a square metre of floor_area, in any currency, for settlements with no value "
        "of their own.",
    ),
)
EQUATION, LOSS_MODEL = only(SHAKING, "region", "equation"), only(LOSSES, "model", "indoors")
SOIL = (
    TableInput(
        "soil",
        roles=(*POSITION, "soil", "soil_category", "intensity"),
        polygons_only=True,
        raster="Or a microzonation raster",
    ).described(
        "Microzonation map",
        "Polygons with soil (an increment in points) or soil_category, or a raster of either. It "
        "serves every cell of the map, and each place with no value of its own. With "
        "--zoning-values it may be in absolute points, as a column intensity.",
    ),
    Choice("soil_kind", choices=("increment", "category"), advanced=True).described(
        "What the microzonation map holds",
        "What the numbers of --soil are, where whole numbers from 1 to 4 could be either.",
    ),
)
BORDERS = TableInput("borders", roles=POSITION, polygons_only=True, advanced=True).described(
    "Borders to draw", "Polygons whose outlines are drawn in place of Natural Earth's borders."
)
MAP = (
    TableInput("boundary", roles=POSITION, polygons_only=True).described(
        "Boundary of the map", "Polygons at which the isolines and the background stop."
    ),
    Number("reach", "km", default=50.0, within=(0.01, 2000), advanced=True).described(
        "Reach of the map from the nearest place",
        "How far from the nearest settlement or site the map goes. Unless it is changed, one town "
        "gets a smaller map, and a boundary is filled where the hazard is known.",
    ),
    Number("cell", "km", within=(0.0001, 500), advanced=True).described(
        "Cell size",
        "The size of the grid's cells. Without it, one that draws smooth lines in a few seconds.",
    ),
    BORDERS,
)
CLASSES = (
    Number("acceptable", default=1e-5, within=(0, 0.1)).described(
        "Acceptable risk, a yearly chance of death",
        "The acceptable individual risk, as a yearly chance. Put in your own region's norm.",
    ),
    Numbers(
        "breaks",
        "deaths per 100,000 a year",
        default=(0.1, 1.0, 5.0, 10.0, 30.0, 100.0),
        within=(1e-12, 1e5),
        advanced=True,
    ).described("Breaks between risk classes", "The limits between risk classes, rising."),
)
CATALOGUE = TableInput(
    "catalogue", roles=EVENT_ROLES, layers=("earthquakes", "events"), joined=True
).described(
    "Earthquake catalogue",
    "Earthquakes with time, position and magnitude. They may have depth, magnitude_type and "
    "event_type; what is typed as no earthquake is left out. Several files, or a folder of them, "
    "are read as one.",
)
HAZARD = (
    TableInput(
        "sources",
        roles=(
            *(*POSITION, "name", "rate", "b_value", "mmin", "mmax", "depth", "magnitude_type"),
            *("slip_rate", "setting", *FAULT_ROLES, *SIZING_ROLES),
        ),
        layers=("sources",),
        takes_lines=True,
        several=True,
        presets=("world",),
    ).described(
        "Hazard 1: seismic sources",
        "Points or polygons with rate (events a year), b_value, mmin and mmax, and perhaps depth "
        "and magnitude_type. A line is a fault, with dip, top and bottom; slip_rate (mm a year) "
        "may stand in for its rate. The result of the job catalogue serves as it is, and so do "
        "GEM's active faults and NRML. It may be given more than once. The name world gives the "
        "built-in sources, for a first look.",
    ),
    CATALOGUE.described(
        "Hazard 2: earthquake catalogue",
        "Earthquakes with position and magnitude, each taken to recur once in --years.",
    ),
    Number("years", "years", within=(0.001, inf)).described(
        "Length of that catalogue",
        "The length of the catalogue. Without it, the time from its first event to its last.",
    ),
    Numbers("zoning_values", "points", within=(1, 12), placeholder="8,8,9").described(
        "Or the town's zoning, such as 8,8,9", "The intensity of each zoning map, for all places."
    ),
    Option("zoning_fields", placeholder="A,B,C", kind=Kind.NAMES).described(
        "Hazard 3: columns of zoning intensities, such as A,B,C",
        "The columns that hold the intensity of each zoning map, in the settlements or in "
        "--zoning.",
    ),
    Numbers("return_periods", "years", within=(1, inf)).described(
        "Return periods of those maps",
        "The return period of each zoning map. For three maps it defaults to 500,1000,5000.",
    ),
    TableInput("zoning", roles=(*POSITION, "name")).described(
        "Zoning layer, if those columns are not in the settlements",
        "Polygons or points that hold the columns of --zoning-fields.",
    ),
    TableInput(
        "rates", roles=(*POSITION, "name", "soil_in_rates"), layers=("sites", "settlements")
    ).described(
        "Hazard 4: recurrence matrix",
        "Places with columns rate_6, rate_7, ... (the yearly rate of at least that intensity) or "
        "period_6, period_7, ... (in years). They are matched to the settlements by position, or "
        "by name if they have none. The result of the job hazard serves as it is, and so do "
        "OpenQuake's curves of MMI.",
    ),
)

FAULTS = Output(
    "faults",
    "Faults",
    "Where the sources have faults, those within reach as they were understood: `name`; `length`, "
    "`area`, `top` and `bottom` in km; `rate`, events a year from `mmin` to `mmax`.",
)
_WATER = Output("water", "Sea and lakes", "Polygons, on a map that is 150 km wide or more.")
_RISK_GROUND = (
    BORDER_LINES,
    _WATER,
    Output("isolines", "Risk isolines, per 100,000 a year", "`risk` (a yearly chance), `label`."),
    Output("shade_lines", "Finer isolines", "With `shades`: `risk`, `label`."),
    Output(
        "shades",
        "Finer steps, per 100,000 a year",
        "Only where one class covers four fifths of the map: `low`, `high`, `label`.",
    ),
    Output(
        "background",
        "Risk classes, per 100,000 a year",
        "`risk_class` (from 1), and its limits `low` and `high` (yearly chances).",
    ),
    Output("risk", "Individual risk, grid", "The yearly chance of death.", True, False),
)
_SIGNS_TITLE = "Settlements: risk per 100,000 a year"

_SCENARIO = Job(
    "scenario",
    "Losses from one earthquake",
    GROUP,
    "Intensity, damage and casualties in each settlement from one earthquake.",
    "Takes an earthquake: an epicentre and a magnitude, a rupture, or a ShakeMap. Gives the "
    "expected deaths, injuries, homeless people and repair cost, with a map of intensity. The "
    "published model runs high, so the calibrated one's deaths are given beside it. A table with "
    "wall materials is read as buildings, as building-risk reads it.",
    replace(OR_BUILT_IN, roles=(*OR_BUILT_IN.roles, *BUILDING_ROLES)),
    (
        Number("lon", "degrees", within=(-180, 360)).described(
            "Longitude", "The epicentre's longitude, WGS 84."
        ),
        Number("lat", "degrees", within=(-90, 90)).described(
            "Latitude", "The epicentre's latitude, WGS 84."
        ),
        Number("magnitude", within=(1, 22)).described("Magnitude", "The earthquake's magnitude."),
        Choice("magnitude_type", usual="Ms", choices=("Ms", "Mw", "mb", "K")).described(
            "Magnitude type",
            "The scale of --magnitude, which is converted to that of the equation. Under allen, "
            "one with no type is taken as Mw.",
        ),
        Number("depth", "km", within=(-10, 800)).described("Depth", "The depth of the focus."),
        TableInput(
            "event", roles=(*EVENT_ROLES, "rank", "planes"), layers=("events", "earthquakes")
        ).described(
            "Or the earthquake from a file, such as QuakeML",
            "One earthquake in QuakeML or any catalogue format, in place of the epicentre, depth "
            "and magnitude. Those that are given as well go first. The result of loss-curve "
            "serves too.",
        ),
        Number("rank", within=(1, inf), whole=True, advanced=True).described(
            "Rank of that earthquake",
            "Which of the earthquakes that loss-curve has listed. Without it, the first.",
        ),
        TableInput(
            "rupture",
            roles=(
                *(*POSITION, *FAULT_ROLES),
                *("event_lon", "event_lat", "depth", "magnitude", "magnitude_type"),
            ),
            layers=("rupture",),
            takes_lines=True,
        ).described(
            "Rupture: a drawn trace, or a file",
            "A line, which is the trace of a fault that dips to its right; ShakeMap's "
            "rupture.json; or a rupture in NRML. A file's own magnitude and focus stand where "
            "none are given. It implies allen.",
        ),
        TableInput(
            "observations",
            roles=(*POSITION, "name", "event", "intensity", "scale", "soil", "soil_category"),
            layers=("observations",),
        ).described(
            "Observed intensities",
            "Points with the intensity that was felt in this earthquake, in MSK-64, EMS-98 or MMI. "
            "The shaking is corrected to agree with them.",
        ),
        FileInput("shakemap").described(
            "Or a ShakeMap grid.xml or an intensity raster",
            "A ShakeMap grid.xml or a raster of intensity, in place of the earthquake and the "
            "equation. MMI is taken as MSK-64.",
        ),
        Number("hour", within=(0, 24)).described(
            "Local hour, 0 to 24",
            "The local hour, which sets the share of people indoors. Without it, the day's mean.",
        ),
        Number("strike", "degrees", within=(-360, 360)).described(
            "Strike of the fault",
            "Clockwise from north. Under allen, it makes a rupture about the focus, sized by the "
            "magnitude. Under shebalin, it is the long axis of the isoseismals.",
        ),
        Number("elongation", default=1.0, within=(1, 10)).described(
            "Elongation along the strike, long axis over short",
            "The isoseismals' long axis over their short one.",
        ),
        Number("dip", "degrees", within=(1, 90), advanced=True).described(
            "Dip of the rupture",
            "To the right of the trace or the strike. Without it, 90, or 15 on an interface.",
        ),
        Number("top", "km", within=(0, 700), advanced=True).described(
            "Top of the rupture", "The least depth that it reaches. Without it, 0."
        ),
        Number("bottom", "km", within=(0, 700), advanced=True).described(
            "Bottom of the rupture",
            "The greatest depth that it reaches. Without it, 20, or 60 on an interface; with "
            "--strike, 10 below a focus that is deeper than that.",
        ),
        Choice(
            "setting", default="crustal", choices=("crustal", "interface"), advanced=True
        ).described(
            "Setting of the rupture",
            "interface is a subduction zone's, whose ruptures are larger and dip gently.",
        ),
        *SHAKING,
        *LOSSES,
        *(replace(option, advanced=True) for option in BUILDING_RULES),
        *SOIL,
        *MAP,
        *EVERY_JOB,
    ),
    (
        Output(
            "epicentre",
            "Epicentre",
            "`magnitude`, in the `magnitude_type` of the equation; `depth` (km).",
        ),
        Output(
            "rupture",
            "Rupture, seen from above",
            "Where there is one, its outline: `length`, `area`, `top` and `bottom` in km; "
            "`magnitude`, `magnitude_type`, `event_lon`, `event_lat` and `depth`; `planes`, its "
            "corners with their depths in WKT. It serves as --rupture.",
        ),
        Output(
            "observations",
            "Observed less predicted intensity",
            "With --observations: `predicted` by the equation alone, and the `residual`; "
            "`left_out`, the corrected intensity had this one not been used.",
            visible=False,
        ),
        Output(
            "settlements",
            "Settlements: intensity and deaths",
            "`intensity`; `p_d1` to `p_d5`, the share of buildings in each damage grade; "
            "`mean_grade` of all buildings and `mean_grade_damaged` of the damaged ones; `deaths`, "
            "`injured`, `homeless`; `rubble_share`, of buildings in grades 4 and 5; `loss_ratio`, "
            "repair cost over value; `loss`, in the unit of `value`; `mix_source`: `table`, "
            "`option` or `population`. With a rupture, `rupture_km` to it; where intensity "
            "scatters, its `scatter`. The other model's `calibrated_deaths` or `standard_deaths`; "
            "a calibrated model adds `houses_destroyed`. Rows of built-in villagers are "
            "`unlisted`.",
        ),
        BORDER_LINES,
        _WATER,
        Output("isolines", "Isoseismals", "`intensity`, `label`."),
        Output(
            "background",
            "Intensity, MSK-64",
            "`intensity_class` (from 1), and its limits `low` and `high`.",
        ),
        Output(
            "intensity",
            "Intensity, grid",
            "MSK-64 points, on average soil or that of --soil.",
            True,
            False,
        ),
    ),
    pickers=("population", "name"),
    point=Point("epicentre", "Epicentre (pick it on the map, or type it below)", "lon", "lat"),
)
_RISK = Job(
    "risk",
    "Annual risk of settlements",
    GROUP,
    "Individual and collective risk from a seismic hazard, with the three maps.",
    "Takes settlements and one of four forms of hazard: sources, a catalogue, zoning maps or a "
    "recurrence matrix. Gives each resident's yearly chance of death and the deaths expected in a "
    "year, as point signs, isolines and a qualitative background. The published model runs high, "
    "so the calibrated one's deaths are given beside it.",
    SETTLEMENTS,
    (*HAZARD, *SHAKING, *LOSSES, *SOIL, *CLASSES, *MAP, *EVERY_JOB, SCHEDULER),
    (
        Output(
            "settlements",
            _SIGNS_TITLE,
            "`individual_risk` and `injury_risk`, a resident's yearly chances; `collective_risk`, "
            "deaths a year; `loss_ratio`, yearly repair cost over value; `loss`, a year, in the "
            "unit of `value`; `risk_class` (from 1); `above_acceptable`; `mix_source`: `table`, "
            "`option` or `population`; the other model's `calibrated_collective_risk` or "
            "`standard_collective_risk`. They are empty where the hazard is not known.",
        ),
        FAULTS,
        *_RISK_GROUND,
    ),
    pickers=("population", "name"),
)
_REGION_RISK = Job(
    "region-risk",
    "Risk map of a region",
    GROUP,
    "A first map of risk for any region, from its boundary, a country or a place's name.",
    "Takes nothing but an outline. The people and the seismic sources are built in. Gives all that "
    "risk gives, and the sources; correct these layers, and feed them to risk. It is a first look, "
    "and no substitute for the official zoning.",
    TableInput("boundary", roles=POSITION, polygons_only=True, built_in=True).described(
        "Boundary of the region", "Polygons. Or else give --country or --place."
    ),
    (
        Text("country", placeholder="CODE").described(
            "Or a country, such as KG", "A country's code, or its English name."
        ),
        Text("place", placeholder="NAME").described(
            "Or a place, such as Bishkek",
            "A town's name, in Latin or Russian letters, perhaps with its country after a comma. "
            "Or a longitude and a latitude.",
        ),
        Number("radius", "km", within=(1, 2000), usual="50").described(
            "Radius about that place", "How far from --place the region goes."
        ),
        replace(SETTLEMENTS, advanced=True).described(
            "Your own settlements", "They take the place of the built-in people."
        ),
        *(
            replace(o, advanced=True)
            for o in (*SHAKING, *only(LOSSES, "mix", "indoors", "unit_cost"))
        ),
        replace(LOSS_MODEL[0], default=MODELS[1]),
        *(replace(option, advanced=True) for option in SOIL),
        *CLASSES,
        *only(MAP, "cell", "borders"),
        *EVERY_JOB,
        SCHEDULER,
    ),
    (
        replace(
            _RISK.outputs[0], help="As that of risk. Rows of built-in villagers are `unlisted`."
        ),
        Output(
            "sources",
            "Seismic sources",
            "`rate`, `b_value`, `mmin`, `mmax`, `depth`, `magnitude_type`.",
            visible=False,
        ),
        *_RISK_GROUND,
    ),
)
_LOSS_CURVE = Job(
    "loss-curve",
    "Societal risk: the F-N curve",
    GROUP,
    "How often one earthquake kills N or more, and which earthquakes make the risk.",
    "Takes settlements, and seismic sources or a catalogue. Goes through the earthquakes, and sums "
    "the deaths of each over all settlements. Gives the F-N curve by both loss models, and the "
    "earthquakes that add most to the risk, each ready to run as a scenario.",
    SETTLEMENTS,
    (
        *only(HAZARD, "sources", "catalogue", "years"),
        Text("limit", placeholder="N:F,...").described(
            "Your limit line, such as 10:1e-3,1000:1e-6",
            "Deaths, each with the yearly rate that is tolerated. The line is straight between "
            "them on logarithmic axes. Through one point, the rate falls as 1 / N.",
        ),
        *SHAKING,
        *only(LOSSES, "mix", "model", "indoors"),
        *SOIL,
        BORDERS,
        *EVERY_JOB,
        SCHEDULER,
    ),
    (
        Output(
            "earthquakes",
            "The earthquakes that make the risk",
            "By `rank`: `lon`, `lat`, `depth`, `magnitude`, `magnitude_type`, its `source`, and "
            "the settlement that it is `near`; its expected `deaths`; the yearly `rate`, "
            "`collective_risk` and `share` of those that it stands for; on a fault, its `planes`. "
            "The table serves scenario as --event.",
        ),
        BORDER_LINES,
        Output(
            "curve",
            "F-N curve",
            "`deaths`, and the yearly `rate` of at least that many; with --limit, your `limit`.",
        ),
    ),
    pickers=("population", "name"),
)
_CATALOGUE = Job(
    "catalogue",
    "Seismic sources from a catalogue",
    GROUP,
    "Turn an earthquake catalogue into smoothed point sources for risk.",
    "Takes an earthquake catalogue. Gives point sources for the jobs risk and hazard, with a map "
    "and plots of recurrence and completeness. It removes foreshocks and aftershocks, finds from "
    "which magnitude each period is complete, fits Gutenberg and Richter's law, and spreads its "
    "rate around the epicentres. Magnitudes stay in the catalogue's own scale; mixed scales are "
    "brought to Mw.",
    CATALOGUE,
    (
        Text("completeness", placeholder="YEAR:M,...").described(
            "Completeness, such as 1964:5.2,1905:5.8",
            "From each year on, the catalogue has every event of that magnitude or more. Without "
            "it, this is estimated.",
        ),
        Number("smoothing", "km", default=35.0, within=(0, 500)).described(
            "Smoothing distance",
            "The standard deviation of the Gaussian kernel. 0 leaves a source at each epicentre.",
        ),
        Number("mmin", within=(-3, 22)).described(
            "Least magnitude of the sources",
            "The least magnitude of the sources and of the fit. Without it, the least complete "
            "one.",
        ),
        Number("mmax", within=(-3, 22)).described(
            "Greatest magnitude of the sources",
            "The greatest magnitude of the sources. Without it, half a unit above the largest "
            "seen.",
        ),
        Number("end_year", within=(0, inf), advanced=True).described(
            "Year in which the record ends",
            "When the record ends: 2017 is the start of 2017. Without it, at the last event.",
        ),
        Flag("no_decluster", advanced=True).described(
            "Keep foreshocks and aftershocks",
            "Takes every event as a mainshock, for a catalogue that is declustered already.",
        ),
        TableInput("boundary", roles=POSITION, polygons_only=True).described(
            "Boundary of the region", "Polygons outside which the earthquakes are left out."
        ),
        DEFAULT_DEPTH,
        BORDERS,
        *EVERY_JOB,
    ),
    (
        Output(
            "events",
            "Earthquakes",
            "`mainshock`; `fit_magnitude`, in the scale of the sources; `in_fit`, for mainshocks "
            "in the complete part.",
        ),
        BORDER_LINES,
        Output(
            "sources",
            "Sources: events per 1,000 years",
            "`rate`, events a year between `mmin` and `mmax`; `b_value`; `depth` (km); "
            "`magnitude_type`.",
        ),
    ),
    pickers=("time", "magnitude", "depth"),
)
_RISK_MAP = Job(
    "risk-map",
    "Risk maps from your own values",
    GROUP,
    "The three maps from values of individual risk that you already have.",
    "Takes places with a column of individual risk. Gives point signs, isolines and a qualitative "
    "background, which is exact at each place and interpolated between them.",
    TableInput(
        "points", roles=(*POSITION, "name", "population", "risk"), layers=("settlements",)
    ).described(
        "Places with a risk",
        "Points or polygons with a column of individual risk. With population, the signs are sized "
        "by collective risk.",
    ),
    (
        Option("value", kind=Kind.COLUMN).described(
            "Column of individual risk",
            "The column of individual risk. Without it, the one called individual_risk or risk.",
        ),
        Number("per", within=(1, inf)).described(
            "The values are deaths a year per this many residents",
            "The values are deaths a year per this many residents: 1 for a yearly chance, or "
            "100000. Without it, as the column's header says, or else 1.",
        ),
        *CLASSES,
        *MAP,
        *EVERY_JOB,
    ),
    (
        Output(
            "settlements",
            _SIGNS_TITLE,
            "`individual_risk`, `collective_risk`, `risk_class`, `above_acceptable`.",
        ),
        *_RISK_GROUND,
    ),
    pickers=("population", "name"),
)
JOBS = (_REGION_RISK, _SCENARIO, _RISK, _LOSS_CURVE, _CATALOGUE, _RISK_MAP)
