import numpy as np
import pytest
from CoolProp.CoolProp import HAPropsSI
from numpy.testing import assert_allclose

from hxnet.errors import NoSolutionError
from hxnet.fluids import saturated_air


def coolprop(T, pressure):
    return np.array([HAPropsSI("H", "T", each, "P", pressure, "R", 1) for each in T])


@pytest.mark.parametrize("pressure", [6e4, 101325, 5e5])
def test_against_coolprop(pressure):
    air = saturated_air(pressure)
    T = np.random.default_rng(3).uniform(air.lowest.temperature, air.highest.temperature, 500)
    T = np.append(T[abs(T - 273.155) > 0.006], 273.15)
    h = coolprop(T, pressure)
    assert_allclose(air.temperature(h), T, rtol=0, atol=1e-5)
    assert (abs(air.enthalpy(T) - h) * air.slope(h) < 1e-5).all()


def test_the_step_at_the_triple_point_is_bridged():
    air, T = saturated_air(101325), np.linspace(273.14, 273.17, 301)
    assert (np.diff(air.enthalpy(T)) > 0).all()
    assert_allclose(air.temperature(coolprop(T, 101325)), T, rtol=0, atol=6e-4)


def test_range():
    air = saturated_air(101325)
    assert air.lowest.temperature < 233.15
    with pytest.raises(ValueError, match="range"):
        coolprop([air.highest.temperature + 1e-3], 101325)


def test_a_pressure_in_bar_by_mistake():
    with pytest.raises(NoSolutionError, match=r"at 1\.013 Pa"):
        saturated_air(1.013)
