# Made from the declarations by `make generated`. Edit those, not this file.
"""Each job's options as its ``read`` gets them, and the groups that shared readers ask for."""

from typing import Any, Protocol


class HasReading(Protocol):
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None


class HasWriting(Protocol):
    title: str | None
    no_report: bool


class HasEveryJob(Protocol):
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class HasBuildingRules(Protocol):
    rules: Any
    code_year: int | None
    design_intensity: int | None
    population: float | None


class HasShaking(Protocol):
    attenuation: str | None
    region: str
    equation: tuple[float, ...] | None
    scatter: float | None
    default_depth: float
    as_ms: bool


class HasLosses(Protocol):
    mix: str | None
    model: Any
    indoors: float | None
    unit_cost: float | None


class HasEquation(Protocol):
    region: str
    equation: tuple[float, ...] | None


class HasLossModel(Protocol):
    model: Any
    indoors: float | None


class HasSoil(Protocol):
    soil: Any
    soil_kind: str | None


class HasMap(Protocol):
    boundary: Any
    reach: float
    cell: float | None
    borders: Any


class HasClasses(Protocol):
    acceptable: float
    breaks: tuple[float, ...]


class HasHazard(Protocol):
    sources: Any
    catalogue: Any
    years: float | None
    zoning_values: tuple[float, ...] | None
    zoning_fields: tuple[str, ...] | None
    return_periods: tuple[float, ...] | None
    zoning: Any
    rates: Any


class HasPast(Protocol):
    settlements: Any
    mix: str | None
    model: Any
    indoors: float | None
    attenuation: str | None
    region: str
    equation: tuple[float, ...] | None
    scatter: float | None
    default_depth: float
    as_ms: bool
    soil: Any
    soil_kind: str | None
    borders: Any


class HasGrid(Protocol):
    plan: bool
    overlap: bool
    edge: float | None
    origin: tuple[float, ...] | None
    window: float | None
    z_range: tuple[float, ...] | None


class HasEveryMineJob(Protocol):
    energy_from_magnitude: tuple[float, ...] | None
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class RegionRiskOptions(Protocol):
    boundary: Any
    country: str | None
    place: str | None
    radius: float | None
    settlements: Any
    attenuation: str | None
    region: str
    equation: tuple[float, ...] | None
    scatter: float | None
    default_depth: float
    as_ms: bool
    mix: str | None
    indoors: float | None
    unit_cost: float | None
    model: Any
    soil: Any
    soil_kind: str | None
    acceptable: float
    breaks: tuple[float, ...]
    cell: float | None
    borders: Any
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None
    scheduler: str | None


class ScenarioOptions(Protocol):
    settlements: Any
    lon: float | None
    lat: float | None
    magnitude: float | None
    magnitude_type: str | None
    depth: float | None
    event: Any
    rank: int | None
    rupture: Any
    observations: Any
    shakemap: Any
    hour: float | None
    strike: float | None
    elongation: float
    dip: float | None
    top: float | None
    bottom: float | None
    setting: str
    attenuation: str | None
    region: str
    equation: tuple[float, ...] | None
    scatter: float | None
    default_depth: float
    as_ms: bool
    mix: str | None
    model: Any
    indoors: float | None
    unit_cost: float | None
    rules: Any
    code_year: int | None
    design_intensity: int | None
    population: float | None
    soil: Any
    soil_kind: str | None
    boundary: Any
    reach: float
    cell: float | None
    borders: Any
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class RiskOptions(Protocol):
    settlements: Any
    sources: Any
    catalogue: Any
    years: float | None
    zoning_values: tuple[float, ...] | None
    zoning_fields: tuple[str, ...] | None
    return_periods: tuple[float, ...] | None
    zoning: Any
    rates: Any
    attenuation: str | None
    region: str
    equation: tuple[float, ...] | None
    scatter: float | None
    default_depth: float
    as_ms: bool
    mix: str | None
    model: Any
    indoors: float | None
    unit_cost: float | None
    soil: Any
    soil_kind: str | None
    acceptable: float
    breaks: tuple[float, ...]
    boundary: Any
    reach: float
    cell: float | None
    borders: Any
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None
    scheduler: str | None


class LossCurveOptions(Protocol):
    settlements: Any
    sources: Any
    catalogue: Any
    years: float | None
    limit: str | None
    attenuation: str | None
    region: str
    equation: tuple[float, ...] | None
    scatter: float | None
    default_depth: float
    as_ms: bool
    mix: str | None
    model: Any
    indoors: float | None
    soil: Any
    soil_kind: str | None
    borders: Any
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None
    scheduler: str | None


