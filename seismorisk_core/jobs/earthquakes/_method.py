"""The loss model of a run, and what its report says of it."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, cast

from ..._common import InputError, marked, tr
from ..._common.resources import RESOURCES
from ...io.settings import read_settings
from ...risk import Calibration, LossModel, model_from, model_text, share_indoors
from .._engine import Run, assume
from ..declarations.risk import MODELS

MODEL_FILE, FITTED_FILE = "loss_model.toml", "model.toml"
RUNS_HIGH = marked(
    "The published loss model runs high against recorded deaths. On 2,235 earthquakes of "
    "1974–2024 all over the world, it gives 34 times the recorded deaths in all."
)


@dataclass(frozen=True)
class ChosenModel:
    """A loss model with the text of its file. It ``is_shipped`` if it was chosen by name."""

    model: LossModel
    text: str
    is_shipped: bool = False

    @property
    def other(self) -> str:
        """The name of the model whose figure is shown beside its own."""
        return "standard" if self.model.calibration else "calibrated"

    @property
    def calibration(self) -> Calibration:
        """That of whichever of the two has one."""
        return self.model.calibration or shipped_calibration()


def open_model(source: Any) -> tuple[ChosenModel, Path | None]:
    """From a name, a file, a fit's folder or a model itself. With the user's file, if any."""
    if isinstance(source, LossModel):
        return ChosenModel(source, model_text(source)), None
    is_shipped = source in MODELS
    path = RESOURCES / "models" / f"{source}.toml" if is_shipped else Path(source).expanduser()
    path = path / FITTED_FILE if path.is_dir() else path
    tables, text = read_settings(path)
    try:
        chosen = ChosenModel(model_from(tables), text, is_shipped)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error
    return chosen, None if is_shipped else path


@cache
def shipped_model(name: str) -> LossModel:
    return open_model(name)[0].model


def shipped_calibration() -> Calibration:
    return cast(Calibration, shipped_model("calibrated").calibration)


def read_model(run: Run[Any], source: Any, *, with_losses: bool = True) -> ChosenModel:
    chosen, path = open_model(source)
    if path:
        run.read_file("model", path)
        origin = tr("your file {name}", name=path.name)
    elif source in MODELS:
        origin = tr(
            "the published model of Aleksandrov, Larionov, Sushchev, Frolova and Gumerov (2015)"
        )
    else:
        origin = tr('the model "{name}"', name=chosen.model.name)
    if not with_losses:
        return chosen
    assume(
        "Damage, casualties and repair cost follow {source}. Its tables are in {file}.",
        source=origin,
        file=MODEL_FILE,
    )
    if (fit := chosen.model.calibration) and fit.tau:
        assume(
            "[ours] It is calibrated. In the damage laws, intensity is shifted by {shift:+.2f} "
            "points for deaths and {damage:+.2f} for damage, and further by the country and by "
            "the earthquake's size, depth and nearness to the sea. Earthquakes differ by "
            "{tau:.2f} points. Cities are spread at 4,000 people a square kilometre.",
            shift=fit.shift,
            damage=fit.damage_shift,
            tau=fit.tau,
        )
    elif fit:
        assume(
            "[ours] It is calibrated: intensity is shifted by {shift:+.2f} points in the damage "
            "laws, and casualties are multiplied by {factor:.2g} and by a factor for each country.",
            shift=fit.shift,
            factor=fit.factor,
        )
    return chosen


def indoors_of(given: float | None, model: LossModel, hour: float | None = None) -> float:
    if given is not None:
        share, reason = given, tr("as given")
    elif hour is None:
        share, reason = share_indoors(model), tr("the day's mean")
    else:
        share = share_indoors(model, hour)
        reason = tr("the share at local hour {hour:g}", hour=hour)
    assume("[ours] {share:.3g}% of people are indoors: {reason}.", share=100 * share, reason=reason)
    return share
