import numpy as np
import pytest

import hxnet
from hxnet import analytic
from tests.equipment.references import regenerator_cells
from tests.equipment.rigs import COLD, HOT, both_engines, near, outlets, plain, rate


def wheel(rates, hA, matrix_rate, method="auto", hot=HOT):
    unit = hxnet.Regenerator(hA={"hot": hA[0], "cold": hA[1]}, matrix_rate=matrix_rate)
    return rate(unit, plain(rates[0], hot), plain(rates[1], COLD), method=method)


@both_engines
def test_the_check_value(method):
    assert wheel((1000, 1000), (1e4, 1e4), 2000, method)["equipment.E.effectiveness"] == near(0.8086, 5e-5)


@pytest.mark.parametrize(
    ("rates", "hA", "matrix_rate", "method"),
    [
        ((1000, 1000), (1e4, 1e4), 2000, "bvp"),
        ((1000, 1400), (4e3, 9e3), 1200, "bvp"),
        ((1000, 1400), (4e3, 9e3), 1200, "exact"),
        ((1500, 1000), (2e4, 6e3), 600, "exact"),
        ((1000, 1000), (500, 800), 9000, "exact"),
        ((1000, 1100), (4e4, 4e4), 1500, "exact"),
    ],
)
def test_against_finite_differences(rates, hA, matrix_rate, method):
    hot, cold, swing = regenerator_cells((800, COLD), rates, hA, matrix_rate, cells=80)
    result = wheel(rates, hA, matrix_rate, method, hot=800)
    assert outlets(result) == near([hot, cold])
    assert result["equipment.E.matrix_swing"] == near(swing, 0.01)
    assert result.warnings == []


def test_a_fast_wheel_is_counterflow():
    result = wheel((1000, 2000), (3000, 6000), 1e9)
    assert outlets(result)[0] == near(HOT - 100 * analytic.counterflow(0.5, 2))
    unit = result["equipment.E"]
    assert (unit["UA"], unit["NTU"], unit["correction_factor"]) == pytest.approx((2000, 2, 1))
    assert unit["min_approach"] == near(outlets(result)[0] - COLD, 1e-4)
    profile = result.profile("E").temperature
    assert profile["matrix"] == near((profile["hot"] + 2 * profile["cold"]) / 3, 1e-4)


def test_a_slow_wheel_carries_only_what_its_matrix_holds():
    unit = wheel((1000, 2000), (3000, 6000), 20)["equipment.E"]
    assert (unit["duty"], unit["matrix_swing"], unit["max_wall_temperature"]) == near((2000, 100, HOT), 5e-3)


def test_the_mean_swing_of_the_matrix_carries_the_duty():
    result = wheel((1000, 1400), (4e3, 9e3), 2500)
    profile = result.profile("E", points=401)
    swing = profile.temperature["matrix, hottest"] - profile.temperature["matrix, coldest"]
    assert 2500 * np.trapezoid(swing, profile.position) == pytest.approx(result["equipment.E.duty"], rel=1e-5)
    assert profile.stream["matrix"] is None
    (field,) = profile.fields
    assert field.temperature["matrix"].shape == (len(field.y), len(field.x))
