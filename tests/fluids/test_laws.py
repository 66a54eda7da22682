"""What every fluid promises the engines."""

import pickle
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from hxnet.fluids import ConstantCp, TableFluid, real_fluid, saturated_air

FLUIDS = {
    "table": partial(TableFluid, [280, 300, 350, 500], [1800, 2500, 2500, 1900]),
    "water": partial(real_fluid, "Water", 5e5),
    "thin steam": partial(real_fluid, "Water", 300),
    "near-critical CO2": partial(real_fluid, "CO2", 73.8e5),
    "just subcritical CO2": partial(real_fluid, "CO2", 73.77e5),
    "blend": partial(real_fluid, "R407C", 1e6),
    "helium": partial(real_fluid, "Helium", 1e6),
    "glycol": partial(real_fluid, "MEG-30%", 2e5),
    "saturated air": partial(saturated_air, 101325),
}


@pytest.fixture(params=FLUIDS)
def fluid(request):
    return FLUIDS[request.param]()


def enthalpies(fluid, count):
    return np.sort(np.random.default_rng(1).uniform(fluid.lowest.enthalpy, fluid.highest.enthalpy, count))


def test_temperature_never_falls(fluid):
    h = enthalpies(fluid, 100_000)
    assert (np.diff(fluid.temperature(h)) >= 0).all()
    assert (fluid.slope(h) >= 0).all()


def test_slope_is_the_derivative(fluid):
    h = enthalpies(fluid, 200)
    difference = (fluid.temperature(h + 0.1) - fluid.temperature(h - 0.1)) / 0.2
    assert_allclose(fluid.slope(h), difference, rtol=1e-5, atol=1e-11)


def test_enthalpy_inverts_temperature(fluid):
    T = np.concatenate(
        [
            np.linspace(fluid.lowest.temperature - 2, fluid.highest.temperature + 50, 5000),
            fluid.temperature(enthalpies(fluid, 5000)),
        ]
    )
    assert_allclose(fluid.temperature(fluid.enthalpy(T)), T, rtol=1e-13)


def test_limits_are_inside_the_range_exactly(fluid):
    for limit in fluid.lowest, fluid.highest:
        assert fluid.enthalpy(limit.temperature) == limit.enthalpy
        assert fluid.temperature(limit.enthalpy) == limit.temperature


def test_ds_is_dh_over_T(fluid):
    starts = [fluid.lowest.enthalpy - 1000, *enthalpies(fluid, 20), fluid.highest.enthalpy - 1000]
    for h in starts:
        expected, _ = quad(lambda h: 1 / fluid.temperature(h), h, h + 2000, epsabs=1e-11, epsrel=1e-12)
        assert fluid.entropy(h + 2000) - fluid.entropy(h) == pytest.approx(expected, rel=1e-9)


def test_temperature_goes_on_straight_past_the_limits(fluid):
    for limit, outward in (fluid.lowest, -1), (fluid.highest, 1):
        steps = outward * np.array([1e3, 1e5, 1e7])
        slope = fluid.slope(limit.enthalpy - outward * 1e-4)
        assert_allclose(fluid.temperature(limit.enthalpy + steps) - limit.temperature, slope * steps, 1e-6)


@pytest.mark.parametrize("shape", [(), (0,), (3,), (2, 3)])
def test_shapes_are_kept(fluid, shape):
    for each in fluid, ConstantCp(4000):
        for method in each.temperature, each.slope, each.entropy:
            assert method(np.full(shape, each.enthalpy(300))).shape == shape
        assert each.enthalpy(np.full(shape, 300)).shape == shape


def test_pickling(fluid):
    copy, h = pickle.loads(pickle.dumps(fluid)), enthalpies(fluid, 5)
    assert {copy.substance} == {fluid.substance}
    assert (copy.temperature(h) == fluid.temperature(h)).all()
