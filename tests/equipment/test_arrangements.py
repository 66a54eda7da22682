"""Counterflow, parallel flow, shells and crossflow against ht, published values and the references."""

import itertools

import ht
import numpy as np
import pytest

import hxnet
from hxnet import analytic
from tests.equipment.references import crossflow_cells, shoot, through
from tests.equipment.rigs import COLD, HOT, P, both_engines, near, outlets, plain, rate

GRID = list(itertools.product([0.2, 0.9, 3.0], [0.1, 1.3, 6.0]))


@both_engines
@pytest.mark.parametrize(
    ("make", "keys", "subtype"),
    [
        (hxnet.Counterflow, {}, "counterflow"),
        (hxnet.Parallel, {}, "parallel"),
        (hxnet.Crossflow, {}, "crossflow"),
        (hxnet.Crossflow, {"mixed_across": ["hot"]}, "crossflow, mixed 1"),
        (hxnet.Crossflow, {"mixed_across": ["cold"]}, "crossflow, mixed 2"),
        (hxnet.Crossflow, {"mixed_across": ["hot", "cold"]}, "crossflow, mixed 1&2"),
    ],
)
def test_basic_arrangements_match_ht(make, keys, subtype, method):
    for R, NTU in GRID if method == "exact" else GRID[::4]:
        assert P(make, R, NTU, method, **keys) == near(
            ht.temperature_effectiveness_basic(R, NTU, subtype), 1e-7
        )


@both_engines
@pytest.mark.parametrize("passes", [1, 2, 3, 4, 6, 8])
def test_shells_match_ht(passes, method):
    for R, NTU in GRID:
        expected = ht.temperature_effectiveness_TEMA_E(R, NTU, passes)
        assert P(hxnet.Shell, R, NTU, method, tube_passes=passes) == near(expected, 1e-7)


@both_engines
@pytest.mark.parametrize("shells", [2, 5])
def test_shells_in_series_match_ht(shells, method):
    for R, NTU in GRID[:6]:
        expected = ht.effectiveness_from_NTU(NTU, R, "S&T", n_shell_tube=shells)
        assert P(hxnet.Shell, R, NTU, method, tube_passes=2, shells=shells) == near(expected, 1e-7)


@both_engines
@pytest.mark.parametrize(
    ("passes", "first", "expected"),
    [
        (2, "counter", 0.6930921317),
        (2, "parallel", 0.6930921317),
        (3, "counter", 0.7003443648),
        (3, "parallel", 0.6835144671),
        (4, "counter", 0.6914184114),
        (5, "counter", 0.6942679067),
        (5, "parallel", 0.6881752025),
    ],
)
def test_shell_check_values(passes, first, expected, method):
    found = P(hxnet.Shell, 0.5, 2, method, tube_passes=passes, first_pass=first)
    assert found == near(expected, 1e-10 if method == "exact" else 1e-7)


def test_three_passes_with_the_first_parallel_stay_below_counterflow():
    assert P(hxnet.Shell, 2, 0.7, tube_passes=3, first_pass="parallel") == near(0.3087, 5e-5)


def test_more_area_can_lower_the_duty_when_both_sides_mix_across():
    found = [P(hxnet.Crossflow, 1, NTU, mixed_across=["hot", "cold"]) for NTU in (2.98, 1e4)]
    assert found == near([0.5645, 0.5], 5e-5)


@both_engines
@pytest.mark.parametrize(("mixed", "sides"), [([], ()), (["cold"], (2,))])
def test_crossflow_passes_stand_in_cross_counterflow(mixed, sides, method):
    found = P(hxnet.Crossflow, 0.7, 3, method, mixed_across=mixed, passes=3)
    assert found == near(analytic.crossflow(0.7, 3, mixed_across=sides, passes=3), 1e-7)


@both_engines
@pytest.mark.parametrize("rates", [(1000, 2000), (2000, 1000)])
def test_crossflow_with_losses_sources_and_k_by_position(rates, method):
    """Either side may be the one that the engines integrate along, so both have the smaller rate once."""
    position, k = [0, 0.25, 1], [900, 400, 700]
    unit = hxnet.Crossflow(
        area=3,
        k={"position": position, "value": k},
        loss={"hot": {"UA": 150}, "cold": {"duty": 4000}},
        source={"hot": 9000},
    )
    expected = crossflow_cells(
        (HOT, COLD), rates, lambda x: 3 * np.interp(x, position, k), (150, 0), source=(9000, -4000)
    )
    assert outlets(rate(unit, plain(rates[0], HOT), plain(rates[1], COLD), method=method)) == near(expected)


@both_engines
def test_a_shell_with_every_option_at_once(method):
    unit = hxnet.Shell(
        tube_passes=3,
        first_pass="parallel",
        area=3,
        k={"position": [0, 1], "value": [900, 300]},
        loss={"shell": {"UA": 80, "to": 280}},
        source={"tube": 6000},
    )
    walls = through([(0, n, lambda x, T: 900 - 600 * x) for n in (1, 2, 3)])
    T = shoot(
        [1000, 2000, 2000, 2000],
        [1, 1, -1, 1],
        [HOT, COLD, [1], [2]],
        lambda x, T: walls(x, T) + np.array([-80 * (T[0] - 280), 2000, 2000, 2000]),
    )
    result = rate(unit, method=method)
    assert outlets(result) == near(T(1)[[0, 3]])
    profile = result.profile("E")
    assert list(profile.temperature) == ["shell", "tube pass 1", "tube pass 2", "tube pass 3"]
    assert np.array(list(profile.temperature.values())) == near(T(profile.position), 5e-5)


@both_engines
def test_k_by_position_runs_through_all_shells_in_series(method):
    unit = hxnet.Shell(tube_passes=2, shells=2, area=4, k={"position": [0, 1], "value": [900, 100]})
    first, second = (lambda x, T: 900 - 400 * x), (lambda x, T: 500 - 400 * x)
    T = shoot(
        [1000, 2000, 2000] * 2,
        [1, -1, 1] * 2,
        [HOT, [5], [1], [0], COLD, [4]],
        through([(0, 1, first), (0, 2, first), (3, 4, second), (3, 5, second)]),
    )
    assert outlets(rate(unit, method=method)) == near(T(1)[[3, 2]])


@both_engines
@pytest.mark.parametrize("flip", [False, True])
def test_three_channels_whose_walls_form_a_ring(flip, method):
    forward, backward = ("backward", "forward") if flip else ("forward", "backward")
    walls = [(0, 1, 900), (2, 1, 500), (0, 2, 300)]
    unit = hxnet.Channels(
        channels={"a": forward, "b": backward, "c": forward},
        walls=[{"between": ["abc"[i], "abc"[j]], "UA": UA} for i, j, UA in walls],
    )
    T = shoot([1000, 2000, 700], [1, -1, 1], [HOT, COLD, 360], through(walls))
    result = rate(unit, plain(1000, HOT), plain(2000, COLD), plain(700, 360), method=method)
    assert outlets(result) == near([T(1)[0], T(0)[1], T(1)[2]])
    x, weights = np.polynomial.legendre.leggauss(12)
    means = T((1 + x) / 2) @ weights / 2
    assert result["equipment.E.duty"] == near(
        sum(abs(UA * (means[i] - means[j])) for i, j, UA in walls), 0.01
    )
    assert result["equipment.E.UA"] == 1700
    assert result["equipment.E.effectiveness"] is None
