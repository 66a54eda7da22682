"""Each rating scenario against a value from outside the engines."""

import math
from pathlib import Path

import ht
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq, fsolve, minimize_scalar

import hxnet
from tests.equipment import references
from tests.equipment.references import Flow, difference, duty_of, shoot, through, zone_areas
from tests.equipment.rigs import both_engines, near, outlets

SCENARIOS = Path(__file__).parents[2] / "scenarios"
C = 273.15


def solved(name, method="auto"):
    result = hxnet.load(SCENARIOS / f"{name}.yaml").solve(method)
    assert result.warnings == []
    return result


def counterflow(hot_rate, cold_rate, UA):
    """The duty for each kelvin between the inlets."""
    return hot_rate * ht.temperature_effectiveness_basic(hot_rate / cold_rate, UA / hot_rate, "counterflow")


def shell(shell_rate, tube_rate, UA, passes):
    return shell_rate * ht.temperature_effectiveness_TEMA_E(shell_rate / tube_rate, UA / shell_rate, passes)


@both_engines
def test_preheat_train(method):
    crude, residue = 72 * 2150, 34 * 2700
    first = shell(26 * 2400, crude, 240 * 380, 2) * (135 - 30)
    at_split = 15 + (30 + first / crude - 15) * math.exp(-1200 / crude)
    second = counterflow(16 * 2500, 0.45 * crude, 190 * 340) * (205 - at_split)
    third = shell(19 * 2600, 0.55 * crude, 210 * 310, 4) * (255 - at_split)
    merged, weaker = at_split + (second + third) / crude, 0.85 * residue
    fourth = ht.effectiveness_from_NTU(560 * 250 / weaker, weaker / crude, "S&T", 2) * weaker * (335 - merged)
    result = solved("preheat-train", method)
    assert [result[f"equipment.E{i}.duty"] for i in (1, 2, 3, 4)] == near([first, second, third, fourth], 1)
    assert result["streams.crude.outlet"] == near(C + merged + fourth / crude)
    assert result["streams.residue.outlet"] == near(C + 335 - fourth / residue)
    assert result["total.loss"] == near(first - crude * (at_split - 30), 0.1)


@both_engines
def test_triple_pipe(method):
    walls = through([(0, 1, 1.4 * 1100), (1, 2, 2.3 * 950)])
    T = shoot(
        [0.4 * 3780, 0.5 * 3850, 0.6 * 3780],
        [1, -1, 1],
        [C + 88, C + 12, C + 88],
        lambda x, T: walls(x, T) - (0, 0, 35 * (T[2] - C - 18)),
    )
    result = solved("triple-pipe", method)
    assert outlets(result) == near([T(1) @ (0.4, 0, 0.6), T(0)[1]])
    assert result["total.loss"] == near(35 * quad(lambda x: T(x)[2] - C - 18, 0, 1)[0], 0.01)


@both_engines
def test_multipass_shell(method):
    result = solved("multipass-shell", method)
    found = [(C + 140 - result[f"streams.oil {i}.outlet"]) / 110 for i in (1, 2, 3)]
    assert found == near([0.6930921317, 0.7003443648, 0.6835144671], 1e-7)


@both_engines
def test_mixing_against_plug_flow(method):
    a = math.sqrt(1 + 4 * 2 / 10)
    danckwerts = 4 * a * math.exp(5) / ((1 + a) ** 2 * math.exp(5 * a) - (1 - a) ** 2 * math.exp(-5 * a))
    left = {"plug": math.exp(-2), "dispersed": danckwerts, "cells": (1 + 2 / 3) ** -3, "stirred": 1 / 3}
    result = solved("mixing-against-plug-flow", method)
    for name, share in left.items():
        assert result[f"equipment.{name}.cold.outlet"] == near(C + 130 - 105 * share)


@both_engines
def test_yee_grossmann(method):
    lead = counterflow(20e3, 15e3, 141.0388 * 500) * (590 - 410)
    top = counterflow(10e3, 15e3, 75.7541 * 500) * (650 - 410 - lead / 15e3)
    side = counterflow(10e3, 13e3, 70.2846 * 500) * (650 - top / 10e3 - 350)
    result = solved("yee-grossmann", method)
    duties = [unit["duty"] for unit in result["equipment"].values()]
    assert duties == near([top, side, lead, 3600e3 - top - lead, 2800e3 - top - side, 4400e3 - lead], 0.2)
    assert outlets(result) == near([370, 370, 650, 500], 1e-4)


