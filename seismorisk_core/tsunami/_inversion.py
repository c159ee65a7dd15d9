"""The fault that best explains GNSS offsets, and the best one on the other plane."""

from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import numpy as np
from scipy.spatial import KDTree

from .._common.arrays import Bools, Floats
from .._common.globe import on_plane, wrap
from ._fault import Fault, normal_of, other_plane, placed, potency_of, usual_size
from ._misfit import DIP, EAST, NORTH, STRIKE, TOP, WIDTH, Problem, descend, evaluate, top_of

# A rectangle with uniform slip misses a real offset by some share of it: first guess and limits.
_FIRST_SHARE, _SHARES = 0.1, np.array([0.005, 0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.14, 0.2])
_MEDIAN_CHI = 2.37  # of three normal components
# Where that error rules, neighbours err alike, and this many stations say all there is to say.
_INDEPENDENT = 40
_SEARCHED_STATIONS = 40
_GROSS_CHI = 45.0
# Noise alone gained at most 17 in 450 simulations.
_LEAST_GAIN = 22.0


@dataclass(frozen=True)
class Offsets:
    """``metres`` and ``errors`` are (station, east north or up). NaN is not measured."""

    lon: Floats
    lat: Floats
    metres: Floats
    errors: Floats


@dataclass(frozen=True)
class Inversion:
    """Two geometries, the better first, and the problem as it was last weighted."""

    epicentre: tuple[float, float]
    problem: Problem
    geometries: Floats
    costs: Floats
    is_gross: Bools
    is_resolved: bool
    model_error: float

    @property
    def faults(self) -> list[Fault]:
        return faults_of(self.epicentre, self.problem, self.geometries)


def invert(
    offsets: Offsets,
    lon: float,
    lat: float,
    depth_km: float,
    is_point: bool = False,
    starts: int = 48,
) -> Inversion:
    """No magnitude is needed: the search spans them all."""
    observed = np.nan_to_num(offsets.metres.T)
    given = np.where(np.isnan(offsets.metres), np.inf, offsets.errors).T
    size = np.linalg.norm(observed, axis=0)
    plane = on_plane(lon, lat, offsets.lon, offsets.lat)
    # By its neighbours too, or a station that is stuck at zero would outweigh all the rest.
    neighbours = KDTree(np.c_[plane[:2]]).query(np.c_[plane[:2]], k=4)[1][:, 1:]
    errors = np.hypot(given, _FIRST_SHARE * np.maximum(size, np.median(size[neighbours], axis=1)))
    problem = Problem(*plane, depth_km, is_point, observed, errors, np.ones(len(size)))
    found = _searched(problem, starts)
    share, scale, is_gross = _FIRST_SHARE, 1.0, np.zeros(len(size), bool)
    for _ in range(2):
        modelled = evaluate(problem, found[0]).modelled
        share, scale, errors = _errors_seen(
            observed - modelled, given, np.linalg.norm(modelled, axis=0)
        )
        is_gross = _gross(observed, modelled, errors)
        weight = min(_INDEPENDENT / len(size), 1) if share > _SHARES[2] else 1
        problem = replace(problem, errors=errors, weights=np.where(is_gross, 0.0, weight))
        found, costs = descend(problem, found, 10)
        found = found[np.argsort(costs)][:3]
    geometries, costs = _both_planes(problem, found)
    modelled = evaluate(problem, geometries[0]).modelled
    is_resolved = _stands_out(
        observed[:, ~is_gross], modelled[:, ~is_gross], scale * given[:, ~is_gross]
    )
    return Inversion((lon, lat), problem, geometries, costs, is_gross, is_resolved, share)


@cache
def _coarse() -> Floats:
    """Rows of magnitude, strike, dip, and the centre's shift as shares of the length and width."""
    places = ((0, 0), (-0.35, 0), (0.35, 0), (0, -0.35), (0, 0.35))
    angles = product(
        np.arange(6.8, 9.3, 0.6), np.radians(range(0, 360, 30)), np.radians((15, 42, 72)), places
    )
    return np.array([(mw, strike, dip, *place) for mw, strike, dip, place in angles])


def through_hypocentre(rows: Floats, depth_km: float) -> Floats:
    """Geometries of the usual size. The rows are like those of ``_coarse``."""
    mw, strike, dip, along, down = rows.T
    lg_length, lg_width = usual_size(mw)
    width = 10**lg_width
    below = np.maximum(down * width * np.sin(dip), 1 + width / 2 * np.sin(dip) - depth_km)
    ahead, right = along * 10**lg_length, below / np.tan(dip)
    east, north = (
        ahead * np.sin(strike) + right * np.cos(strike),
        ahead * np.cos(strike) - right * np.sin(strike),
    )
    return np.c_[
        east, north, depth_km + below - width / 2 * np.sin(dip), strike, dip, lg_length, lg_width
    ]