class CatalogueOptions(Protocol):
    catalogue: Any
    completeness: str | None
    smoothing: float
    mmin: float | None
    mmax: float | None
    end_year: float | None
    no_decluster: bool
    boundary: Any
    default_depth: float
    borders: Any
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class RiskMapOptions(Protocol):
    points: Any
    value: str | None
    per: float | None
    acceptable: float
    breaks: tuple[float, ...]
    boundary: Any
    reach: float
    cell: float | None
    borders: Any
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class HazardOptions(Protocol):
    sites: Any
    sources: Any
    catalogue: Any
    years: float | None
    zoning_values: tuple[float, ...] | None
    zoning_fields: tuple[str, ...] | None
    return_periods: tuple[float, ...] | None
    zoning: Any
    rates: Any
    attenuation: str | None
    region: str
    equation: tuple[float, ...] | None
    scatter: float | None
    default_depth: float
    as_ms: bool
    site: str | None
    model: Any
    soil: Any
    soil_kind: str | None
    boundary: Any
    reach: float
    cell: float | None
    borders: Any
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None
    scheduler: str | None


class OverlayOptions(Protocol):
    areas: Any
    risk: Any
    borders: Any
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class SitingOptions(Protocol):
    sites: Any
    sources: Any
    catalogue: Any
    years: float | None
    zoning_values: tuple[float, ...] | None
    zoning_fields: tuple[str, ...] | None
    return_periods: tuple[float, ...] | None
    zoning: Any
    rates: Any
    attenuation: str | None
    region: str
    equation: tuple[float, ...] | None
    scatter: float | None
    default_depth: float
    as_ms: bool
    model: Any
    indoors: float | None
    soil: Any
    soil_kind: str | None
    acceptable: float
    borders: Any
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class RetrofitOptions(Protocol):
    settlements: Any
    upgrade: str
    cost: float | None
    budget: float | None
    share: float
    sources: Any
    catalogue: Any
    years: float | None
    zoning_values: tuple[float, ...] | None
    zoning_fields: tuple[str, ...] | None
    return_periods: tuple[float, ...] | None
    zoning: Any
    rates: Any
    attenuation: str | None
    region: str
    equation: tuple[float, ...] | None
    scatter: float | None
    default_depth: float
    as_ms: bool
    mix: str | None
    model: Any
    indoors: float | None
    soil: Any
    soil_kind: str | None
    acceptable: float
    breaks: tuple[float, ...]
    borders: Any
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class BuildingRiskOptions(Protocol):
    buildings: Any
    sources: Any
    catalogue: Any
    years: float | None
    zoning_values: tuple[float, ...] | None
    zoning_fields: tuple[str, ...] | None
    return_periods: tuple[float, ...] | None
    zoning: Any
    rates: Any
    rules: Any
    code_year: int | None
    design_intensity: int | None
    population: float | None
    upgrade: str
    cost: float | None
    budget: float | None
    attenuation: str | None
    region: str
    equation: tuple[float, ...] | None
    scatter: float | None
    default_depth: float
    as_ms: bool
    mix: str | None
    model: Any
    indoors: float | None
    soil: Any
    soil_kind: str | None
    acceptable: float
    breaks: tuple[float, ...]
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None
    scheduler: str | None


class FitIntensityOptions(Protocol):
    observations: Any
    magnitude_type: str | None
    keep: tuple[str, ...] | None
    model: Any
    region: str
    equation: tuple[float, ...] | None
    as_ms: bool
    default_depth: float
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class FitLossesOptions(Protocol):
    earthquakes: Any
    settlements: Any
    mix: str | None
    model: Any
    indoors: float | None
    attenuation: str | None
    region: str
    equation: tuple[float, ...] | None
    scatter: float | None
    default_depth: float
    as_ms: bool
    soil: Any
    soil_kind: str | None
    borders: Any
    folds: int
    name: str
    seed: int
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class HindcastOptions(Protocol):
    earthquakes: Any
    settlements: Any
    mix: str | None
    model: Any
    indoors: float | None
    attenuation: str | None
    region: str
    equation: tuple[float, ...] | None
    scatter: float | None
    default_depth: float
    as_ms: bool
    soil: Any
    soil_kind: str | None
    borders: Any
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class DownloadCatalogueOptions(Protocol):
    extent: tuple[float, ...]
    start: str
    end: str | None
    min_magnitude: float | None
    service: str
    timeout: float
    retries: int
    title: str | None
    no_report: bool
    language: str | None


