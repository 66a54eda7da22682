"""One shell pass, mixed across its flow, with any number of tube passes of equal UA."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from hxnet.analytic.arrays import Array, Direction, Values, count, sign_of
from hxnet.analytic.axial import COUNTERFLOW, PARALLEL, common_outlet, complete_exchange
from hxnet.analytic.curve import Curve
from hxnet.analytic.search import first_summit
from hxnet.analytic.series import chain
from hxnet.analytic.stable import length_of_rise, mean_decay, over


def shell(
    R: ArrayLike, NTU: ArrayLike, tube_passes: int = 2, first_pass: Direction = "counter", shells: int = 1
) -> Values:
    """P of the shell side of a shell-and-tube exchanger (TEMA E).

    `first_pass` is the direction of the first tube pass against the shell stream. `shells` stand in
    counter-current series and share the NTU. For 2M tube passes, in either direction,

        2/P = 1 + R + R coth(R NTU/2) - (R/M) coth(R NTU/(2M)) + D coth(D NTU/2),  D^2 = 1 + (R/M)^2.

    For an odd number n, the temperature differences are sums of two terms exp(mu NTU x/n), with
    mu^2 + s n mu = R (R + s), where s is +1 if the first pass is parallel and -1 if it is counter.

    >>> [round(shell(0.5, 2, tube_passes=n), 6) for n in (2, 3, 4, 5)]
    [0.693092, 0.700344, 0.691418, 0.694268]
    """
    return shell_curve(tube_passes, first_pass, shells)(R, NTU)


def shell_curve(tube_passes: int, first_pass: Direction, shells: int) -> Curve:
    """The curve behind `shell`."""
    unit = _one_shell(count("tube_passes", tube_passes), sign_of("first_pass", first_pass))
    return chain(unit, count("shells", shells))


def _one_shell(passes: int, sign: int) -> Curve:
    axial, odd_limit = (COUNTERFLOW, complete_exchange) if sign < 0 else (PARALLEL, common_outlet)
    if passes == 1:
        return axial
    if passes == 2:
        return Curve(_two_passes, partial(_even_limit, 1), _two_pass_ntu)
    if passes % 2:
        formula, limit = partial(_odd_passes, passes, sign), odd_limit
    else:
        formula, limit = partial(_even_passes, passes // 2), partial(_even_limit, passes // 2)
    return Curve(formula, limit, summit=partial(first_summit, formula))


def _two_passes(R: Array, NTU: Array) -> Array:
    D = np.sqrt(1 + R * R)
    tanh = np.tanh(0.5 * D * NTU)
    return 2 * tanh / ((1 + R) * tanh + D)


def _two_pass_ntu(P: Array, R: Array) -> Array:
    """NTU = ln((2 - P (1 + R - D))/(2 - P (1 + R + D)))/D."""
    D = np.sqrt(1 + R * R)
    return length_of_rise(over(P, 1 - P * R / (1 + R + D)), D)


def _even_passes(pairs: int, R: Array, NTU: Array) -> Array:
    # (z/2) coth(z/2) = 1/mean_decay(z) - z/2 takes the poles at z = 0 out of the handbook's form.
    D = np.sqrt(1 + (R / pairs) ** 2)
    poles = 1 / mean_decay(R * NTU) - 1 / mean_decay(R * NTU / pairs) + 1 / mean_decay(D * NTU)
    return NTU / (poles + 0.5 * NTU * (1 - 1 / (D + R / pairs)))


def _even_limit(pairs: int, R: Array) -> Array:
    return 2 / (1 + 2 * R - R / pairs + np.sqrt(1 + (R / pairs) ** 2))


def _odd_passes(n: int, sign: int, R: Array, NTU: Array) -> Array:
    """P for n = 2m + 1 tube passes, with x running along the first.

    Sum the shell-to-tube differences over the odd passes into U and over the even ones into V.
    Then S = U + V and w = U - V obey, with ' for (n/NTU) d/dx and s for `sign`,

        S' = -s n S - R w,    w' = -(s + R) S.

    The turns pair off all passes but the first at x = 0, so w(0) is the difference at the tube inlet.
    The gap between two like passes shrinks by E = exp(-R NTU/n) in each pass, whatever the shell does.
    Summing those gaps at both ends gives the last condition, on g = n w - S:

        rho g(0) + g(1) = 0,    rho = E sum(j E^(2j))/sum((m + 1 - j) E^(2j)),  j = 1 ... m.

    The shell stream changes by NTU/n times the mean of S.
    """
    per_pass = NTU / n
    j = np.arange(1, n // 2 + 1)
    E2 = np.exp(-2 * R * per_pass)
    log_rho = np.log(np.polyval(j[::-1], E2) / np.polyval(j, E2)) - R * per_pass

    q = n / 2 + np.sqrt(n * n / 4 + R * (R + sign))
    fast, slow = -sign * q * per_pass, sign * (R / q) * (R + sign) * per_pass
    w_fast, S_slow = (1 + sign * R) / q, -sign * R / q  # The modes have S_fast = w_slow = 1.
    g_fast, g_slow = n * w_fast - 1, n - S_slow

    # Each amplitude is the other mode's g over rho + exp(its exponent). Logarithms and a common scale
    # keep these quotients in range at any NTU.
    log_fast, log_slow = np.logaddexp(log_rho, fast), np.logaddexp(log_rho, slow)
    scale = np.minimum(np.minimum(log_fast, log_slow), 0)

    def mean(exponent: Array, log_divisor: Array) -> Array:
        return mean_decay(np.abs(exponent)) * np.exp(np.maximum(exponent, 0) - log_divisor + scale)

    change = per_pass * (g_slow * mean(fast, log_fast) - g_fast * S_slow * mean(slow, log_slow))
    at_tube_inlet = g_slow * w_fast * np.exp(scale - log_fast) - g_fast * np.exp(scale - log_slow)
    # A first pass in counterflow enters beside the shell's outlet.
    return change / (at_tube_inlet + change if sign < 0 else at_tube_inlet)
