"""The jobs that answer a planner's questions."""

from dataclasses import replace
from math import inf

from .common import BORDER_LINES, EVERY_JOB, POSITION, SCHEDULER, only
from .risk import (
    BORDERS,
    BUILDING_ROLES,
    BUILDING_RULES,
    CLASSES,
    FAULTS,
    HAZARD,
    LOSS_MODEL,
    LOSSES,
    MAP,
    SETTLEMENTS,
    SHAKING,
    SOIL,
)
from .schema import FileInput, Job, Number, Output, TableInput, Text

GROUP = "Planning"
PERIODS = (500, 1000, 5000)
SITES = TableInput(
    "sites",
    roles=(*POSITION, "name", "country", "soil", "soil_category"),
    layers=("sites", "settlements"),
).described(
    "Sites",
    "Points or polygons. They may have name, soil or soil_category, and country. A polygon gets "
    "the mean over its area.",
)


def _period_outputs(years: int) -> tuple[Output, ...]:
    shown, title = years == PERIODS[0], f"once in {years:,} years"
    return (
        Output(f"isolines_{years}", f"Isolines, {title}", "`intensity`, `label`.", visible=shown),
        Output(
            f"background_{years}",
            f"Intensity {title}, MSK-64",
            "`intensity_class` (from 1), and its limits `low` and `high`.",
            visible=shown,
        ),
        Output(f"intensity_{years}", f"Intensity {title}, grid", "MSK-64 points.", True, False),
    )


