"""The job ``risk``: annual risk of settlements, and its three maps."""

import numpy as np

from .._common.arrays import Floats, Progress
from .._common.language import tr
from .._common.words import count
from ..io.columns import with_results
from .context import Run
from .parts.annual import Annual, read_annual
from .parts.evidence import Beside, beside, caution, evidence
from .parts.ground import Ground
from .parts.method import MODEL_FILE, map_note, shipped_model
from .parts.three_maps import Assessed, class_columns, interpolated, risk_result, scale_of
from .result import Result


def assess(run: Run) -> tuple[Annual, Assessed]:
    """The table, with no map."""
    annual, scale = read_annual(run), scale_of(run)
    towns = annual.settlements
    with run.stage(tr("Summing the risk of settlements"), 0.05, 0.2) as progress:
        columns = annual.columns(run, progress)
    columns |= class_columns(run, scale, columns["individual_risk"])
    frame = with_results(towns.table, towns.where, columns | {"mix_source": towns.mix_source})
    return annual, Assessed(towns.table, towns.where, towns.population, scale, frame)


def compute(run: Run) -> Result:
    annual, assessed = assess(run)
    towns, hazard = annual.settlements, annual.hazard
    at_places, loss = assessed.column("individual_risk"), assessed.column("loss")
    subtitle = tr(
        "A resident's yearly chance of death in {settlements}, from {hazard}.",
        settlements=count(len(at_places), "settlement"),
        hazard=hazard.description,
    )
    with run.stage(tr("Summing the risk between them"), 0.2, 0.6) as progress:
        ground = Ground(run, towns.where, ~np.isnan(at_places), extent=hazard.extent)
        at_nodes = _at_nodes(run, annual, assessed, ground, progress)
        under_signs = towns.soil.at(towns.where.lon, towns.where.lat)
        if (hazard.anywhere or towns.soil.mapped) and np.any(towns.soil.usual != under_signs):
            at_places = annual.on_soil(under_signs)
            subtitle += tr(
                " Signs are for each one's own soil; the rest is for {soil}.",
                soil=towns.soil.background,
            )
        calibrated, limits = _calibrated(run, annual, assessed)
    return risk_result(
        run,
        assessed,
        ground,
        at_nodes,
        at_places,
        subtitle=subtitle,
        note=map_note(annual.model),
        caution=caution(run, annual.model) + limits,
        totals={
            "injured": np.nansum(assessed.column("injury_risk") * towns.population),
            "loss": None if np.isnan(loss).all() else np.nansum(loss),
        },
        texts={MODEL_FILE: annual.model_text},
        beside=calibrated,
    )


def _at_nodes(
    run: Run, annual: Annual, assessed: Assessed, ground: Ground, progress: Progress
) -> Floats:
    towns = annual.settlements
    if annual.hazard.anywhere:
        run.assume(
            tr(
                "Isolines and background take each spot as built like the settlements near it, "
                "weighted by inverse distance, and as standing on {soil}.",
                soil=towns.soil.background,
            )
        )
        return annual.between(ground.lon, ground.lat, progress)
    if towns.soil.mapped is None:
        return interpolated(
            run, ground, towns.where, assessed.column("individual_risk"), assessed.scale
        )
    return ground.by_soil(
        towns.soil,
        lambda points: interpolated(
            run,
            ground,
            towns.where,
            annual.on_soil(np.full(len(towns.table), points)),
            assessed.scale,
        ),
    )


def _calibrated(run: Run, annual: Annual, assessed: Assessed) -> tuple[Beside, str]:
    """The calibrated figure and its limits. A second sum is made only for a report."""
    towns, is_main = annual.settlements, annual.model.calibration is not None
    deaths = assessed.column("collective_risk")
    if not (is_main or run["no_report"]):
        annual = annual.under(shipped_model("calibrated")[0])
        deaths = towns.soil.mean(annual.on_soil) * towns.population
    if (fit := annual.model.calibration) is None:
        return Beside(), ""
    return (
        beside(fit, np.nansum(deaths), yearly=True, is_main=is_main),
        evidence(fit, towns, deaths, given=annual.hazard.is_given),
    )
