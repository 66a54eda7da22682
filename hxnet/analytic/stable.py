"""Elementary functions that keep full precision through their removable singularities."""

import math

import numpy as np

from hxnet.analytic.arrays import Array

_TINY = np.finfo(float).tiny
_SERIES = [1 / math.factorial(k + 2) for k in reversed(range(18))]


def mean_decay(z: Array) -> Array:
    """(1 - exp(-z))/z for z >= 0: the mean of exp(-z x) over x in [0, 1]."""
    # The shift is lost in rounding wherever the quotient differs from 1, and it spares 0/0.
    exponent = -_TINY - z
    return np.expm1(exponent) / exponent


def ramp_decay(z: Array) -> Array:
    """(z - 1 + exp(-z))/z^2 for z >= 0: the mean of (1 - x) exp(-z x) over x in [0, 1]."""
    small, large = np.minimum(z, 1), np.maximum(z, 1)
    return np.where(z < 1, np.polyval(_SERIES, -small), (1 - mean_decay(large)) / large)


def rise(length: Array, rate: Array | float) -> Array:
    """(1 - exp(-rate length))/rate, which is `length` at a rate of 0."""
    return length * mean_decay(rate * length)


def length_of_rise(height: Array, rate: Array | float) -> Array:
    """The inverse of `rise`: -ln(1 - rate height)/rate, or infinity for a height that it never reaches."""
    finite = np.isfinite(height)
    share = rate * np.where(finite, height, 0)
    reached = finite & (share < 1)
    argument = -_TINY - np.where(reached, share, 0)
    return np.where(reached, height * (np.log1p(argument) / argument), np.inf)


def over(numerator: Array | float, denominator: Array) -> Array:
    """A quotient that becomes infinite as its denominator falls to zero, and stays so beyond."""
    positive = denominator > _TINY
    return np.where(positive, numerator / np.where(positive, denominator, 1), np.inf)
