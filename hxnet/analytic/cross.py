"""Crossflow, with neither, either or both streams mixed across their flow."""

import math
from collections.abc import Iterable
from functools import cache, partial

import numpy as np
from numpy.typing import ArrayLike

from hxnet.analytic.arrays import Array, Values, count, side_set
from hxnet.analytic.axial import common_outlet, complete_exchange
from hxnet.analytic.curve import Curve
from hxnet.analytic.search import first_summit
from hxnet.analytic.series import chain
from hxnet.analytic.stable import length_of_rise, mean_decay, over, rise


def crossflow(R: ArrayLike, NTU: ArrayLike, mixed_across: Iterable[int] = (), passes: int = 1) -> Values:
    """P of side 1 in crossflow.

    `mixed_across` holds the sides, 1 and/or 2, that are mixed across their flow. `passes` stand in
    cross-counterflow and share the NTU, and both streams mix between them. For one pass:

        ()      P = sum(g(k, NTU) g(k, R NTU), k >= 1)/(R NTU), g the regularised lower incomplete gamma
        (1,)    P = 1 - exp(-(1 - exp(-R NTU))/R)
        (2,)    P = (1 - exp(-R (1 - exp(-NTU))))/R
        (1, 2)  1/P = 1/(1 - exp(-NTU)) + R/(1 - exp(-R NTU)) - 1/NTU

    >>> [round(crossflow(1, 1, mixed_across=sides), 4) for sides in [(), (1,), (1, 2)]]
    [0.4762, 0.4685, 0.4621]
    """
    return crossflow_curve(mixed_across, passes)(R, NTU)


def crossflow_curve(mixed_across: Iterable[int], passes: int) -> Curve:
    """The curve behind `crossflow`."""
    return chain(_ONE_PASS[side_set("mixed_across", mixed_across)], count("passes", passes))


def _unmixed(R: Array, NTU: Array) -> Array:
    """The series as an integral, whose cost grows only with the logarithm of NTU.

    P = (2/pi) integral over [0, pi] of sin(t)^2 (1 - exp(-NTU h))/h dt, h = 1 + R - 2 sqrt(R) cos(t).
    Nothing cancels in it, and its one sharp feature lies at t = 0, with a width of (NTU sqrt(R))^-1/2.
    """
    root = np.sqrt(R)
    sharpness = math.sqrt(np.max(NTU * root, initial=1))
    # The integrand is bounded, so what lies within pi/2^52 of the origin is below rounding.
    haversine, weights = _graded_rule(min(math.ceil(math.log2(sharpness)) + 1, 52))
    h = (((1 - R) / (1 + root)) ** 2)[..., None] + 4 * root[..., None] * haversine
    return (rise(NTU[..., None], h) * weights).sum(axis=-1)


@cache
def _graded_rule(halvings: int) -> tuple[Array, Array]:
    """sin(t/2)^2 and the weights of (2/pi) sin(t)^2 dt, for Gauss panels that halve towards t = 0."""
    nodes, weights = np.polynomial.legendre.leggauss(14)
    edges = np.append(0, np.pi / 2.0 ** np.arange(halvings, -1, -1))
    half_widths = np.diff(edges)[:, None] / 2
    t = (edges[:-1, None] + half_widths * (1 + nodes)).ravel()
    return np.sin(t / 2) ** 2, 2 / np.pi * np.sin(t) ** 2 * (half_widths * weights).ravel()


def _both_mixed(R: Array, NTU: Array) -> Array:
    return NTU / (1 / mean_decay(NTU) + 1 / mean_decay(R * NTU) - 1)


_ONE_PASS: dict[frozenset[int], Curve] = {
    frozenset(): Curve(_unmixed, complete_exchange),
    frozenset({1}): Curve(
        lambda R, NTU: rise(rise(NTU, R), 1),
        lambda R: -np.expm1(-over(1, R)),
        lambda P, R: length_of_rise(length_of_rise(P, 1), R),
    ),
    frozenset({2}): Curve(
        lambda R, NTU: rise(rise(NTU, 1), R),
        mean_decay,
        lambda P, R: length_of_rise(length_of_rise(P, R), 1),
    ),
    frozenset({1, 2}): Curve(_both_mixed, common_outlet, summit=partial(first_summit, _both_mixed)),
}
