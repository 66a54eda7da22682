"""Streams that join, branch and recycle."""

import mpmath
import pytest

from hxnet import Counterflow, Heater, Network, analytic
from tests.equipment.references import Flow
from tests.equipment.rigs import both_engines, near


def water(flow, inlet, *path):
    return {"flow": flow, "cp": 4000, "inlet": inlet, "path": list(path)}


@pytest.mark.parametrize("flow", [3, 1e-7, 1e7])
def test_a_join_balances_mass_enthalpy_and_entropy(flow):
    result = Network({"a": water(1, 300, {"join": "b"}), "b": water(flow, 360)}).solve()
    with mpmath.workdps(40):
        mixed = (300 + 360 * mpmath.mpf(flow)) / (1 + mpmath.mpf(flow))
        generated = 4000 * (mpmath.log(mixed / 300) + flow * mpmath.log(mixed / 360))
    assert result["streams.a.outlet"] == near(float(mixed), 2e-13)
    assert result["streams.a.outlet_flow"] == 1 + flow
    assert result["streams.b.outlet"] == 360
    assert result["total.entropy_generation"] == pytest.approx(float(generated), rel=1e-6)


@pytest.mark.parametrize("pressure", [3e5, 8e5])
@pytest.mark.parametrize("flow", [0.1, 1e-7, 0.5])
def test_steam_injected_into_water(flow, pressure):
    cold, steam = Flow("Water", 3e5, 1, 293.15), Flow("Water", pressure, flow, {"quality": 1})
    result = Network({"water": {**cold, "path": [{"join": "steam"}]}, "steam": steam}).solve()
    heat = flow * (steam.entering - cold.entering) / (1 + flow)
    if flow > 1e-3:
        assert result["streams.water.outlet"] == near(cold.after(heat))
        generated = (1 + flow) * cold.after(heat, "S") - cold.after(0, "S") - flow * steam.after(0, "S")
    else:
        rise = result["streams.water.outlet"] - result["streams.water.inlet"]
        assert rise == pytest.approx(heat / cold.rate(293.15), rel=1e-5)
        generated = heat / 293.15 + flow * (cold.after(0, "S") - steam.after(0, "S"))
    assert result["total.mixing_entropy_generation"] == pytest.approx(generated, rel=1e-4)


@pytest.mark.parametrize("share", [{"fraction": 0.25}, {"flow": "0.5 kg/s"}])
def test_a_branch_leaves_as_a_stream_of_its_own(share):
    streams = {"main": water(2, 300, "A", {"branch": {"to": "tap", **share}}, "B"), "tap": {"path": ["C"]}}
    result = Network(streams, dict.fromkeys("ABC", Heater(duty=24_000))).solve()
    main, tap = result["streams.main"], result["streams.tap"]
    assert (main["outlet"], main["flow"], main["outlet_flow"], main["heat_gain"]) == near(
        (307, 2, 1.5, 48_000)
    )
    assert (tap["inlet"], tap["outlet"], tap["flow"], tap["capacity_rate"]) == near((303, 315, 0.5, 2000))


@pytest.mark.parametrize("fraction", [1e-7, 1 - 1e-7])
def test_a_tiny_share_keeps_its_precision(fraction):
    streams = {
        "main": water(1, 300, {"branch": {"to": "tap", "fraction": fraction}}, "A"),
        "tap": {"path": ["B"]},
    }
    equipment = {"A": Heater(duty=4e4 * (1 - fraction)), "B": Heater(duty=4e4 * fraction)}
    result = Network(streams, equipment).solve()
    assert (result["streams.main.outlet"], result["streams.tap.outlet"]) == near((310, 310), 1e-10)


@both_engines
@pytest.mark.parametrize("ratio", [1e-7, 4, 1e7])
@pytest.mark.parametrize("key", ["flow", "fraction"])
def test_a_recycle(key, ratio, method):
    branch = {"to": "back", key: ratio if key == "flow" else ratio / (1 + ratio)}
    streams = {
        "feed": water(1, 400, {"join": "back"}, "E.hot", {"branch": branch}),
        "back": {},
        "coolant": water(2, 300, "E.cold"),
    }
    result = Network(streams, {"E": Counterflow(UA=6000)}).solve(method)
    # The duty is `passed` x (mixed - 300), and the feed alone gives it up.
    passed = 8000 * analytic.counterflow(2 / (1 + ratio), 0.75)
    duty = 100 / (1 / passed + ratio / (1 + ratio) / 4000)
    assert result["streams.feed.outlet"] == near(400 - duty / 4000)
    assert result["streams.back.flow"] == pytest.approx(ratio, rel=1e-8)
    assert result["streams.feed.outlet_flow"] == pytest.approx(1, rel=1e-8)


def test_a_recycle_inside_a_closed_loop():
    path = ["boiler", {"join": "back"}, "load", {"branch": {"to": "back", "fraction": 0.75}}]
    streams = {"loop": {"flow": 1, "cp": 4000, "loop": True, "path": path}, "back": {}}
    result = Network(streams, {"boiler": Heater(outlet=360), "load": Heater(duty=-160e3)}).solve()
    assert (result["equipment.load.inlet"], result["streams.loop.inlet"]) == near((330, 320))


def test_a_recycle_of_a_real_fluid_that_boils():
    feed = Flow("Water", 1e6, 1, 300.0)
    path = [{"join": "back"}, "boiler", {"branch": {"to": "back", "flow": 5}}]
    result = Network({"feed": {**feed, "path": path}, "back": {}}, {"boiler": Heater(duty=1e6)}).solve()
    assert result["streams.feed.quality"] == near(feed.after(1e6, "Q"), 1e-7)


def test_a_stream_with_no_flow_may_join_or_be_joined():
    for flows, outlet in (((1, 0), 300), ((0, 1), 360)):
        result = Network({"a": water(flows[0], 300, {"join": "b"}), "b": water(flows[1], 360)}).solve()
        assert (result["streams.a.outlet"], result["total.entropy_generation"]) == (outlet, 0)
