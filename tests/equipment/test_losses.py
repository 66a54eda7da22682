"""Losses and sources, and the one-sided types."""

import math

import numpy as np
import pytest

import hxnet
from hxnet import analytic
from tests.equipment.references import Flow, shoot, through
from tests.equipment.rigs import COLD, HOT, both_engines, near, outlets, plain, rate

PUBLISHED = [
    (hxnet.Counterflow, "cold", 0.7161, (50.68, 19.92), (54.06, 31.49), (17.53, 19.24)),
    (hxnet.Counterflow, "hot", 0.5003, (22.73, 27.15), (54.06, 31.49), (28.16, 22.65)),
    (hxnet.Parallel, "cold", 0.7477, (52.93, 19.23), (57.48, 30.63), (19.81, 18.62)),
    (hxnet.Parallel, "hot", 0.3611, (38.82, 27.97), (57.48, 30.63), (39.97, 24.39)),
]
"""Bairashevskii and Borushko, mode 1: outlets in degC with the loss, with none, and by the rule of thumb."""


@both_engines
@pytest.mark.parametrize(("make", "side", "share", "lossy", "lossless", "thumb"), PUBLISHED)
def test_the_published_loss_table(make, side, share, lossy, lossless, thumb, method):
    def solved(loss, hot=1.0, cold=1.0):
        streams = [
            {"flow": f"{flow!r} t/h", "cp": 4186.8, "inlet": inlet}
            for flow, inlet in ((0.275 * hot, "120 degC"), (1.1 * cold, "15 degC"))
        ]
        return rate(make(UA=348.9, loss=loss), *streams, method=method)

    result = solved({side: {"fraction": share}})
    assert np.array(outlets(result)) - 273.15 == near(lossy, 0.01)
    assert result["equipment.E.thermal_efficiency"] == near(1 - share, 1e-7)
    assert result["equipment.E.loss"] == pytest.approx(-share * result["streams.hot.heat_gain"])
    assert np.array(outlets(solved({}))) - 273.15 == near(lossless, 0.01)
    assert np.array(outlets(solved({}, 1 - share, 1 + share))) - 273.15 == near(thumb, 0.01)


@both_engines
@pytest.mark.parametrize("cold_rate", [1000, 2000])
@pytest.mark.parametrize(
    ("make", "form"), [(hxnet.Counterflow, analytic.counterflow), (hxnet.Parallel, analytic.parallel)]
)
def test_even_losses_and_a_source_against_the_closed_form(make, form, cold_rate, method):
    unit = make(UA=1500, loss={"hot": {"duty": 7000}, "cold": {"fraction": 0.1}}, source={"cold": 3000})
    result = rate(unit, plain(1000, HOT), plain(cold_rate, COLD), method=method)
    expected = analytic.outlets(
        form, (HOT, COLD), (1000, cold_rate), 1500, loss=(7000, -3000), loss_fraction=(0, 0.1)
    )
    assert outlets(result) == near(expected)
    assert result["total.loss"] == near(7000 + 100 * (HOT - expected[0]), 0.01)


def test_a_fraction_is_of_the_hotter_stream_whatever_its_label():
    unit = hxnet.Counterflow(UA=1500, loss={"hot": {"fraction": 0.2}})
    result = rate(unit, plain(2000, COLD), plain(1000, HOT))
    assert result["equipment.E.loss"] == pytest.approx(-0.2 * result["streams.cold.heat_gain"])
    assert result["equipment.E.thermal_efficiency"] == pytest.approx(0.8)


@both_engines
def test_losses_through_conductances_with_their_entropy(method):
    unit = hxnet.Counterflow(UA=1500, loss={"hot": {"UA": 200}, "cold": {"UA": 90, "to": 330}})
    wall = through([(0, 1, 1500)])
    T = shoot([1000, 2000], [1, -1], [HOT, COLD], lambda x, T: wall(x, T) - (200, 90) * (T - (278, 330)))
    x, weights = np.polynomial.legendre.leggauss(12)
    means = T((1 + x) / 2) @ weights / 2
    lost = (200, 90) * (means - (278, 330))
    result = rate(unit, method=method, ambient=278)
    assert outlets(result) == near([T(1)[0], T(0)[1]])
    assert result["equipment.E.loss"] == near(lost.sum(), 0.01)
    assert result["equipment.E.duty"] == near(1500 * (means[0] - means[1]), 0.01)
    streams = 1000 * math.log(T(1)[0] / HOT) + 2000 * math.log(T(0)[1] / COLD)
    assert result["equipment.E.entropy_generation"] == near(streams + (lost / (278, 330)).sum(), 1e-4)


