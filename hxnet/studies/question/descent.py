"""One local optimum: rounds of SLSQP, each checked by rating the neighbours of its answer."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import qr
from scipy.optimize import minimize, nnls

from hxnet.fluids import Array
from hxnet.studies.question.feasible import follow, restore
from hxnet.studies.question.trials import SMOOTH, Trial, Trials

MOVE = 2.5
"""In x, how far one round may go. Its scaling holds no further."""
MOST_ROUNDS = 30


class Stop(NamedTuple):
    """Where a descent ended: "optimum", at a "corner", at a "wall" of failures, or "unsettled"."""

    trial: Trial
    reason: str
    wall: Trial | None = None


def _outputs(trials: Trials, trial: Trial) -> Array:
    return np.append(trial.cost, trials.misses(trial, steered=True))


def slack(trials: Trials, trial: Trial) -> float:
    """The change of cost that noise could bring about, in the cost itself or through a requirement."""
    gradient = trials.jacobian(lambda t: _outputs(trials, t), trial.x, central=False)[0]
    return 10 * trials.precision.noise * (np.abs(gradient).max() + 0.1 * abs(trial.cost))


def descend_cost(trials: Trials, start: Trial, known: Sequence[Stop]) -> Stop:
    """Through points that meet the requirements, as `start` does. A `known` stop is not checked again."""
    best, central = start, False
    for _ in range(MOST_ROUNDS):
        before, noise = best, slack(trials, best)
        for move in (MOVE, MOVE / 10, MOVE / 100):
            if (
                trials.meets(reached := _round(trials, best, move, central))
                and reached.cost <= best.cost + noise
            ):
                best = reached
                break
        for stop in known:
            if np.abs(best.x - stop.trial.x).max() < 0.02 and best.cost >= stop.trial.cost - noise:
                return stop
        if np.abs(best.x - before.x).max() > 0.99 * move and best.cost < before.cost - noise:
            if running_off(trials, best, before):
                return Stop(best, "unsettled")
            continue
        stationary = _stationary(trials, best)
        if not stationary and (not central or best.cost < before.cost - 10 * noise):
            central = True
            continue
        wall, noise = None, 10 * slack(trials, best)
        for near in _neighbours(trials, best, thorough=not stationary):
            if trials.meets(near) and near.cost < best.cost - noise:
                best = near
                break
            wall = wall if near.ok else near
        else:
            return Stop(best, "optimum") if stationary else Stop(best, "wall" if wall else "corner", wall)
    return Stop(best, "unsettled")


def running_off(trials: Trials, trial: Trial, before: Trial | None = None) -> list[tuple[int, int]]:
    """The unknowns, with their ways, that are implausibly far out where there is no bound."""
    found, far = [], 16 if trials.precision is SMOOTH else 9
    for place, (unknown, x) in enumerate(zip(trials.unknowns, trial.x, strict=True)):
        way = 1 if x > unknown.centre else -1
        outward = before is None or way * (x - before.x[place]) > 1
        out = abs(x - unknown.centre) > far or abs(x - unknown.ends[way > 0]) < 1
        if out and outward and not unknown.closed(way):
            found.append((place, way))
    return found


def _round(trials: Trials, start: Trial, move: float, central: bool) -> Trial:
    """Forward differences take half the ratings, and are mostly good enough."""
    senses = trials.senses

    def slopes(x: Array) -> Array:
        at = x if trials.at(x).ok else start.x
        return trials.jacobian(lambda trial: _outputs(trials, trial), at, central)

    first = slopes(start.x)
    scale = max(np.abs(first[0]).max(), 1e-4 * abs(start.cost)) or 1.0

    def cost(x: Array) -> float:
        # A point that fails costs more than any near it, so the line search backs away.
        return (trials.at(x).cost - start.cost) / scale if trials.at(x).ok else 1e3

    def constraint(kind: str, rows: Array, signs: Array) -> dict[str, object]:
        return {
            "type": kind,
            "fun": lambda x: signs * np.nan_to_num(trials.misses(trials.at(x), steered=True)[rows]),
            "jac": lambda x: signs[:, None] * slopes(x)[1:][rows],
        }

    equal, limits = _independent(trials, first[1:]), np.flatnonzero(senses)
    constraints = [constraint("eq", equal, np.ones(len(equal))), constraint("ineq", limits, senses[limits])]
    found = minimize(
        cost,
        start.x,
        jac=lambda x: slopes(x)[0] / scale,
        method="SLSQP",
        bounds=list(
            zip(np.maximum(trials.low, start.x - move), np.minimum(trials.high, start.x + move), strict=True)
        ),
        constraints=[one for one, rows in zip(constraints, (equal, limits), strict=True) if len(rows)],
        options={"ftol": trials.precision.noise / 10, "maxiter": 60 if trials.precision is SMOOTH else 25},
    )
    x = np.where(
        found.x - trials.low < 1e-9, trials.low, np.where(trials.high - found.x < 1e-9, trials.high, found.x)
    )
    reached = trials.at(x)
    if not reached.ok or np.abs(trials.faults(reached)).max(initial=0) <= trials.precision.noise:
        return reached
    return restore(trials, reached, (x > trials.low) & (x < trials.high), most=20)


def _independent(trials: Trials, slopes: Array) -> Array:
    """The equalities, less those that follow from the others: SLSQP takes these for a singularity."""
    rows = np.array(trials.question.equalities, int)
    if not len(rows):
        return rows
    _, triangle, order = qr(slopes[rows].T, pivoting=True)
    diagonal = np.abs(np.diag(triangle))
    return rows[order[: np.count_nonzero(diagonal > trials.precision.rank * diagonal[0])]]


def _stationary(trials: Trials, trial: Trial) -> bool:
    """Karush, Kuhn and Tucker: the cost's gradient is a sum of the normals of what holds the point."""
    slopes = trials.jacobian(lambda t: _outputs(trials, t), trial.x)
    senses, unit = trials.senses, np.eye(len(trial.x))
    tight = (senses != 0) & (np.abs(trials.misses(trial)) <= 10 * trials.precision.met)
    normals = np.vstack(
        [
            slopes[1:][senses == 0],
            -slopes[1:][senses == 0],
            slopes[1:][tight] * senses[tight, None],
            unit[trial.x <= trials.low],
            -unit[trial.x >= trials.high],
            0 * unit[:1],
        ]
    )
    # With nothing to hold it the gradient itself vanishes, so the cost's curvature sets the scale.
    around = [trials.at(trial.x + way * 0.1 * step) for step in unit for way in (1, -1)]
    size = max(np.abs(slopes[0]).max(), *(10 * abs(t.cost - trial.cost) for t in [trial, *around] if t.ok))
    left = nnls(normals.T, slopes[0] / (size or 1), maxiter=50 * len(normals))[1] * size
    share = 2e-5 if trials.precision is SMOOTH else 2e-3
    return bool(left <= share * size + 0.1 * trials.precision.noise / trials.precision.step * abs(trial.cost))


def pushed(trials: Trials, trial: Trial, place: int, step: float) -> Trial:
    """With one unknown moved, and the others following so as to keep the requirements if they can."""
    held = np.arange(len(trial.x)) == place
    moved = trials.at(trial.x + step * held)
    return follow(trials, trial, moved, ~held) if moved.ok else moved


def _neighbours(trials: Trials, trial: Trial, thorough: bool) -> Iterator[Trial]:
    """A gradient shows neither a saddle nor the way along a corner; these points do."""
    size = len(trial.x)
    for step in (0.3, 0.02, 1e-3) if thorough else (0.3,):
        for place in range(size):
            for way in (1, -1):
                if (near := pushed(trials, trial, place, way * step)).ok or step < 0.01:
                    yield near
    if thorough and size > 1:
        for i, direction in enumerate(np.random.default_rng(0).normal(size=(12 * size, size))):
            if (near := trials.at(trial.x + direction * (0.03, 3e-3)[i % 2])).ok:
                yield follow(trials, trial, near, np.ones(size, bool))
