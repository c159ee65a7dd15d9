"""The ruptures that stand for a fault, as seen from a distance. The farther, the fewer."""

from dataclasses import dataclass

import numpy as np

from .._common.arrays import Floats, Ints
from .._common.globe import RADIUS_KM
from ._allen import LEAST_SCATTER, saturation_km
from ._attenuation import Attenuation, deep_share
from ._magnitudes import to_mw
from ._patches import Patches, joined
from ._rupture import Rupture, Sizing
from ._sources import Fault, gauss_points
from ._surface import FINEST_KM, Surface, on_globe

# Each of these times the distance: a panel of positions, the play under which the middle one
# serves alone, and the error allowed in the fault's shape.
_PANEL, _NO_PLAY, _SHAPE_ERROR = 0.9, 0.12, 0.01
_FINEST_PANEL_KM = 2.5
# A whole subduction zone is seen more coarsely from nearby, to keep within the most.
_FEW_RUPTURES, _MOST_RUPTURES, _MOST_PATCHES = 3000, 20_000, 400_000
_SAMPLE = 23  # one rupture in so many tells how many patches all of them need
# Where a fault is too narrow for a rupture to move down it, that one place counts as so many km.
_ONE_PLACE_KM = 2.0


@dataclass(frozen=True)
class Ruptures:
    """Each has a ``magnitude`` in the equation's scale, a yearly ``rate`` and a ``middle``.

    ``patches`` cover them, from each one's ``firsts`` on; with one such run, it serves them all.
    Under Shebalin's equation there are none, and each is a point at its middle. That is None
    where the equation has no use for it. ``limits`` are those along and down a fault, as (4, each).
    """

    attenuation: Attenuation
    magnitude: Floats
    rate: Floats
    middle: Floats | None
    patches: Patches | None
    firsts: Ints
    limits: Floats | None = None

    def felt(self, sites: Floats) -> tuple[np.ndarray, np.ndarray | float, np.ndarray]:
        """Mean intensity, its scatter and the distance in km, as (rupture, site)."""
        law, single = self.attenuation, np.float32
        depth, range_km, rupture_km = np.zeros(1), None, None
        if self.patches:
            squares = self.patches.distance2(sites)
            if len(squares) > len(self.firsts):
                squares = _least(squares, self.firsts)
            rupture_km = np.sqrt(squares)
        if self.middle is not None:
            radius = np.linalg.norm(self.middle, axis=1, keepdims=True)
            depth = np.maximum(RADIUS_KM - radius, 0.1).astype(single)
            cosines = np.einsum("ik,jk->ij", self.middle / radius, sites / RADIUS_KM)
            arcs = (RADIUS_KM * np.arccos(np.minimum(cosines, 1))).astype(single)
            range_km = np.sqrt(arcs**2 + law.depth_km(depth) ** 2)
        points = law.mean(self.magnitude[:, None].astype(single), range_km, depth, rupture_km)
        if law.term and self.middle is not None:
            points = points + law.lift(*on_globe(self.middle).T[:2])[:, None].astype(single)
        distance = range_km if rupture_km is None else rupture_km
        return points, law.scatter_at(range_km, rupture_km), np.asarray(distance)


def _least(squares: np.ndarray, firsts: Ints) -> np.ndarray:
    """Of each run of rows. ``reduceat`` is ten times as slow over short runs."""
    counts, least = np.diff(firsts, append=len(squares)), squares.take(firsts, axis=0)
    for step in range(1, counts.max()):
        longer = np.flatnonzero(counts > step)
        others = squares.take(firsts[longer] + step, axis=0)
        least[longer] = np.minimum(least.take(longer, axis=0), others)
    return least


def magnitude_panel(attenuation: Attenuation) -> float:
    """The span of magnitude over which the scatter makes any response smooth."""
    scatter = LEAST_SCATTER if attenuation.scatter is None else attenuation.scatter
    return float(np.clip(scatter * (0.85 if attenuation.is_allen else 0.5), 0.08, 0.65))