class MineBlocksOptions(Protocol):
    events: Any
    workings: Any
    at: str | None
    criteria: Any
    plan: bool
    overlap: bool
    edge: float | None
    origin: tuple[float, ...] | None
    window: float | None
    z_range: tuple[float, ...] | None
    e_min: float | None
    e_k: float | None
    e_cr: float | None
    max_events: float
    blasts: Any
    no_blasts: bool
    energy_from_magnitude: tuple[float, ...] | None
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class MineForecastOptions(Protocol):
    events: Any
    large: float | None
    horizon: float | None
    forecast: Any
    workings: Any
    at: str | None
    criteria: Any
    plan: bool
    overlap: bool
    edge: float | None
    origin: tuple[float, ...] | None
    window: float | None
    z_range: tuple[float, ...] | None
    e_min: float | None
    e_k: float | None
    e_cr: float | None
    max_events: float
    blasts: Any
    no_blasts: bool
    energy_from_magnitude: tuple[float, ...] | None
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class MineShiftOptions(Protocol):
    events: Any
    since: str | None
    large: float | None
    horizon: float | None
    forecast: Any
    workings: Any
    at: str | None
    criteria: Any
    plan: bool
    overlap: bool
    edge: float | None
    origin: tuple[float, ...] | None
    window: float | None
    z_range: tuple[float, ...] | None
    e_min: float | None
    e_k: float | None
    e_cr: float | None
    max_events: float
    blasts: Any
    no_blasts: bool
    sensors: Any
    watch: bool
    energy_from_magnitude: tuple[float, ...] | None
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class MineHeadingsOptions(Protocol):
    events: Any
    routes: Any
    at: str | None
    criteria: Any
    blasts: Any
    no_blasts: bool
    energy_from_magnitude: tuple[float, ...] | None
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class MineZonesOptions(Protocol):
    events: Any
    workings: Any
    sensors: Any
    at: str | None
    criteria: Any
    window: float | None
    e_cr: float | None
    blasts: Any
    no_blasts: bool
    energy_from_magnitude: tuple[float, ...] | None
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class MineHistoryOptions(Protocol):
    events: Any
    start: str | None
    end: str | None
    step: str
    large: float | None
    workings: Any
    at: str | None
    criteria: Any
    plan: bool
    overlap: bool
    edge: float | None
    origin: tuple[float, ...] | None
    window: float | None
    z_range: tuple[float, ...] | None
    e_min: float | None
    e_k: float | None
    e_cr: float | None
    max_events: float
    blasts: Any
    no_blasts: bool
    energy_from_magnitude: tuple[float, ...] | None
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class MineCalibrateOptions(Protocol):
    events: Any
    large: float | None
    catch: float
    split: str | None
    plan: bool
    overlap: bool
    edge: float | None
    origin: tuple[float, ...] | None
    window: float | None
    z_range: tuple[float, ...] | None
    criteria: Any
    blasts: Any
    no_blasts: bool
    energy_from_magnitude: tuple[float, ...] | None
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class RecurrenceOptions(Protocol):
    events: Any
    size: str | None
    min_size: float | None
    smoothing: float
    workings: Any
    energy_from_magnitude: tuple[float, ...] | None
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class SubsidenceOptions(Protocol):
    surveys: Any
    events: Any
    survey_error: float
    active_from: str | None
    criteria: Any
    energy_from_magnitude: tuple[float, ...] | None
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class PickOptions(Protocol):
    records: Any
    title: str | None
    no_report: bool
    language: str | None


class LocateOptions(Protocol):
    picks: Any
    sensors: Any
    vp: float | None
    vs: float | None
    fit_velocity: bool
    layers: Any
    shots: Any
    records: Any
    z_range: tuple[float, ...] | None
    pick_error: float | None
    density: float
    gain: float | None
    energy_from_magnitude: tuple[float, ...] | None
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class BlastMagnitudeOptions(Protocol):
    events: Any
    records: Any
    inventory: Any
    calibration: Any
    corrections: Any
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class ConvertMagnitudeOptions(Protocol):
    events: Any
    from_: str
    to: str
    relation: str
    pairs: Any
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class BlastTemplatesOptions(Protocol):
    blasts: Any
    records: Any
    inventory: Any
    band: tuple[float, ...]
    offset: float | None
    length: float | None
    likeness: float
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class BlastScanOptions(Protocol):
    records: Any
    templates: Any
    threshold: float | None
    workers: int | None
    scheduler: str | None
    title: str | None
    no_report: bool
    language: str | None


class InfrasoundOptions(Protocol):
    records: Any
    inventory: Any
    band: tuple[float, ...]
    window: float
    coherence: float
    title: str | None
    no_report: bool
    language: str | None


class BlastIdentifyOptions(Protocol):
    candidates: Any
    infrasound: Any
    bulletin: Any
    threshold: float
    match_time: float
    match_distance: float
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class BlastScreenOptions(Protocol):
    catalogue: Any
    quarries: Any
    local_time: str | None
    records: Any
    inventory: Any
    threshold: float
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class TsunamiSourceOptions(Protocol):
    offsets: Any
    lon: float
    lat: float
    depth: float
    magnitude: float | None
    bathymetry: Any
    point_source: bool
    min_distance: float
    threshold: float
    seed: int
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class TsunamiArrivalsOptions(Protocol):
    points: Any
    uplift: Any
    bathymetry: Any
    source_edge: float
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class TsunamiNetworkOptions(Protocol):
    stations: Any
    lon: float | None
    lat: float | None
    depth: float
    area: Any
    magnitudes: tuple[float, ...]
    trials: int
    noise: tuple[float, ...]
    seed: int
    scheduler: str | None
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    skip_invalid: bool
    workers: int | None
    title: str | None
    no_report: bool
    language: str | None


class InspectOptions(Protocol):
    file: Any
    kind: str | None
    field: dict[str, str] | None
    crs: Any
    axes: str
    encoding: str | None
    decimal: str | None
    day_first: bool
    month_first: bool
    timezone: str | None
    where: str | None
    language: str | None


class CompareOptions(Protocol):
    before: Any
    after: Any
    value: str | None
    title: str | None
    no_report: bool
    language: str | None
