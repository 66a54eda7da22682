"""Places the nodes of a Hermite spline T(h) so that it meets a tolerance."""

import math
from collections.abc import Callable
from typing import NamedTuple

TOLERANCE = 5e-5
"""In K, for an interval before it is halved. The halves, which are kept, err about 16 times less."""

_WIDEST = 1.5
"""The greatest ratio of temperatures across an interval that is tested."""


class Node(NamedTuple):
    """A point on an isobar, with dT/dh there."""

    h: float
    T: float
    slope: float


def cubic(left: Node, right: Node) -> tuple[float, float, float]:
    """b, c and d of T = left.T + b u + c u^2 + d u^3, with u = h - left.h.

    End slopes of at most 3 times the secant keep it monotone (the Fritsch-Carlson condition).
    """
    width = right.h - left.h
    secant = (right.T - left.T) / width
    start, end = min(left.slope, 3 * secant), min(right.slope, 3 * secant)
    return start, (3 * secant - 2 * start - end) / width, (start + end - 2 * secant) / width**2


def refine(sample: Callable[[float], Node], first: Node, last: Node) -> list[Node]:
    """The nodes from `first` to `last`, `sample` giving the node at a temperature.

    A ValueError where the enthalpy does not rise smoothly with temperature.
    """
    nodes, pending = [first], [last]
    while pending:
        left, right = nodes[-1], pending[-1]
        if not (left.h < right.h and left.T < right.T and left.slope > 0 and right.slope > 0):
            raise ValueError(f"its enthalpy does not rise from {left.T:.6f} K to {right.T:.6f} K")
        if right.T > _WIDEST * left.T:
            pending.append(sample(math.sqrt(left.T * right.T)))
        elif right.T - left.T < TOLERANCE / 4:
            # A monotone piece cannot err by more than it rises.
            nodes.append(pending.pop())
        else:
            middle, error = _probe(sample, left, right)
            if error < TOLERANCE:
                nodes += [middle, pending.pop()]
            else:
                pending.append(middle)
    return nodes


def _probe(sample: Callable[[float], Node], left: Node, right: Node) -> tuple[Node, float]:
    """A node near the middle of an interval, and the error of the interval's cubic in K."""
    b, c, d = cubic(left, right)
    width = right.h - left.h
    u = width / 2
    middle = sample(left.T + u * (b + u * (c + u * d)))
    u = middle.h - left.h
    slopes = (left.slope, middle.slope, right.slope)
    if not 0.3 * width < u < 0.7 * width or max(slopes) > 2 * min(slopes):
        # One probe proves nothing if it lands beside an end, or across the peak of cp at a critical point.
        return middle, math.inf
    value_error = left.T + u * (b + u * (c + u * d)) - middle.T
    # An error that changes sign in the middle shows only in the slope.
    slope_error = b + u * (2 * c + 3 * u * d) - middle.slope
    return middle, abs(value_error) + abs(slope_error) * width / 2


def node_by_differences(enthalpy: Callable[[float], float], T: float, low: float, high: float) -> Node:
    """The node at T, its slope taken to second order from h(T) without leaving [low, high]."""
    step = min(2e-3, (high - low) / 4)
    h = enthalpy(T)
    if low <= T - step and T + step <= high:
        return Node(h, T, 2 * step / (enthalpy(T + step) - enthalpy(T - step)))
    step = step if T - step < low else -step
    return Node(h, T, 2 * step / (4 * enthalpy(T + step) - enthalpy(T + 2 * step) - 3 * h))


def last_accepted(function: Callable[[float], object], low: float, high: float) -> float:
    """The highest temperature up to `high`, within 1e-9 K, at which `function` raises no ValueError."""
    function(low)
    trial = high
    while high - low > 1e-9:
        try:
            function(trial)
            low = trial
        except ValueError:
            high = trial
        trial = (low + high) / 2
    return low
