"""Counterflow and parallel flow."""

import numpy as np
from numpy.typing import ArrayLike

from hxnet.analytic.arrays import Array, Values
from hxnet.analytic.curve import Curve
from hxnet.analytic.stable import length_of_rise, over, rise


def counterflow(R: ArrayLike, NTU: ArrayLike) -> Values:
    """P of side 1 in counterflow.

    P = (1 - E)/(1 - R E) with E = exp(-NTU (1 - R)), which is NTU/(1 + NTU) at R = 1.

    >>> counterflow(1, 3)
    0.75
    """
    return COUNTERFLOW(R, NTU)


def parallel(R: ArrayLike, NTU: ArrayLike) -> Values:
    """P of side 1 in parallel flow.

    P = (1 - exp(-NTU (1 + R)))/(1 + R).

    >>> parallel(1, [0, 0.5, 100]).round(4).tolist()
    [0.0, 0.3161, 0.5]
    """
    return PARALLEL(R, NTU)


def complete_exchange(R: Array) -> Array:
    """P when the stream of smaller capacity rate leaves at the other's inlet temperature."""
    return 1 / np.maximum(R, 1)


def common_outlet(R: Array) -> Array:
    """P when both streams leave at one temperature."""
    return 1 / (1 + R)


def counterflow_ntu(P: Array, R: Array) -> Array:
    """NTU = ln((1 - R P)/(1 - P))/(1 - R)."""
    return length_of_rise(over(P, 1 - np.minimum(R, 1) * P), np.abs(1 - R))


def parallel_ntu(P: Array, R: Array) -> Array:
    """NTU = -ln(1 - (1 + R) P)/(1 + R)."""
    return length_of_rise(P, 1 + R)


def _counterflow(R: Array, NTU: Array) -> Array:
    # Measured from the end with the larger difference, the exponential decays on both sides of R = 1.
    change = rise(NTU, np.abs(1 - R))
    return change / (1 + np.minimum(R, 1) * change)


COUNTERFLOW = Curve(_counterflow, complete_exchange, counterflow_ntu)
PARALLEL = Curve(lambda R, NTU: rise(NTU, 1 + R), common_outlet, parallel_ntu)