def test_steam_heater():
    steam, water = Flow("Water", 4e5, 0.35, C + 180), Flow("Water", 6e5, 4.5, C + 50)
    films = {"vapour": 250, "two_phase": 9000, "liquid": 1200}

    def k(phase, _):
        return 1 / (1 / films[phase] + 0.0015 / 16 + 1e-4 + 1 / 6000)

    duty = duty_of(steam, water, 9, (8e5, 9e5), k=k, points=12)
    result = solved("steam-heater")
    assert outlets(result) == near([steam.after(-duty), water.after(duty)], 5e-5)
    ends = np.cumsum(zone_areas(steam, water, duty, k, points=12)) / 9
    assert [zone.end for zone in result.profile("E1").zones["hot"]] == near(ends, 1e-4)
    # The wall is hottest where the steam starts to condense, not where the steam is hottest.
    flux = k("two_phase", None) * difference(steam, water, duty, -steam.corners[1])
    assert result["equipment.E1.max_wall_temperature"] == near(steam.at("T", "Q", 1) - flux / 9000, 1e-4)


def test_co2_gas_cooler():
    gas, water = Flow("CO2", 9e6, 0.12, C + 105), Flow("Water", 4e5, 0.125, C + 12)
    duty = duty_of(gas, water, 2 * 1300, (2.8e4, 3e4), points=48)
    least = minimize_scalar(lambda given: difference(gas, water, duty, given), bounds=(0, 0.7 * duty))
    result = solved("co2-gas-cooler")
    assert outlets(result) == near([gas.after(-duty), water.after(duty)], 3e-5)
    assert result["equipment.E1.min_approach"] == near(least.fun, 1e-4)


def test_oil_cooler():
    oil, water = 3.2 * 2050, 18 / 3600 * 996 * 4180

    def area(outlet):
        def integrand(T):
            k = np.interp(T, [30, 60, 90, 120], [140, 240, 320, 370])
            return oil / (k * (T - 25 - oil / water * (T - outlet)))

        return quad(integrand, outlet, 110, points=[60, 90])[0]

    assert solved("oil-cooler")["streams.oil.outlet"] == near(C + brentq(lambda T: area(T) - 42, 31, 59))


def test_district_heating_substation():
    def line(inlet):
        water = Flow("Water", 1e6, 1.6, inlet)
        return shoot([water.rate], [1], [inlet], lambda x, T: -90 * (T - C - 6))(1)[0]

    supply = line(C + 105)
    heating, tapping = Flow("Water", 1e6, 0.7 * 1.6, supply), Flow("Water", 1e6, 0.3 * 1.6, supply)
    radiators, tap = Flow("Water", 3e5, 3, C + 45), Flow("Water", 5e5, 0.8, C + 10)
    wall = through([(0, 1, 4.2 * 3500)])
    T = shoot(
        [heating.rate, radiators.rate],
        [1, -1],
        [supply, C + 45],
        lambda x, T: wall(x, T) - (12 * (T[0] - C - 22), 0),
    )
    duty = duty_of(tapping, tap, 1.6 * 3800, (1.5e5, 1.7e5), points=12)
    merged = Flow("Water", 1e6, 1.6, supply).after(heating.heat_to("T", T(1)[0]) - duty)
    assert outlets(solved("district-heating-substation")) == near(
        [line(merged), T(0)[1], tap.after(duty)], 1e-4
    )


@both_engines
def test_air_preheater(method):
    *expected, swing = references.regenerator_cells((C + 340, C + 50), (26400, 22440), (150e3, 120e3), 108e3)
    result = solved("air-preheater", method)
    assert outlets(result) == near(expected, 1e-4)
    assert result["equipment.wheel.matrix_swing"] == near(swing, 0.02)
    assert result["equipment.steam coil.duty"] == pytest.approx(22440 * 35)


def test_condenser_tower_loop():
    rate = 400 * 4180

    def warmed(cold):
        return C + 42 - (C + 42 - cold - 95e3 / rate) * math.exp(-650 * 2900 / rate)

    cold = brentq(lambda T: references.merkel(warmed(T), T, 4180, 400 / 330, C + 19) - 1.4, C + 25, C + 35)
    result = solved("condenser-tower-loop")
    assert result["equipment.tower.outlet"] == near(cold)
    assert result["equipment.condenser.duty"] == pytest.approx(rate * (warmed(cold) - cold) - 95e3)


@both_engines
def test_mixing_recycle(method):
    rate = 0.08 * 4180

    def imbalance(T):
        return T[0] - 0.2 * 70 - 0.8 * T[1], T[1] - 21 - (T[0] - 21) * math.exp(-160 * 5.5 / (5 * rate))

    mixed, returned = fsolve(imbalance, [40, 30]) + C
    result = solved("mixing-recycle", method)
    assert (result["equipment.floor.hot.inlet"], result["streams.supply.outlet"]) == near((mixed, returned))
    assert result["streams.recycle.flow"] == pytest.approx(0.32)
    generated = rate * (math.log(mixed / (C + 70)) + 4 * math.log(mixed / returned))
    assert result["total.mixing_entropy_generation"] == near(generated, 1e-5)
