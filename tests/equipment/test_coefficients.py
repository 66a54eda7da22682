"""Every form of k, and the wall temperatures that follow from films."""

import math

import numpy as np
import pytest
from scipy.constants import sigma
from scipy.integrate import quad
from scipy.optimize import brentq, fsolve

import hxnet
from hxnet import analytic
from tests.equipment.references import Flow, shoot, through, zone_areas
from tests.equipment.rigs import COLD, HOT, both_engines, isothermal, near, outlets, plain, rate


@both_engines
@pytest.mark.parametrize(
    ("make", "form"), [(hxnet.Counterflow, analytic.counterflow), (hxnet.Parallel, analytic.parallel)]
)
def test_k_by_position_acts_through_its_mean_but_shapes_the_profile(make, form, method):
    k = [0, 0.25, 1], [1100, 700, 100]
    result = rate(make(area=3, k={"position": k[0], "value": k[1]}), method=method)
    assert result["equipment.E.UA"] == pytest.approx(3 * 525)
    assert outlets(result) == near(analytic.outlets(form, (HOT, COLD), (1000, 2000), 3 * 525))
    profile = result.profile("E")
    hot, cold, _ = analytic.profile(form, profile.position, (HOT, COLD), (1000, 2000), 3 * 525, k=k)
    assert profile.temperature["hot"] == near(hot, 5e-5)
    assert profile.temperature["cold"] == near(cold, 5e-5)


@pytest.mark.parametrize(("make", "counter"), [(hxnet.Counterflow, True), (hxnet.Parallel, False)])
@pytest.mark.parametrize("side", ["hot", "cold"])
@pytest.mark.parametrize("as_function", [False, True])
def test_colburns_rule(make, counter, side, as_function):
    def k(T):
        return 100 + 8 * (T - 290)

    hot, cold = np.array([HOT, 345.0]), np.array([COLD, 327.5])[:: -1 if counter else 1]
    (k1, k2), (dT1, dT2) = k(hot if side == "hot" else cold), hot - cold
    area = 55_000 * math.log(k1 * dT2 / (k2 * dT1)) / (k1 * dT2 - k2 * dT1)
    given = {"value": k} if as_function else {"temperature": [290, 410], "value": [k(290), k(410)]}
    result = rate(make(area=area, k={"of": side, **given}))
    assert outlets(result) == near([345, 327.5])
    assert result["equipment.E.method"] == "bvp"


def test_a_table_may_end_exactly_at_the_inlet():
    k = {"of": "hot", "temperature": [340, HOT], "value": [500, 500]}
    assert outlets(rate(hxnet.Counterflow(area=2, k=k)))[0] == near(HOT - 100 * analytic.counterflow(0.5, 1))


@pytest.mark.parametrize(
    "k",
    [
        lambda x, hot, cold: 300 * (1 + x) * np.sqrt((hot - cold) / 50),
        lambda T_cold, position, T_hot: 300 * (1 + position) * math.sqrt((T_hot - T_cold) / 50),
    ],
    ids=["arrays", "scalars"],
)
def test_a_function_takes_what_its_parameters_name(k):
    wall = through([(0, 1, lambda x, T: 600 * (1 + x) * math.sqrt(abs(T[0] - T[1]) / 50))])
    T = shoot([1000, 2000], [1, -1], [HOT, COLD], wall)
    assert outlets(rate(hxnet.Counterflow(area=2, k=k))) == near([T(1)[0], T(0)[1]])


@both_engines
def test_a_function_of_position_alone_suits_either_engine(method):
    result = rate(hxnet.Counterflow(area=2, k=lambda x: 1500 * x**2), method=method)
    assert outlets(result)[0] == near(HOT - 100 * analytic.counterflow(0.5, 1))
    assert result["equipment.E.method"] == method


@pytest.mark.parametrize("method", ["auto", "bvp"])
@pytest.mark.parametrize(
    ("k", "mean"),
    [(lambda x: 300 if x > 0.37 else 100, 226), (lambda x: 100 + 5000 * (abs(x - 0.413) < 0.02), 300)],
)
def test_a_function_with_a_step(k, mean, method):
    result = rate(hxnet.Counterflow(area=5, k=k), method=method)
    assert outlets(result)[0] == near(HOT - 100 * analytic.counterflow(0.5, 5 * mean / 1000))


def test_a_wall_below_the_freezing_point_draws_a_warning():
    unit = hxnet.Counterflow(area=1, k={"film": {"hot": 500, "cold": 5000}})
    (warning,) = rate(unit, Flow("Water", 3e5, 1, 280.0), isothermal(240)).warnings
    assert "Water freezes" in warning


def test_k_follows_the_tube_side_in_each_pass():
    k = {"of": "tube", "temperature": [290, 400], "value": [200, 1300]}
    walls = [(0, n, lambda x, T, n=n: 1.5 * (200 + 10 * (T[n] - 290))) for n in (1, 2)]
    T = shoot([1000, 2000, 2000], [1, -1, 1], [HOT, COLD, [1]], through(walls))
    assert outlets(rate(hxnet.Shell(tube_passes=2, area=3, k=k))) == near(T(1)[[0, 2]])


