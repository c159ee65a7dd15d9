"""Three laws for the count N of events of at least size V, compared by likelihood."""

from dataclasses import dataclass

import numpy as np

from .._common import bad_input, marked
from .._common.arrays import Floats

FEWEST_EVENTS = 20
FORMULAS = {
    marked("logarithmic"): "N0 (1 − k ln V)",
    marked("exponential"): "N0 exp(−k V)",
    marked("power"): "N0 V^(−k)",
}


@dataclass(frozen=True)
class Law:
    """A fit to ``events`` sizes from ``least`` up. ``misfit`` is Kolmogorov's distance."""

    name: str
    n0: float
    k: float
    log_likelihood: float
    misfit: float
    least: float
    events: int
    shape: float

    def count(self, size: Floats) -> Floats:
        return self.events * _share(self.name, size, self.least, self.shape)

    @property
    def fits(self) -> bool:
        """Within chance at the 5% level, or within 3% where the events are very many."""
        return self.misfit <= max(1.36 / np.sqrt(self.events), 0.03)


def _share(name: str, size: Floats, least: float, shape: float) -> Floats:
    if name == "logarithmic":
        return np.maximum(1 - np.log(size / least) / shape, 0)
    return np.exp(-shape * (size - least)) if name == "exponential" else (size / least) ** -shape


def fit_laws(sizes: Floats, least: float) -> list[Law]:
    """The three laws, the likeliest first.

    Above ``least`` each has one free parameter, so their likelihoods compare as they are.
    """
    sizes = np.sort(sizes[sizes >= least])
    n = len(sizes)
    if n < FEWEST_EVENTS or len(np.unique(sizes)) < 3:
        raise bad_input(
            "a fit needs {fewest} events of several sizes from {least:g} up, and there are {n}.",
            fewest=FEWEST_EVENTS,
            least=least,
            n=n,
        )
    logs = np.log(sizes / least)
    span, decay, power = logs[-1], 1 / (sizes.mean() - least), 1 / logs.mean()
    base, top = -np.log(sizes).sum(), np.log(sizes[-1])
    with np.errstate(over="ignore", divide="ignore"):
        found = [
            ("logarithmic", span, n * top / span, 1 / top, base - n * np.log(span)),
            ("exponential", decay, n * np.exp(decay * least), decay, n * np.log(decay) - n),
            ("power", power, n * np.power(least, power), power, base + n * np.log(power) - n),
        ]
    at_least = 1 - np.searchsorted(sizes, sizes) / n
    laws = [
        Law(
            name,
            n0,
            k,
            likelihood,
            np.abs(_share(name, sizes, least, shape) - at_least).max(),
            least,
            n,
            shape,
        )
        for name, shape, n0, k, likelihood in found
    ]
    return sorted(laws, key=lambda law: -law.log_likelihood)


def least_complete(sizes: Floats) -> float:
    """The least size above which one of the laws fits; smaller events are taken as missed."""
    candidates = np.unique(np.quantile(sizes, np.arange(0, 0.96, 0.05), method="lower"))
    usable = [v for v in candidates[1:] if len(np.unique(sizes[sizes >= v])) >= FEWEST_EVENTS]
    laws = [fit_laws(sizes, float(least))[0] for least in (candidates[0], *usable)]
    return next((law for law in laws if law.fits), min(laws, key=lambda law: law.misfit)).least
