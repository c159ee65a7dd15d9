"""Rock-burst hazard and event location in a mine. Positions are metres and energies joules."""

from ._backtest import Outcome, Trial, daily_trial, run_trial
from ._blocks import B_SOURCES, Blocks, faded_energy, rate_blocks, worst_blocks
from ._calibration import (
    Bend,
    Sensitivity,
    choose_limits,
    find_bend,
    fit_sensitivity,
    fitted_energies,
    two_digits,
)
from ._criteria import DANGEROUS, VERDICTS, Criteria, criteria_text, criteria_values
from ._faces import Face
from ._forecast import Forecast, Outlook, Target, outlook
from ._forecast_file import Fitted, fitted_from, forecast_text
from ._forecast_fit import Evidence, check_record
from ._forecast_trial import ForecastTrial, Skill, forecast_trial
from ._headings import HEADING_VERDICTS, block_ends, inside_network, rate_heading, zone_radius
from ._lattice import Lattice, look_up
from ._lines import Line
from ._location import Setting, locate, settle
from ._quality import ELLIPSOID, fits_poorly, quality
from ._record import DAY, Record, days
from ._recurrence import FORMULAS, Law, fit_laws, least_complete
from ._reentry import (
    FIXED_WAIT_HOURS,
    HOUR,
    USUAL_RANGE,
    Decay,
    fit_decay,
    main_events,
    restlessness,
    stacked,
)
from ._shots import ShotFit, calibrate_on_shots
from ._silence import gaps_in, is_hushed, usual_rate
from ._simulation import simulate_mine, simulate_motion
from ._solver import Picks
from ._stress import RIGIDITY_PA, apparent_volume, energy_index
from ._subsidence import first_active, mean_rates, movement, rank_correlation
from ._tubes import lines_of
from ._velocity import Velocities, uniform
from ._waveforms import is_clipped, pick_onsets, radiated_energy

__all__ = ["faded_energy"]
