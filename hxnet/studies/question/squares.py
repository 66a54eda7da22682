"""Least squares from one start or from many."""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np
from scipy.optimize import least_squares

from hxnet.fluids import Array
from hxnet.studies.question.trials import SMOOTH, Trial, Trials

Residuals = Callable[[Trial], Array]


def weighted(trials: Trials, weights: Array | float, steered: bool = True) -> Residuals:
    return lambda trial: weights * trials.faults(trial, steered)


def descend(
    trials: Trials, residuals: Residuals, start: Trial, free: Array | None = None, most: int = 80
) -> Trial:
    """The nearest least sum of squares, moving only the unknowns that are `free`."""
    moved = np.ones(len(start.x), bool) if free is None else free.astype(bool)
    noise = trials.precision.noise
    if not moved.any() or np.abs(residuals(start)).max(initial=0) <= noise / 100:
        return start

    # SciPy sizes its first trust region by the norm of the start, so the start is shifted to 1.
    shift = start.x[moved] - 1

    def at(y: Array) -> Trial:
        x = start.x.copy()
        x[moved] += y - 1
        return trials.at(x)

    def misses(y: Array) -> Array:
        found = residuals(at(y))
        if np.abs(found).max() <= noise / 100:
            raise _Met(at(y))
        return found

    def slopes(y: Array) -> Array:
        return trials.jacobian(residuals, at(y).x, central=False)[:, moved]

    bounds = np.minimum(trials.low[moved] - shift, 1), np.maximum(trials.high[moved] - shift, 1)
    limits = {"xtol": noise / 10, "ftol": max(noise, 1e-10), "gtol": None, "max_nfev": most}
    try:
        with np.errstate(all="ignore"):
            best = at(least_squares(misses, np.ones(len(shift)), slopes, bounds, **limits).x)
    except _Met as met:
        best = met.args[0]
    except (ValueError, np.linalg.LinAlgError):
        # SciPy cannot leave a start that is flat, or next to a failure. Other starts remain.
        if not (np.isfinite(misses(np.ones(len(shift)) + 1e-10)).all() and slopes(np.ones(len(shift))).any()):
            return start
        raise
    return _snapped(trials, residuals, best if best.ok else start)


class _Met(Exception):
    """Ends a descent whose residuals are down to the noise."""


def _snapped(trials: Trials, residuals: Residuals, trial: Trial) -> Trial:
    """An interior method only nears a bound that holds the answer."""
    near = trials.precision.met * 10
    x = np.where(
        trial.x - trials.low < near, trials.low, np.where(trials.high - trial.x < near, trials.high, trial.x)
    )
    snapped = trials.at(x)
    return snapped if norm(residuals(snapped)) <= norm(residuals(trial)) + trials.precision.noise else trial


def norm(residuals: Array) -> float:
    return float(np.linalg.norm(residuals))


def starts(trials: Trials, merit: Callable[[Trial], float]) -> Iterator[Trial]:
    """The user's start and the likely point, then two of each batch of scattered points."""
    given = [
        trial for trial in dict.fromkeys([trials.at(trials.first), trials.at(trials.centre)]) if trial.ok
    ]
    yield from given
    others = (trial for trial in trials.scattered() if trial.ok and trial not in given)
    while batch := list(islice(others, 8 if trials.precision is SMOOTH else 5)):
        yield min(batch, key=merit)
        # The most promising points may all lie in one basin that holds no answer.
        yield batch[-1]
