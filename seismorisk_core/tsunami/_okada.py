"""Okada's (1985) displacement of the surface, for a Poisson's ratio of 0.25.

x runs along the strike and y to its left. Arguments broadcast, and each result is
(strike slip or dip slip, x y or up, ...), for a unit of slip.
"""

from typing import Any

import numpy as np

from .._common.arrays import Floats

_ELASTIC = 0.5  # mu / (lambda + mu)
# Nearer to the vertical than this cosine, the general form loses more than the vertical one errs.
_VERTICAL = 1e-5
_HAIR = 1e-11  # of the fault's length: moves a point off the lines where terms are 0 / 0


def rectangle(x: Any, y: Any, top: Any, dip: Any, length: Any, width: Any) -> Floats:
    """The origin is above the middle of the upper edge. ``dip`` is in radians.

    On the trace of a fault that breaks the ground, the result is the mean of its two sides.
    """
    hair = _HAIR * length
    on_trace = (np.abs(y) < hair) & (top < hair)
    if np.any(on_trace):
        sides = (np.where(on_trace, side, y) for side in (2 * hair, -2 * hair))
        return sum(rectangle(x, side, top, dip, length, width) for side in sides) / 2  # type: ignore[return-value]
    sin, cos = np.sin(dip), np.cos(dip)
    is_vertical = np.abs(cos) < _VERTICAL
    q = _off_zero(y * sin - top * cos, hair * 1e-3)
    ends = _off_zero(np.stack([x + length / 2, x - length / 2]), hair * 1e-3)
    # The lower edge first, then the upper one, each against both ends.
    xi, across = ends[None], np.stack([y + width * cos, y + 0 * width])[:, None]
    deep = np.stack(np.broadcast_arrays(top + width * sin, top, 0 * q)[:2])[:, None]
    eta, xq2 = across * cos + deep * sin, xi * xi + q * q
    r = np.sqrt(xq2 + eta * eta)
    r_eta, r_deep = r + eta, r + deep
    by_r, by_deep = 1 / r, 1 / r_deep
    theta, lg_eta = _corners(np.arctan(xi * eta * by_r / q)), _log_corners(r_eta)
    # Safe in place of a zero, where the vertical form takes over.
    secant = 1 / np.where(is_vertical, 1, cos)
    big_x = np.sqrt(xq2)
    r_x = r + big_x
    angle = np.arctan((eta * (big_x + q * cos) + big_x * sin * r_x) * secant / (xi * r_x))
    i5 = 2 * secant * _corners(angle)
    i4 = secant * (_log_corners(r_deep) - sin * lg_eta)
    i3 = secant * (_corners(across * by_deep) + sin * i4) - lg_eta
    i1 = -secant * (_corners(xi * by_deep) + sin * i5)
    if np.any(is_vertical):
        i1 = np.where(is_vertical, -q / 2 * _corners(xi * by_deep**2), i1)
        i3 = np.where(
            is_vertical, (_corners((eta + across * q * by_deep) * by_deep) - lg_eta) / 2, i3
        )
        i4 = np.where(is_vertical, -q * _corners(by_deep), i4)
        i5 = np.where(is_vertical, -sin * _corners(xi * by_deep), i5)
    s, sc, q_eta = _ELASTIC * sin, _ELASTIC * sin * cos, q / r_eta
    of_eta, sum_eta = q_eta * by_r, _corners(q_eta)
    # q / (R (R + xi)), less a part that cancels between the ends; it stays exact beside a trace.
    cosine = xi * by_r
    of_xi = ((cosine[:, 1] - cosine[:, 0]) * q)[:, None] / (across * across + deep * deep)
    y_xi, d_xi = (np.subtract(*(of_xi * factor)[:, 0]) for factor in (across, deep))
    along = (
        _corners(xi * of_eta) + theta + s * i1,
        _corners(across * of_eta) + cos * sum_eta - s * (lg_eta + i3),
        _corners(deep * of_eta) + sin * sum_eta + s * i4,
    )
    down = (
        q * _corners(by_r) - sc * i3,
        y_xi + cos * theta - sc * i1,
        d_xi + sin * theta - sc * i5,
    )
    return np.array([along, down]) / (-2 * np.pi)


def _off_zero(values: Floats, hair: Any) -> Floats:
    return values if values.all() else np.where(values == 0, hair, values)


def _corners(f: Floats) -> Floats:
    """Chinnery's sum."""
    return f[0, 0] - f[0, 1] - f[1, 0] + f[1, 1]


def _log_corners(f: Floats) -> Floats:
    return np.log(f[0, 0] * f[1, 1] / (f[0, 1] * f[1, 0]))


def point(x: Any, y: Any, depth: Any, dip: Any) -> Floats:
    """For a unit of slip times area, under the origin."""
    sin, cos = np.sin(dip), np.cos(dip)
    p, q, r = y * cos + depth * sin, y * sin - depth * cos, np.sqrt(x * x + y * y + depth * depth)
    first = 1 / (r * (r + depth))
    second, third = (2 * r + depth) * first**2 / r, (3 * r + depth) * first**3
    i1, i2 = y * (r * first**2 - x * x * third), x * (r * first**2 - y * y * third)
    i3, i4, i5 = x / r**3 - i2, -x * y * second, first - x * x * second
    s, sc, lead = _ELASTIC * sin, _ELASTIC * sin * cos, 3 * q / r**5
    along = (lead * x * x + s * i1, lead * x * y + s * i2, lead * x * depth + s * i4)
    down = (lead * p * x - sc * i3, lead * p * y - sc * i1, lead * p * depth - sc * i5)
    return np.array([along, down]) / (-2 * np.pi)