_SITE = Text("site", placeholder="NAME", advanced=True).described(
    "Site whose hazard is taken apart",
    "The site for which the share of each source, magnitude and distance is shown: its name, or "
    "its row's number. Without it, the most shaken.",
)
_HAZARD = Job(
    "hazard",
    "Seismic hazard of sites",
    GROUP,
    "Yearly rates of each intensity, and intensity maps for 500, 1,000 and 5,000 years.",
    "Takes sites and one of the four forms of hazard. Gives how often each intensity is reached, "
    "the intensity of each return period with its map, and plots of the density f(I) and the "
    "distribution F(I). The result goes into risk as --rates.",
    SITES,
    (*HAZARD, *SHAKING, _SITE, *only(LOSSES, "model"), *SOIL, *MAP, *EVERY_JOB, SCHEDULER),
    (
        Output(
            "sites",
            "Sites: intensity once in 500 years",
            "`rate_5`, `rate_5.5` and so on to `rate_11`, the yearly rate of at least that "
            "intensity; `intensity_500`, `intensity_1000`, `intensity_5000`; `soil_in_rates`, the "
            "increment that they hold already.",
        ),
        Output(
            "contributions",
            "Which earthquakes make the hazard",
            "From sources or a catalogue, for one `site`: each `source`, bin of magnitude "
            "(`magnitude_low`, `magnitude_high`) and bin of km (`distance_low`, `distance_high`), "
            "with its mean `magnitude` and `distance`; `rate`, how often a year it gives the "
            "site's 500-year intensity or more, and its `share` of that.",
            visible=False,
        ),
        FAULTS,
        BORDER_LINES,
        *(output for years in PERIODS for output in _period_outputs(years)),
    ),
    pickers=("name",),
)
_OVERLAY = Job(
    "overlay",
    "Risk by district",
    GROUP,
    "Risk, people and area by class in your own polygons.",
    "Takes districts and the result of the job risk. Each resident counts once: on a border, or "
    "where districts overlap, in the first of them. Settlements outside every district are listed, "
    "so the parts add up to the whole.",
    TableInput("areas", roles=(*POSITION, "name"), layers=("areas",), polygons_only=True).described(
        "Districts", "Polygons of districts, or of any other areas. They may have name."
    ),
    (
        FileInput("risk", required=True, folder=True, placeholder="DIR").described(
            "Folder of a risk result",
            "The folder that the job risk or risk-map wrote. Its places must have population.",
        ),
        BORDERS,
        *EVERY_JOB,
    ),
    (
        Output(
            "outside",
            "Settlements outside every district",
            "`name`, `share_outside`, and that share's `population` and `collective_risk`.",
            visible=False,
        ),
        BORDER_LINES,
        Output(
            "areas",
            "Districts: risk per 100,000 a year",
            "`settlements`; `population`; `collective_risk`, deaths a year, and its `risk_share` "
            "of the whole; `individual_risk`, the mean by population, and its `risk_class`; "
            "`max_risk` of a settlement; `population_above` the acceptable risk; "
            "`population_class_1` and so on, and `population_unknown`; `area_class_1` and so on, "
            "`area_unmapped` and `area_km2`, in square kilometres. The other model's "
            "`calibrated_collective_risk` or `standard_collective_risk`.",
        ),
    ),
    pickers=("name",),
)
_SITING = Job(
    "siting",
    "What may be built on a site",
    GROUP,
    "The weakest building type that meets the acceptable risk at each site.",
    "Takes sites and one of the four forms of hazard. Gives a resident's yearly chance of death in "
    "a new building of each type. It does not replace the building code.",
    SITES,
    (*HAZARD, *SHAKING, *LOSS_MODEL, *SOIL, *only(CLASSES, "acceptable"), BORDERS, *EVERY_JOB),
    (
        Output(
            "sites",
            "Sites: the weakest type allowed",
            "`risk_a` to `risk_c9`, yearly chances; `required_type`: a, b, v, c7, c8, c9 or none, "
            "and empty where the hazard is not known. The other model's "
            "`calibrated_required_type` or `standard_required_type`.",
        ),
        BORDER_LINES,
    ),
    pickers=("name",),
)
_PLAN = (
    Text("upgrade", default="a=c8,b=c8", placeholder="a=c8,b=c8").described(
        "Upgrade, such as a=c8,b=c8",
        "Which building types become which. From the weakest: a (adobe, rubble), b (brick, "
        "blocks), v (frame, large panel), and c7, c8, c9 (designed for 7, 8, 9 points).",
    ),
    Number("cost", within=(0, inf)).described(
        "Cost of strengthening a square metre",
        "In any currency. A column cost, for a whole row, goes before it.",
    ),
    Number("budget", within=(0, inf)).described(
        "Budget", "The plan is the set that saves the most lives a year for this money."
    ),
)
_BUILDING_RISK = Job(
    "building-risk",
    "Risk of a town's buildings",
    GROUP,
    "The risk in each building, and which to strengthen for a budget.",
    "Takes buildings as a cadastre or OpenStreetMap gives them, and a hazard, such as the town's "
    "zoning. Gives each building its type, its occupants and its risk. With a cost and a budget, "
    "it lists the addresses to strengthen.",
    TableInput(
        "buildings",
        roles=(
            *(*POSITION, "name", "population", "floor_area", "cost"),
            *(*BUILDING_ROLES, "soil", "soil_category", "wear"),
        ),
        layers=("buildings",),
    ).described(
        "Buildings",
        "Footprints or points with material (of the walls) or type. They may have year, storeys, "
        "floor_area, use, address, residents and cost.",
    ),
    (
        *HAZARD,
        *BUILDING_RULES,
        *_PLAN,
        *SHAKING,
        replace(LOSSES[0], help="The mix for walls that no rule knows.", advanced=True),
        *only(LOSSES, "model", "indoors"),
        *SOIL,
        *CLASSES,
        *EVERY_JOB,
        SCHEDULER,
    ),
    (
        Output(
            "buildings",
            "Buildings: risk per 100,000 a year",
            "`type`, and its `type_source` (`table` or `rules` or `mix`); `use_class`; `occupants` "
            "when full, and their `time_share` inside; `individual_risk` and `collective_risk`; "
            "`risk_class`. With a plan, its `cost`, the `lives_saved` a year, the `rank` by lives "
            "for money, whether it is `selected`, and the `risk_after` the plan.",
        ),
        Output(
            "plan", "Addresses to strengthen", "`rank`, `address`, `type`, `cost`, `lives_saved`."
        ),
        Output("curve", "Lives saved against money", "`spent`, `lives_saved`."),
    ),
    pickers=("material", "storeys"),
)
_RETROFIT = Job(
    "retrofit",
    "Where strengthening saves most lives",
    GROUP,
    "Lives saved by an upgrade of buildings, with the settlements ranked.",
    "Takes settlements, a hazard and an upgrade. Gives the risk before and after, and ranks the "
    "settlements by lives saved for each resident rehoused. With a cost and a budget, it "
    "chooses the settlements.",
    replace(SETTLEMENTS, roles=(*SETTLEMENTS.roles, "cost")),
    (
        *_PLAN,
        Number("share", default=1.0, within=(0, 1)).described(
            "Share of those buildings to upgrade, 0 to 1",
            "The share of those buildings that is upgraded in every settlement.",
        ),
        *HAZARD,
        *SHAKING,
        *only(LOSSES, "mix", "model", "indoors"),
        *SOIL,
        *CLASSES,
        BORDERS,
        *EVERY_JOB,
    ),
    (
        Output(
            "settlements",
            "Lives saved a year per 100,000 rehoused",
            "`risk_before` and `risk_after`, a resident's yearly chances, with `class_before` and "
            "`class_after`; `collective_before`, `collective_after` and `lives_saved`, a year; "
            "`rehoused`, people; `saved_per_rehoused`, a year, and the `rank` by it, from 1; "
            "`mix_source`. The other model's `calibrated_lives_saved` or `standard_lives_saved`. "
            "With a plan, its `cost` and whether it is `selected`.",
        ),
        BORDER_LINES,
    ),
    pickers=("population", "name"),
)
JOBS = (_HAZARD, _OVERLAY, _SITING, _RETROFIT, _BUILDING_RISK)
