"""Temperatures in counterflow and parallel flow, with even heat losses or a k that varies along x.

x runs from 0 at the inlet of side 1 to 1 at its outlet. With s = +1 in parallel flow and -1 in
counterflow, losses L and the difference dT = T1 - T2,

    W1 dT1/dx = -UA dT - L1,    s W2 dT2/dx = UA dT - L2,

so that dT obeys one linear equation with a constant term.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hxnet.analytic.arrays import LARGEST, Array, Values, checked, first, plain, together
from hxnet.analytic.axial import counterflow, parallel
from hxnet.analytic.means import k_integral
from hxnet.analytic.stable import mean_decay, ramp_decay, rise
from hxnet.errors import InputError, NoSolutionError

Pair = tuple[ArrayLike, ArrayLike]


class Profile(NamedTuple):
    """Local temperatures in K. `difference` is T1 - T2, and keeps its precision in a pinch."""

    T1: Values
    T2: Values
    difference: Values


def outlets(
    form: Callable[..., Values],
    inlets: Pair,
    capacity_rates: Pair,
    UA: ArrayLike,
    *,
    loss: Pair = (0, 0),
    loss_fraction: Pair = (0, 0),
) -> tuple[Values, Values]:
    """The outlet temperatures of sides 1 and 2 in K, where `form` is `counterflow` or `parallel`.

    Pairs hold side 1, then side 2. `inlets` are in K, `capacity_rates` (infinite for an isothermal
    stream) and `UA` in W/K. Each side loses, evenly along x, its `loss` in W plus its `loss_fraction`
    of the heat that the hotter stream gives up. A negative `loss` is a source. With Q the duty
    through the wall,

        T1_out = T1_in - (Q + L1)/W1,    T2_out = T2_in + (Q - L2)/W2.

    >>> streams = (393.15, 288.15), (319.825, 1279.3)
    >>> hot, cold = outlets(counterflow, *streams, UA=348.9, loss_fraction=(0.5003, 0))
    >>> round(hot - 273.15, 1), round(cold - 273.15, 2)
    (22.7, 27.15)
    """
    unit = _describe(form, inlets, capacity_rates, UA, loss, loss_fraction)
    duty = unit.duty()
    T1, T2 = unit.T1 - (duty + unit.L1) / unit.W1, unit.T2 + (duty - unit.L2) / unit.W2
    _require_above_zero(T1, T2)
    return plain(T1), plain(T2)


def profile(
    form: Callable[..., Values],
    x: ArrayLike,
    inlets: Pair,
    capacity_rates: Pair,
    UA: ArrayLike,
    *,
    loss: Pair = (0, 0),
    loss_fraction: Pair = (0, 0),
    k: Pair | None = None,
) -> Profile:
    """(T1, T2, difference) in K at x, which is 0 at the inlet of side 1 and 1 at its outlet.

    The arguments are those of `outlets`. `k` = (position, value) spreads the UA along x in proportion
    to a piecewise linear k(x), and cannot be combined with a loss. Without a loss,

        dT(x) = dT(0) exp(-(1/W1 + s/W2) A integral of k from 0 to x),  s = +1 parallel, -1 counter.

    >>> profile(counterflow, 0.5, (400, 300), (1000, 1000), 3000)
    Profile(T1=362.5, T2=337.5, difference=25.0)
    """
    unit = _describe(form, inlets, capacity_rates, UA, loss, loss_fraction)
    x = together(checked("x", x, most=1), unit.UA)[0]
    if k is not None:
        if unit.L1.any() or unit.L2.any():
            raise InputError("A varying k with a loss has no closed form. Leave out one of them.")
        passed, whole = k_integral(x, *_two("k", k))
        if whole == 0:
            raise InputError("k is 0 everywhere, so it cannot spread the UA. Give a value above 0.")
        x = passed / whole
    T1, T2, difference = unit.along(x)
    _require_above_zero(T1, T2)
    return Profile(plain(T1), plain(T2), plain(difference))


@dataclass(frozen=True)
class _Unit:
    """Two streams along one wall. `sign` is s; the arrays have one shape."""

    sign: int
    T1: Array
    T2: Array
    W1: Array
    W2: Array
    UA: Array
    L1: Array
    L2: Array

    def duty(self) -> Array:
        """The heat that passes from side 1 to side 2, in W."""
        unit, swapped = self._decaying()
        rate, drift = unit._rates()
        mean, ramp = mean_decay(rate), ramp_decay(rate)
        lead, feedback = unit._start()
        return np.where(swapped, -1, 1) * unit.UA * (mean * lead - drift * ramp) / (1 + feedback * mean)

    def along(self, x: Array) -> tuple[Array, Array, Array]:
        """T1, T2 and their difference at x."""
        unit, swapped = self._decaying()
        x = np.where(swapped, 1 - x, x)
        rate, drift = unit._rates()
        lead, feedback = unit._start()
        start = (lead + feedback * drift * ramp_decay(rate)) / (1 + feedback * mean_decay(rate))
        difference = start * np.exp(-rate * x) - drift * rise(x, rate)
        passed = unit.UA * (start * rise(x, rate) - drift * x * x * ramp_decay(rate * x))
        T1 = unit.T1 - (passed + unit.L1 * x) / unit.W1
        T2 = T1 - difference
        return np.where(swapped, T2, T1), np.where(swapped, T1, T2), np.where(swapped, -1, 1) * difference

    def _decaying(self) -> tuple["_Unit", NDArray[np.bool_]]:
        """This unit seen from the end from which its exponential decays, and where that swaps the sides."""
        swapped = (self.sign < 0) & (self.W2 < self.W1)

        def order(a: Array, b: Array) -> tuple[Array, Array]:
            return np.where(swapped, b, a), np.where(swapped, a, b)

        temperatures, rates, losses = (
            order(self.T1, self.T2),
            order(self.W1, self.W2),
            order(self.L1, self.L2),
        )
        return _Unit(self.sign, *temperatures, *rates, self.UA, *losses), swapped

    def _rates(self) -> tuple[Array, Array]:
        """The constants in d(dT)/dx = -rate dT - drift."""
        # Subtracting the capacity rates, not their reciprocals, is exact where they are nearly equal.
        finite = np.isfinite(self.W1) & np.isfinite(self.W2)
        W1, W2 = np.where(finite, self.W1, 1), np.where(finite, self.W2, 1)
        spread = np.where(finite, (W2 + self.sign * W1) / W2 / W1, 1 / self.W1 + self.sign / self.W2)
        return self.UA * spread, self.L1 / self.W1 - self.sign * self.L2 / self.W2

    def _start(self) -> tuple[Array, Array]:
        """The constants in dT(0) = lead - feedback x (the mean of dT)."""
        leaves_here = self.sign < 0
        return self.T1 - self.T2 + leaves_here * self.L2 / self.W2, leaves_here * self.UA / self.W2


def _describe(
    form: Callable[..., Values], inlets: Pair, capacity_rates: Pair, UA: ArrayLike, loss: Pair, fraction: Pair
) -> _Unit:
    """The checked unit, with its loss fractions turned into duties."""
    if form is not counterflow and form is not parallel:
        name = getattr(form, "__name__", repr(form))
        raise InputError(f"form is {name}, but must be the function counterflow or parallel.")
    T1, T2, W1, W2, UA, L1, L2, f1, f2 = together(
        *(checked("inlets", side) for side in _two("inlets", inlets)),
        *(checked("capacity_rates", side, infinite=True) for side in _two("capacity_rates", capacity_rates)),
        checked("UA", UA),
        *(checked("loss", side, least=-LARGEST) for side in _two("loss", loss)),
        *(checked("loss_fraction", side, most=1) for side in _two("loss_fraction", fraction)),
    )
    if (still := (W1 == 0) | (W2 == 0)).any():
        raise InputError(f"capacity_rates holds 0{first(still)[1]}, but both streams must flow.")
    unit = _Unit(1 if form is parallel else -1, T1, T2, W1, W2, UA, L1, L2)

    def given_up(unit: _Unit) -> Array:
        return np.where(T1 >= T2, unit.L1 + unit.duty(), unit.L2 - unit.duty())

    # The heat given up is linear in the losses: each watt of it comes back as `gain` watts more.
    gain = given_up(replace(unit, T1=T2, L1=f1, L2=f2))
    if (runaway := gain >= 1).any():
        i, place = first(runaway)
        raise NoSolutionError(
            f"loss_fraction = ({f1[i]}, {f2[i]}){place} has no steady state: each watt that the hotter "
            f"stream gives up draws {gain[i]:.6g} W more from it, but the limit is 1. Lower a fraction."
        )
    heat = given_up(unit) / (1 - gain)
    return replace(unit, L1=L1 + f1 * heat, L2=L2 + f2 * heat)


def _two(name: str, pair: Pair) -> Pair:
    try:
        one, two = pair
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is {pair!r}, but must be a pair.") from error
    return one, two


def _require_above_zero(T1: Array, T2: Array) -> None:
    coldest = np.minimum(T1, T2)
    # An inlet of 0 K, as in a dimensionless profile, may come back a rounding below it.
    if (frozen := coldest < -1e-9).any():
        i, place = first(frozen)
        raise NoSolutionError(f"The loss would cool a stream to {coldest[i]:.6g} K{place}. Lower the loss.")
