import numpy as np
import pytest

import hxnet
from tests.equipment.references import Flow, merkel, saturated_enthalpy
from tests.equipment.rigs import near, rate


@pytest.mark.parametrize(
    ("inlet", "outlet", "wet_bulb", "air_flow", "pressure"),
    [
        (313.15, 303.15, 298.15, 8, 101325),
        (330.0, 296.0, 293.0, 15, 101325),
        (305.0, 295.0, 285.0, 6, 80_000),
        (290.0, 279.0, 263.0, 9, 101325),
    ],
)
def test_against_merkels_integral(inlet, outlet, wet_bulb, air_flow, pressure):
    number = merkel(inlet, outlet, 4186, 10 / air_flow, wet_bulb, pressure)
    tower = hxnet.CoolingTower(air_flow=air_flow, wet_bulb=wet_bulb, merkel_number=number, pressure=pressure)
    result = rate(tower, {"flow": 10, "cp": 4186, "inlet": inlet})
    unit, duty = result["equipment.E"], 41860 * (inlet - outlet)
    assert (unit["outlet"], unit["range"], unit["approach"]) == near(
        (outlet, inlet - outlet, outlet - wet_bulb), 2e-5
    )
    assert unit["effectiveness"] == near((inlet - outlet) / (inlet - wet_bulb))
    assert unit["duty"] == near(duty, 1)
    entering = saturated_enthalpy(wet_bulb, pressure)
    assert unit["air_inlet_enthalpy"] == near(entering, 0.05)
    assert unit["air_outlet_enthalpy"] == near(entering + duty / air_flow, 0.2)
    assert result.profile("E").temperature["air wet bulb"][-1] == near(wet_bulb)
    assert result["total.duty"] == 0


def test_real_water():
    water = Flow("Water", 2e5, 10, 315.0)
    duty = -water.heat_to("T", 301.0)
    nodes, weights = np.polynomial.legendre.leggauss(16)
    given = duty * (1 + nodes) / 2
    driving = saturated_enthalpy(water.after(-given)) - saturated_enthalpy(295.0) - (duty - given) / 9
    tower = hxnet.CoolingTower(air_flow=9, wet_bulb=295, merkel_number=duty / 20 * weights @ (1 / driving))
    assert rate(tower, water)["equipment.E.outlet"] == near(301, 2e-5)


def test_water_below_the_wet_bulb_is_warmed_with_a_warning():
    tower = hxnet.CoolingTower(air_flow=8, wet_bulb=298, merkel_number=merkel(285, 292, 4186, 10 / 8, 298))
    result = rate(tower, {"flow": 10, "cp": 4186, "inlet": 285})
    assert result["equipment.E.outlet"] == near(292, 2e-5)
    assert "warms it" in result.warnings[0]


def test_a_tower_without_air_does_nothing():
    tower = hxnet.CoolingTower(air_flow=0, wet_bulb=298, merkel_number=1.5)
    unit = rate(tower, {"flow": 10, "cp": 4186, "inlet": 310})["equipment.E"]
    assert (unit["outlet"], unit["duty"], unit["air_outlet_enthalpy"]) == (310, 0, None)


def test_a_liquid_that_is_not_water_is_refused():
    tower = hxnet.CoolingTower(air_flow=8, wet_bulb=298, merkel_number=1.5)
    with pytest.raises(hxnet.InputError, match="evaporates water"):
        rate(tower, Flow("INCOMP::T66", 1e5, 10, 320.0))
