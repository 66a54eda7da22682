"""Trains, splits, loops and streams with no flow."""

import math

import numpy as np
import pytest

import hxnet
from hxnet import Counterflow, Heater, Network, Pipe, analytic
from tests.equipment.references import Flow, zone_areas
from tests.equipment.rigs import COLD, HOT, both_engines, isothermal, near, outlets, plain, rate


def stream(capacity_rate, inlet, *path):
    return {**plain(capacity_rate, inlet), "path": list(path)}


def split(*arms):
    return {"split": [{"fraction": fraction, "path": list(path)} for fraction, *path in arms]}


def train(hot, cold, sizes):
    names = [f"E{i}" for i in range(len(sizes))]
    streams = {
        "hot": {**hot, "path": [f"{name}.hot" for name in names]},
        "cold": {**cold, "path": [f"{name}.cold" for name in reversed(names)]},
    }
    return Network(
        streams, {name: {"type": "counterflow", "UA": UA} for name, UA in zip(names, sizes, strict=True)}
    )


@pytest.mark.parametrize("units", [2, 3000])
def test_a_counter_current_train_is_one_counterflow_unit(units):
    sizes = np.random.default_rng(1).dirichlet(np.ones(units)) * 4000
    result = train(plain(1000, HOT), plain(2000, COLD), sizes).solve()
    assert outlets(result)[0] == near(HOT - 100 * analytic.counterflow(0.5, 4), 1e-9)


def test_a_train_of_real_water():
    hot, cold = Flow("Water", 5e5, 1, 368.15), Flow("Water", 5e5, 1.5, 288.15)
    result = train(hot, cold, [500, 4000, 1500, 3000, 1000]).solve()
    assert outlets(result)[0] == near(305.351594, 2e-5)


def test_steam_may_condense_across_several_units():
    steam, water, duty = Flow("Water", 3e5, 0.1, 470.0), Flow("Water", 5e5, 1.2, 290.0), 2.6e5
    UA = sum(zone_areas(steam, water, duty))
    result = train(steam, water, UA * np.array([0.02, 0.3, 0.2, 0.4, 0.08])).solve()
    assert outlets(result) == near([steam.after(-duty), water.after(duty)], 2e-5)


@both_engines
def test_a_stream_on_both_sides_of_one_unit(method):
    equipment = {"E": Counterflow(UA=9000), "furnace": Heater(duty=5000)}
    result = Network({"feed": stream(1000, COLD, "E.cold", "furnace", "E.hot")}, equipment).solve(method)
    assert (result["equipment.furnace.outlet"], result["streams.feed.outlet"]) == near((350, 305))


def test_nested_splits_with_a_bypass_and_their_mixing_entropy():
    path = split((0.6, split((0.25, "A"), (None, "B"))), (0.1, "C"), (None,))
    equipment = {"A": Heater(outlet=400), "B": Heater(outlet=350), "C": Heater(duty=2000)}
    result = Network({"s": stream(1000, COLD, path)}, equipment).solve()
    rates, arms = np.array([150, 450, 100, 300]), np.array([400, 350, 320, COLD])
    mixed = rates @ arms / 1000
    assert result["streams.s.outlet"] == near(mixed, 1e-10)
    assert [result[f"equipment.{name}.duty"] for name in "AB"] == pytest.approx([15_000, 22_500])
    assert result["total.entropy_generation"] == pytest.approx(rates @ np.log(mixed / arms))
    assert result["total.mixing_entropy_generation"] == result["total.entropy_generation"]


def test_a_desuperheater_mixes_by_enthalpy():
    steam = Flow("Water", 1e6, 2, 600.0)
    network = Network({"s": {**steam, "path": [split((0.3, "C"), (None,))]}}, {"C": Heater(outlet=320)})
    result, heat = network.solve(), 0.3 * steam.heat_to("T", 320.0)
    assert result["streams.s.quality"] == near(steam.after(heat, "Q"), 1e-7)
    generated = steam.entropy_gain(heat) - 0.3 * steam.entropy_gain(heat / 0.3)
    assert result["total.mixing_entropy_generation"] == pytest.approx(generated)


