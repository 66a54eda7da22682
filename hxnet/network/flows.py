"""The flow in each leg: a run of segments between two junctions."""

from typing import NamedTuple

import numpy as np

from hxnet.errors import InputError, Keys, NoSolutionError
from hxnet.network.linear import solve_triplets


class Leg(NamedTuple):
    """Its flow is `fixed` plus a share of each leg in `terms`. `path` leads to the input that made it."""

    fixed: float
    terms: list[tuple[int, float]]
    path: Keys


def leg_flows(legs: list[Leg]) -> list[float]:
    live = _reached(legs, [i for i, leg in enumerate(legs) if leg.fixed > 0])
    if all(source < i for i, leg in enumerate(legs) for source, _ in leg.terms):
        flows = [0.0] * len(legs)
    else:
        flows = _recycled(legs, live)
    # Substitution keeps a small flow precise beside a large one.
    for i, leg in enumerate(legs):
        flows[i] = leg.fixed + sum(flows[source] * share for source, share in leg.terms if source in live)
        if leg.fixed < 0 and flows[i] < -1e-12 * leg.fixed:
            if flows[i] < 1e-12 * leg.fixed:
                raise NoSolutionError(
                    f"This branch takes {-leg.fixed:.6g} kg/s, but only {flows[i] - leg.fixed:.6g} kg/s "
                    "arrives. Take less, or give a `fraction`.",
                    leg.path,
                )
            flows[i] = 0.0
    return flows


def _reached(legs: list[Leg], sources: list[int]) -> set[int]:
    feeds: list[list[int]] = [[] for _ in legs]
    for i, leg in enumerate(legs):
        for source, share in leg.terms:
            if share:
                feeds[source].append(i)
    reached, front = set(sources), list(sources)
    while front:
        for i in feeds[front.pop()]:
            if i not in reached:
                reached.add(i)
                front.append(i)
    return reached


def _recycled(legs: list[Leg], live: set[int]) -> list[float]:
    entries = [(i, i, 1.0) for i in range(len(legs))]
    entries += [(i, j, -share) for i, leg in enumerate(legs) for j, share in leg.terms if j in live]
    rows, columns, values = (np.array(column) for column in zip(*entries, strict=True))
    fixed = np.array([leg.fixed for leg in legs])
    try:
        flows = solve_triplets(rows, columns, values, fixed)
    except np.linalg.LinAlgError:
        flows = np.full(len(legs), np.inf)
    if not np.abs(flows).max() <= 1e12 * fixed.max():
        path = next(leg.path for i, leg in enumerate(legs) if any(j >= i for j, _ in leg.terms))
        raise InputError(
            "All that enters this recycle returns, so its flow has no end. Let some leave.", path
        )
    return flows.tolist()
