"""The method, stated slowly and plainly. It shares no code with the product."""

import math
from itertools import pairwise

FIRST_MEDIAN = {"a": 6.0, "b": 6.5, "v": 7.0, "c7": 7.5, "c8": 8.0, "c9": 8.5}
KILLED = (0, 0, 0.02, 0.23, 0.60)
INJURED = (0, 0.01, 0.09, 0.37, 0.37)
COST = (0.02, 0.1, 0.3, 0.8, 1.0)
HOMELESS = (0, 0, 1, 1, 1)
DAY_MEAN = 0.8125


def distance(lon1, lat1, lon2, lat2):
    """The haversine formula, in km."""
    lon1, lat1, lon2, lat2 = map(math.radians, (lon1, lat1, lon2, lat2))
    h = math.sin((lat2 - lat1) / 2) ** 2
    h += math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * 6371 * math.asin(math.sqrt(min(h, 1)))


def intensity(ms, km, depth, soil=0, equation=(1.5, 3.5, 3.0)):
    b, nu, c = equation
    return min(b * ms - nu * math.log10(math.hypot(km, depth)) + c + soil, 12)


def ms_from_mw(mw):
    return (mw - 2.07) / 0.67 if mw < 6.2366 else (mw - 0.08) / 0.99


def default_mix(population):
    if population < 10_000:
        return {"a": 40, "b": 50, "v": 10}
    if population < 100_000:
        return {"a": 15, "b": 45, "v": 25, "c7": 15}
    return {"a": 5, "b": 35, "v": 30, "c7": 20, "c8": 10}


def vulnerability(points, mix, row=KILLED, wear=0, scatter=0):
    sigma = math.hypot(0.5, scatter)
    total = 0
    for kind, share in mix.items():
        medians = [FIRST_MEDIAN[kind] + 0.5 * grade - wear for grade in range(5)]
        reach = [0.5 * math.erfc((median - points) / sigma / math.sqrt(2)) for median in medians]
        exactly = [this - next_one for this, next_one in pairwise([*reach, 0])]
        total += share * sum(p * loss for p, loss in zip(exactly, row, strict=True))
    return total / sum(mix.values())


def magnitude_steps(rate, b, mmin, mmax, steps=60):
    """The middle of each step of a doubly truncated Gutenberg-Richter law, and its rate."""
    edges = [mmin + (mmax - mmin) * i / steps for i in range(steps + 1)]
    whole = 10 ** (-b * mmin) - 10 ** (-b * mmax)
    for low, high in pairwise(edges):
        yield (low + high) / 2, rate * (10 ** (-b * low) - 10 ** (-b * high)) / whole


def risk_from_sources(lon, lat, mix, sources, row=KILLED, soil=0, wear=0, scatter=0, steps=60):
    """The yearly sum, before the share indoors."""
    total = 0
    for s in sources:
        km = distance(lon, lat, s["lon"], s["lat"])
        for m, rate in magnitude_steps(s["rate"], s["b_value"], s["mmin"], s["mmax"], steps):
            ms = ms_from_mw(m) if s.get("magnitude_type") == "Mw" else m
            total += rate * vulnerability(
                intensity(ms, km, s["depth"], soil), mix, row, wear, scatter
            )
    return total


def points_in_box(west, south, east, north, count):
    """A regular grid, with weights that add up to 1 and go with the area."""
    lats = [south + (north - south) * (i + 0.5) / count for i in range(count)]
    whole = count * sum(math.cos(math.radians(lat)) for lat in lats)
    for lat in lats:
        for i in range(count):
            yield west + (east - west) * (i + 0.5) / count, lat, math.cos(math.radians(lat)) / whole


def allen(mw, km, *, to_rupture):
    """Mean and scatter, as Allen, Wald and Worden (2012) print them."""
    if to_rupture:
        near = math.hypot(km, 1 + 0.813 * math.exp(mw - 5))
        return 3.950 + 0.913 * mw - 1.107 * math.log(near), 0.72 + 0.23 / (1 + (km / 44.7) ** 2)
    near = math.hypot(km, 2.042 * math.exp(mw - 5) - 0.209)
    far = 0.078 * math.log(km / 50) if km > 50 else 0
    return 2.085 + 1.428 * mw - 1.402 * math.log(near) + far, 0.82 + 0.37 / (1 + (km / 22.9) ** 2)


def fedotov(ms, km):
    return 1.5 * ms - 2.63 * math.log10(km) - 0.0087 * km + 2.5


def allen_at_depth(mw, epicentral_km, depth, rupture_km=None):
    """Mean and scatter, with the deep rule."""
    km = math.hypot(epicentral_km, depth)
    mean, scatter = allen(
        mw, km if rupture_km is None else rupture_km, to_rupture=rupture_km is not None
    )
    deep = min(max((depth - 40) / 20, 0), 1)
    return (1 - deep) * mean + deep * fedotov(min(ms_from_mw(mw), 8.2), km), scatter


def chance_above(level, mean, scatter):
    return 0.5 * math.erfc((level - mean) / scatter / math.sqrt(2))
