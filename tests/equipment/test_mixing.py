"""Mixing along the flow, and isothermal streams."""

import math

import pytest

import hxnet
from hxnet import analytic
from tests.equipment.rigs import COLD, HOT, both_engines, isothermal, near, outlets, plain, rate


@both_engines
@pytest.mark.parametrize(
    ("make", "keys", "expected"),
    [
        (hxnet.Counterflow, {"hot": "mixed", "cold": "mixed"}, 1 / (1 / 1.5 + 1 + 0.5)),
        (hxnet.Parallel, {"cold": "mixed"}, 1 / (1 / -math.expm1(-1.5) + 0.5)),
        (hxnet.Counterflow, {"hot": {"peclet": 4}, "cold": "mixed"}, analytic.dispersion(0.5, 1.5, 4)),
        (hxnet.Counterflow, {"hot": {"cells": 3}}, analytic.mixed(0.5, 1.5, (1,), 3)),
        (
            hxnet.Parallel,
            {"hot": {"cells": 5}, "cold": {"cells": 5}},
            analytic.mixed(0.5, 1.5, (1, 2), 5, "parallel"),
        ),
    ],
)
def test_mixing_models(make, keys, expected, method):
    assert outlets(rate(make(UA=1500, mixing=keys), method=method))[0] == near(HOT - 100 * expected)


@both_engines
def test_isothermal_streams(method):
    result = rate(hxnet.Shell(UA=1500, tube_passes=4), isothermal(HOT), plain(1000, COLD), method=method)
    duty = 1e5 * -math.expm1(-1.5)
    assert outlets(result) == near([HOT, COLD + duty / 1000])
    assert result["streams.shell.heat_gain"] == near(-duty, 0.01)
    assert result["streams.shell.capacity_rate"] is None
    assert result["total.entropy_generation"] == near(1000 * math.log1p(duty / 3e5) - duty / HOT, 1e-4)
    both = rate(hxnet.Counterflow(UA=1500), isothermal(HOT), isothermal(COLD), method=method)["equipment.E"]
    assert (both["duty"], both["lmtd"], both["NTU"], both["effectiveness"]) == (near(15e4), 100, None, None)


def test_each_tube_pass_mixes_by_itself():
    unit = hxnet.Shell(UA=1500, tube_passes=2, mixing={"tube": "mixed"})
    assert outlets(rate(unit, isothermal(HOT), plain(1000, COLD)))[1] == near(HOT - 100 / 1.75**2)


@pytest.mark.parametrize(
    ("model", "expected"),
    [({"peclet": 5}, analytic.dispersion(0, 1.5, 5)), ({"cells": 3}, 1 - 1.5**-3), ("mixed", 0.6)],
)
def test_either_side_of_crossflow_may_mix_along_its_flow(model, expected):
    for side, streams in (
        ("hot", (plain(1000, HOT), isothermal(COLD))),
        ("cold", (isothermal(HOT), plain(1000, COLD))),
    ):
        result = rate(hxnet.Crossflow(UA=1500, mixing={side: model}), *streams)
        assert result["equipment.E.effectiveness"] == near(expected, 1e-7)
