"""The result of the job ``risk`` or ``risk-map``, read back."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..._common.areas import Shapes
from ..._common.arrays import Floats, Ints
from ..._common.errors import InputError
from ..._common.language import tr
from ...io.containers import open_table
from ...io.positions import Positions, read_positions
from ...io.reader import read_table
from ...io.summary import NAME, read_summary
from ...io.table import Table
from ...maps.scales import Scale, risk_scale
from ..context import Run
from .three_maps import yearly_breaks


@dataclass(frozen=True)
class RiskMap:
    """Risk is NaN where it is not known. The background's ``classes`` count from 0.

    The job ``risk-map`` takes the user's own values, so its result has no loss model.
    """

    table: Table
    where: Positions
    population: Floats
    risk: Floats
    scale: Scale
    acceptable: float
    background: Shapes
    classes: Ints
    has_model: bool
    is_calibrated: bool


def read_risk_folder(run: Run) -> RiskMap:
    path = Path(str(run["risk"]).partition("|")[0]).expanduser()
    if not path.exists():
        raise InputError(tr("{path}: there is no such folder. Check the path.", path=path))
    folder = path if path.is_dir() else path.parent
    summary = read_summary(folder)
    if summary is None or summary["job"] not in ("risk", "risk-map"):
        found = (
            tr("{folder} holds the results of {job}.", folder=folder, job=summary["job"])
            if summary
            else tr("{folder} holds no {file} of ours.", folder=folder, file=NAME)
        )
        raise InputError(found + tr(" --risk needs the folder that the job risk wrote."))
    package, options = folder / f"{summary['job']}.gpkg", summary["parameters"]
    source = summary["inputs"]["settlements" if summary["job"] == "risk" else "points"]
    if "population" not in source["columns"]:
        raise InputError(
            tr("{folder}: its places have no population, which overlay needs.", folder=folder)
        )
    run.read_file("risk", package, folder / NAME)

    def layer(name: str, columns: dict[str, str]) -> tuple[Table, Positions]:
        table = read_table(open_table(f"{package}:{name}", name), columns, columns, lambda _: None)
        return table, read_positions(table, None)

    named = {
        role: source["columns"][role]
        for role in ("name", "population")
        if role in source["columns"]
    }
    table, where = layer("settlements", named | {"risk": "individual_risk"})
    ground, polygons = layer("background", {"value": "risk_class"})
    population = np.nan_to_num(table.numbers("population", 0, required=False))
    if not np.isclose(population.sum(), summary["totals"]["population"] or 0, rtol=1e-9):
        run.warn(
            tr(
                "{file} was edited after it was made: its population is no longer the same.",
                file=package.name,
            )
        )
    _pass_on(run, summary, folder)
    return RiskMap(
        table,
        where,
        population,
        table.numbers("risk", required=False),
        risk_scale(yearly_breaks(options["breaks"])),
        options["acceptable"],
        polygons.shapes,
        ground.numbers("value").astype(np.intp) - 1,
        summary["job"] == "risk",
        "collective_risk_low" in summary["totals"],
    )


def _pass_on(run: Run, summary: dict[str, Any], folder: Path) -> None:
    """The risk map's warnings and assumptions. They are finished text, in its own language."""
    for text in summary["warnings"]:
        run.warn(tr("From the risk map: {text}", text=text))
    origin = tr(
        "The risk map's assumptions follow. The files that they name are in its folder, {folder}.",
        folder=folder.resolve().name,
    )
    if (summary["parameters"].get("language") or "en") != (run["language"] or "en"):
        origin += tr(" It was made in another language, and is quoted as it was written.")
    for text in (origin, *summary["assumptions"]):
        run.assume(text)