def ruptures_of(
    fault: Fault, attenuation: Attenuation, panel: float, distance_km: float
) -> Ruptures:
    """Enough of them for sites that are so far from the fault or farther."""
    rows = []
    for law, rate in zip(fault.laws, fault.rates, strict=True):
        given, shares = law.nodes(panel)
        rows.append(
            [attenuation.magnitude(given, law.scale), to_mw(given, law.scale), rate * shares]
        )
    magnitude, mw, rate = np.concatenate(rows, axis=1)
    if fault.sizing is None:
        whole = Rupture(fault.surfaces)
        error_km = max(_SHAPE_ERROR * distance_km, FINEST_KM)
        patches = whole.patches(error_km) if attenuation.is_allen else None
        return Ruptures(
            attenuation, magnitude, rate, whole.middle[None], patches, np.zeros(1, np.intp)
        )
    (surface,) = fault.surfaces
    near_km = saturation_km(mw) if attenuation.is_allen else np.zeros(len(mw))
    scale_km = np.maximum(np.hypot(distance_km, near_km), _FINEST_PANEL_KM)
    length, width = fault.sizing.sides_km(mw, surface.length_km, surface.mean_width_km)
    plays = np.array([surface.length_km - length, surface.mean_width_km - width])
    while np.sum(np.prod(2 * plays / (_PANEL * scale_km), axis=0)) > _MOST_RUPTURES:
        scale_km = np.maximum(scale_km, 1.2 * scale_km.min())
    size, share, along, down = _positions(surface, fault.sizing, mw, scale_km)
    rate, magnitude = rate[size] * share, magnitude[size]
    if not attenuation.is_allen:
        middles = middles_of(surface, np.r_[along, down])
        return Ruptures(attenuation, magnitude, rate, middles, None, size)
    order, patches, firsts = _covering(surface, along, down, scale_km[size])
    limits = np.r_[along, down].take(order, axis=1)
    is_used = attenuation.term or deep_share(surface.deepest_km) > 0
    used = middles_of(surface, limits) if is_used else None
    return Ruptures(attenuation, magnitude[order], rate[order], used, patches, firsts, limits)


def middles_of(surface: Surface, limits: Floats) -> Floats:
    return surface.at(limits[:2].mean(axis=0), limits[2:].mean(axis=0))


def _covering(
    surface: Surface, along: Floats, down: Floats, scale_km: Floats
) -> tuple[Ints, Patches, Ints]:
    """An order of the ruptures, their patches, and each one's first."""
    # The larger a rupture is and the deeper, the less its exact shape matters.
    errors = _SHAPE_ERROR * np.hypot(scale_km, down[0] * surface.deepest_km)
    sample = along[:, ::_SAMPLE], down[:, ::_SAMPLE]
    if len(errors) <= _FEW_RUPTURES or _in_all(surface.patches(*sample, errors.min())[0]) < 1 / 8:
        return np.arange(len(errors)), *surface.patches(along, down, errors.min())
    while _in_all(_by_error(surface, *sample, errors[::_SAMPLE])[1]) > 1:
        errors = errors * 1.3
    return _by_error(surface, along, down, errors)


def _in_all(of_sample: Patches) -> float:
    """As a share of the most."""
    return _SAMPLE * of_sample.centre.shape[1] / _MOST_PATCHES


def _by_error(
    surface: Surface, along: Floats, down: Floats, errors: Floats
) -> tuple[Ints, Patches, Ints]:
    steps = (2 * np.log(errors / errors.min())).astype(int)
    groups = [np.flatnonzero(steps == step) for step in np.unique(steps)]
    found = [surface.patches(along[:, each], down[:, each], errors[each].min()) for each in groups]
    starts = np.cumsum([0, *(patches.centre.shape[1] for patches, _ in found)])
    firsts = [firsts + start for (_, firsts), start in zip(found, starts, strict=False)]
    return np.concatenate(groups), joined(patches for patches, _ in found), np.concatenate(firsts)


def _spread(play_km: Floats, scale_km: Floats) -> tuple[Ints, Floats, Floats]:
    panels = np.ceil(play_km / (_PANEL * scale_km)) * (play_km > _NO_PLAY * scale_km)
    return gauss_points(panels.astype(np.intp))


def _positions(
    surface: Surface, sizing: Sizing, mw: Floats, scale_km: Floats
) -> tuple[Ints, Floats, Floats, Floats]:
    """Each rupture's place among ``mw``, its share of them, and its limits along and down."""
    longest, mean_width = surface.length_km, surface.mean_width_km
    length = sizing.sides_km(mw, longest, mean_width)[0]
    size, place, share = _spread(longest - length, scale_km)
    # A fault may be wider at one end, and has more places for a rupture there.
    widest = surface.width_km((place * (longest - length[size]) + length[size] / 2) / longest)
    length, width = sizing.sides_km(mw[size], longest, widest)
    along = (place * (longest - length) + np.outer([0, 1], length)) / longest
    share = share * (1 - width / widest + _ONE_PLACE_KM / mean_width)
    share /= np.bincount(size, share)[size]
    column, place, part = _spread(widest - width, scale_km[size])
    height = (width / widest)[column]
    down = place * (1 - height) + np.outer([0, 1], height)
    return size[column], share[column] * part, along.take(column, axis=1), down