@both_engines
def test_a_run_around_loop(method):
    streams = {
        "exhaust": stream(1000, HOT, "A.hot"),
        "fresh": stream(1500, COLD, "B.cold"),
        "glycol": {"capacity_rate": 1200, "loop": True, "path": ["A.cold", "B.hot"]},
    }
    result = Network(streams, {"A": Counterflow(UA=3000), "B": Counterflow(UA=2000)}).solve(method)
    taking, giving = (
        1000 * analytic.counterflow(1000 / 1200, 3),
        1500 * analytic.counterflow(1500 / 1200, 2000 / 1500),
    )
    duty = 100 / (1 / taking + 1 / giving - 1 / 1200)
    assert outlets(result) == near([HOT - duty / 1000, COLD + duty / 1500, HOT - duty / taking])
    assert result["streams.glycol.inlet"] == near(result["streams.glycol.outlet"], 1e-9)
    assert result["total.duty"] == pytest.approx(2 * duty)
    assert result["total.perfection"] is None


def test_a_loss_alone_may_fix_a_loop():
    loop = {"capacity_rate": 500, "loop": True, "path": ["boiler", "radiator"]}
    result = Network({"s": loop}, {"boiler": Heater(duty=8000), "radiator": Pipe(loss={"UA": 200})}).solve()
    assert result["equipment.boiler.outlet"] == near(293.15 + 16 / -math.expm1(-0.4))


def test_a_loop_that_boils_and_condenses():
    """Subcooled water takes 150 kW and boils in part, then condenses on a wall at one temperature."""
    water = Flow("Water", 1e5, 0.2, {"quality": 0})
    wall = Flow("Water", 1e4, 1e3, {"quality": 0.5})
    leaving = Flow("Water", 1e5, 0.2, {"quality": water.after(1.5e5 - 2e4, "Q")})
    streams = {
        "loop": {"fluid": "Water", "pressure": 1e5, "flow": 0.2, "loop": True, "path": ["boiler", "C.hot"]},
        "sink": {**isothermal(wall.after(0)), "path": ["C.cold"]},
    }
    condenser = Counterflow(UA=sum(zone_areas(leaving, wall, 1.5e5)))
    result = Network(streams, {"boiler": Heater(duty=1.5e5), "C": condenser}).solve()
    assert result["streams.loop.outlet"] == near(water.after(-2e4), 2e-5)


@both_engines
@pytest.mark.parametrize(
    "unit",
    [
        Counterflow(UA=1000),
        hxnet.Shell(UA=1000, tube_passes=3, shells=2),
        hxnet.Crossflow(UA=1000),
        hxnet.Plate(UA=1000, channels=6),
        hxnet.Regenerator(hA={"hot": 2000, "cold": 2000}, matrix_rate=3000),
    ],
    ids=lambda unit: unit.type,
)
def test_a_stream_with_no_flow_transfers_nothing(unit, method):
    result = rate(unit, plain(0, HOT), plain(2000, COLD), method=method)
    assert outlets(result) == [None, near(COLD, 1e-10)]
    figures = result["equipment.E"]
    assert (figures["duty"], figures["UA"]) == (0, 1000)
    assert [figures[key] for key in ("effectiveness", "NTU", "lmtd", "min_approach")] == [None] * 4
    assert unit.sides[0] not in result.profile("E").temperature


def test_the_side_that_flows_still_loses_heat():
    result = rate(
        Counterflow(UA=1000, loss={"hot": {"UA": 50}, "cold": {"UA": 100}}), plain(0, HOT), plain(2000, COLD)
    )
    assert outlets(result) == [None, near(293.15 + 6.85 * math.exp(-0.05))]


def test_a_shut_arm_takes_no_part():
    streams = {"hot": stream(1000, HOT, split((0, "E.hot"), (1,))), "cold": stream(2000, COLD, "E.cold")}
    result = Network(streams, {"E": Counterflow(UA=1000)}).solve()
    assert outlets(result) == [HOT, COLD]
    assert result["equipment.E.hot.outlet"] is None