def _searched(problem: Problem, starts: int) -> Floats:
    """The few best geometries, from a coarse grid and a descent from its best in each direction."""
    # Evenly through the ranks of distance, the nearest included.
    order = np.argsort(np.hypot(problem.east, problem.north), kind="stable")
    some = order[
        np.unique(
            (np.linspace(0, 1, _SEARCHED_STATIONS) ** 1.5 * (len(order) - 1)).round().astype(int)
        )
    ]
    if len(order) > _SEARCHED_STATIONS:
        names = ("east", "north", "turn", "offsets", "errors", "weights")
        problem = replace(problem, **{name: getattr(problem, name)[..., some] for name in names})
    grid = through_hypocentre(_coarse(), problem.depth_km)
    if problem.is_point:
        grid[:, TOP] += 10 ** grid[:, WIDTH] / 2 * np.sin(grid[:, DIP])
        grid[:, -2:] = 0
    costs = np.concatenate([evaluate(problem, part).cost for part in np.array_split(grid, 4)])
    order = np.argsort(costs, kind="stable")
    bests = [
        order[np.sort(np.unique(_coarse()[order][:, keys], axis=0, return_index=True)[1])]
        for keys in ([1], [0, 1])
    ]
    chosen = list(dict.fromkeys([*bests[0][: starts // 2], *bests[1]]))[:starts]
    found, costs = descend(problem, grid[chosen], 9)
    found, costs = descend(problem, found[np.argsort(costs)][: starts // 3], 15)
    return _distinct(found[np.argsort(costs)])[: max(starts // 6, 3)]


def _distinct(ranked: Floats) -> Floats:
    normals = normal_of(ranked[:, STRIKE], ranked[:, DIP])
    apart = np.hypot(*(ranked[:, None, :2] - ranked[None, :, :2]).T)
    return ranked[~np.triu((np.abs(normals @ normals.T) > 0.995) & (apart < 20), 1).any(axis=0)]


def _errors_seen(misses: Floats, given: Floats, size: Floats) -> tuple[float, float, Floats]:
    """The model's share of each offset, and the scale of the given errors, as the misses show."""
    measured = np.isfinite(given)
    # Nine numbers were fitted, which makes the misses look smaller than they are.
    spare = max(1 - 8 / measured.sum(), 0.2)
    scales = np.geomspace(1, 300, 32)
    errors = np.hypot(scales[:, None, None, None] * given, _SHARES[:, None, None] * size)
    chi = ((misses / errors) ** 2).sum(axis=-2) / spare
    # Student's likelihood, which a gross error does not sway.
    lg_errors = np.log(np.where(measured, errors, 1)).sum(axis=(-2, -1))
    loss = lg_errors + ((6 + measured.sum(axis=0)) / 2 * np.log1p(chi / 6)).sum(axis=-1)
    scale, share = np.unravel_index(np.argmin(loss), loss.shape)
    return float(_SHARES[share]), float(scales[scale]), errors[scale, share]


def _gross(observed: Floats, modelled: Floats, errors: Floats) -> Bools:
    """Far beyond its errors, and by more than the unevenness of slip could explain."""
    chi = (((observed - modelled) / errors) ** 2).sum(axis=0)
    is_large = np.linalg.norm(observed - modelled, axis=0) > 0.15 * np.linalg.norm(modelled, axis=0)
    is_few = np.argsort(np.argsort(-chi)) < (len(chi) - 1) // 4
    return (chi > _GROSS_CHI) & is_large & is_few


def _both_planes(problem: Problem, ranked: Floats) -> tuple[Floats, Floats]:
    best, fit = ranked[0], evaluate(problem, ranked[0])
    turned = np.tile(best, (2, 1))
    turned[:, [STRIKE, DIP]] = other_plane(best[STRIKE], best[DIP], np.arctan2(*fit.slip[::-1]))
    turned[:, DIP] = np.maximum(turned[:, DIP], 0.05)
    if not problem.is_point:
        turned[1, WIDTH] -= 0.3
        centre = top_of(best) + 10 ** best[WIDTH] / 2 * np.sin(best[DIP])
        turned[:, TOP] = np.maximum(centre - 10 ** turned[:, WIDTH] / 2 * np.sin(turned[:, DIP]), 2)
    away = replace(problem, avoided=normal_of(best[STRIKE], best[DIP]))
    others, costs = descend(away, np.r_[turned, ranked[1:]], 16)
    pair = np.array([best, others[np.argmin(costs)]])
    costs = evaluate(problem, pair).cost
    return pair[np.argsort(costs)], np.sort(costs)


def _stands_out(observed: Floats, modelled: Floats, errors: Floats) -> bool:
    """Whether the fault explains far more than noise would, even without its best station."""
    gain = np.sort(((observed**2 - (observed - modelled) ** 2) / errors**2).sum(axis=0))
    is_clear = ((modelled / errors) ** 2).sum(axis=0) > 4
    return bool(gain[:-1].sum() > _LEAST_GAIN and is_clear.sum() >= 2)


def faults_of(epicentre: tuple[float, float], problem: Problem, geometries: Floats) -> list[Fault]:
    """A point source is given the rectangle that is usual for its magnitude."""
    fit, faults = evaluate(problem, geometries), []
    for geometry, slip, mw in zip(geometries, fit.slip.T, fit.mw, strict=True):
        strike, dip, rake = np.degrees([*geometry[[STRIKE, DIP]], np.arctan2(*slip[::-1])])
        if dip > 90:
            strike, dip, rake = strike + 180, 180 - dip, -rake
        (length, width), sine = 10 ** geometry[-2:], np.sin(np.radians(dip))
        depth = top_of(geometry) + width / 2 * sine
        if problem.is_point:
            length, width = 10 ** np.array(usual_size(max(mw, 5)))
            width = min(width, 2 * depth / sine)
        lon, lat, strike = placed(*epicentre, geometry[EAST], geometry[NORTH], strike)
        sizes = map(float, (length, width, potency_of(mw) / length / width))
        faults.append(Fault(lon, lat, float(depth), strike, float(dip), float(wrap(rake)), *sizes))
    return faults
