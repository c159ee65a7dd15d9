"""What shaking does to buildings and to the people in them."""

from ._annual import HazardSum, Vulnerability, individual_risk, risk_by_type, yearly_losses
from ._budget import best_within, by_worth
from ._buildings import Rules, Use, first_rule, mixed_by_height, rules_from, time_inside
from ._cities import spread_cities
from ._damage import BUILDING_TYPES, TYPE_NAMES, DamageLaws, damage_exceedance
from ._fit import Countries, Fitter, Record, deal_folds, mean_range
from ._losses import event_losses, mixed_exceedance
from ._model import (
    PLACE_SCATTER,
    Calibration,
    DeathRecord,
    LossModel,
    attenuation_of,
    casualties,
    for_losses,
    laws_by_loss,
    mix_by_population,
    mix_from,
    share_indoors,
    tau_of,
)
from ._model_file import model_from, model_text
from ._past import DESTROYED, Hindcast, Residents, Rings, harmless_intensity, rings_about, traits_of
from ._planning import Upgrade, upgrade, weakest_type
from ._scores import DISASTER, scores, scores_of_counts
from ._societal import LIMITS, LossCurve, deaths_at, limit_line, loss_curve
from ._toll import toll_by_term, toll_range

__all__ = ["BUILDING_TYPES", "DamageLaws", "LossModel", "damage_exceedance"]