@both_engines
def test_layers_fins_and_a_radiative_part(method):
    fins = {"area_ratio": 9, "efficiency": 0.8, "bare_ratio": 0.9}
    k = {
        "film": {"hot": {"convective": 60, "radiative": 15, "fins": fins}, "cold": 2500},
        "wall": [{"thickness": "2 mm", "conductivity": 45}, {"thickness": "0.5 mm", "conductivity": 1}],
        "fouling": 2e-4,
    }
    hot_film = 75 * (0.9 + 0.8 * 9)
    overall = 1 / (1 / hot_film + 0.002 / 45 + 0.0005 + 2e-4 + 1 / 2500)
    result = rate(hxnet.Counterflow(area=4, k=k), method=method)
    profile = result.profile("E")
    hot, cold, dT = analytic.profile(
        analytic.counterflow, profile.position, (HOT, COLD), (1000, 2000), 4 * overall
    )
    assert result["equipment.E.UA"] == pytest.approx(4 * overall)
    assert profile.wall["hot"] == near(hot - overall * dT / hot_film, 5e-5)
    assert profile.wall["cold"] == near(cold + overall * dT / 2500, 5e-5)
    assert result["equipment.E.max_wall_temperature"] == near(HOT - overall * dT[0] / hot_film)


def test_an_emissivity_radiates_by_the_fourth_power():
    def wall(hot, cold):
        """The temperature of its hot face."""
        return brentq(lambda w: 30 * (hot - w) + 0.6 * sigma * (hot**4 - w**4) - (w - cold) / 0.012, 1, 3000)

    k = {"film": {"hot": {"convective": 30, "emissivity": 0.6}, "cold": 100}, "fouling": 0.002}
    T = shoot(
        [1000, 2000],
        [1, -1],
        [1300.0, 400.0],
        lambda x, T: 12 * (wall(*T) - T[1]) / 0.012 * np.array([-1, 1]),
    )
    result = rate(hxnet.Counterflow(area=12, k=k), plain(1000, 1300), plain(2000, 400))
    assert outlets(result) == near([T(1)[0], T(0)[1]])
    assert result["equipment.E.max_wall_temperature"] == near(wall(*T(0)), 1e-4)


def test_both_faces_may_radiate():
    def imbalance(walls):
        through_wall = (walls[0] - walls[1]) / 0.001
        return [
            20 * (1200 - walls[0]) + 0.8 * sigma * (1200.0**4 - walls[0] ** 4) - through_wall,
            40 * (walls[1] - 500) + 0.3 * sigma * (walls[1] ** 4 - 500.0**4) - through_wall,
        ]

    films = {"hot": {"convective": 20, "emissivity": 0.8}, "cold": {"convective": 40, "emissivity": 0.3}}
    walls = fsolve(imbalance, [1000, 950], xtol=1e-12)
    result = rate(
        hxnet.Parallel(area=2, k={"film": films, "fouling": 0.001}), isothermal(1200), isothermal(500)
    )
    assert result["equipment.E.duty"] == pytest.approx(2 * (walls[0] - walls[1]) / 0.001, rel=1e-7)


@pytest.mark.parametrize("rates", [(1000, 2000), (2000, 1000)])
def test_the_hottest_wall_of_a_crossflow_unit(rates):
    """It lies where the hot inlet meets the warmest cold fluid, which has faced that inlet all its way."""
    unit = hxnet.Crossflow(area=10, k={"film": {"hot": 200, "cold": 200}})
    result = rate(unit, plain(rates[0], HOT), plain(rates[1], COLD))
    hottest = HOT - 50 * math.exp(-1000 / rates[1])
    assert result["equipment.E.max_wall_temperature"] == near(hottest, 1e-4)
    assert result.profile("E").wall["hot"][0] == near(hottest, 1e-4)


FILMS = {"liquid": 1500, "two_phase": 8000, "vapour": 200}


@pytest.mark.parametrize("inlet", [460.0, {"quality": 1}, {"quality": 0.6}])
def test_films_by_phase_on_both_sides(inlet):
    steam, refrigerant = Flow("Water", 3e5, 0.05, inlet), Flow("R134a", 1e6, 0.35, 290.0)
    duty = -steam.heat_to("T", 390.0 if isinstance(inlet, dict) else 400.0)
    refrigerant = Flow("R134a", 1e6, duty / refrigerant.heat_to("T", 340.0) * 0.35, 290.0)
    area = sum(zone_areas(steam, refrigerant, duty, lambda a, b: 1 / (1 / FILMS[a] + 1 / FILMS[b])))
    result = rate(hxnet.Counterflow(area=area, k={"film": {"hot": FILMS, "cold": FILMS}}), steam, refrigerant)
    assert outlets(result) == near([steam.after(-duty), 340], 3e-5)


def _against_a_wall(rate, **unit):
    streams = {
        "h": {"capacity_rate": rate, "inlet": 400.0, "path": ["E.hot"]},
        "c": {"isothermal": True, "inlet": 300.0, "path": ["E.cold"]},
    }
    return hxnet.Network(streams, {"E": {"type": "parallel", **unit}}).solve()


@pytest.mark.parametrize("half_width", [0.01, 0.1, 2])
def test_a_narrow_notch_in_a_table_of_k(half_width):
    T, k = [290, 370 - half_width, 370, 370 + half_width, 410], [500, 500, 20, 500, 500]
    area = quad(lambda t: 1000 / np.interp(t, T, k) / (t - 300), 340, 400, points=T[1:4], limit=500)[0]
    result = _against_a_wall(1000, area=area, k={"of": "hot", "temperature": T, "value": k})
    assert result["streams.h.outlet"] == pytest.approx(340, abs=1e-4)


@pytest.mark.parametrize(
    ("values", "warned"), [([1700, 2000, 300, 400], True), ([300, 500, 600, 900], False)]
)
def test_a_mixed_side_with_several_steady_states_is_warned_of(values, warned):
    k = {"of": "hot", "temperature": [290.0, 340.0, 360.0, 410.0], "value": values}
    result = _against_a_wall(400, area=0.5, k=k, mixing={"hot": "mixed"})
    assert any("more than one steady state" in warning for warning in result.warnings) == warned
