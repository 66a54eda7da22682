"""Both engines at the ends of their stated ranges, with an inlet difference of 100 K."""

from itertools import product

import mpmath
import pytest

import hxnet
from hxnet import analytic

RATIOS = [0, 1e-9, 0.3, 1, 1 + 1e-12, 3, 1e9]
NTUS = [1e-6, 2, 300, 1e4]
ARRANGEMENTS = {
    "counterflow": ({"type": "counterflow"}, analytic.counterflow),
    "parallel": ({"type": "parallel"}, analytic.parallel),
    "3 passes": ({"type": "shell", "tube_passes": 3}, lambda R, NTU: analytic.shell(R, NTU, 3)),
    "4 passes": ({"type": "shell", "tube_passes": 4}, lambda R, NTU: analytic.shell(R, NTU, 4)),
    "mixed": (
        {"type": "counterflow", "mixing": {"hot": "mixed", "cold": "mixed"}},
        lambda R, NTU: 1 / (1 / NTU + 1 + R),
    ),
}
both_engines = pytest.mark.parametrize("method", ["exact", "bvp"])


def outlets(unit, R, NTU, method):
    first, second = ("shell", "tube") if unit["type"] == "shell" else ("hot", "cold")
    streams = {
        "one": {"capacity_rate": 1000.0, "inlet": 400.0, "path": [f"E.{first}"]},
        "two": {"inlet": 300.0, "path": [f"E.{second}"]}
        | ({"capacity_rate": 1000 / R} if R else {"isothermal": True}),
    }
    result = hxnet.Network(streams, {"E": {**unit, "UA": 1000.0 * NTU}}).solve(method)
    assert result["equipment.E.min_approach"] is not None  # which takes the whole profile
    return result["streams.one.outlet"], result["streams.two.outlet"]


def assert_close(found, P, R):
    assert found == pytest.approx((400 - 100 * P, 300 + 100 * P * R), abs=1e-6)
    assert all(300 - 1e-10 <= T <= 400 + 1e-10 for T in found)


@both_engines
@pytest.mark.parametrize("name", ARRANGEMENTS)
def test_every_ratio_and_size(name, method):
    unit, form = ARRANGEMENTS[name]
    for R, size in product(RATIOS, NTUS):
        NTU = size / max(R, 1)
        assert_close(outlets(unit, R, NTU, method), float(form(R, NTU)), R)


def danckwerts(NTU, peclet):
    with mpmath.workdps(60):
        Pe = mpmath.mpf(peclet)
        a = mpmath.sqrt(1 + 4 * NTU / Pe)
        left = 4 * a * mpmath.exp(Pe * (1 - a) / 2) / ((1 + a) ** 2 - (1 - a) ** 2 * mpmath.exp(-a * Pe))
        return float(1 - left)


@both_engines
@pytest.mark.parametrize("peclet", [1e-3, 1, 1e3, 1e5, 1e6])
def test_dispersion_against_an_isothermal_wall(peclet, method):
    unit = {"type": "counterflow", "mixing": {"hot": {"peclet": peclet}}}
    for NTU in NTUS:
        assert_close(outlets(unit, 0, NTU, method), danckwerts(NTU, peclet), 0)


@pytest.mark.parametrize(("hot", "cold"), [(1e-3, 1e6), (1e6, 1e6), (5, 50)])
def test_the_engines_agree_with_both_sides_dispersed(hot, cold):
    unit = {"type": "counterflow", "mixing": {"hot": {"peclet": hot}, "cold": {"peclet": cold}}}
    for R, NTU in product([0.3, 1], NTUS):
        assert outlets(unit, R, NTU, "bvp") == pytest.approx(outlets(unit, R, NTU, "exact"), abs=1e-6)


def test_an_absurd_size_is_refused():
    with pytest.raises(hxnet.NoSolutionError, match="NTU is above"):
        outlets({"type": "parallel"}, 1, 1e200, "auto")


@pytest.mark.parametrize(("NTU", "method"), [(500, "exact"), (1e4, "exact"), (150, "bvp")])
def test_a_sharp_front_in_unmixed_crossflow(NTU, method):
    P = float(analytic.crossflow(1, NTU))
    assert outlets({"type": "crossflow"}, 1, NTU, method)[0] == pytest.approx(400 - 100 * P, abs=1e-5)
