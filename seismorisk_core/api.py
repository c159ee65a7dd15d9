# Made from the declarations by `make generated`. Edit those, not this file.
"""Every job as a function. Each returns a ``Result``, and writes nothing until it is saved.

A table may be a path, a DataFrame, a GeoDataFrame or the result of another job. Bad input raises
``InputError``, and each default that stood in for data is an ``InputWarning``.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date, tzinfo

from pyproj import CRS

from ._api import FileLike, TableLike, call, loss_model
from ._result import Result
from .risk import LossModel

__all__ = [
    "Result",
    "blast_identify",
    "blast_magnitude",
    "blast_scan",
    "blast_screen",
    "blast_templates",
    "building_risk",
    "catalogue",
    "compare",
    "convert_magnitude",
    "download_catalogue",
    "fit_intensity",
    "fit_losses",
    "hazard",
    "hindcast",
    "infrasound",
    "inspect",
    "locate",
    "loss_curve",
    "loss_model",
    "mine_blocks",
    "mine_calibrate",
    "mine_forecast",
    "mine_headings",
    "mine_history",
    "mine_shift",
    "mine_zones",
    "overlay",
    "pick",
    "recurrence",
    "region_risk",
    "retrofit",
    "risk",
    "risk_map",
    "scenario",
    "siting",
    "subsidence",
    "tsunami_arrivals",
    "tsunami_network",
    "tsunami_source",
]


def region_risk(
    boundary: TableLike | None = None,
    *,
    country: str | None = None,
    place: str | None = None,
    radius: float | None = None,
    settlements: TableLike | None = None,
    attenuation: str | None = None,
    region: str = "average",
    equation: Sequence[float] | float | str | None = None,
    scatter: float | None = None,
    default_depth: float = 10.0,
    as_ms: bool = False,
    mix: str | Mapping[str, float] | None = None,
    indoors: float | None = None,
    unit_cost: float | None = None,
    model: FileLike | LossModel = "calibrated",
    soil: TableLike | None = None,
    soil_kind: str | None = None,
    acceptable: float = 1e-05,
    breaks: Sequence[float] | float | str = (0.1, 1.0, 5.0, 10.0, 30.0, 100.0),
    cell: float | None = None,
    borders: TableLike | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
    scheduler: str | None = None,
) -> Result:
    """A first map of risk for any region, from its boundary, a country or a place's name.

    Takes nothing but an outline. The people and the seismic sources are built in. Gives all that
    risk gives, and the sources; correct these layers, and feed them to risk. It is a first look,
    and no substitute for the official zoning.

    Parameters
    ----------
    boundary
        Polygons. Or else give `country` or `place`.
    country
        A country's code, or its English name.
    place
        A town's name, in Latin or Russian letters, perhaps with its country after a comma. Or a
        longitude and a latitude.
    radius
        How far from `place` the region goes. In km. Default: 50.
    settlements
        They take the place of the built-in people.
    attenuation
        shebalin is the published one, for a point. allen (Allen, Wald and Worden, 2012) heeds the
        size of a rupture, and is nearer to what was felt. Without it, shebalin, unless the model
        names allen or a rupture is given. One of: shebalin, allen.
    region
        Whose coefficients go into Shebalin's equation. A fitted model's own take the place of
        average. One of: average, urals, kamchatka, kurils, sakhalin, caucasus, dagestan,
        north-caucasus, baikal. Default: average.
    equation
        Your own coefficients of I = b M - nu lg R + c, in place of a region's. A fourth number is
        the points lost over each km of R.
    scatter
        The standard deviation of intensity about the equation. Surveys show about 0.7. Without it,
        the model's; or else 0 under shebalin, and 0.7 to 1.2 by distance under allen. In points.
    default_depth
        Stands in for a missing, zero or negative depth. In km. Default: 10.
    as_ms
        Turns off the conversion of Mw, mb and class K to Ms.
    mix
        The shares of the building types a, b, v, c7, c8 and c9 in settlements that have none of
        their own. Without it they are assumed by population.
    indoors
        The share of people indoors, in place of the model's.
    unit_cost
        The value of a square metre of floor_area, in any currency, for settlements with no value of
        their own.
    model
        standard (as published), calibrated (fitted to recorded deaths), or a TOML file such as a
        fit's model.toml. Every run writes the one it used as loss_model.toml: copy that and edit
        the copy. Default: calibrated.
    soil
        Polygons with soil (an increment in points) or soil_category, or a raster of either. It
        serves every cell of the map, and each place with no value of its own. With `zoning_values`
        it may be in absolute points, as a column intensity.
    soil_kind
        What the numbers of `soil` are, where whole numbers from 1 to 4 could be either. One of:
        increment, category.
    acceptable
        The acceptable individual risk, as a yearly chance. Put in your own region's norm. Default:
        1e-05.
    breaks
        The limits between risk classes, rising. In deaths per 100,000 a year. Default:
        0.1,1,5,10,30,100.
    cell
        The size of the grid's cells. Without it, one that draws smooth lines in a few seconds. In
        km.
    borders
        Polygons whose outlines are drawn in place of Natural Earth's borders.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.
    scheduler
        Does the work on the Dask cluster at this address, such as tcp://10.0.0.5:8786. Its network
        must be one that you trust.

    Returns
    -------
    Result
        tables["settlements"]: Settlements: risk per 100,000 a year. As that of risk. Rows of
        built-in villagers are `unlisted`.
        tables["sources"]: Seismic sources. `rate`, `b_value`, `mmin`, `mmax`, `depth`,
        `magnitude_type`.
        tables["borders"]: Borders and coasts. `kind`: `border` or `coast` or `lake` or `boundary`.
        tables["water"]: Sea and lakes. Polygons, on a map that is 150 km wide or more.
        tables["isolines"]: Risk isolines, per 100,000 a year. `risk` (a yearly chance), `label`.
        tables["shade_lines"]: Finer isolines. With `shades`: `risk`, `label`.
        tables["shades"]: Finer steps, per 100,000 a year. Only where one class covers four fifths
        of the map: `low`, `high`, `label`.
        tables["background"]: Risk classes, per 100,000 a year. `risk_class` (from 1), and its
        limits `low` and `high` (yearly chances).
        grids["risk"]: Individual risk, grid. The yearly chance of death.

    The equations, their sources and their limits: docs/risk-method.md.
    """
    return call("region-risk", locals())


def scenario(
    settlements: TableLike | None = None,
    *,
    lon: float | None = None,
    lat: float | None = None,
    magnitude: float | None = None,
    magnitude_type: str | None = None,
    depth: float | None = None,
    event: TableLike | None = None,
    rank: int | None = None,
    rupture: TableLike | None = None,
    observations: TableLike | None = None,
    shakemap: FileLike | None = None,
    hour: float | None = None,
    strike: float | None = None,
    elongation: float = 1.0,
    dip: float | None = None,
    top: float | None = None,
    bottom: float | None = None,
    setting: str = "crustal",
    attenuation: str | None = None,
    region: str = "average",
    equation: Sequence[float] | float | str | None = None,
    scatter: float | None = None,
    default_depth: float = 10.0,
    as_ms: bool = False,
    mix: str | Mapping[str, float] | None = None,
    model: FileLike | LossModel = "standard",
    indoors: float | None = None,
    unit_cost: float | None = None,
    rules: FileLike | None = None,
    code_year: int | None = None,
    design_intensity: int | None = None,
    population: float | None = None,
    soil: TableLike | None = None,
    soil_kind: str | None = None,
    boundary: TableLike | None = None,
    reach: float = 50.0,
    cell: float | None = None,
    borders: TableLike | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """Intensity, damage and casualties in each settlement from one earthquake.

    Takes an earthquake: an epicentre and a magnitude, a rupture, or a ShakeMap. Gives the expected
    deaths, injuries, homeless people and repair cost, with a map of intensity. The published model
    runs high, so the calibrated one's deaths are given beside it. A table with wall materials is
    read as buildings, as building-risk reads it.

    Parameters
    ----------
    settlements
        Points or polygons with population, or a raster of people per cell. They may have name, the
        building shares share_a to share_c9, soil or soil_category, wear, value, floor_area and
        country (a code such as AM). Without them: GeoNames' places and the villagers about them.
    lon
        The epicentre's longitude, WGS 84. In degrees.
    lat
        The epicentre's latitude, WGS 84. In degrees.
    magnitude
        The earthquake's magnitude.
    magnitude_type
        The scale of `magnitude`, which is converted to that of the equation. Under allen, one with
        no type is taken as Mw. One of: Ms, Mw, mb, K. Default: Ms.
    depth
        The depth of the focus. In km.
    event
        One earthquake in QuakeML or any catalogue format, in place of the epicentre, depth and
        magnitude. Those that are given as well go first. The result of loss-curve serves too.
    rank
        Which of the earthquakes that loss-curve has listed. Without it, the first.
    rupture
        A line, which is the trace of a fault that dips to its right; ShakeMap's rupture.json; or a
        rupture in NRML. A file's own magnitude and focus stand where none are given. It implies
        allen.
    observations
        Points with the intensity that was felt in this earthquake, in MSK-64, EMS-98 or MMI. The
        shaking is corrected to agree with them.
    shakemap
        A ShakeMap grid.xml or a raster of intensity, in place of the earthquake and the equation.
        MMI is taken as MSK-64.
    hour
        The local hour, which sets the share of people indoors. Without it, the day's mean.
    strike
        Clockwise from north. Under allen, it makes a rupture about the focus, sized by the
        magnitude. Under shebalin, it is the long axis of the isoseismals. In degrees.
    elongation
        The isoseismals' long axis over their short one. Default: 1.
    dip
        To the right of the trace or the strike. Without it, 90, or 15 on an interface. In degrees.
    top
        The least depth that it reaches. Without it, 0. In km.
    bottom
        The greatest depth that it reaches. Without it, 20, or 60 on an interface; with `strike`, 10
        below a focus that is deeper than that. In km.
    setting
        interface is a subduction zone's, whose ruptures are larger and dip gently. One of: crustal,
        interface. Default: crustal.
    attenuation
        shebalin is the published one, for a point. allen (Allen, Wald and Worden, 2012) heeds the
        size of a rupture, and is nearer to what was felt. Without it, shebalin, unless the model
        names allen or a rupture is given. One of: shebalin, allen.
    region
        Whose coefficients go into Shebalin's equation. A fitted model's own take the place of
        average. One of: average, urals, kamchatka, kurils, sakhalin, caucasus, dagestan,
        north-caucasus, baikal. Default: average.
    equation
        Your own coefficients of I = b M - nu lg R + c, in place of a region's. A fourth number is
        the points lost over each km of R.
    scatter
        The standard deviation of intensity about the equation. Surveys show about 0.7. Without it,
        the model's; or else 0 under shebalin, and 0.7 to 1.2 by distance under allen. In points.
    default_depth
        Stands in for a missing, zero or negative depth. In km. Default: 10.
    as_ms
        Turns off the conversion of Mw, mb and class K to Ms.
    mix
        The shares of the building types a, b, v, c7, c8 and c9 in settlements that have none of
        their own. Without it they are assumed by population.
    model
        standard (as published), calibrated (fitted to recorded deaths), or a TOML file such as a
        fit's model.toml. Every run writes the one it used as loss_model.toml: copy that and edit
        the copy. Default: standard.
    indoors
        The share of people indoors, in place of the model's.
    unit_cost
        The value of a square metre of floor_area, in any currency, for settlements with no value of
        their own.
    rules
        An edited copy of a run's building_rules.toml. Without it, the shipped rules, which know
        Russian and English words and OpenStreetMap's tags.
    code_year
        Buildings from this year on count as designed for earthquakes. Without it, none does.
    design_intensity
        What the buildings from `code_year` on were designed for. In points.
    population
        It is shared by floor area among the homes whose residents are not given.
    soil
        Polygons with soil (an increment in points) or soil_category, or a raster of either. It
        serves every cell of the map, and each place with no value of its own. With `zoning_values`
        it may be in absolute points, as a column intensity.
    soil_kind
        What the numbers of `soil` are, where whole numbers from 1 to 4 could be either. One of:
        increment, category.
    boundary
        Polygons at which the isolines and the background stop.
    reach
        How far from the nearest settlement or site the map goes. Unless it is changed, one town
        gets a smaller map, and a boundary is filled where the hazard is known. In km. Default: 50.
    cell
        The size of the grid's cells. Without it, one that draws smooth lines in a few seconds. In
        km.
    borders
        Polygons whose outlines are drawn in place of Natural Earth's borders.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["epicentre"]: Epicentre. `magnitude`, in the `magnitude_type` of the equation;
        `depth` (km).
        tables["rupture"]: Rupture, seen from above. Where there is one, its outline: `length`,
        `area`, `top` and `bottom` in km; `magnitude`, `magnitude_type`, `event_lon`, `event_lat`
        and `depth`; `planes`, its corners with their depths in WKT. It serves as `rupture`.
        tables["observations"]: Observed less predicted intensity. With `observations`: `predicted`
        by the equation alone, and the `residual`; `left_out`, the corrected intensity had this one
        not been used.
        tables["settlements"]: Settlements: intensity and deaths. `intensity`; `p_d1` to `p_d5`, the
        share of buildings in each damage grade; `mean_grade` of all buildings and
        `mean_grade_damaged` of the damaged ones; `deaths`, `injured`, `homeless`; `rubble_share`,
        of buildings in grades 4 and 5; `loss_ratio`, repair cost over value; `loss`, in the unit of
        `value`; `mix_source`: `table`, `option` or `population`. With a rupture, `rupture_km` to
        it; where intensity scatters, its `scatter`. The other model's `calibrated_deaths` or
        `standard_deaths`; a calibrated model adds `houses_destroyed`. Rows of built-in villagers
        are `unlisted`.
        tables["borders"]: Borders and coasts. `kind`: `border` or `coast` or `lake` or `boundary`.
        tables["water"]: Sea and lakes. Polygons, on a map that is 150 km wide or more.
        tables["isolines"]: Isoseismals. `intensity`, `label`.
        tables["background"]: Intensity, MSK-64. `intensity_class` (from 1), and its limits `low`
        and `high`.
        grids["intensity"]: Intensity, grid. MSK-64 points, on average soil or that of `soil`.

    The equations, their sources and their limits: docs/risk-method.md.
    """
    return call("scenario", locals())


def risk(
    settlements: TableLike,
    *,
    sources: TableLike | Sequence[TableLike] | None = None,
    catalogue: TableLike | Sequence[TableLike] | None = None,
    years: float | None = None,
    zoning_values: Sequence[float] | float | str | None = None,
    zoning_fields: Sequence[str] | None = None,
    return_periods: Sequence[float] | float | str | None = None,
    zoning: TableLike | None = None,
    rates: TableLike | None = None,
    attenuation: str | None = None,
    region: str = "average",
    equation: Sequence[float] | float | str | None = None,
    scatter: float | None = None,
    default_depth: float = 10.0,
    as_ms: bool = False,
    mix: str | Mapping[str, float] | None = None,
    model: FileLike | LossModel = "standard",
    indoors: float | None = None,
    unit_cost: float | None = None,
    soil: TableLike | None = None,
    soil_kind: str | None = None,
    acceptable: float = 1e-05,
    breaks: Sequence[float] | float | str = (0.1, 1.0, 5.0, 10.0, 30.0, 100.0),
    boundary: TableLike | None = None,
    reach: float = 50.0,
    cell: float | None = None,
    borders: TableLike | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
    scheduler: str | None = None,
) -> Result:
    """Individual and collective risk from a seismic hazard, with the three maps.

    Takes settlements and one of four forms of hazard: sources, a catalogue, zoning maps or a
    recurrence matrix. Gives each resident's yearly chance of death and the deaths expected in a
    year, as point signs, isolines and a qualitative background. The published model runs high, so
    the calibrated one's deaths are given beside it.

    Parameters
    ----------
    settlements
        Points or polygons with population. They may have name, the building shares share_a to
        share_c9, soil or soil_category, wear, value, floor_area and country (a code such as AM). A
        raster of people per cell, such as WorldPop or GHS-POP, serves too.
    sources
        Points or polygons with rate (events a year), b_value, mmin and mmax, and perhaps depth and
        magnitude_type. A line is a fault, with dip, top and bottom; slip_rate (mm a year) may stand
        in for its rate. The result of the job catalogue serves as it is, and so do GEM's active
        faults and NRML. It may be given more than once. The name world gives the built-in sources,
        for a first look.
    catalogue
        Earthquakes with position and magnitude, each taken to recur once in `years`.
    years
        The length of the catalogue. Without it, the time from its first event to its last. In
        years.
    zoning_values
        The intensity of each zoning map, for all places. In points.
    zoning_fields
        The columns that hold the intensity of each zoning map, in the settlements or in `zoning`.
    return_periods
        The return period of each zoning map. For three maps it defaults to 500,1000,5000. In years.
    zoning
        Polygons or points that hold the columns of `zoning_fields`.
    rates
        Places with columns rate_6, rate_7, ... (the yearly rate of at least that intensity) or
        period_6, period_7, ... (in years). They are matched to the settlements by position, or by
        name if they have none. The result of the job hazard serves as it is, and so do OpenQuake's
        curves of MMI.
    attenuation
        shebalin is the published one, for a point. allen (Allen, Wald and Worden, 2012) heeds the
        size of a rupture, and is nearer to what was felt. Without it, shebalin, unless the model
        names allen or a rupture is given. One of: shebalin, allen.
    region
        Whose coefficients go into Shebalin's equation. A fitted model's own take the place of
        average. One of: average, urals, kamchatka, kurils, sakhalin, caucasus, dagestan,
        north-caucasus, baikal. Default: average.
    equation
        Your own coefficients of I = b M - nu lg R + c, in place of a region's. A fourth number is
        the points lost over each km of R.
    scatter
        The standard deviation of intensity about the equation. Surveys show about 0.7. Without it,
        the model's; or else 0 under shebalin, and 0.7 to 1.2 by distance under allen. In points.
    default_depth
        Stands in for a missing, zero or negative depth. In km. Default: 10.
    as_ms
        Turns off the conversion of Mw, mb and class K to Ms.
    mix
        The shares of the building types a, b, v, c7, c8 and c9 in settlements that have none of
        their own. Without it they are assumed by population.
    model
        standard (as published), calibrated (fitted to recorded deaths), or a TOML file such as a
        fit's model.toml. Every run writes the one it used as loss_model.toml: copy that and edit
        the copy. Default: standard.
    indoors
        The share of people indoors, in place of the model's.
    unit_cost
        The value of a square metre of floor_area, in any currency, for settlements with no value of
        their own.
    soil
        Polygons with soil (an increment in points) or soil_category, or a raster of either. It
        serves every cell of the map, and each place with no value of its own. With `zoning_values`
        it may be in absolute points, as a column intensity.
    soil_kind
        What the numbers of `soil` are, where whole numbers from 1 to 4 could be either. One of:
        increment, category.
    acceptable
        The acceptable individual risk, as a yearly chance. Put in your own region's norm. Default:
        1e-05.
    breaks
        The limits between risk classes, rising. In deaths per 100,000 a year. Default:
        0.1,1,5,10,30,100.
    boundary
        Polygons at which the isolines and the background stop.
    reach
        How far from the nearest settlement or site the map goes. Unless it is changed, one town
        gets a smaller map, and a boundary is filled where the hazard is known. In km. Default: 50.
    cell
        The size of the grid's cells. Without it, one that draws smooth lines in a few seconds. In
        km.
    borders
        Polygons whose outlines are drawn in place of Natural Earth's borders.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.
    scheduler
        Does the work on the Dask cluster at this address, such as tcp://10.0.0.5:8786. Its network
        must be one that you trust.

    Returns
    -------
    Result
        tables["settlements"]: Settlements: risk per 100,000 a year. `individual_risk` and
        `injury_risk`, a resident's yearly chances; `collective_risk`, deaths a year; `loss_ratio`,
        yearly repair cost over value; `loss`, a year, in the unit of `value`; `risk_class` (from
        1); `above_acceptable`; `mix_source`: `table`, `option` or `population`; the other model's
        `calibrated_collective_risk` or `standard_collective_risk`. They are empty where the hazard
        is not known.
        tables["faults"]: Faults. Where the sources have faults, those within reach as they were
        understood: `name`; `length`, `area`, `top` and `bottom` in km; `rate`, events a year from
        `mmin` to `mmax`.
        tables["borders"]: Borders and coasts. `kind`: `border` or `coast` or `lake` or `boundary`.
        tables["water"]: Sea and lakes. Polygons, on a map that is 150 km wide or more.
        tables["isolines"]: Risk isolines, per 100,000 a year. `risk` (a yearly chance), `label`.
        tables["shade_lines"]: Finer isolines. With `shades`: `risk`, `label`.
        tables["shades"]: Finer steps, per 100,000 a year. Only where one class covers four fifths
        of the map: `low`, `high`, `label`.
        tables["background"]: Risk classes, per 100,000 a year. `risk_class` (from 1), and its
        limits `low` and `high` (yearly chances).
        grids["risk"]: Individual risk, grid. The yearly chance of death.

    The equations, their sources and their limits: docs/risk-method.md.
    """
    return call("risk", locals())


def loss_curve(
    settlements: TableLike,
    *,
    sources: TableLike | Sequence[TableLike] | None = None,
    catalogue: TableLike | Sequence[TableLike] | None = None,
    years: float | None = None,
    limit: str | None = None,
    attenuation: str | None = None,
    region: str = "average",
    equation: Sequence[float] | float | str | None = None,
    scatter: float | None = None,
    default_depth: float = 10.0,
    as_ms: bool = False,
    mix: str | Mapping[str, float] | None = None,
    model: FileLike | LossModel = "standard",
    indoors: float | None = None,
    soil: TableLike | None = None,
    soil_kind: str | None = None,
    borders: TableLike | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
    scheduler: str | None = None,
) -> Result:
    """How often one earthquake kills N or more, and which earthquakes make the risk.

    Takes settlements, and seismic sources or a catalogue. Goes through the earthquakes, and sums
    the deaths of each over all settlements. Gives the F-N curve by both loss models, and the
    earthquakes that add most to the risk, each ready to run as a scenario.

    Parameters
    ----------
    settlements
        Points or polygons with population. They may have name, the building shares share_a to
        share_c9, soil or soil_category, wear, value, floor_area and country (a code such as AM). A
        raster of people per cell, such as WorldPop or GHS-POP, serves too.
    sources
        Points or polygons with rate (events a year), b_value, mmin and mmax, and perhaps depth and
        magnitude_type. A line is a fault, with dip, top and bottom; slip_rate (mm a year) may stand
        in for its rate. The result of the job catalogue serves as it is, and so do GEM's active
        faults and NRML. It may be given more than once. The name world gives the built-in sources,
        for a first look.
    catalogue
        Earthquakes with position and magnitude, each taken to recur once in `years`.
    years
        The length of the catalogue. Without it, the time from its first event to its last. In
        years.
    limit
        Deaths, each with the yearly rate that is tolerated. The line is straight between them on
        logarithmic axes. Through one point, the rate falls as 1 / N.
    attenuation
        shebalin is the published one, for a point. allen (Allen, Wald and Worden, 2012) heeds the
        size of a rupture, and is nearer to what was felt. Without it, shebalin, unless the model
        names allen or a rupture is given. One of: shebalin, allen.
    region
        Whose coefficients go into Shebalin's equation. A fitted model's own take the place of
        average. One of: average, urals, kamchatka, kurils, sakhalin, caucasus, dagestan,
        north-caucasus, baikal. Default: average.
    equation
        Your own coefficients of I = b M - nu lg R + c, in place of a region's. A fourth number is
        the points lost over each km of R.
    scatter
        The standard deviation of intensity about the equation. Surveys show about 0.7. Without it,
        the model's; or else 0 under shebalin, and 0.7 to 1.2 by distance under allen. In points.
    default_depth
        Stands in for a missing, zero or negative depth. In km. Default: 10.
    as_ms
        Turns off the conversion of Mw, mb and class K to Ms.
    mix
        The shares of the building types a, b, v, c7, c8 and c9 in settlements that have none of
        their own. Without it they are assumed by population.
    model
        standard (as published), calibrated (fitted to recorded deaths), or a TOML file such as a
        fit's model.toml. Every run writes the one it used as loss_model.toml: copy that and edit
        the copy. Default: standard.
    indoors
        The share of people indoors, in place of the model's.
    soil
        Polygons with soil (an increment in points) or soil_category, or a raster of either. It
        serves every cell of the map, and each place with no value of its own. With `zoning_values`
        it may be in absolute points, as a column intensity.
    soil_kind
        What the numbers of `soil` are, where whole numbers from 1 to 4 could be either. One of:
        increment, category.
    borders
        Polygons whose outlines are drawn in place of Natural Earth's borders.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.
    scheduler
        Does the work on the Dask cluster at this address, such as tcp://10.0.0.5:8786. Its network
        must be one that you trust.

    Returns
    -------
    Result
        tables["earthquakes"]: The earthquakes that make the risk. By `rank`: `lon`, `lat`, `depth`,
        `magnitude`, `magnitude_type`, its `source`, and the settlement that it is `near`; its
        expected `deaths`; the yearly `rate`, `collective_risk` and `share` of those that it stands
        for; on a fault, its `planes`. The table serves scenario as `event`.
        tables["borders"]: Borders and coasts. `kind`: `border` or `coast` or `lake` or `boundary`.
        tables["curve"]: F-N curve. `deaths`, and the yearly `rate` of at least that many; with
        `limit`, your `limit`.

    The equations, their sources and their limits: docs/risk-method.md.
    """
    return call("loss-curve", locals())


def catalogue(
    catalogue: TableLike | Sequence[TableLike],
    *,
    completeness: str | Mapping[float, float] | None = None,
    smoothing: float = 35.0,
    mmin: float | None = None,
    mmax: float | None = None,
    end_year: float | None = None,
    no_decluster: bool = False,
    boundary: TableLike | None = None,
    default_depth: float = 10.0,
    borders: TableLike | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """Turn an earthquake catalogue into smoothed point sources for risk.

    Takes an earthquake catalogue. Gives point sources for the jobs risk and hazard, with a map and
    plots of recurrence and completeness. It removes foreshocks and aftershocks, finds from which
    magnitude each period is complete, fits Gutenberg and Richter's law, and spreads its rate around
    the epicentres. Magnitudes stay in the catalogue's own scale; mixed scales are brought to Mw.

    Parameters
    ----------
    catalogue
        Earthquakes with time, position and magnitude. They may have depth, magnitude_type and
        event_type; what is typed as no earthquake is left out. Several files, or a folder of them,
        are read as one.
    completeness
        From each year on, the catalogue has every event of that magnitude or more. Without it, this
        is estimated.
    smoothing
        The standard deviation of the Gaussian kernel. 0 leaves a source at each epicentre. In km.
        Default: 35.
    mmin
        The least magnitude of the sources and of the fit. Without it, the least complete one.
    mmax
        The greatest magnitude of the sources. Without it, half a unit above the largest seen.
    end_year
        When the record ends: 2017 is the start of 2017. Without it, at the last event.
    no_decluster
        Takes every event as a mainshock, for a catalogue that is declustered already.
    boundary
        Polygons outside which the earthquakes are left out.
    default_depth
        Stands in for a missing, zero or negative depth. In km. Default: 10.
    borders
        Polygons whose outlines are drawn in place of Natural Earth's borders.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["events"]: Earthquakes. `mainshock`; `fit_magnitude`, in the scale of the sources;
        `in_fit`, for mainshocks in the complete part.
        tables["borders"]: Borders and coasts. `kind`: `border` or `coast` or `lake` or `boundary`.
        tables["sources"]: Sources: events per 1,000 years. `rate`, events a year between `mmin` and
        `mmax`; `b_value`; `depth` (km); `magnitude_type`.

    The equations, their sources and their limits: docs/risk-method.md.
    """
    return call("catalogue", locals())


def risk_map(
    points: TableLike,
    *,
    value: str | None = None,
    per: float | None = None,
    acceptable: float = 1e-05,
    breaks: Sequence[float] | float | str = (0.1, 1.0, 5.0, 10.0, 30.0, 100.0),
    boundary: TableLike | None = None,
    reach: float = 50.0,
    cell: float | None = None,
    borders: TableLike | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """The three maps from values of individual risk that you already have.

    Takes places with a column of individual risk. Gives point signs, isolines and a qualitative
    background, which is exact at each place and interpolated between them.

    Parameters
    ----------
    points
        Points or polygons with a column of individual risk. With population, the signs are sized by
        collective risk.
    value
        The column of individual risk. Without it, the one called individual_risk or risk.
    per
        The values are deaths a year per this many residents: 1 for a yearly chance, or 100000.
        Without it, as the column's header says, or else 1.
    acceptable
        The acceptable individual risk, as a yearly chance. Put in your own region's norm. Default:
        1e-05.
    breaks
        The limits between risk classes, rising. In deaths per 100,000 a year. Default:
        0.1,1,5,10,30,100.
    boundary
        Polygons at which the isolines and the background stop.
    reach
        How far from the nearest settlement or site the map goes. Unless it is changed, one town
        gets a smaller map, and a boundary is filled where the hazard is known. In km. Default: 50.
    cell
        The size of the grid's cells. Without it, one that draws smooth lines in a few seconds. In
        km.
    borders
        Polygons whose outlines are drawn in place of Natural Earth's borders.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["settlements"]: Settlements: risk per 100,000 a year. `individual_risk`,
        `collective_risk`, `risk_class`, `above_acceptable`.
        tables["borders"]: Borders and coasts. `kind`: `border` or `coast` or `lake` or `boundary`.
        tables["water"]: Sea and lakes. Polygons, on a map that is 150 km wide or more.
        tables["isolines"]: Risk isolines, per 100,000 a year. `risk` (a yearly chance), `label`.
        tables["shade_lines"]: Finer isolines. With `shades`: `risk`, `label`.
        tables["shades"]: Finer steps, per 100,000 a year. Only where one class covers four fifths
        of the map: `low`, `high`, `label`.
        tables["background"]: Risk classes, per 100,000 a year. `risk_class` (from 1), and its
        limits `low` and `high` (yearly chances).
        grids["risk"]: Individual risk, grid. The yearly chance of death.

    The equations, their sources and their limits: docs/risk-method.md.
    """
    return call("risk-map", locals())


def hazard(
    sites: TableLike,
    *,
    sources: TableLike | Sequence[TableLike] | None = None,
    catalogue: TableLike | Sequence[TableLike] | None = None,
    years: float | None = None,
    zoning_values: Sequence[float] | float | str | None = None,
    zoning_fields: Sequence[str] | None = None,
    return_periods: Sequence[float] | float | str | None = None,
    zoning: TableLike | None = None,
    rates: TableLike | None = None,
    attenuation: str | None = None,
    region: str = "average",
    equation: Sequence[float] | float | str | None = None,
    scatter: float | None = None,
    default_depth: float = 10.0,
    as_ms: bool = False,
    site: str | None = None,
    model: FileLike | LossModel = "standard",
    soil: TableLike | None = None,
    soil_kind: str | None = None,
    boundary: TableLike | None = None,
    reach: float = 50.0,
    cell: float | None = None,
    borders: TableLike | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
    scheduler: str | None = None,
) -> Result:
    """Yearly rates of each intensity, and intensity maps for 500, 1,000 and 5,000 years.

    Takes sites and one of the four forms of hazard. Gives how often each intensity is reached, the
    intensity of each return period with its map, and plots of the density f(I) and the distribution
    F(I). The result goes into risk as `rates`.

    Parameters
    ----------
    sites
        Points or polygons. They may have name, soil or soil_category, and country. A polygon gets
        the mean over its area.
    sources
        Points or polygons with rate (events a year), b_value, mmin and mmax, and perhaps depth and
        magnitude_type. A line is a fault, with dip, top and bottom; slip_rate (mm a year) may stand
        in for its rate. The result of the job catalogue serves as it is, and so do GEM's active
        faults and NRML. It may be given more than once. The name world gives the built-in sources,
        for a first look.
    catalogue
        Earthquakes with position and magnitude, each taken to recur once in `years`.
    years
        The length of the catalogue. Without it, the time from its first event to its last. In
        years.
    zoning_values
        The intensity of each zoning map, for all places. In points.
    zoning_fields
        The columns that hold the intensity of each zoning map, in the settlements or in `zoning`.
    return_periods
        The return period of each zoning map. For three maps it defaults to 500,1000,5000. In years.
    zoning
        Polygons or points that hold the columns of `zoning_fields`.
    rates
        Places with columns rate_6, rate_7, ... (the yearly rate of at least that intensity) or
        period_6, period_7, ... (in years). They are matched to the settlements by position, or by
        name if they have none. The result of the job hazard serves as it is, and so do OpenQuake's
        curves of MMI.
    attenuation
        shebalin is the published one, for a point. allen (Allen, Wald and Worden, 2012) heeds the
        size of a rupture, and is nearer to what was felt. Without it, shebalin, unless the model
        names allen or a rupture is given. One of: shebalin, allen.
    region
        Whose coefficients go into Shebalin's equation. A fitted model's own take the place of
        average. One of: average, urals, kamchatka, kurils, sakhalin, caucasus, dagestan,
        north-caucasus, baikal. Default: average.
    equation
        Your own coefficients of I = b M - nu lg R + c, in place of a region's. A fourth number is
        the points lost over each km of R.
    scatter
        The standard deviation of intensity about the equation. Surveys show about 0.7. Without it,
        the model's; or else 0 under shebalin, and 0.7 to 1.2 by distance under allen. In points.
    default_depth
        Stands in for a missing, zero or negative depth. In km. Default: 10.
    as_ms
        Turns off the conversion of Mw, mb and class K to Ms.
    site
        The site for which the share of each source, magnitude and distance is shown: its name, or
        its row's number. Without it, the most shaken.
    model
        standard (as published), calibrated (fitted to recorded deaths), or a TOML file such as a
        fit's model.toml. Every run writes the one it used as loss_model.toml: copy that and edit
        the copy. Default: standard.
    soil
        Polygons with soil (an increment in points) or soil_category, or a raster of either. It
        serves every cell of the map, and each place with no value of its own. With `zoning_values`
        it may be in absolute points, as a column intensity.
    soil_kind
        What the numbers of `soil` are, where whole numbers from 1 to 4 could be either. One of:
        increment, category.
    boundary
        Polygons at which the isolines and the background stop.
    reach
        How far from the nearest settlement or site the map goes. Unless it is changed, one town
        gets a smaller map, and a boundary is filled where the hazard is known. In km. Default: 50.
    cell
        The size of the grid's cells. Without it, one that draws smooth lines in a few seconds. In
        km.
    borders
        Polygons whose outlines are drawn in place of Natural Earth's borders.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.
    scheduler
        Does the work on the Dask cluster at this address, such as tcp://10.0.0.5:8786. Its network
        must be one that you trust.

    Returns
    -------
    Result
        tables["sites"]: Sites: intensity once in 500 years. `rate_5`, `rate_5.5` and so on to
        `rate_11`, the yearly rate of at least that intensity; `intensity_500`, `intensity_1000`,
        `intensity_5000`; `soil_in_rates`, the increment that they hold already.
        tables["contributions"]: Which earthquakes make the hazard. From sources or a catalogue, for
        one `site`: each `source`, bin of magnitude (`magnitude_low`, `magnitude_high`) and bin of
        km (`distance_low`, `distance_high`), with its mean `magnitude` and `distance`; `rate`, how
        often a year it gives the site's 500-year intensity or more, and its `share` of that.
        tables["faults"]: Faults. Where the sources have faults, those within reach as they were
        understood: `name`; `length`, `area`, `top` and `bottom` in km; `rate`, events a year from
        `mmin` to `mmax`.
        tables["borders"]: Borders and coasts. `kind`: `border` or `coast` or `lake` or `boundary`.
        tables["isolines_500"]: Isolines, once in 500 years. `intensity`, `label`.
        tables["background_500"]: Intensity once in 500 years, MSK-64. `intensity_class` (from 1),
        and its limits `low` and `high`.
        grids["intensity_500"]: Intensity once in 500 years, grid. MSK-64 points.
        tables["isolines_1000"]: Isolines, once in 1,000 years. `intensity`, `label`.
        tables["background_1000"]: Intensity once in 1,000 years, MSK-64. `intensity_class` (from
        1), and its limits `low` and `high`.
        grids["intensity_1000"]: Intensity once in 1,000 years, grid. MSK-64 points.
        tables["isolines_5000"]: Isolines, once in 5,000 years. `intensity`, `label`.
        tables["background_5000"]: Intensity once in 5,000 years, MSK-64. `intensity_class` (from
        1), and its limits `low` and `high`.
        grids["intensity_5000"]: Intensity once in 5,000 years, grid. MSK-64 points.

    The equations, their sources and their limits: docs/risk-method.md.
    """
    return call("hazard", locals())


def overlay(
    areas: TableLike,
    *,
    risk: FileLike,
    borders: TableLike | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """Risk, people and area by class in your own polygons.

    Takes districts and the result of the job risk. Each resident counts once: on a border, or where
    districts overlap, in the first of them. Settlements outside every district are listed, so the
    parts add up to the whole.

    Parameters
    ----------
    areas
        Polygons of districts, or of any other areas. They may have name.
    risk
        The folder that the job risk or risk-map wrote. Its places must have population.
    borders
        Polygons whose outlines are drawn in place of Natural Earth's borders.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["outside"]: Settlements outside every district. `name`, `share_outside`, and that
        share's `population` and `collective_risk`.
        tables["borders"]: Borders and coasts. `kind`: `border` or `coast` or `lake` or `boundary`.
        tables["areas"]: Districts: risk per 100,000 a year. `settlements`; `population`;
        `collective_risk`, deaths a year, and its `risk_share` of the whole; `individual_risk`, the
        mean by population, and its `risk_class`; `max_risk` of a settlement; `population_above` the
        acceptable risk; `population_class_1` and so on, and `population_unknown`; `area_class_1`
        and so on, `area_unmapped` and `area_km2`, in square kilometres. The other model's
        `calibrated_collective_risk` or `standard_collective_risk`.

    The equations, their sources and their limits: docs/risk-method.md.
    """
    return call("overlay", locals())


def siting(
    sites: TableLike,
    *,
    sources: TableLike | Sequence[TableLike] | None = None,
    catalogue: TableLike | Sequence[TableLike] | None = None,
    years: float | None = None,
    zoning_values: Sequence[float] | float | str | None = None,
    zoning_fields: Sequence[str] | None = None,
    return_periods: Sequence[float] | float | str | None = None,
    zoning: TableLike | None = None,
    rates: TableLike | None = None,
    attenuation: str | None = None,
    region: str = "average",
    equation: Sequence[float] | float | str | None = None,
    scatter: float | None = None,
    default_depth: float = 10.0,
    as_ms: bool = False,
    model: FileLike | LossModel = "standard",
    indoors: float | None = None,
    soil: TableLike | None = None,
    soil_kind: str | None = None,
    acceptable: float = 1e-05,
    borders: TableLike | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """The weakest building type that meets the acceptable risk at each site.

    Takes sites and one of the four forms of hazard. Gives a resident's yearly chance of death in a
    new building of each type. It does not replace the building code.

    Parameters
    ----------
    sites
        Points or polygons. They may have name, soil or soil_category, and country. A polygon gets
        the mean over its area.
    sources
        Points or polygons with rate (events a year), b_value, mmin and mmax, and perhaps depth and
        magnitude_type. A line is a fault, with dip, top and bottom; slip_rate (mm a year) may stand
        in for its rate. The result of the job catalogue serves as it is, and so do GEM's active
        faults and NRML. It may be given more than once. The name world gives the built-in sources,
        for a first look.
    catalogue
        Earthquakes with position and magnitude, each taken to recur once in `years`.
    years
        The length of the catalogue. Without it, the time from its first event to its last. In
        years.
    zoning_values
        The intensity of each zoning map, for all places. In points.
    zoning_fields
        The columns that hold the intensity of each zoning map, in the settlements or in `zoning`.
    return_periods
        The return period of each zoning map. For three maps it defaults to 500,1000,5000. In years.
    zoning
        Polygons or points that hold the columns of `zoning_fields`.
    rates
        Places with columns rate_6, rate_7, ... (the yearly rate of at least that intensity) or
        period_6, period_7, ... (in years). They are matched to the settlements by position, or by
        name if they have none. The result of the job hazard serves as it is, and so do OpenQuake's
        curves of MMI.
    attenuation
        shebalin is the published one, for a point. allen (Allen, Wald and Worden, 2012) heeds the
        size of a rupture, and is nearer to what was felt. Without it, shebalin, unless the model
        names allen or a rupture is given. One of: shebalin, allen.
    region
        Whose coefficients go into Shebalin's equation. A fitted model's own take the place of
        average. One of: average, urals, kamchatka, kurils, sakhalin, caucasus, dagestan,
        north-caucasus, baikal. Default: average.
    equation
        Your own coefficients of I = b M - nu lg R + c, in place of a region's. A fourth number is
        the points lost over each km of R.
    scatter
        The standard deviation of intensity about the equation. Surveys show about 0.7. Without it,
        the model's; or else 0 under shebalin, and 0.7 to 1.2 by distance under allen. In points.
    default_depth
        Stands in for a missing, zero or negative depth. In km. Default: 10.
    as_ms
        Turns off the conversion of Mw, mb and class K to Ms.
    model
        standard (as published), calibrated (fitted to recorded deaths), or a TOML file such as a
        fit's model.toml. Every run writes the one it used as loss_model.toml: copy that and edit
        the copy. Default: standard.
    indoors
        The share of people indoors, in place of the model's.
    soil
        Polygons with soil (an increment in points) or soil_category, or a raster of either. It
        serves every cell of the map, and each place with no value of its own. With `zoning_values`
        it may be in absolute points, as a column intensity.
    soil_kind
        What the numbers of `soil` are, where whole numbers from 1 to 4 could be either. One of:
        increment, category.
    acceptable
        The acceptable individual risk, as a yearly chance. Put in your own region's norm. Default:
        1e-05.
    borders
        Polygons whose outlines are drawn in place of Natural Earth's borders.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["sites"]: Sites: the weakest type allowed. `risk_a` to `risk_c9`, yearly chances;
        `required_type`: a, b, v, c7, c8, c9 or none, and empty where the hazard is not known. The
        other model's `calibrated_required_type` or `standard_required_type`.
        tables["borders"]: Borders and coasts. `kind`: `border` or `coast` or `lake` or `boundary`.

    The equations, their sources and their limits: docs/risk-method.md.
    """
    return call("siting", locals())


def retrofit(
    settlements: TableLike,
    *,
    upgrade: str | Mapping[str, str] = "a=c8,b=c8",
    cost: float | None = None,
    budget: float | None = None,
    share: float = 1.0,
    sources: TableLike | Sequence[TableLike] | None = None,
    catalogue: TableLike | Sequence[TableLike] | None = None,
    years: float | None = None,
    zoning_values: Sequence[float] | float | str | None = None,
    zoning_fields: Sequence[str] | None = None,
    return_periods: Sequence[float] | float | str | None = None,
    zoning: TableLike | None = None,
    rates: TableLike | None = None,
    attenuation: str | None = None,
    region: str = "average",
    equation: Sequence[float] | float | str | None = None,
    scatter: float | None = None,
    default_depth: float = 10.0,
    as_ms: bool = False,
    mix: str | Mapping[str, float] | None = None,
    model: FileLike | LossModel = "standard",
    indoors: float | None = None,
    soil: TableLike | None = None,
    soil_kind: str | None = None,
    acceptable: float = 1e-05,
    breaks: Sequence[float] | float | str = (0.1, 1.0, 5.0, 10.0, 30.0, 100.0),
    borders: TableLike | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """Lives saved by an upgrade of buildings, with the settlements ranked.

    Takes settlements, a hazard and an upgrade. Gives the risk before and after, and ranks the
    settlements by lives saved for each resident rehoused. With a cost and a budget, it chooses the
    settlements.

    Parameters
    ----------
    settlements
        Points or polygons with population. They may have name, the building shares share_a to
        share_c9, soil or soil_category, wear, value, floor_area and country (a code such as AM). A
        raster of people per cell, such as WorldPop or GHS-POP, serves too.
    upgrade
        Which building types become which. From the weakest: a (adobe, rubble), b (brick, blocks), v
        (frame, large panel), and c7, c8, c9 (designed for 7, 8, 9 points). Default: a=c8,b=c8.
    cost
        In any currency. A column cost, for a whole row, goes before it.
    budget
        The plan is the set that saves the most lives a year for this money.
    share
        The share of those buildings that is upgraded in every settlement. Default: 1.
    sources
        Points or polygons with rate (events a year), b_value, mmin and mmax, and perhaps depth and
        magnitude_type. A line is a fault, with dip, top and bottom; slip_rate (mm a year) may stand
        in for its rate. The result of the job catalogue serves as it is, and so do GEM's active
        faults and NRML. It may be given more than once. The name world gives the built-in sources,
        for a first look.
    catalogue
        Earthquakes with position and magnitude, each taken to recur once in `years`.
    years
        The length of the catalogue. Without it, the time from its first event to its last. In
        years.
    zoning_values
        The intensity of each zoning map, for all places. In points.
    zoning_fields
        The columns that hold the intensity of each zoning map, in the settlements or in `zoning`.
    return_periods
        The return period of each zoning map. For three maps it defaults to 500,1000,5000. In years.
    zoning
        Polygons or points that hold the columns of `zoning_fields`.
    rates
        Places with columns rate_6, rate_7, ... (the yearly rate of at least that intensity) or
        period_6, period_7, ... (in years). They are matched to the settlements by position, or by
        name if they have none. The result of the job hazard serves as it is, and so do OpenQuake's
        curves of MMI.
    attenuation
        shebalin is the published one, for a point. allen (Allen, Wald and Worden, 2012) heeds the
        size of a rupture, and is nearer to what was felt. Without it, shebalin, unless the model
        names allen or a rupture is given. One of: shebalin, allen.
    region
        Whose coefficients go into Shebalin's equation. A fitted model's own take the place of
        average. One of: average, urals, kamchatka, kurils, sakhalin, caucasus, dagestan,
        north-caucasus, baikal. Default: average.
    equation
        Your own coefficients of I = b M - nu lg R + c, in place of a region's. A fourth number is
        the points lost over each km of R.
    scatter
        The standard deviation of intensity about the equation. Surveys show about 0.7. Without it,
        the model's; or else 0 under shebalin, and 0.7 to 1.2 by distance under allen. In points.
    default_depth
        Stands in for a missing, zero or negative depth. In km. Default: 10.
    as_ms
        Turns off the conversion of Mw, mb and class K to Ms.
    mix
        The shares of the building types a, b, v, c7, c8 and c9 in settlements that have none of
        their own. Without it they are assumed by population.
    model
        standard (as published), calibrated (fitted to recorded deaths), or a TOML file such as a
        fit's model.toml. Every run writes the one it used as loss_model.toml: copy that and edit
        the copy. Default: standard.
    indoors
        The share of people indoors, in place of the model's.
    soil
        Polygons with soil (an increment in points) or soil_category, or a raster of either. It
        serves every cell of the map, and each place with no value of its own. With `zoning_values`
        it may be in absolute points, as a column intensity.
    soil_kind
        What the numbers of `soil` are, where whole numbers from 1 to 4 could be either. One of:
        increment, category.
    acceptable
        The acceptable individual risk, as a yearly chance. Put in your own region's norm. Default:
        1e-05.
    breaks
        The limits between risk classes, rising. In deaths per 100,000 a year. Default:
        0.1,1,5,10,30,100.
    borders
        Polygons whose outlines are drawn in place of Natural Earth's borders.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["settlements"]: Lives saved a year per 100,000 rehoused. `risk_before` and
        `risk_after`, a resident's yearly chances, with `class_before` and `class_after`;
        `collective_before`, `collective_after` and `lives_saved`, a year; `rehoused`, people;
        `saved_per_rehoused`, a year, and the `rank` by it, from 1; `mix_source`. The other model's
        `calibrated_lives_saved` or `standard_lives_saved`. With a plan, its `cost` and whether it
        is `selected`.
        tables["borders"]: Borders and coasts. `kind`: `border` or `coast` or `lake` or `boundary`.

    The equations, their sources and their limits: docs/risk-method.md.
    """
    return call("retrofit", locals())


def building_risk(
    buildings: TableLike,
    *,
    sources: TableLike | Sequence[TableLike] | None = None,
    catalogue: TableLike | Sequence[TableLike] | None = None,
    years: float | None = None,
    zoning_values: Sequence[float] | float | str | None = None,
    zoning_fields: Sequence[str] | None = None,
    return_periods: Sequence[float] | float | str | None = None,
    zoning: TableLike | None = None,
    rates: TableLike | None = None,
    rules: FileLike | None = None,
    code_year: int | None = None,
    design_intensity: int | None = None,
    population: float | None = None,
    upgrade: str | Mapping[str, str] = "a=c8,b=c8",
    cost: float | None = None,
    budget: float | None = None,
    attenuation: str | None = None,
    region: str = "average",
    equation: Sequence[float] | float | str | None = None,
    scatter: float | None = None,
    default_depth: float = 10.0,
    as_ms: bool = False,
    mix: str | Mapping[str, float] | None = None,
    model: FileLike | LossModel = "standard",
    indoors: float | None = None,
    soil: TableLike | None = None,
    soil_kind: str | None = None,
    acceptable: float = 1e-05,
    breaks: Sequence[float] | float | str = (0.1, 1.0, 5.0, 10.0, 30.0, 100.0),
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
    scheduler: str | None = None,
) -> Result:
    """The risk in each building, and which to strengthen for a budget.

    Takes buildings as a cadastre or OpenStreetMap gives them, and a hazard, such as the town's
    zoning. Gives each building its type, its occupants and its risk. With a cost and a budget, it
    lists the addresses to strengthen.

    Parameters
    ----------
    buildings
        Footprints or points with material (of the walls) or type. They may have year, storeys,
        floor_area, use, address, residents and cost.
    sources
        Points or polygons with rate (events a year), b_value, mmin and mmax, and perhaps depth and
        magnitude_type. A line is a fault, with dip, top and bottom; slip_rate (mm a year) may stand
        in for its rate. The result of the job catalogue serves as it is, and so do GEM's active
        faults and NRML. It may be given more than once. The name world gives the built-in sources,
        for a first look.
    catalogue
        Earthquakes with position and magnitude, each taken to recur once in `years`.
    years
        The length of the catalogue. Without it, the time from its first event to its last. In
        years.
    zoning_values
        The intensity of each zoning map, for all places. In points.
    zoning_fields
        The columns that hold the intensity of each zoning map, in the settlements or in `zoning`.
    return_periods
        The return period of each zoning map. For three maps it defaults to 500,1000,5000. In years.
    zoning
        Polygons or points that hold the columns of `zoning_fields`.
    rates
        Places with columns rate_6, rate_7, ... (the yearly rate of at least that intensity) or
        period_6, period_7, ... (in years). They are matched to the settlements by position, or by
        name if they have none. The result of the job hazard serves as it is, and so do OpenQuake's
        curves of MMI.
    rules
        An edited copy of a run's building_rules.toml. Without it, the shipped rules, which know
        Russian and English words and OpenStreetMap's tags.
    code_year
        Buildings from this year on count as designed for earthquakes. Without it, none does.
    design_intensity
        What the buildings from `code_year` on were designed for. In points.
    population
        It is shared by floor area among the homes whose residents are not given.
    upgrade
        Which building types become which. From the weakest: a (adobe, rubble), b (brick, blocks), v
        (frame, large panel), and c7, c8, c9 (designed for 7, 8, 9 points). Default: a=c8,b=c8.
    cost
        In any currency. A column cost, for a whole row, goes before it.
    budget
        The plan is the set that saves the most lives a year for this money.
    attenuation
        shebalin is the published one, for a point. allen (Allen, Wald and Worden, 2012) heeds the
        size of a rupture, and is nearer to what was felt. Without it, shebalin, unless the model
        names allen or a rupture is given. One of: shebalin, allen.
    region
        Whose coefficients go into Shebalin's equation. A fitted model's own take the place of
        average. One of: average, urals, kamchatka, kurils, sakhalin, caucasus, dagestan,
        north-caucasus, baikal. Default: average.
    equation
        Your own coefficients of I = b M - nu lg R + c, in place of a region's. A fourth number is
        the points lost over each km of R.
    scatter
        The standard deviation of intensity about the equation. Surveys show about 0.7. Without it,
        the model's; or else 0 under shebalin, and 0.7 to 1.2 by distance under allen. In points.
    default_depth
        Stands in for a missing, zero or negative depth. In km. Default: 10.
    as_ms
        Turns off the conversion of Mw, mb and class K to Ms.
    mix
        The mix for walls that no rule knows.
    model
        standard (as published), calibrated (fitted to recorded deaths), or a TOML file such as a
        fit's model.toml. Every run writes the one it used as loss_model.toml: copy that and edit
        the copy. Default: standard.
    indoors
        The share of people indoors, in place of the model's.
    soil
        Polygons with soil (an increment in points) or soil_category, or a raster of either. It
        serves every cell of the map, and each place with no value of its own. With `zoning_values`
        it may be in absolute points, as a column intensity.
    soil_kind
        What the numbers of `soil` are, where whole numbers from 1 to 4 could be either. One of:
        increment, category.
    acceptable
        The acceptable individual risk, as a yearly chance. Put in your own region's norm. Default:
        1e-05.
    breaks
        The limits between risk classes, rising. In deaths per 100,000 a year. Default:
        0.1,1,5,10,30,100.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.
    scheduler
        Does the work on the Dask cluster at this address, such as tcp://10.0.0.5:8786. Its network
        must be one that you trust.

    Returns
    -------
    Result
        tables["buildings"]: Buildings: risk per 100,000 a year. `type`, and its `type_source`
        (`table` or `rules` or `mix`); `use_class`; `occupants` when full, and their `time_share`
        inside; `individual_risk` and `collective_risk`; `risk_class`. With a plan, its `cost`, the
        `lives_saved` a year, the `rank` by lives for money, whether it is `selected`, and the
        `risk_after` the plan.
        tables["plan"]: Addresses to strengthen. `rank`, `address`, `type`, `cost`, `lives_saved`.
        tables["curve"]: Lives saved against money. `spent`, `lives_saved`.

    The equations, their sources and their limits: docs/risk-method.md.
    """
    return call("building-risk", locals())


def fit_intensity(
    observations: TableLike,
    *,
    magnitude_type: str | None = None,
    keep: Sequence[str] | None = None,
    model: FileLike | LossModel = "standard",
    region: str = "average",
    equation: Sequence[float] | float | str | None = None,
    as_ms: bool = False,
    default_depth: float = 10.0,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """Shebalin's coefficients and the scatter, from surveyed intensities.

    Takes intensities surveyed after earthquakes. Fits b, nu and c of I = b M − nu lg R + c with
    their errors, each earthquake weighing alike. Writes model.toml, which any risk job takes as
    `model`.

    Parameters
    ----------
    observations
        A row for each place and earthquake: event, magnitude, depth, intensity, and either the
        place's position with event_lon and event_lat, or distance from the epicentre in km.
    magnitude_type
        The scale of magnitudes that have no type. They are converted to Ms. One of: Ms, Mw, mb, K.
    keep
        Those of b and nu that keep the value of `region` or `model`. A few earthquakes cannot
        settle all three.
    model
        standard (as published), calibrated (fitted to recorded deaths), or a TOML file such as a
        fit's model.toml. Every run writes the one it used as loss_model.toml: copy that and edit
        the copy. Default: standard.
    region
        Whose coefficients go into Shebalin's equation. A fitted model's own take the place of
        average. One of: average, urals, kamchatka, kurils, sakhalin, caucasus, dagestan,
        north-caucasus, baikal. Default: average.
    equation
        Your own coefficients of I = b M - nu lg R + c, in place of a region's. A fourth number is
        the points lost over each km of R.
    as_ms
        Turns off the conversion of Mw, mb and class K to Ms.
    default_depth
        Stands in for a missing, zero or negative depth. In km. Default: 10.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["observations"]: Surveyed less fitted intensity. `ms`; `range_km` to the focus;
        `predicted`; `residual`, surveyed less predicted.
        tables["events"]: Earthquakes. `event`, `ms`, `observations`, mean `residual`.
        tables["coefficients"]: Coefficients. `coefficient`, `value`, its standard `error`.

    The equations, their sources and their limits: docs/risk-method.md.
    """
    return call("fit-intensity", locals())


def fit_losses(
    earthquakes: TableLike,
    *,
    settlements: TableLike | None = None,
    mix: str | Mapping[str, float] | None = None,
    model: FileLike | LossModel = "standard",
    indoors: float | None = None,
    attenuation: str | None = None,
    region: str = "average",
    equation: Sequence[float] | float | str | None = None,
    scatter: float | None = None,
    default_depth: float = 10.0,
    as_ms: bool = False,
    soil: TableLike | None = None,
    soil_kind: str | None = None,
    borders: TableLike | None = None,
    folds: int = 10,
    name: str = "fitted",
    seed: int = 0,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """Calibrate a loss model on past earthquakes, and cross-validate it.

    Takes past earthquakes with their deaths, and fits the form of the calibrated model to them,
    starting from the world's: shifts of intensity in the damage laws, in all and by country, and
    how much earthquakes differ. Writes model.toml, which any risk job takes as `model`.

    Parameters
    ----------
    earthquakes
        Earthquakes with position, magnitude and deaths, those that killed nobody too. They may have
        time (UTC), depth, magnitude_type, name, injured, houses_destroyed, population_scale (that
        year's people over today's), and list: notable for years whose harmless ones are missing.
    settlements
        Points or polygons with population, or a raster of people per cell. They may have name, the
        building shares share_a to share_c9, soil or soil_category, wear, value, floor_area and
        country (a code such as AM). Without them: GeoNames' places and the villagers about them.
    mix
        The shares of the building types a, b, v, c7, c8 and c9 in settlements that have none of
        their own. Without it they are assumed by population.
    model
        standard (as published), calibrated (fitted to recorded deaths), or a TOML file such as a
        fit's model.toml. Every run writes the one it used as loss_model.toml: copy that and edit
        the copy. Default: standard.
    indoors
        The share of people indoors, in place of the model's.
    attenuation
        shebalin is the published one, for a point. allen (Allen, Wald and Worden, 2012) heeds the
        size of a rupture, and is nearer to what was felt. Without it, shebalin, unless the model
        names allen or a rupture is given. One of: shebalin, allen.
    region
        Whose coefficients go into Shebalin's equation. A fitted model's own take the place of
        average. One of: average, urals, kamchatka, kurils, sakhalin, caucasus, dagestan,
        north-caucasus, baikal. Default: average.
    equation
        Your own coefficients of I = b M - nu lg R + c, in place of a region's. A fourth number is
        the points lost over each km of R.
    scatter
        The standard deviation of intensity about the equation. Surveys show about 0.7. Without it,
        the model's; or else 0 under shebalin, and 0.7 to 1.2 by distance under allen. In points.
    default_depth
        Stands in for a missing, zero or negative depth. In km. Default: 10.
    as_ms
        Turns off the conversion of Mw, mb and class K to Ms.
    soil
        Polygons with soil (an increment in points) or soil_category, or a raster of either. It
        serves every cell of the map, and each place with no value of its own. With `zoning_values`
        it may be in absolute points, as a column intensity.
    soil_kind
        What the numbers of `soil` are, where whole numbers from 1 to 4 could be either. One of:
        increment, category.
    borders
        Polygons whose outlines are drawn in place of Natural Earth's borders.
    folds
        Into how many groups the years, or else the earthquakes, are dealt. Each is predicted from
        the rest. Default: 10.
    name
        What reports will call the model. Default: fitted.
    seed
        The seed of the random numbers. The same seed gives the same results. Default: 0.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["earthquakes"]: Earthquakes: predicted over recorded deaths. Deaths: `predicted` by
        the fit; `cross_validated`, by a fit without its `fold`, with its `median`, its 80% range
        `low` to `high`, `predicted_injured` and `predicted_houses`; `unfitted`, by the model it
        began with; `standard_predicted`, as published.
        tables["borders"]: Borders and coasts. `kind`: `border` or `coast` or `lake` or `boundary`.

    The equations, their sources and their limits: docs/risk-method.md.
    """
    return call("fit-losses", locals())


def hindcast(
    earthquakes: TableLike,
    *,
    settlements: TableLike | None = None,
    mix: str | Mapping[str, float] | None = None,
    model: FileLike | LossModel = "standard",
    indoors: float | None = None,
    attenuation: str | None = None,
    region: str = "average",
    equation: Sequence[float] | float | str | None = None,
    scatter: float | None = None,
    default_depth: float = 10.0,
    as_ms: bool = False,
    soil: TableLike | None = None,
    soil_kind: str | None = None,
    borders: TableLike | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """How a loss model would have done against recorded deaths.

    Runs each past earthquake as a scenario on the settlements, and sets the deaths beside those
    recorded.

    Parameters
    ----------
    earthquakes
        Earthquakes with position, magnitude and deaths, those that killed nobody too. They may have
        time (UTC), depth, magnitude_type, name, injured, houses_destroyed, population_scale (that
        year's people over today's), and list: notable for years whose harmless ones are missing.
    settlements
        Points or polygons with population, or a raster of people per cell. They may have name, the
        building shares share_a to share_c9, soil or soil_category, wear, value, floor_area and
        country (a code such as AM). Without them: GeoNames' places and the villagers about them.
    mix
        The shares of the building types a, b, v, c7, c8 and c9 in settlements that have none of
        their own. Without it they are assumed by population.
    model
        standard (as published), calibrated (fitted to recorded deaths), or a TOML file such as a
        fit's model.toml. Every run writes the one it used as loss_model.toml: copy that and edit
        the copy. Default: standard.
    indoors
        The share of people indoors, in place of the model's.
    attenuation
        shebalin is the published one, for a point. allen (Allen, Wald and Worden, 2012) heeds the
        size of a rupture, and is nearer to what was felt. Without it, shebalin, unless the model
        names allen or a rupture is given. One of: shebalin, allen.
    region
        Whose coefficients go into Shebalin's equation. A fitted model's own take the place of
        average. One of: average, urals, kamchatka, kurils, sakhalin, caucasus, dagestan,
        north-caucasus, baikal. Default: average.
    equation
        Your own coefficients of I = b M - nu lg R + c, in place of a region's. A fourth number is
        the points lost over each km of R.
    scatter
        The standard deviation of intensity about the equation. Surveys show about 0.7. Without it,
        the model's; or else 0 under shebalin, and 0.7 to 1.2 by distance under allen. In points.
    default_depth
        Stands in for a missing, zero or negative depth. In km. Default: 10.
    as_ms
        Turns off the conversion of Mw, mb and class K to Ms.
    soil
        Polygons with soil (an increment in points) or soil_category, or a raster of either. It
        serves every cell of the map, and each place with no value of its own. With `zoning_values`
        it may be in absolute points, as a column intensity.
    soil_kind
        What the numbers of `soil` are, where whole numbers from 1 to 4 could be either. One of:
        increment, category.
    borders
        Polygons whose outlines are drawn in place of Natural Earth's borders.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["earthquakes"]: Earthquakes: predicted over recorded deaths. `predicted`, the
        expected deaths; their `median` and 80% range `low` to `high`, empty if the model has none;
        `predicted_injured`; `predicted_houses`; the other model's `calibrated_predicted` or
        `standard_predicted`; a calibrated one adds `aftershock`.
        tables["borders"]: Borders and coasts. `kind`: `border` or `coast` or `lake` or `boundary`.

    The equations, their sources and their limits: docs/risk-method.md.
    """
    return call("hindcast", locals())


def download_catalogue(
    *,
    extent: Sequence[float] | str,
    start: str | date,
    end: str | date | None = None,
    min_magnitude: float | None = None,
    service: str = "USGS",
    timeout: float = 60.0,
    retries: int = 3,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """Earthquakes from an FDSN service. The only job that uses the network.

    Takes an extent and dates, and gives a layer of earthquakes. Asks again for whatever a service's
    limit cut off, and tries again after a time-out or a passing fault. It writes all of the events
    or none. The result goes into catalogue.

    Parameters
    ----------
    extent
        The box, in WGS 84. It may cross the 180th meridian, as 160,50,-170,70 does. In degrees.
    start
        The first time, such as 1964-01-01.
    end
        The last time. A date alone means 00:00 of that day. Without it, now.
    min_magnitude
        The least magnitude. Without it, all events.
    service
        A data centre that ObsPy knows, such as USGS, ISC or EMSC, or a service's URL. Default:
        USGS.
    timeout
        How long a service may stay silent. In seconds. Default: 60.
    retries
        How often a request is repeated, with pauses of 1, 2, 4 seconds and so on. Default: 3.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["events"]: Earthquakes. `event`, `time`, `depth` (km), `magnitude`, `magnitude_type`,
        `event_type`, `description`.
        tables["borders"]: Borders and coasts. `kind`: `border` or `coast` or `lake` or `boundary`.

    The equations, their sources and their limits: docs/risk-method.md.
    """
    return call("download-catalogue", locals())


def mine_blocks(
    events: TableLike | Sequence[TableLike],
    *,
    workings: TableLike | None = None,
    at: str | date | None = None,
    criteria: FileLike | None = None,
    plan: bool = False,
    overlap: bool = False,
    edge: float | None = None,
    origin: Sequence[float] | float | str | None = None,
    window: float | None = None,
    z_range: Sequence[float] | float | str | None = None,
    e_min: float | None = None,
    e_k: float | None = None,
    e_cr: float | None = None,
    max_events: float = 50000.0,
    blasts: TableLike | None = None,
    no_blasts: bool = False,
    energy_from_magnitude: Sequence[float] | float | str | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """Which blocks and workings are dangerous now, and what has changed since yesterday.

    Takes a mine's events. Rates each block of rock from level 0 to 5 by the VNIMI method, where 4
    and 5 are dangerous. Gives a plan over the workings, also as plan.dxf, two sections and a list
    of workings. It rates danger, and does not predict bursts.

    Parameters
    ----------
    events
        Events with time, x, y and z in metres, and energy in joules. The result of the job locate
        serves as it is. Several files, or a folder of them, are read as one.
    workings
        Lines or polygons of the workings, such as a DXF, in the coordinates of the events. Their
        heights are used if they have any.
    at
        The moment of the map, in UTC unless it has a zone or `timezone` is given. Later events
        never count. Without it, the last event.
    criteria
        A criteria.toml from mine-calibrate, or an edited copy of a run's criteria_used.toml.
        Without it, the method's starting values.
    plan
        Uses vertical columns in place of cubes, for a flat seam where depth is poorly known.
    overlap
        Adds the grids shifted by half an edge, so that a cluster on a corner is not split.
    edge
        The edge of a block. Without it, as in the criteria, which start at 100. In m.
    origin
        A corner of the grid. Without it, as in the criteria, which start at 0,0,0. In m.
    window
        How long an event counts. Without it, as in the criteria, which start at 30. In days.
    z_range
        Leaves out events below the first height or above the second. In m.
    e_min
        Events count while their faded energy is above this. Without it, as in the criteria, which
        start at 70. In J.
    e_k
        The unit of energy in Benioff strain. Without it, as in the criteria, which start at 100. In
        J.
    e_cr
        The top of the fit of b, and the least event with a danger zone. Without it, as in the
        criteria, which start at 10000. In J.
    max_events
        How many of the largest events go into the layer events. All count in the blocks. Default:
        50000.
    blasts
        Blasts with time, and perhaps x and y. The events that they made are left out of every
        count.
    no_blasts
        Leaves out of the levels and zones the events that a column event_type calls blasts. A
        forecast always does.
    energy_from_magnitude
        The mine's own relation lg E = A + B M, for events that have a magnitude in place of an
        energy.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["marks"]: Marks on the plan. `kind`: `risen` or `event` or `rank`; the `rank` of the
        worst columns.
        tables["events"]: Events of the window. `time`, `x`, `y`, `z`, `energy`, `faded_energy`.
        tables["workings"]: Workings by level. Stretches: `name`, `level`, `verdict`,
        `level_before`, `length`, `area`, `start` and `end` (m along the working).
        tables["isolines"]: Isolines of F. `f`, `label`.
        tables["plan"]: Plan: the worst block of each column. As `blocks`.
        tables["blocks"]: Blocks. `x`, `y`, `z` (the centre), `n`, `d`, `b`, `b_source` (`block` or
        `mine` or `default`), `f`, `max_energy`, `level`, `verdict`, `level_before` (a day earlier).
        tables["working_levels"]: List of workings. `name`, `level`, `level_before`,
        `dangerous_length`, `risen_length`, `level_in_plan` (the worst at any height).

    The equations, their sources and their limits: docs/mine-method.md.
    """
    return call("mine-blocks", locals())


def mine_forecast(
    events: TableLike | Sequence[TableLike],
    *,
    large: float | None = None,
    horizon: float | None = None,
    forecast: FileLike | None = None,
    workings: TableLike | None = None,
    at: str | date | None = None,
    criteria: FileLike | None = None,
    plan: bool = False,
    overlap: bool = False,
    edge: float | None = None,
    origin: Sequence[float] | float | str | None = None,
    window: float | None = None,
    z_range: Sequence[float] | float | str | None = None,
    e_min: float | None = None,
    e_k: float | None = None,
    e_cr: float | None = None,
    max_events: float = 2000.0,
    blasts: TableLike | None = None,
    no_blasts: bool = False,
    energy_from_magnitude: Sequence[float] | float | str | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """The chance of a large event in each block and stretch of working, over the coming day.

    Takes a mine's events, and fits itself on their past. Gives the expected number of large events
    and their chance, with a back-test beside the index F and a plain count. Writes forecast.toml
    for later runs. It ranks places, and does not predict bursts.

    Parameters
    ----------
    events
        Events with time, x, y and z in metres, and energy in joules. The result of the job locate
        serves as it is. Several files, or a folder of them, are read as one.
    large
        The forecast is of events above this. Without it, as in the criteria, which start at 10000.
        In J.
    horizon
        How far ahead the forecast looks. In h. Default: 24.
    forecast
        The forecast.toml of an earlier run, or its folder. It brings its own blocks, threshold and
        hours. Without it, the forecast is fitted on the events before the moment.
    workings
        Lines or polygons of the workings, such as a DXF, in the coordinates of the events. Their
        heights are used if they have any.
    at
        The moment of the map, in UTC unless it has a zone or `timezone` is given. Later events
        never count. Without it, the last event.
    criteria
        A criteria.toml from mine-calibrate, or an edited copy of a run's criteria_used.toml.
        Without it, the method's starting values.
    plan
        Uses vertical columns in place of cubes, for a flat seam where depth is poorly known.
    overlap
        Adds the grids shifted by half an edge, so that a cluster on a corner is not split.
    edge
        The edge of a block. Without it, as in the criteria, which start at 100. In m.
    origin
        A corner of the grid. Without it, as in the criteria, which start at 0,0,0. In m.
    window
        How long an event counts. Without it, as in the criteria, which start at 30. In days.
    z_range
        Leaves out events below the first height or above the second. In m.
    e_min
        Events count while their faded energy is above this. Without it, as in the criteria, which
        start at 70. In J.
    e_k
        The unit of energy in Benioff strain. Without it, as in the criteria, which start at 100. In
        J.
    e_cr
        The top of the fit of b, and the least event with a danger zone. Without it, as in the
        criteria, which start at 10000. In J.
    max_events
        How many of the largest events go into the layer events. All count in the blocks. Default:
        2000.
    blasts
        Blasts with time, and perhaps x and y. The events that they made are left out of every
        count.
    no_blasts
        Leaves out of the levels and zones the events that a column event_type calls blasts. A
        forecast always does.
    energy_from_magnitude
        The mine's own relation lg E = A + B M, for events that have a magnitude in place of an
        energy.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["events"]: Largest events of the window. `time`, `x`, `y`, `z`, `energy`; from
        moments, `energy_index` and `apparent_volume`.
        tables["workings"]: Workings by chance. Stretches, the worst first: `rank`, `name`, `start`
        and `end` (m along the working), `inside` (it is the ground within an outline), `expected`,
        `probability`.
        tables["blocks"]: Blocks by chance. `x`, `y`, `z` (the centre), `expected` large events,
        `probability` of one or more. The worst come first, and all but a negligible share are
        there.
        tables["backtest"]: Back-test. After a new fit: `score`, `bits` an event over the count,
        `caught_1` and `caught_2` (in 1% and 2% of the blocks).
        tables["chances"]: Chances against what happened. After a new fit: `scale` (`block` or
        `mine`), `cases`, `given`, `happened`.
        tables["decay"]: Decay curves. `after`, `radius`, `k`, `c`, `p`, and their back-test.

    The equations, their sources and their limits: docs/mine-method.md.
    """
    return call("mine-forecast", locals())


def mine_shift(
    events: TableLike | Sequence[TableLike],
    *,
    since: str | date | None = None,
    large: float | None = None,
    horizon: float | None = None,
    forecast: FileLike | None = None,
    workings: TableLike | None = None,
    at: str | date | None = None,
    criteria: FileLike | None = None,
    plan: bool = False,
    overlap: bool = False,
    edge: float | None = None,
    origin: Sequence[float] | float | str | None = None,
    window: float | None = None,
    z_range: Sequence[float] | float | str | None = None,
    e_min: float | None = None,
    e_k: float | None = None,
    e_cr: float | None = None,
    max_events: float = 50000.0,
    blasts: TableLike | None = None,
    no_blasts: bool = False,
    sensors: TableLike | None = None,
    watch: bool = False,
    energy_from_magnitude: Sequence[float] | float | str | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """One page to sign: large events, changes, re-entry and the worst stretches.

    Takes a mine's events. The sheet tells of any gap in the record, the large events since the last
    shift, when the rate after them should be usual again, the workings whose level changed, and the
    ten worst stretches of the forecast. It is advice for the person who decides.

    Parameters
    ----------
    events
        Events with time, x, y and z in metres, and energy in joules. The result of the job locate
        serves as it is. Several files, or a folder of them, are read as one.
    since
        Where the last shift began: a time, or so many hours before, as 12h. Without it, 8 hours
        before.
    large
        The forecast is of events above this. Without it, as in the criteria, which start at 10000.
        In J.
    horizon
        How far ahead the forecast looks. In h. Default: 24.
    forecast
        The forecast.toml of an earlier run, or its folder. It brings its own blocks, threshold and
        hours. Without it, the forecast is fitted on the events before the moment.
    workings
        Lines or polygons of the workings, such as a DXF, in the coordinates of the events. Their
        heights are used if they have any.
    at
        The moment of the map, in UTC unless it has a zone or `timezone` is given. Later events
        never count. Without it, the last event.
    criteria
        A criteria.toml from mine-calibrate, or an edited copy of a run's criteria_used.toml.
        Without it, the method's starting values.
    plan
        Uses vertical columns in place of cubes, for a flat seam where depth is poorly known.
    overlap
        Adds the grids shifted by half an edge, so that a cluster on a corner is not split.
    edge
        The edge of a block. Without it, as in the criteria, which start at 100. In m.
    origin
        A corner of the grid. Without it, as in the criteria, which start at 0,0,0. In m.
    window
        How long an event counts. Without it, as in the criteria, which start at 30. In days.
    z_range
        Leaves out events below the first height or above the second. In m.
    e_min
        Events count while their faded energy is above this. Without it, as in the criteria, which
        start at 70. In J.
    e_k
        The unit of energy in Benioff strain. Without it, as in the criteria, which start at 100. In
        J.
    e_cr
        The top of the fit of b, and the least event with a danger zone. Without it, as in the
        criteria, which start at 10000. In J.
    max_events
        How many of the largest events go into the layer events. All count in the blocks. Default:
        50000.
    blasts
        Blasts with time, and perhaps x and y. The events that they made are left out of every
        count.
    no_blasts
        Leaves out of the levels and zones the events that a column event_type calls blasts. A
        forecast always does.
    sensors
        Sensors with station (or name), x, y and z.
    watch
        Follows the file or the folder, and renews the results when it changes, until it is stopped.
    energy_from_magnitude
        The mine's own relation lg E = A + B M, for events that have a magnitude in place of an
        energy.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["large_events"]: Large events of the shift. The largest first: `time`, `x`, `y`, `z`,
        `energy`, the nearest `working`, and metres `along` it and `aside`.
        tables["reentry"]: Re-entry. `after` (`events` or `blasts`), `time`, `radius`, `until`,
        `wait_hours`, `rate_seen` and `rate_usual` (an hour), `state` (`wait` or `high` or `unknown`
        or `usual`).
        tables["zones"]: Danger zones of the shift. `time`, `x`, `y`, `z`, `energy`, `radius`,
        `inside_network`, `rank` (by the faded energy), `age_days`.
        tables["changes"]: Changes of level. Stretches: `name`, `level`, `level_before` (at the
        start of the last shift), `start`, `end`, `length`, `area`.
        tables["workings"]: Workings by chance. Stretches, the worst first: `rank`, `name`, `start`
        and `end` (m along the working), `inside` (it is the ground within an outline), `expected`,
        `probability`.
        tables["blocks"]: Blocks by chance. `x`, `y`, `z` (the centre), `expected` large events,
        `probability` of one or more. The worst come first, and all but a negligible share are
        there.
        tables["gaps"]: Gaps in the record. `start`, `end`, `hours`.

    The equations, their sources and their limits: docs/mine-method.md.
    """
    return call("mine-shift", locals())


def mine_headings(
    events: TableLike | Sequence[TableLike],
    *,
    routes: TableLike,
    at: str | date | None = None,
    criteria: FileLike | None = None,
    blasts: TableLike | None = None,
    no_blasts: bool = False,
    energy_from_magnitude: Sequence[float] | float | str | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """The hazard of each 50 m along the route of a development heading.

    Takes events and routes. Counts the last week's events in blocks along each route, and rates
    them 1 (not dangerous), 2 (stressed) or 3 (dangerous).

    Parameters
    ----------
    events
        Events with time, x, y and z in metres, and energy in joules. The result of the job locate
        serves as it is. Several files, or a folder of them, are read as one.
    routes
        Lines along the headings, drawn from their start and on past the face.
    at
        The moment of the map, in UTC unless it has a zone or `timezone` is given. Later events
        never count. Without it, the last event.
    criteria
        A criteria.toml from mine-calibrate, or an edited copy of a run's criteria_used.toml.
        Without it, the method's starting values.
    blasts
        Blasts with time, and perhaps x and y. The events that they made are left out of every
        count.
    no_blasts
        Leaves out of the levels and zones the events that a column event_type calls blasts. A
        forecast always does.
    energy_from_magnitude
        The mine's own relation lg E = A + B M, for events that have a magnitude in place of an
        energy.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["routes"]: Routes. `name`, `n` and `level` (the highest of its blocks), `verdict`,
        `level_before`.
        tables["blocks"]: Blocks along the routes. `name`, `start` and `end` (m along the route),
        `x`, `y`, `z`, `n`, `max_energy`, `level`, `verdict`, `level_before`.

    The equations, their sources and their limits: docs/mine-method.md.
    """
    return call("mine-headings", locals())


def mine_zones(
    events: TableLike | Sequence[TableLike],
    *,
    workings: TableLike | None = None,
    sensors: TableLike | None = None,
    at: str | date | None = None,
    criteria: FileLike | None = None,
    window: float | None = None,
    e_cr: float | None = None,
    blasts: TableLike | None = None,
    no_blasts: bool = False,
    energy_from_magnitude: Sequence[float] | float | str | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """The danger zone around each large event, and the workings inside it.

    Takes events, and draws a sphere around each of the time window that has the critical energy or
    more. It is wider for a larger event, and outside the contour of the sensors. With workings, it
    lists those inside a zone.

    Parameters
    ----------
    events
        Events with time, x, y and z in metres, and energy in joules. The result of the job locate
        serves as it is. Several files, or a folder of them, are read as one.
    workings
        Lines or polygons of the workings, such as a DXF, in the coordinates of the events. Their
        heights are used if they have any.
    sensors
        Sensors with station (or name), x, y and z.
    at
        The moment of the map, in UTC unless it has a zone or `timezone` is given. Later events
        never count. Without it, the last event.
    criteria
        A criteria.toml from mine-calibrate, or an edited copy of a run's criteria_used.toml.
        Without it, the method's starting values.
    window
        How long an event counts. Without it, as in the criteria, which start at 30. In days.
    e_cr
        The top of the fit of b, and the least event with a danger zone. Without it, as in the
        criteria, which start at 10000. In J.
    blasts
        Blasts with time, and perhaps x and y. The events that they made are left out of every
        count.
    no_blasts
        Leaves out of the levels and zones the events that a column event_type calls blasts. A
        forecast always does.
    energy_from_magnitude
        The mine's own relation lg E = A + B M, for events that have a magnitude in place of an
        energy.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["workings"]: Workings inside a zone. Stretches: `name`, `length`, `area`, `energy` of
        the widest zone that reaches it.
        tables["zones"]: Danger zones. `time`, `x`, `y`, `z`, `energy`, `radius`, `inside_network`,
        `rank` (by the faded energy), `age_days`.

    The equations, their sources and their limits: docs/mine-method.md.
    """
    return call("mine-zones", locals())


def mine_history(
    events: TableLike | Sequence[TableLike],
    *,
    start: str | date | None = None,
    end: str | date | None = None,
    step: str | float = "1",
    large: float | None = None,
    workings: TableLike | None = None,
    at: str | date | None = None,
    criteria: FileLike | None = None,
    plan: bool = False,
    overlap: bool = False,
    edge: float | None = None,
    origin: Sequence[float] | float | str | None = None,
    window: float | None = None,
    z_range: Sequence[float] | float | str | None = None,
    e_min: float | None = None,
    e_k: float | None = None,
    e_cr: float | None = None,
    max_events: float = 50000.0,
    blasts: TableLike | None = None,
    no_blasts: bool = False,
    energy_from_magnitude: Sequence[float] | float | str | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """The hazard plan step by step, and how well it warned of large events.

    Takes events, and makes the plan at each step from earlier ones alone, for the time slider of
    QGIS. The back-test counts the large events of the next step that fell in dangerous blocks.

    Parameters
    ----------
    events
        Events with time, x, y and z in metres, and energy in joules. The result of the job locate
        serves as it is. Several files, or a folder of them, are read as one.
    start
        The moment of the first map. Without it, the first midnight after the first event.
    end
        No map is later than this. Without it, `at`, or the last event.
    step
        The time between maps, and how far ahead each is tested: days, or hours as 8h. Default: 1.
    large
        An alarm is meant to come before events above this. Without it, as in the criteria, which
        start at 10000. In J.
    workings
        Lines or polygons of the workings, such as a DXF, in the coordinates of the events. Their
        heights are used if they have any.
    at
        The same as `end`.
    criteria
        A criteria.toml from mine-calibrate, or an edited copy of a run's criteria_used.toml.
        Without it, the method's starting values.
    plan
        Uses vertical columns in place of cubes, for a flat seam where depth is poorly known.
    overlap
        Adds the grids shifted by half an edge, so that a cluster on a corner is not split.
    edge
        The edge of a block. Without it, as in the criteria, which start at 100. In m.
    origin
        A corner of the grid. Without it, as in the criteria, which start at 0,0,0. In m.
    window
        How long an event counts. Without it, as in the criteria, which start at 30. In days.
    z_range
        Leaves out events below the first height or above the second. In m.
    e_min
        Events count while their faded energy is above this. Without it, as in the criteria, which
        start at 70. In J.
    e_k
        The unit of energy in Benioff strain. Without it, as in the criteria, which start at 100. In
        J.
    e_cr
        The top of the fit of b, and the least event with a danger zone. Without it, as in the
        criteria, which start at 10000. In J.
    max_events
        How many of the largest events go into the layer events. All count in the blocks. Default:
        50000.
    blasts
        Blasts with time, and perhaps x and y. The events that they made are left out of every
        count.
    no_blasts
        Leaves out of the levels and zones the events that a column event_type calls blasts. A
        forecast always does.
    energy_from_magnitude
        The mine's own relation lg E = A + B M, for events that have a magnitude in place of an
        energy.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["events"]: Large events. `time`, `x`, `y`, `z`, `energy`, `caught` (it fell in a
        dangerous block).
        tables["workings"]: Workings. `name`.
        tables["history"]: Plan through time. `time`, `until`, `x`, `y`, `z`, `n`, `f`,
        `max_energy`, `level`.
        tables["backtest"]: Back-test. `alarm`, `hits`, `misses`, `false_alarms`, `caught`,
        `alarm_share`.
        tables["molchan"]: Molchan curves. `score` (`f` or `count`), `alarm_share`, `missed`.

    The equations, their sources and their limits: docs/mine-method.md.
    """
    return call("mine-history", locals())


def mine_calibrate(
    events: TableLike | Sequence[TableLike],
    *,
    large: float | None = None,
    catch: float = 0.9,
    split: str | date | None = None,
    plan: bool = False,
    overlap: bool = False,
    edge: float | None = None,
    origin: Sequence[float] | float | str | None = None,
    window: float | None = None,
    z_range: Sequence[float] | float | str | None = None,
    criteria: FileLike | None = None,
    blasts: TableLike | None = None,
    no_blasts: bool = False,
    energy_from_magnitude: Sequence[float] | float | str | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """The mine's own criteria from its record, with the evidence for each value.

    Takes a mine's events; the method asks for six months of them. Fits the energies and the level
    limits to the earlier part of the record, and tests them on the later part. Writes
    criteria.toml, with limits for cubes and for columns (with `plan`, only for columns), and a
    report to be signed.

    Parameters
    ----------
    events
        Events with time, x, y and z in metres, and energy in joules. The result of the job locate
        serves as it is. Several files, or a folder of them, are read as one.
    large
        An alarm is meant to come before events above this. Without it, the critical energy. In J.
    catch
        The share of large events that should fall in blocks at level 4 or 5. Default: 0.9.
    split
        Where the fitted part ends and the test begins. Without it, two thirds through the record.
    plan
        Uses vertical columns in place of cubes, for a flat seam where depth is poorly known.
    overlap
        Adds the grids shifted by half an edge, so that a cluster on a corner is not split.
    edge
        The edge of a block. Without it, as in the criteria, which start at 100. In m.
    origin
        A corner of the grid. Without it, as in the criteria, which start at 0,0,0. In m.
    window
        How long an event counts. Without it, as in the criteria, which start at 30. In days.
    z_range
        Leaves out events below the first height or above the second. In m.
    criteria
        Criteria whose other values are to be kept.
    blasts
        Blasts with time, and perhaps x and y. The events that they made are left out of every
        count.
    no_blasts
        Leaves out of the levels and zones the events that a column event_type calls blasts. A
        forecast always does.
    energy_from_magnitude
        The mine's own relation lg E = A + B M, for events that have a magnitude in place of an
        energy.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["backtest"]: Back-test. `blocks`, `criteria`, `part`, `hits`, `misses`,
        `false_alarms`, `caught`, `alarm_share`.

    The equations, their sources and their limits: docs/mine-method.md.
    """
    return call("mine-calibrate", locals())


def recurrence(
    events: TableLike | Sequence[TableLike],
    *,
    size: str | None = None,
    min_size: float | None = None,
    smoothing: float = 50.0,
    workings: TableLike | None = None,
    energy_from_magnitude: Sequence[float] | float | str | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """Which law the sizes of events follow, and where they are densest.

    Fits the logarithmic, exponential and power laws and says which holds, by likelihood. Seismicity
    passes through them in that order as it grows from local bursts to a regional process. With
    positions, it also maps the density of epicentres and of energy.

    Parameters
    ----------
    events
        Events with energy, or another size. They may have x and y.
    size
        The column of size, such as the volume of broken rock. Without it, energy.
    min_size
        The least size in the fits, in joules or in the unit of `size`. Without it, the least from
        which a law fits.
    smoothing
        The standard deviation of the Gaussian kernel of the densities. In m. Default: 50.
    workings
        Lines or polygons of the workings, such as a DXF, in the coordinates of the events. Their
        heights are used if they have any.
    energy_from_magnitude
        The mine's own relation lg E = A + B M, for events that have a magnitude in place of an
        energy.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["workings"]: Workings. `name`.
        tables["density_isolines"]: Epicentres per km². `density`, `label`.
        tables["energy_isolines"]: Energy, J per km². `density`, `label`.
        grids["density"]: Epicentres per km², grid. Events per square kilometre.
        grids["energy_density"]: Energy, J per km², grid. Joules per square kilometre.
        tables["fits"]: The three laws. `law`, `formula`, `n0`, `k`, `log_likelihood`, `misfit`,
        `best`.

    The equations, their sources and their limits: docs/mine-method.md.
    """
    return call("recurrence", locals())


def subsidence(
    surveys: TableLike,
    *,
    events: TableLike | Sequence[TableLike] | None = None,
    survey_error: float = 2.0,
    active_from: str | date | None = None,
    criteria: FileLike | None = None,
    energy_from_magnitude: Sequence[float] | float | str | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """Benchmarks whose movement has slowed sharply, set beside the energy released.

    Takes levelling surveys. Flags a benchmark whose latest rate is far under its earlier one, since
    a fault may jam before a tectonic burst. With events, it compares the rate with the energy
    released in each period.

    Parameters
    ----------
    surveys
        A row for each benchmark (or name) and time, with subsidence in mm since any fixed date,
        downwards, or its height z in metres. They may have x and y.
    events
        Events with time and energy.
    survey_error
        The standard error of one surveyed height. In mm. Default: 2.
    active_from
        When the active phase begins. Without it, when the rate first nears its greatest.
    criteria
        A criteria.toml from mine-calibrate, or an edited copy of a run's criteria_used.toml.
        Without it, the method's starting values.
    energy_from_magnitude
        The mine's own relation lg E = A + B M, for events that have a magnitude in place of an
        energy.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["benchmarks"]: Benchmarks. `benchmark`, `surveys`, `time` of the last, `subsidence`
        since the first (mm), `rate` and `earlier_rate` (mm a day), `slowed`.
        tables["periods"]: Periods. `start`, `end`, `rate` (mm a day), `energy` (J),
        `energy_per_day`, `phase`.

    The equations, their sources and their limits: docs/mine-method.md.
    """
    return call("subsidence", locals())


def pick(
    records: FileLike | Sequence[FileLike],
    *,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """P and S onsets from triggered records, ready for locate.

    Takes triggered records, and gives a table of picks. Records that overlap in time are one event.
    P is found by STA/LTA and refined by AIC; S by AIC across the P wave's motion. An onset that is
    not clear is left out.

    Parameters
    ----------
    records
        Triggered records in miniSEED, SAC, GSE2 or SEISAN: a file, a folder, or a pattern such as
        shift/*.mseed.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["picks"]: Picks. `event`, `station`, `phase`, `time`, `snr` (the rise in amplitude).

    The equations, their sources and their limits: docs/mine-method.md.
    """
    return call("pick", locals())


def locate(
    picks: TableLike | Sequence[TableLike],
    *,
    sensors: TableLike,
    vp: float | None = None,
    vs: float | None = None,
    fit_velocity: bool = False,
    layers: TableLike | None = None,
    shots: TableLike | None = None,
    records: FileLike | Sequence[FileLike] | None = None,
    z_range: Sequence[float] | float | str | None = None,
    pick_error: float | None = None,
    density: float = 2700.0,
    gain: float | None = None,
    energy_from_magnitude: Sequence[float] | float | str | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """Hypocentres, their 95% errors and radiated energy, ready for mine-blocks.

    Takes P and S picks and the sensors. One wrong pick does no harm. An event that cannot be
    located stays in the result with the reason. Energy comes from the records, or else from a
    column energy of the picks. Gives the events with their errors, and the residuals.

    Parameters
    ----------
    picks
        A row for each onset: event, station, phase (P or S) and time; or QuakeML. It may have
        energy, uncertainty (in seconds) and weight (0 to 1). Several files are read as one.
    sensors
        Sensors with station (or name), x, y and z.
    vp
        The velocity of P waves in uniform rock. In m/s.
    vs
        The velocity of S waves. Without it, `vp` over 1.73. In m/s.
    fit_velocity
        Fits the P and S velocities to the picks, or scales those of `layers`.
    layers
        A row for each layer: top (its height z in metres), vp and vs in m/s.
    shots
        Blasts at known places: event (as in the picks), x, y, z and perhaps time. They give the
        velocities and the station delays.
    records
        Triggered records in miniSEED, SAC, GSE2 or SEISAN: a file, a folder, or a pattern such as
        shift/*.mseed. They must be ground velocity in m/s.
    z_range
        The heights between which events are looked for. In m.
    pick_error
        The standard error of a pick. Without it, or where the picks are worse, it is found from the
        residuals. In s.
    density
        The density of the rock, for the energy. In kg/m3. Default: 2700.
    gain
        For records that are in counts, since the energy needs m/s. In counts per m/s.
    energy_from_magnitude
        The mine's own relation lg E = A + B M, for events that have a magnitude in place of an
        energy.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["sensors"]: Sensors. `station`, `x`, `y`, `z`, `delay_p` and `delay_s` (s).
        tables["events"]: Located events. `event`, `time`, `x`, `y`, `z`, `rms` (s), `gap`
        (degrees), `error_h` and `error_z` (95%, m), `energy`, `status`, `depth_resolved`, `flags`,
        `picks`, `picks_used`; the 95% ellipsoid as `semi_major`, `semi_middle`, `semi_minor`,
        `major_azimuth`, `major_plunge`, `minor_azimuth`, `minor_plunge`; `status_code`, the status
        as one word, for the next job.
        tables["ellipses"]: 95% ellipses. `event`.
        tables["residuals"]: Residuals. `event`, `station`, `phase`, `time`, `residual` (s), `used`.

    The equations, their sources and their limits: docs/mine-method.md.
    """
    return call("locate", locals())


def blast_magnitude(
    events: TableLike,
    *,
    records: FileLike | Sequence[FileLike],
    inventory: FileLike | Sequence[FileLike],
    calibration: TableLike | None = None,
    corrections: TableLike | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """The magnitude MS of each blast from its Rg wave, with energy class K beside it.

    Measures the largest vertical displacement at 0.4 to 0.8 Hz, between 3.5 and 1.0 km/s. An
    event's MS is the median of its stations. A channel that is clipped, broken or noisy is left
    out, with the reason.

    Parameters
    ----------
    events
        The origin time and the position of each event.
    records
        Records in miniSEED, SAC, GSE2 or SEISAN: files, a folder, an SDS archive, or a pattern such
        as 2024/*.mseed.
    inventory
        The stations' positions and instrument responses, in StationXML, dataless SEED or RESP.
        Records in counts with no response cannot give ground motion.
    calibration
        The columns distance (km) and calibration, which is added to lg(A / T) with A in
        micrometres. Without it, the Prague curve.
    corrections
        The columns station and correction, as an earlier run over many events wrote them.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["stations"]: Stations. `station`.
        tables["events"]: Sized events. `ms`, `ms_std`, `stations`, `k_from_ms` (by the Voronezh
        row), `k` (from P and S), `flags`.
        tables["borders"]: Borders and coasts. `kind`: `border` or `coast` or `lake` or `boundary`.
        tables["readings"]: Readings. `event`, `station`, `channel`, `distance` (km), `time`,
        `amplitude` (micrometres), `period` (s), `snr`, `correction`, `ms`, `k`, `used`, `reason`,
        `flags`.
        tables["corrections"]: Station corrections. `station`, `correction`, `std`, `events`.

    The equations, their sources and their limits: docs/blast-method.md.
    """
    return call("blast-magnitude", locals())


def convert_magnitude(
    events: TableLike,
    *,
    from_: str,
    to: str,
    relation: str = "rautian",
    pairs: TableLike | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """Energy class K to magnitude and back, or any scale to another by your own pairs.

    Adds a column with the name of the new scale. A value beyond the range that the relation was
    made for is flagged.

    Parameters
    ----------
    events
        A table with a column named after the scale, or with magnitude and perhaps magnitude_type.
    from_
        The scale that the events have, such as K or MS.
    to
        The scale that is wanted, such as MS or K.
    relation
        Rautian's is for earthquakes, and that of Voronezh for blasts. A fit is made to the table of
        pairs, or else to the events that have both scales. One of: rautian, voronezh, fit. Default:
        rautian.
    pairs
        Events with a column named after each of the two scales. The relation is then fitted to
        them.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["events"]: Converted events. A column named after the new scale; `extrapolated`.

    The equations, their sources and their limits: docs/blast-method.md.
    """
    return call("convert-magnitude", locals())


def blast_templates(
    blasts: TableLike,
    *,
    records: FileLike | Sequence[FileLike],
    inventory: FileLike | Sequence[FileLike] | None = None,
    band: Sequence[float] | float | str = (2.0, 8.0),
    offset: float | None = None,
    length: float | None = None,
    likeness: float = 0.6,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """Known blasts aligned, clustered and stacked into a library for blast-scan.

    Each quarry gets a template for each station and each cluster of blasts that look alike there.
    The window is that of the Lg wave, or one that you set. No instrument response is needed. Keep
    the folder: it is the library.

    Parameters
    ----------
    blasts
        A row for each blast: quarry, origin time and position.
    records
        Records in miniSEED, SAC, GSE2 or SEISAN: files, a folder, an SDS archive, or a pattern such
        as 2024/*.mseed.
    inventory
        The stations' positions, in StationXML or dataless SEED. Without it, those in the headers of
        SAC files.
    band
        The band that the records are filtered to. In Hz. Default: 2,8.
    offset
        When the window starts, after the origin time. Give its length too. The positions of the
        stations are then not needed. In s.
    length
        How long the window is. Give its start too. In s.
    likeness
        The least mean correlation of blasts that are stacked together. Default: 0.6.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["templates"]: Templates. `template`, `quarry`, `station`, `channels`, `blasts`,
        `offset` (s), `length` (s).
        tables["members"]: Blasts in each template. `quarry`, `time`, `station`, `template`,
        `correlation` (with the stack), `lag` (s), `reason` (why it was left out).

    The equations, their sources and their limits: docs/blast-method.md.
    """
    return call("blast-templates", locals())


def blast_scan(
    records: FileLike | Sequence[FileLike],
    *,
    templates: FileLike,
    threshold: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """Candidate blasts, by running a library of templates over continuous records.

    Works through the records three hours at a time. If it is interrupted, run it again into the
    same folder, and it goes on where it stopped.

    Parameters
    ----------
    records
        Records in miniSEED, SAC, GSE2 or SEISAN: files, a folder, an SDS archive, or a pattern such
        as 2024/*.mseed.
    templates
        The folder that blast-templates wrote.
    threshold
        The least correlation, up to 1. A larger number is a multiple of the background's standard
        deviation. Without it, each template's own.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    scheduler
        Does the work on the Dask cluster at this address, such as tcp://10.0.0.5:8786. Its network
        must be one that you trust.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["candidates"]: Candidate blasts. `quarry`, `time` (of origin), `correlation`,
        `channels`, `template`, `sigmas` (over the background).
        tables["gaps"]: Time not covered. `channel`, `start`, `end`, `seconds`.

    The equations, their sources and their limits: docs/blast-method.md.
    """
    return call("blast-scan", locals())


def infrasound(
    records: FileLike | Sequence[FileLike],
    *,
    inventory: FileLike | Sequence[FileLike] | None = None,
    band: Sequence[float] | float | str = (1.0, 5.0),
    window: float = 10.0,
    coherence: float = 0.5,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """Signals that cross an infrasound array, with their direction and speed.

    Microphones within 5 km of each other are one array, which needs three or more. A detection is a
    run of windows that are coherent, come from one direction, and cross at the speed of sound.

    Parameters
    ----------
    records
        Records in miniSEED, SAC, GSE2 or SEISAN: files, a folder, an SDS archive, or a pattern such
        as 2024/*.mseed.
    inventory
        The stations' positions, in StationXML or dataless SEED. Without it, those in the headers of
        SAC files.
    band
        The band that the records are filtered to. In Hz. Default: 1,5.
    window
        How much of the record each direction is found from. Windows overlap by half. In s. Default:
        10.
    coherence
        The least coherence of a window: 0 for noise, 1 for a plane wave. Default: 0.5.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["detections"]: Infrasound detections. `station`, `time` (of the peak), `back_azimuth`
        (degrees), `velocity` (km/s), `coherence`, `start`, `end`.

    The equations, their sources and their limits: docs/blast-method.md.
    """
    return call("infrasound", locals())


def blast_identify(
    candidates: TableLike,
    *,
    infrasound: TableLike | None = None,
    bulletin: TableLike | None = None,
    threshold: float = 0.5,
    match_time: float = 10.0,
    match_distance: float = 50.0,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """Candidates joined with infrasound and the bulletin: blasts, and earthquakes alone.

    A candidate is a blast if it was heard, or if its correlation reaches the threshold: wind can
    hide a sound. Its event in the bulletin moves to the quarry, and a blast that the bulletin
    lacked is added. events.xml has them all as QuakeML, with their types.

    Parameters
    ----------
    candidates
        The result of blast-scan, or a table with quarry, time, position and correlation.
    infrasound
        The result of infrasound, InfraPy's list in JSON, or a table with the array's position, time
        and back_azimuth.
    bulletin
        The network's events: time and position, and perhaps depth and magnitude.
    threshold
        The least correlation at which a candidate with no sound is a blast. Default: 0.5.
    match_time
        How far a bulletin's origin time may be from the candidate's. In s. Default: 10.
    match_distance
        How far a bulletin's epicentre may be from the quarry. In km. Default: 50.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["blasts"]: Blasts. At their quarry, with `heard` (by how many arrays), `sound_speed`
        (km/s), `azimuth_miss` (degrees), `in_bulletin`, `bulletin_time`, `bulletin_lon`,
        `bulletin_lat`, `moved_km`, `magnitude`, `reliable`, `evidence`, `event_type`.
        tables["earthquakes"]: Earthquakes. The catalogue without its blasts, ready for the job
        catalogue.
        tables["removed"]: Blasts where the bulletin had them. The rows that were taken out of the
        bulletin, with `quarry`.
        tables["rejected"]: Candidates with too little evidence. The columns of blasts.
        tables["borders"]: Borders and coasts. `kind`: `border` or `coast` or `lake` or `boundary`.

    The equations, their sources and their limits: docs/blast-method.md.
    """
    return call("blast-identify", locals())


def blast_screen(
    catalogue: TableLike | Sequence[TableLike],
    *,
    quarries: TableLike | None = None,
    local_time: str | tzinfo | None = None,
    records: FileLike | Sequence[FileLike] | None = None,
    inventory: FileLike | Sequence[FileLike] | None = None,
    threshold: float = 0.9,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """The chance that each event of a bare catalogue is a blast, and the likely quarries.

    Finds the places whose events keep a timetable, and weighs depth, size, quarries and the S/P
    ratio where they are given. A column of event types is never read.

    Parameters
    ----------
    catalogue
        Date, time of day, position and magnitude, and perhaps depth. It should span months.
    quarries
        Quarries and mines, as points or polygons.
    local_time
        The clock that people work by: Europe/Zurich or +07:00. Without it, the time by longitude.
    records
        Records in miniSEED, SAC, GSE2 or SEISAN: files, a folder, an SDS archive, or a pattern such
        as 2024/*.mseed.
    inventory
        The stations' positions, in StationXML or dataless SEED. Without it, those in the headers of
        SAC files.
    threshold
        The least probability at which an event is taken out. It is high, since a lost earthquake
        lowers the hazard. Default: 0.9.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["suspected_quarries"]: Suspected quarries. `name`, `blasts`, `hours` (local),
        `weekend_share`, `magnitude` (the median).
        tables["events"]: Screened events. `blast_probability`, which is empty where it is
        `undecided`; `is_blast`; `reasons`; the name of the `likely_mine` that it is near.
        tables["earthquakes"]: Earthquakes. The catalogue without its blasts, ready for the job
        catalogue.
        tables["borders"]: Borders and coasts. `kind`: `border` or `coast` or `lake` or `boundary`.

    The equations, their sources and their limits: docs/blast-method.md.
    """
    return call("blast-screen", locals())


def tsunami_source(
    offsets: TableLike,
    *,
    lon: float,
    lat: float,
    depth: float = 20.0,
    magnitude: float | None = None,
    bathymetry: FileLike | None = None,
    point_source: bool = False,
    min_distance: float = 0.0,
    threshold: float = 7.0,
    seed: int = 0,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """The fault that explains coseismic offsets, and how it lifted the sea floor.

    Takes the stations' offsets and a first hypocentre. Fits a rectangle with uniform slip, with no
    prior on its angles, and gives Mw, both planes with their ranges, and the uplift of the sea
    floor. A station with a gross error is named and left out. uplift.tt3 is for GeoClaw. This is no
    warning service.

    Parameters
    ----------
    offsets
        A row for each station: its position, east, north and up in metres, and perhaps sigma_east,
        sigma_north and sigma_up.
    lon
        The longitude of the first epicentre, as the seismic network gave it. In degrees.
    lat
        The latitude of the first epicentre, as the seismic network gave it. In degrees.
    depth
        The depth of the first hypocentre. In km. Default: 20.
    magnitude
        The first magnitude. It is set beside the result, and does not sway it.
    bathymetry
        A raster of heights in metres, negative under the sea, such as ETOPO or GEBCO.
    point_source
        Fits a point in place of a rectangle. It errs above magnitude 7.6.
    min_distance
        Leaves out the stations that are nearer to the epicentre than this. In km. Default: 0.
    threshold
        The magnitude from which the usual criterion gives an alarm. Default: 7.
    seed
        The seed of the random numbers. The same seed gives the same results. Default: 0.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["offsets"]: Stations. `east_model`, `north_model`, `up_model`, `residual` (m),
        `used`, `outlier`.
        tables["arrows"]: Offsets as arrows. `station`, `kind`: observed or modelled, `metres`.
        tables["fault"]: Fault. The best solution's outline, with the columns of solutions.
        tables["borders"]: Borders and coasts. `kind`: `border` or `coast` or `lake` or `boundary`.
        grids["uplift"]: Uplift, m. The lift of the ground and the sea floor, in metres.
        tables["solutions"]: Solutions. Best first: `mw`, `strike`, `dip`, `rake`, `length` (km),
        `width` (km), `depth` (km, of the centre), `slip` (m), `misfit`, `verdict`, `lon`, `lat`,
        `top` (km), `rms` (m); and each range, as `mw_low`, `mw_high` and so on.
        tables["misfits"]: Misfit against each parameter. `parameter`, `value`, `misfit`.

    The equations, their sources and their limits: docs/tsunami-method.md.
    """
    return call("tsunami-source", locals())


def tsunami_arrivals(
    points: TableLike,
    *,
    uplift: FileLike,
    bathymetry: FileLike,
    source_edge: float = 0.1,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """Minutes from the earthquake to the wave's first arrival at each point of a coast.

    Takes coast points, an uplift and a bathymetry, and gives the minutes to each point, with
    isolines. The wave goes at the root of g times depth, around land, from the edge of the sea
    floor that moved. It gives no heights. This is no warning service.

    Parameters
    ----------
    points
        Points on or near the coast. They may have a name.
    uplift
        The folder of tsunami-source, a raster of uplift in metres, or GeoClaw's dtopo file of type
        3.
    bathymetry
        A raster of heights in metres, negative under the sea, such as ETOPO or GEBCO.
    source_edge
        The source is the sea floor that moved, up or down, by this share of the peak or more.
        Default: 0.1.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["points"]: Arrival at the coast. `minutes`, `minutes_offshore` (the earliest within
        one cell), `sea_distance` (km to the sea cell that was used), `note`.
        tables["isolines"]: Isolines, minutes. `minutes`, `label`.
        tables["borders"]: Borders and coasts. `kind`: `border` or `coast` or `lake` or `boundary`.
        grids["minutes"]: Travel time, minutes. Minutes to each cell of the sea.

    The equations, their sources and their limits: docs/tsunami-method.md.
    """
    return call("tsunami-arrivals", locals())


def tsunami_network(
    stations: TableLike,
    *,
    lon: float | None = None,
    lat: float | None = None,
    depth: float = 20.0,
    area: TableLike | None = None,
    magnitudes: Sequence[float] | float | str = (6.6, 7.0, 7.4, 7.8, 8.2, 8.6),
    trials: int = 50,
    noise: Sequence[float] | float | str = (0.01, 0.02),
    seed: int = 0,
    scheduler: str | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    skip_invalid: bool = False,
    workers: int | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """The errors of magnitude and fault that a set of stations would give, by simulation.

    Simulates noisy offsets of random faults at an epicentre or within an area, and inverts each as
    tsunami-source does. Gives the errors by magnitude, and the least magnitude that the stations
    resolve. This is no warning service.

    Parameters
    ----------
    stations
        The positions of the stations. They may have a name.
    lon
        The longitude of the simulated epicentres. In degrees.
    lat
        The latitude of the simulated epicentres. In degrees.
    depth
        The depth of the simulated hypocentres. In km. Default: 20.
    area
        Polygons within which the epicentres are drawn.
    magnitudes
        The moment magnitudes to try. Default: 6.6,7,7.4,7.8,8.2,8.6.
    trials
        How many sources are tried for each magnitude. Default: 50.
    noise
        The standard error of an offset: horizontal, then vertical. Given one number, the vertical
        is twice as large. In m. Default: 0.01,0.02.
    seed
        The seed of the random numbers. The same seed gives the same results. Default: 0.
    scheduler
        Does the work on the Dask cluster at this address, such as tcp://10.0.0.5:8786. Its network
        must be one that you trust.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    skip_invalid
        Goes on without the rows that would be refused, and lists them in skipped.csv.
    workers
        How many threads do the work. Without it, one for each core. The numbers do not depend on
        it.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["stations"]: Stations. The input's columns.
        tables["borders"]: Borders and coasts. `kind`: `border` or `coast` or `lake` or `boundary`.
        tables["errors"]: Errors by magnitude. `magnitude`, `trials`, `mw_rms`, `strike_rms`,
        `dip_rms`, `rake_rms`; and the shares `flips`, `resolved`, `plane_found`.
        tables["trials"]: Trials. `magnitude`, `resolved`; the errors `mw`, `strike`, `dip`, `rake`,
        `plane`.

    The equations, their sources and their limits: docs/tsunami-method.md.
    """
    return call("tsunami-network", locals())


def inspect(
    file: TableLike,
    *,
    kind: str | None = None,
    field: Mapping[str, str] | Sequence[str] | None = None,
    crs: CRS | str | int | None = None,
    axes: str = "east-north",
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool = False,
    month_first: bool = False,
    timezone: str | tzinfo | None = None,
    where: str | None = None,
    language: str | None = None,
) -> Result:
    """Show how a file would be read, and each problem in it.

    Shows the encoding and the separator, which column plays which role and in what unit, the first
    rows as they are understood, and each problem. It writes nothing.

    Parameters
    ----------
    file
        Any input of any job.
    kind
        What the table holds. Without it, the kind that its columns fit best. One of: settlements,
        catalogue, sources, rates, events, observations, earthquakes, picks, sensors, surveys,
        layers, workings, points.
    field
        Names the column that plays a role, as in population=POP_2021. May be given many times. For
        an input other than the main one, put its name first: sources.lon=X.
    crs
        The coordinate system of inputs that have none of their own, such as EPSG:28408, or a .prj
        or .wkt file.
    axes
        Which way the columns x and y point. Russian survey grids are north-east. One of:
        east-north, north-east. Default: east-north.
    encoding
        The encoding of the main input, and of others that are not UTF-8. Without it, it is
        detected.
    decimal
        The decimal mark, where a number such as 12,345 could be read in two ways. The signs , and .
        serve too. One of: comma, point.
    day_first
        Dates such as 01/02/2024 start with the day.
    month_first
        Dates such as 01/02/2024 start with the month.
    timezone
        The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00.
        Without it, UTC. Files of results keep UTC; a mine's reports show this zone.
    where
        Keeps only these rows of the main input, as in "tag = 'Manual' AND residual_m < 30".
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        What was found, in words as `answer` and in `totals`.
    """
    return call("inspect", locals())


def compare(
    before: FileLike,
    *,
    after: FileLike,
    value: str | None = None,
    title: str | None = None,
    no_report: bool = False,
    language: str | None = None,
) -> Result:
    """Two plans, hazards, models or shifts, side by side and as a difference.

    Takes two results of one risk, scenario, plan or mine job. Gives both maps on one scale, the
    change in each place or block, and the inputs and options that differ.

    Parameters
    ----------
    before
        The folder that a job wrote.
    after
        The folder of another run of that job.
    value
        Without it, the one that the job's map shows.
    title
        The title of the map and the report.
    no_report
        Skips the pictures, the report, the workbook, the DXF and the VTK.
    language
        The language of messages, legends, maps and the report. The names of layers and columns, and
        the values in them, stay the same. Without it, English. One of: en, ru.

    Returns
    -------
    Result
        tables["changes"]: The change. Each place's or block's value `before` and `after`, and its
        `change`.
        tables["differences"]: What differs between the two runs. `option`, `before`, `after`.
    """
    return call("compare", locals())
