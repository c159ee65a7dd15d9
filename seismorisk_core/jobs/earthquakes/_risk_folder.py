"""The result of the job ``risk`` or ``risk-map``, read back."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..._common import InputError, bad_input, tr
from ..._common.arrays import Floats, Ints, Shapes
from ...io.containers import open_table
from ...io.positions import Positions, read_positions
from ...io.reader import read_table
from ...io.summary import NAME, read_summary
from ...io.table import Table
from ...maps.scales import Scale, risk_scale
from .._engine import Run, assume_as_is, warn
from .._engine.options import OverlayOptions
from ..declarations.risk import MODELS
from ._both_models import by_model
from ._classes import yearly_breaks


@dataclass(frozen=True)
class RiskMap:
    """Risk is NaN where it is not known. The background's ``classes`` count from 0.

    The job ``risk-map`` takes the user's own values, so its result has no loss model.
    ``other_deaths`` are those by the other model, where the result has them; ``by`` names the two.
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
    other_deaths: Floats | None
    by: tuple[str, str]


def other_column(is_calibrated: bool) -> str:
    return f"{'standard' if is_calibrated else 'calibrated'}_collective_risk"


def read_risk_folder(run: Run[OverlayOptions]) -> RiskMap:
    path = Path(str(run.options.risk).partition("|")[0]).expanduser()
    if not path.exists():
        raise bad_input("{path}: there is no such folder. Check the path.", path=path)
    folder = path if path.is_dir() else path.parent
    summary = read_summary(folder)
    if summary is None or summary["job"] not in ("risk", "risk-map"):
        found = tr("{folder} holds no {file} of ours.", folder=folder, file=NAME)
        if summary:
            found = tr("{folder} holds the results of {job}.", folder=folder, job=summary["job"])
        raise InputError(found + tr(" --risk needs the folder that the job risk wrote."))
    package, options = folder / f"{summary['job']}.gpkg", summary["parameters"]
    source = summary["inputs"]["settlements" if summary["job"] == "risk" else "points"]
    if "population" not in source["columns"]:
        raise bad_input(
            "{folder}: its places have no population, which overlay needs.", folder=folder
        )
    run.read_file("risk", package, folder / NAME)

    def layer(name: str, columns: dict[str, str]) -> tuple[Table, Positions]:
        table = read_table(open_table(f"{package}:{name}", name), columns, columns, lambda _: None)
        return table, read_positions(table, None)

    named = {r: column for r, column in source["columns"].items() if r in ("name", "population")}
    is_calibrated = "collective_risk_low" in summary["totals"]
    other = other_column(is_calibrated)
    table, where = layer("settlements", named | {"risk": "individual_risk"})
    ground, polygons = layer("background", {"value": "risk_class"})
    population = np.nan_to_num(table.numbers("population", 0, required=False))
    if not np.isclose(population.sum(), summary["totals"]["population"] or 0, rtol=1e-9):
        warn(
            "{file} was edited after it was made: its population is no longer the same.",
            file=package.name,
        )
    _pass_on(summary, folder, run.options.language)
    places = table, where, population, table.numbers("risk", required=False)
    classes = risk_scale(yearly_breaks(options["breaks"])), options["acceptable"]
    background = polygons.shapes, ground.numbers("value").astype(np.intp) - 1
    name, frame = options.get("model"), table.raw.frame
    has_other = other in frame and other in summary["totals"]
    deaths = frame[other].to_numpy(float, na_value=np.nan) if has_other else None
    by = by_model(Path(str(name)).name, is_calibrated, name in MODELS)
    return RiskMap(
        *places, *classes, *background, summary["job"] == "risk", is_calibrated, deaths, by
    )


def _pass_on(summary: dict[str, Any], folder: Path, asked: str | None) -> None:
    """The risk map's warnings and assumptions. They are finished text, in its own language."""
    for text in summary["warnings"]:
        warn("From the risk map: {text}", text=text)
    origin = tr(
        "The risk map's assumptions follow. The files that they name are in its folder, {folder}.",
        folder=folder.resolve().name,
    )
    if (summary["parameters"].get("language") or "en") != (asked or "en"):
        origin += tr(" It was made in another language, and is quoted as it was written.")
    for text in (origin, *summary["assumptions"]):
        assume_as_is(text)
