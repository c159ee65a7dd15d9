"""What shaking does to buildings and to the people in them."""

from ._annual import HazardSum, Vulnerability, individual_risk, risk_by_type, yearly_losses
from ._damage import BUILDING_TYPES, TYPE_NAMES, DamageLaws, damage_exceedance
from ._fit import MOST_SHIFT, Fit, Fitter, deal_folds, event_range, mean_range, unseen_limits
from ._losses import event_losses, mixed_exceedance
from ._model import (
    Calibration,
    DeathRecord,
    LossModel,
    attenuation_of,
    casualties,
    mix_by_population,
    mix_from,
    share_indoors,
)
from ._model_file import model_from, model_text
from ._past import DISASTER, Residents, Rings, harmless_intensity, rings_about, scores
from ._planning import Upgrade, upgrade, weakest_type

__all__ = ["BUILDING_TYPES", "DamageLaws", "LossModel", "damage_exceedance"]
