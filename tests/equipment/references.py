"""Solvers that share no code and no method with hxnet's engines. All are in SI and kelvin."""

from itertools import pairwise

import numpy as np
from CoolProp.CoolProp import HAPropsSI, PropsSI
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq, fsolve


def shoot(rates, directions, feeds, gains, guess=350.0):
    """Plug-flow channels by shooting: T(x), of shape (channels, len(x)).

    `gains(x, T)` is the heat per unit x into each channel. A feed is an inlet temperature, or a list of the
    channels whose outlets mix to give it. A rate may be a function of the channel's temperature.
    """

    def slopes(x, T):
        local = [rate(t) if callable(rate) else rate for rate, t in zip(rates, T, strict=True)]
        return np.multiply(directions, gains(x, T)) / local

    def march(start):
        return solve_ivp(slopes, (0, 1), start, "DOP853", rtol=1e-12, atol=1e-10, dense_output=True).sol

    def mismatch(start):
        end, forward = march(start)(1), np.array(directions) > 0
        inlets, outlets = np.where(forward, start, end), np.where(forward, end, start)
        return inlets - [outlets[feed].mean() if isinstance(feed, list) else feed for feed in feeds]

    start = [guess if isinstance(feed, list) else feed for feed in feeds]
    start = fsolve(mismatch, start, xtol=1e-12, epsfcn=1e-10, full_output=True)[0]
    assert np.abs(mismatch(start)).max() < 1e-6
    return march(start)


def through(walls):
    """The `gains` of walls (i, j, UA), where UA may be a function of x and the temperatures."""

    def gains(x, T):
        heat = np.zeros(len(T))
        for i, j, UA in walls:
            flux = (UA(x, T) if callable(UA) else UA) * (T[i] - T[j])
            heat[i] -= flux
            heat[j] += flux
        return heat

    return gains


class Flow(dict):
    """The keys of a stream of a CoolProp fluid, which is followed by the heat that it has gained."""

    def __init__(self, fluid, pressure, flow, inlet):
        super().__init__(fluid=fluid, pressure=pressure, flow=flow, inlet=inlet)
        self.fluid, self.pressure, self.flow = fluid, pressure, flow
        state = ("Q", inlet["quality"]) if isinstance(inlet, dict) else ("T", inlet)
        self.entering = self.at("H", *state)
        boils = "INCOMP" not in fluid and pressure < PropsSI("PCRIT", fluid)
        self.corners = [self.heat_to("Q", quality) for quality in (0, 1)] if boils else []

    def at(self, wanted, *state):
        return PropsSI(wanted, "P", self.pressure, *state, self.fluid)

    def heat_to(self, *state):
        return self.flow * (self.at("H", *state) - self.entering)

    def after(self, heat, wanted="T"):
        return self.at(wanted, "H", self.entering + heat / self.flow)

    def rate(self, T):
        return self.flow * self.at("C", "T", T)

    def phase(self, heat):
        return ("liquid", "two_phase", "vapour")[np.searchsorted(self.corners, heat)]

    def entropy_gain(self, heat):
        return self.flow * (self.after(heat, "S") - self.after(0, "S"))


def difference(hot, cold, duty, given, counter=True):
    """Across the wall, where the hot stream has `given` that much of the duty."""
    return hot.after(-given) - cold.after(duty - given if counter else given)


def zone_areas(hot, cold, duty, k=lambda hot_phase, cold_phase: 1.0, counter=True, points=24):
    """The integral of dQ / (k dT) over each stretch between phase boundaries, from the hot inlet on."""
    cuts = [-heat for heat in hot.corners] + [duty - heat if counter else heat for heat in cold.corners]
    nodes, weights = np.polynomial.legendre.leggauss(points)
    areas = []
    for start, end in pairwise([0, *sorted(cut for cut in cuts if 1e-6 < cut < duty - 1e-6), duty]):
        half, middle = (end - start) / 2, (end + start) / 2
        dT = difference(hot, cold, duty, middle + half * nodes, counter)
        assert dT.min() > 0
        phases = hot.phase(-middle), cold.phase(duty - middle if counter else middle)
        areas.append(half * weights @ (1 / dT) / k(*phases))
    return areas


def duty_of(hot, cold, area, bracket, **options):
    return brentq(lambda duty: sum(zone_areas(hot, cold, duty, **options)) - area, *bracket, xtol=1e-5)


def _extrapolated(solve, cells):
    """Richardson's limit of a second-order scheme."""
    return (4 * np.array(solve(2 * cells)) - np.array(solve(cells))) / 3


def crossflow_cells(inlets, rates, UA, loss=(0, 0), ambient=293.15, source=(0, 0), cells=60):
    """The outlets of unmixed crossflow, by the midpoint rule in square cells. UA is a function of x."""

    def solve(n):
        hot, cold = np.full(n, float(inlets[0])), np.full(n, float(inlets[1]))
        carried, leak = np.diag(2 * n * np.array(rates, float)), np.diag(loss)
        for diagonal in range(2 * n - 1):
            i = np.arange(max(0, diagonal - n + 1), min(n, diagonal + 1))
            j = diagonal - i
            wall = np.multiply.outer(UA((i + 0.5) / n) + 0 * i, [[1, -1], [-1, 1]])
            entering = np.column_stack([hot[j], cold[i]])
            right = entering @ carried + np.multiply(loss, ambient) + source
            middle = np.linalg.solve(carried + leak + wall, right[..., None])[..., 0]
            hot[j], cold[i] = (2 * middle - entering).T
        return hot.mean(), cold.mean()

    return _extrapolated(solve, cells)


def regenerator_cells(inlets, rates, hA, matrix_rate, cells=40):
    """The mean hot and cold outlets, and the matrix's greatest swing, by the midpoint rule in x and t."""

    def period(matrix, side, n):
        """Columns hold the coefficients of the matrix's starting temperatures, and then a constant."""
        gas = np.zeros((n, n + 1))
        gas[:, -1] = inlets[side]
        a, b = hA[side] / rates[side] / n, hA[side] / matrix_rate / n
        for diagonal in range(2 * n - 1):
            x = np.arange(max(0, diagonal - n + 1), min(n, diagonal + 1))
            t, x = diagonal - x, n - 1 - x if side else x
            mean_difference = (gas[t] - matrix[x]) / (1 + (a + b) / 2)
            gas[t] -= a * mean_difference
            matrix[x] += b * mean_difference
        return gas.mean(axis=0)

    def solve(n):
        matrix = np.eye(n, n + 1)
        hot = period(matrix, 0, n)
        heated = matrix.copy()
        cold = period(matrix, 1, n)
        start = np.append(np.linalg.solve(np.eye(n) - matrix[:, :n], matrix[:, n]), 1)
        swing = heated @ start - start[:n]
        ends = [(15 * s[0] - 10 * s[1] + 3 * s[2]) / 8 for s in (swing, swing[::-1])]
        return hot @ start, cold @ start, max(*swing, *ends)

    return _extrapolated(solve, cells)


def saturated_enthalpy(T, pressure=101325):
    return HAPropsSI("H", "T", T, "P", pressure, "R", 1)


def merkel(inlet, outlet, cp, water_to_air, wet_bulb, pressure=101325):
    """The integral of cp dT / (h_sat - h_air)."""
    entering = saturated_enthalpy(wet_bulb, pressure)

    def integrand(T):
        return cp / (saturated_enthalpy(T, pressure) - entering - water_to_air * cp * (T - outlet))

    return quad(integrand, outlet, inlet, epsrel=1e-9)[0]
