"""Like units in series.

Each unit acts as a counterflow (or parallel-flow) exchanger of some equivalent NTU, and these add.
"""

from numpy.typing import ArrayLike

from hxnet.analytic.arrays import Array, Values, checked, count, first, plain, together
from hxnet.analytic.axial import COUNTERFLOW, PARALLEL, complete_exchange, counterflow_ntu, parallel_ntu
from hxnet.analytic.curve import Curve
from hxnet.errors import NoSolutionError

# A unit's P that came from a form may stand a few roundings above its bound.
_ROUNDING = 1e-14


def in_series(P: ArrayLike, R: ArrayLike, units: int) -> Values:
    """P of like units in counter-current series, from the P of one.

    P_n = (X^n - 1)/(X^n - R) with X = (1 - R P)/(1 - P), which is n P/(1 + (n - 1) P) at R = 1.

    >>> in_series(0.5, 1, units=3)
    0.75
    """
    P, R = together(checked("P", P), checked("R", R))
    most = complete_exchange(R)
    if (beyond := most * (1 + _ROUNDING) < P).any():
        i, place = first(beyond)
        raise NoSolutionError(
            f"No unit has P = {P[i]} at R = {R[i]}{place}: the maximum is {most[i]:.12g}. Lower P or R."
        )
    return plain(_repeated(P, R, count("units", units), -1))


def chain(unit: Curve, units: int, sign: int = -1) -> Curve:
    """The curve of `units` like units that share the NTU, counter-current (-1) or co-current (+1)."""
    if units == 1:
        return unit
    inverse, summit = unit.inverse, unit.summit
    return Curve(
        lambda R, NTU: _repeated(unit.formula(R, NTU / units), R, units, sign),
        lambda R: _repeated(unit.limit(R), R, units, sign),
        None if inverse is None else lambda P, R: units * inverse(_repeated(P, R, 1 / units, sign), R),
        None if summit is None else lambda R: units * summit(R),
    )


def _repeated(P: Array, R: Array, times: float, sign: int) -> Array:
    whole, equivalent_ntu = (COUNTERFLOW, counterflow_ntu) if sign < 0 else (PARALLEL, parallel_ntu)
    return whole.at(R, times * equivalent_ntu(P, R))
