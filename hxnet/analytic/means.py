"""Means over the surface: of the temperature difference, of k, and of their product."""

import numpy as np
from numpy.typing import ArrayLike

from hxnet.analytic.arrays import Array, Values, checked, plain, together
from hxnet.errors import InputError


def lmtd(dT1: ArrayLike, dT2: ArrayLike) -> Values:
    """The log mean of the temperature differences at the two ends, in K.

    lmtd = (dT1 - dT2)/ln(dT1/dT2). It is dT1 where the two are equal, and 0 where either is 0.

    >>> lmtd([20, 10, 0], 10).round(4).tolist()
    [14.427, 10.0, 0.0]
    """
    return plain(_log_mean(*together(checked("dT1", dT1), checked("dT2", dT2))))


def colburn(k1: ArrayLike, k2: ArrayLike, dT1: ArrayLike, dT2: ArrayLike) -> Values:
    """The mean heat flux in W/m^2, from k in W/(m^2 K) and the difference in K at the ends 1 and 2.

    Q/A = (k1 dT2 - k2 dT1)/ln(k1 dT2/(k2 dT1)). Colburn's rule is exact in counterflow and parallel
    flow where k is linear in the temperature of either stream.

    >>> colburn(k1=200, k2=100, dT1=40, dT2=20)
    4000.0
    """
    k1, k2, dT1, dT2 = together(
        checked("k1", k1), checked("k2", k2), checked("dT1", dT1), checked("dT2", dT2)
    )
    return plain(_log_mean(k1 * dT2, k2 * dT1))


def mean_k(position: ArrayLike, value: ArrayLike) -> float:
    """The area mean of a piecewise linear k(x): the integral of k over x from 0 to 1.

    `position` rises from 0 to 1, with one `value` for each. In counterflow and parallel flow the
    outlets depend on k(x) only through UA = area x mean_k.

    >>> mean_k([0, 0.25, 1], [1100, 700, 100])
    525.0
    """
    return float(k_integral(np.array(1.0), position, value)[1])


def k_integral(x: Array, position: ArrayLike, value: ArrayLike) -> tuple[Array, Array]:
    """The integrals of a piecewise linear k from 0 to x and from 0 to 1."""
    position, value = checked("position", position, most=1), checked("value", value)
    if position.ndim != 1 or position.shape != value.shape or position.size < 2:
        raise InputError(
            f"position and value must be lists of one length, at least 2, but have the shapes "
            f"{position.shape} and {value.shape}."
        )
    widths = np.diff(position)
    if position[0] != 0 or position[-1] != 1 or (widths <= 0).any():
        raise InputError(f"position is {position.tolist()}, but must rise from 0 to 1.")
    at_knots = np.append(0, np.cumsum(widths * (value[:-1] + value[1:]) / 2))
    i = np.searchsorted(position, x, side="right") - 1
    return at_knots[i] + (x - position[i]) * (value[i] + np.interp(x, position, value)) / 2, at_knots[-1]


def _log_mean(a: Array, b: Array) -> Array:
    low, high = np.minimum(a, b), np.maximum(a, b)
    distinct = (low > 0) & (high > low)
    base, top = np.where(distinct, low, 1), np.where(distinct, high, 2)
    # log1p keeps close values exact; two logarithms serve where the ratio could overflow.
    close = top < 1e100 * base
    log_ratio = np.where(
        close, np.log1p((top - base) / np.where(close, base, top)), np.log(top) - np.log(base)
    )
    return np.where(distinct, (top - base) / log_ratio, low)
