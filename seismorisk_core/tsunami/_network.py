"""What a set of stations can resolve: random sources, simulated offsets, and their inversion."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._common.arrays import Floats
from .._common.globe import destination, wrap
from ._fault import Fault, degrees_between, placed, potency_of, surface_displacement
from ._inversion import Offsets, invert, through_hypocentre

_HYPOCENTRE_ERROR_KM, _SIZE_SCATTER_LG = 10, 0.1
_STARTS = 15
FLIP_DEGREES = 20
# What makes a magnitude usable, and a fault.
USABLE_MW, USABLE_DEGREES, USABLE_SHARE = 0.2, 20, 0.8


@dataclass(frozen=True)
class Network:
    """``epicentres`` are rows of longitude and latitude, and ``noise_m`` east, north and up."""

    lon: Floats
    lat: Floats
    epicentres: Floats
    depth_km: float
    noise_m: Floats
    seed: int


def random_fault(
    rng: np.random.Generator, lon: float, lat: float, depth_km: float, mw: float
) -> Fault:
    """Of any strike, mostly dip slip, as lifts a sea floor, and with the hypocentre on it."""
    strike, dip = rng.uniform(0, 360), rng.uniform(15, 75)
    rake = rng.choice((-1, 1)) * rng.uniform(60, 120)
    row = np.array([[mw, *np.radians([strike, dip]), *rng.uniform(-0.3, 0.3, 2)]])
    east, north, top, _, _, *size = through_hypocentre(row, depth_km)[0]
    length, width = 10 ** (size + rng.normal(0, _SIZE_SCATTER_LG, 2))
    lon, lat, strike = placed(lon, lat, east, north, strike)
    depth = top + width / 2 * np.sin(np.radians(dip))
    return Fault(
        lon, lat, depth, strike, dip, rake, length, width, float(potency_of(mw) / length / width)
    )


def run_trials(network: Network, trials: list[tuple[float, int]]) -> list[dict[str, float]]:
    """The errors of each (magnitude, number). A trial's random numbers depend on these alone."""
    rows = []
    for mw, number in trials:
        rng = np.random.default_rng([network.seed, round(1000 * mw), number])
        lon, lat = rng.choice(network.epicentres)
        truth = random_fault(rng, lon, lat, network.depth_km, mw)
        errors = np.tile(network.noise_m, (len(network.lon), 1))
        metres = surface_displacement(truth, network.lon, network.lat) + rng.normal(0, errors)
        first = destination(lon, lat, rng.uniform(0, 360), rng.rayleigh(_HYPOCENTRE_ERROR_KM))
        found = invert(
            Offsets(network.lon, network.lat, metres, errors),
            float(first[0]),
            float(first[1]),
            network.depth_km,
            starts=_STARTS,
        )
        faults = found.faults
        rows.append(
            {
                "magnitude": mw,
                "resolved": found.is_resolved,
                "mw": faults[0].mw - mw,
                "strike": float(wrap(faults[0].strike - truth.strike)),
                "dip": faults[0].dip - truth.dip,
                "rake": float(wrap(faults[0].rake - truth.rake)),
                "plane": min(degrees_between(fault, truth) for fault in faults),
            }
        )
    return rows


def errors_by_magnitude(trials: pd.DataFrame) -> pd.DataFrame:
    """The angles' errors leave the flips out."""
    is_flip = (trials[["strike", "rake"]].abs() >= 180 - FLIP_DEGREES).any(axis=1)
    squares = (trials[["strike", "dip", "rake"]] ** 2).mask(is_flip)
    squares.insert(0, "mw", trials["mw"] ** 2)
    found = trials["resolved"] & (trials["plane"] <= USABLE_DEGREES)
    shares = pd.DataFrame({"flips": is_flip, "resolved": trials["resolved"], "plane_found": found})
    by = trials["magnitude"]
    parts = [
        by.groupby(by).size().rename("trials"),
        np.sqrt(squares.groupby(by).mean()).add_suffix("_rms"),
        shares.groupby(by).mean(),
    ]
    return pd.concat(parts, axis=1).reset_index()


def least_usable(errors: pd.DataFrame) -> tuple[float | None, float | None]:
    """The least magnitudes from which Mw, and the fault, are usable at every larger one too."""

    def least(is_usable: pd.Series) -> float | None:
        onward = errors["magnitude"][is_usable[::-1].cummin()[::-1]]
        return float(onward.min()) if len(onward) else None

    sized = (errors["mw_rms"] <= USABLE_MW) & (errors["resolved"] >= USABLE_SHARE)
    return least(sized), least(sized & (errors["plane_found"] >= USABLE_SHARE))
