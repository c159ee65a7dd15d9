"""Distances and directions on a sphere. Angles are in degrees."""

from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .arrays import Floats, Ints, threads_for

RADIUS_KM = 6371.0
KM_PER_DEGREE = RADIUS_KM * np.pi / 180


def unit_vectors(lon: ArrayLike, lat: ArrayLike) -> Floats:
    """Points on the unit sphere, where the 180th meridian and the poles are not special."""
    lam, phi = np.broadcast_arrays(np.radians(lon), np.radians(lat))
    return np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=-1)


def chord_to_km(chord: ArrayLike) -> Floats:
    return 2 * RADIUS_KM * np.arcsin(np.minimum(np.asarray(chord) / 2, 1))


def km_to_chord(distance_km: float) -> float:
    return 2 * np.sin(min(distance_km / (2 * RADIUS_KM), np.pi / 2))


def distance_km(lon1: ArrayLike, lat1: ArrayLike, lon2: ArrayLike, lat2: ArrayLike) -> Floats:
    return chord_to_km(np.linalg.norm(unit_vectors(lon1, lat1) - unit_vectors(lon2, lat2), axis=-1))


def azimuth(lon1: ArrayLike, lat1: ArrayLike, lon2: ArrayLike, lat2: ArrayLike) -> Floats:
    """Direction from the first point to the second, clockwise from north."""
    phi1, phi2, turn = np.radians(lat1), np.radians(lat2), np.radians(np.subtract(lon2, lon1))
    north = np.cos(phi1) * np.sin(phi2) - np.sin(phi1) * np.cos(phi2) * np.cos(turn)
    return np.degrees(np.arctan2(np.sin(turn) * np.cos(phi2), north))


def on_plane(
    lon: float, lat: float, to_lon: ArrayLike, to_lat: ArrayLike
) -> tuple[Floats, Floats, Any]:
    """East and north in km on the azimuthal equidistant plane about (lon, lat), and each turn.

    A vector on the plane, as east + i north, times its point's turn is that vector on the globe.
    """
    sin0, cos0 = np.sin(np.radians(lat)), np.cos(np.radians(lat))
    phi, lam = np.radians(to_lat), np.radians(np.subtract(to_lon, lon))
    sin, cos, sin_lam, cos_lam = np.sin(phi), np.cos(phi), np.sin(lam), np.cos(lam)
    east, north = cos * sin_lam, cos0 * sin - sin0 * cos * cos_lam
    sine, cosine = np.sqrt(east * east + north * north), sin0 * sin + cos0 * cos * cos_lam
    km = RADIUS_KM * np.arctan2(sine, cosine) / (sine + 1e-300)
    turn = (cos0 * cos + (1 + sin0 * sin) * cos_lam - 1j * (sin0 + sin) * sin_lam) / (
        1 + cosine + 1e-300
    )
    return km * east, km * north, turn


def east_north_km(lon: float, lat: float, to_lon: ArrayLike, to_lat: ArrayLike) -> Floats:
    """The points of ``on_plane``: (..., 2)."""
    return np.stack(on_plane(lon, lat, to_lon, to_lat)[:2], axis=-1)


def destination(
    lon: ArrayLike, lat: ArrayLike, bearing: ArrayLike, length_km: ArrayLike
) -> tuple[Floats, Floats]:
    """Where a great circle leads. The longitude is not wrapped, so a ring stays in one piece."""
    phi, theta, arc = np.radians(lat), np.radians(bearing), np.asarray(length_km) / RADIUS_KM
    sin_end = np.sin(phi) * np.cos(arc) + np.cos(phi) * np.sin(arc) * np.cos(theta)
    turn = np.arctan2(
        np.sin(theta) * np.sin(arc) * np.cos(phi), np.cos(arc) - np.sin(phi) * sin_end
    )
    return np.add(lon, np.degrees(turn)), np.degrees(np.arcsin(np.clip(sin_end, -1, 1)))


def nearest(
    lon: ArrayLike, lat: ArrayLike, to_lon: ArrayLike, to_lat: ArrayLike, within_km: float = np.inf
) -> tuple[Floats, Ints]:
    """For each point, the distance in km to the nearest of the others, and which that is.

    One with none ``within_km`` gets half the way round the globe.
    """
    own, others = unit_vectors(lon, lat), unit_vectors(to_lon, to_lat)
    if len(others) == 1 and within_km == np.inf:
        # One earthquake is not worth the import of a tree.
        chord = np.linalg.norm(own - others[0], axis=-1)
        return chord_to_km(chord), np.zeros(np.shape(chord), np.intp)
    bound, tree = 1.001 * km_to_chord(within_km), scipy.spatial.KDTree(others)
    chord, index = tree.query(own, distance_upper_bound=bound, workers=threads_for(len(own)))
    return chord_to_km(chord), index


def wrap(lon: ArrayLike, centre: float = 0.0) -> Floats:
    """The same longitudes within 180 degrees of ``centre``. Those already there keep every bit."""
    degrees = np.asarray(lon, dtype=float)
    return degrees - 360 * np.round((degrees - centre) / 360)


def middle_longitude(lon: ArrayLike) -> float:
    """The middle of the shortest arc that holds all the longitudes."""
    ordered = np.sort(np.mod(lon, 360))
    gaps = np.diff(ordered, append=ordered[0] + 360)
    widest = np.argmax(gaps)
    return float(wrap(ordered[widest] + gaps[widest] / 2 + 180))
