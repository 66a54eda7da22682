"""A fluid whose T(h) is a monotone cubic Hermite spline."""

from collections.abc import Sequence
from functools import cache, cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from hxnet.fluids.fluid import Array, Fluid, Limit
from hxnet.fluids.nodes import Node, cubic


class SplineFluid(Fluid):
    """T(h) through smooth branches of nodes. Straight lines join the branches and continue both ends.

    `reasons` explain the two limits. `datum` is an enthalpy and the entropy there.
    """

    def __init__(
        self, branches: Sequence[Sequence[Node]], reasons: tuple[str, str], datum: tuple[float, float]
    ) -> None:
        first, last = branches[0][0], branches[-1][-1]
        pieces = [_line(first, first.slope)]
        for index, branch in enumerate(branches):
            if index:
                end, start = branches[index - 1][-1], branch[0]
                pieces.append(_line(end, (start.T - end.T) / (start.h - end.h)))
            pieces += [(left.h, left.T, *cubic(left, right)) for left, right in pairwise(branch)]
        pieces.append(_line(last, last.slope))

        # Shape (5, nodes + 1): h0, T0, b, c, d of T = T0 + b u + c u^2 + d u^3, with u = h - h0.
        self._pieces = np.array(pieces).T.copy()
        self._h, self._T = self._pieces[:2, 1:]
        self._datum = datum
        self.lowest = Limit(first.h, first.T, reasons[0])
        self.highest = Limit(last.h, last.T, reasons[1])
        self.scale = sum(branch[-1].h - branch[0].h for branch in branches) / (last.T - first.T)

    def temperature(self, enthalpy: ArrayLike) -> Array:
        h = np.asarray(enthalpy, dtype=float)
        piece = self._pieces.take(self._h.searchsorted(h, "right"), axis=1)
        return piece[1] + _rise(piece, h - piece[0])

    def slope(self, enthalpy: ArrayLike) -> Array:
        h = np.asarray(enthalpy, dtype=float)
        piece = self._pieces.take(self._h.searchsorted(h, "right"), axis=1)
        return _slope(piece, h - piece[0])

    def enthalpy(self, temperature: ArrayLike) -> Array:
        T = np.asarray(temperature, dtype=float)
        # Searching from the left never lands on a flat piece, and so gives the liquid at a boiling point.
        index = self._T.searchsorted(T, "left")
        piece = self._pieces.take(index, axis=1)
        low, high, secant, h_end, T_end = self._brackets.take(index, axis=1)
        rise = T - piece[1]
        u = rise / secant
        # Newton's method, with bisection where a step would leave the piece, as near a critical point.
        for _ in range(100):
            excess = _rise(piece, u) - rise
            unsettled = abs(excess) > 1e-15 * (abs(rise) + piece[1])
            if not unsettled.any():
                break
            low, high = np.where(excess < 0, u, low), np.where(excess > 0, u, high)
            step = u - excess / (_slope(piece, u) + 1e-30)
            u = np.where(unsettled, np.where((low < step) & (step < high), step, (low + high) / 2), u)
        # A node's own enthalpy, so that rounding cannot put a limit's temperature outside the limit.
        return np.where(T_end == T, h_end, piece[0] + u)[()]

    @cached_property
    def _brackets(self) -> Array:
        """For each piece, shape (5, nodes + 1): the bounds on u, the mean slope, and its last h and T."""
        width = np.diff(self._h)
        low, high = [-1e30, *np.zeros_like(self._h)], [0, *width, 1e30]
        secant = [self._pieces[2, 0], *(np.diff(self._T) / width), self._pieces[2, -1]]
        return np.array([low, high, secant, [*self._h, np.nan], [*self._T, np.nan]])

    def entropy(self, enthalpy: ArrayLike) -> Array:
        return self._entropy_from(self._node_entropies, enthalpy)

    @cached_property
    def _node_entropies(self) -> Array:
        """The entropy at the start of each piece."""
        s = np.cumsum([0, 0, *_entropy_rise(self._pieces[:, 1:-1], np.diff(self._h))])
        h_datum, s_datum = self._datum
        return s + (s_datum - self._entropy_from(s, h_datum))

    def _entropy_from(self, starts: Array, enthalpy: ArrayLike) -> Array:
        h = np.asarray(enthalpy, dtype=float)
        inside = np.minimum(np.maximum(h, self.lowest.enthalpy), self.highest.enthalpy)
        index = self._h.searchsorted(inside, "right")
        piece = self._pieces.take(index, axis=1)
        s = starts[index] + _entropy_rise(piece, inside - piece[0])
        if (h == inside).all():
            return s
        slope = self.slope(h)
        growth = slope * (h - inside) / self.temperature(inside)
        return s + np.log1p(growth) / np.where(h == inside, 1, slope)


def _line(node: Node, slope: float) -> tuple[float, float, float, float, float]:
    return node.h, node.T, slope, 0.0, 0.0


def _rise(piece: Array, u: Array) -> Array:
    return u * (piece[2] + u * (piece[3] + u * piece[4]))


def _slope(piece: Array, u: Array) -> Array:
    return piece[2] + u * (2 * piece[3] + 3 * u * piece[4])


def _entropy_rise(piece: Array, u: Array) -> Array:
    """The integral of dh / T from the start of a piece. T changes so little that 8 points reach rounding."""
    points, weights = _gauss_rule()
    piece = piece[..., None]
    return u * (weights / (piece[1] + _rise(piece, u[..., None] * points))).sum(axis=-1)


@cache
def _gauss_rule() -> tuple[Array, Array]:
    points, weights = np.polynomial.legendre.leggauss(8)
    return (points + 1) / 2, weights / 2