@both_engines
def test_an_even_heat_generates_no_entropy_of_its_own(method):
    wall = through([(0, 1, 1500)])
    T = shoot([1000, 2000], [1, -1], [HOT, COLD], lambda x, T: wall(x, T) + np.array([-8000, 20000]))
    x, weights = np.polynomial.legendre.leggauss(12)
    hot, cold = T((1 + x) / 2)
    result = rate(
        hxnet.Counterflow(UA=1500, loss={"hot": {"duty": 8000}}, source={"cold": 20000}), method=method
    )
    across_the_wall = 1500 * (hot - cold) ** 2 / (hot * cold) @ weights / 2
    assert result["equipment.E.entropy_generation"] == near(across_the_wall, 1e-4)


def test_thermal_efficiency_is_undefined_beside_a_source():
    assert rate(hxnet.Counterflow(UA=1000, source={"cold": 4e5}))["equipment.E.thermal_efficiency"] is None


@both_engines
@pytest.mark.parametrize(
    ("mixing", "left"),
    [
        ("plug", math.exp(-1.5)),
        ("mixed", 1 / 2.5),
        ({"cells": 4}, (1 + 1.5 / 4) ** -4),
        ({"peclet": 6}, 1 - analytic.dispersion(0, 1.5, 6)),
    ],
)
def test_a_pipe_tends_to_its_surroundings(mixing, left, method):
    result = rate(hxnet.Pipe(loss={"UA": 1500}, mixing=mixing), plain(1000, HOT), method=method)
    assert result["equipment.E.outlet"] == near(293.15 + (HOT - 293.15) * left)
    assert result["equipment.E.loss"] == near(1000 * (HOT - 293.15) * (1 - left), 0.01)
    assert result["equipment.E.duty"] == result["total.duty"] == 0


def test_a_traced_pipe_settles_where_its_source_meets_its_loss():
    result = rate(hxnet.Pipe(loss={"UA": 500, "to": 270}, source=20_000), plain(1000, HOT))
    assert outlets(result) == near([310 + 90 * math.exp(-0.5)])


def test_a_steam_line_condenses_by_its_loss():
    steam = Flow("Water", 5e5, 0.1, {"quality": 1})
    lost = 300 * (steam.after(0) - 293.15)
    result = rate(hxnet.Pipe(loss={"UA": 300}), steam)
    assert result["equipment.E.quality"] == near(steam.after(-lost, "Q"), 1e-7)


@pytest.mark.parametrize(
    ("keys", "gain"), [({"duty": 5e4}, 5e4), ({"duty": -5e4}, -5e4), ({"outlet": 380}, -2e4)]
)
def test_a_heater(keys, gain):
    unit = rate(hxnet.Heater(**keys), plain(1000, HOT))["equipment.E"]
    assert (unit["outlet"], unit["heat_gain"], unit["duty"]) == near((HOT + gain / 1000, gain, abs(gain)))
    assert unit["loss"] == unit["entropy_generation"] == 0


def test_a_heater_boils_to_a_quality():
    water = Flow("Water", 1e6, 2, 300.0)
    result = rate(hxnet.Heater(outlet={"quality": 0.4}), water)
    assert result["equipment.E.duty"] == near(water.heat_to("Q", 0.4), 0.1)
    assert result["equipment.E.quality"] == near(0.4, 1e-9)


def test_a_loss_that_no_surroundings_could_take_draws_a_warning():
    (warning,) = rate(hxnet.Counterflow(UA=1000, loss={"hot": {"fraction": 0.99}})).warnings
    assert "below the ambient" in warning
