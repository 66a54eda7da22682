"""Numerical searches along a curve, for the roots and maxima that have no closed form.

A curve rises from the origin. It may then pass one summit, and after that it may rise again.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from hxnet.analytic.arrays import Array, in_blocks
from hxnet.errors import NoSolutionError

Formula = Callable[..., Array]

# Central differences of order 10 in ln(NTU). The step balances their truncation against rounding.
_STEP = 0.03
_HALF = np.array([5 / 6, -5 / 21, 5 / 84, -5 / 504, 1 / 1260])
_STENCIL = np.concatenate([-_HALF[::-1], [0], _HALF]) / _STEP
_OFFSETS = np.exp(_STEP * np.arange(-5, 6))

# NTU max(1, R). A summit lies near 3 at R = 1, and moves out with the logarithm of R or 1/R.
_SCAN = np.exp(np.arange(np.log(0.5), np.log(1e4), _STEP))

# A slope below this is lost in the rounding of P.
_FLAT = 1e-13

# The slowest curve, unmixed crossflow at R = 1, meets its limit to rounding before this NTU.
_ENDLESS = 1e40


def first_summit(formula: Formula, R: Array) -> Array:
    """The NTU at which P first stops rising, or infinity if it never does."""
    distinct, back = np.unique(R, return_inverse=True)
    return in_blocks(partial(_summits, formula), distinct, size=1024)[back].reshape(R.shape)


def smallest_root(formula: Formula, P: Array, R: Array, ceiling: Array, *parameters: Array) -> Array:
    """The NTU up to `ceiling` at which the formula crosses P, or infinity if rounding keeps it short.

    The arrays are flat, and the formula must cross P no more than once below the ceiling.
    """

    def excess(NTU: Array, P: Array, R: Array, *parameters: Array) -> Array:
        return formula(R, NTU, *parameters) - P

    args = (P, R, *parameters)
    ceiling = np.minimum(ceiling, _ENDLESS)
    # No exchanger has P above NTU, so the root lies above P/2 even after rounding.
    low, high = P / 2, np.minimum(2 * P, ceiling)
    gap = excess(high, *args)
    while (grow := (gap < 0) & (high < ceiling)).any():
        low[grow], high[grow] = high[grow], np.minimum(4 * high[grow], ceiling[grow])
        gap[grow] = excess(high[grow], *(arg[grow] for arg in args))
    NTU = np.where(gap < 0, np.inf, high)
    inside = gap > 0
    NTU[inside] = _root(excess, low[inside], high[inside], *(arg[inside] for arg in args))
    return NTU


def _summits(formula: Formula, R: Array) -> Array:
    def slope(NTU: Array, R: Array) -> Array:
        return _slopes(formula(R[..., None], NTU[..., None] * _OFFSETS))[..., 0]

    grid = _SCAN / np.maximum(R, 1)[:, None]
    slopes = _slopes(formula(R[:, None], grid))
    nodes = grid[:, 5:-5]
    middle = slopes[:, 1:-1]
    event = (middle < _FLAT) | ((middle < slopes[:, :-2]) & (middle < slopes[:, 2:]))
    rows, i = np.arange(R.size), event.argmax(axis=1) + 1
    before, summit, after = (nodes[rows, i + shift] for shift in (-1, 0, 1))
    least = slope(summit, R)

    # Where the slope has a minimum between nodes, it may be negative there and at none of them.
    if (dip := event.any(axis=1) & (least >= _FLAT) & (slopes[rows, i] >= _FLAT)).any():
        from scipy.optimize.elementwise import find_minimum

        lowest = find_minimum(slope, (before[dip], summit[dip], after[dip]), args=(R[dip],))
        summit[dip], least[dip] = lowest.x, lowest.f_x

    turns = (least < 0) & (slope(before, R) > 0)
    summit[turns] = _root(slope, before[turns], summit[turns], R[turns])
    return np.where(turns | (slopes[rows, i] < _FLAT), summit, np.inf)


def _slopes(P: Array) -> Array:
    """d ln(P)/d ln(NTU) from values a step apart along the last axis, but for five at each end."""
    windows = np.lib.stride_tricks.sliding_window_view(P, _STENCIL.size, axis=-1)
    centre = P[..., 5:-5]
    return (
        sum((weight * (windows[..., k] - centre) for k, weight in enumerate(_STENCIL)), 0 * centre) / centre
    )


def _root(function: Formula, low: Array, high: Array, *args: Array) -> Array:
    if not low.size:
        return low
    from scipy.optimize.elementwise import find_root

    found = find_root(function, (low, high), args=args, tolerances={"xatol": 1e-320, "fatol": 0})
    if not found.success.all():
        i = found.success.argmin()
        raise NoSolutionError(f"The search for an NTU between {low[i]} and {high[i]} did not converge.")
    return found.x
