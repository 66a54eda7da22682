import ht
import numpy as np
import pytest

import hxnet
from tests.equipment.references import shoot, through
from tests.equipment.rigs import COLD, HOT, P, both_engines, near, outlets, rate

R, NTU = 0.8, 2.0


@pytest.mark.parametrize(
    ("hot", "cold"),
    [(1, 1), (1, 2), (2, 1), (1, 3), (3, 1), (1, 4), (4, 1), (2, 2), (2, 3), (3, 2), (2, 4), (4, 2)],
)
def test_many_channels_tend_to_the_infinite_pack_of_ht(hot, cold):
    infinite = ht.temperature_effectiveness_plate(
        R, NTU, hot, cold, counterflow=True, passes_counterflow=True
    )
    few, more, many = (
        P(hxnet.Plate, R, NTU, channels=n, passes={"hot": hot, "cold": cold}) for n in (48, 96, 192)
    )
    assert abs(many - infinite) < min(abs(few - infinite) / 3, 4e-3)
    # The end effects are a series in 1 / channels, so extrapolation removes them.
    assert (8 * many - 6 * more + few) / 3 == near(infinite, 2e-6)


@pytest.mark.parametrize("channels", [2, 3])
@pytest.mark.parametrize("outer", ["hot", "cold"])
def test_two_or_three_channels_are_plain_counterflow(channels, outer):
    expected = ht.temperature_effectiveness_basic(R, NTU, "counterflow")
    assert P(hxnet.Plate, R, NTU, channels=channels, outer=outer) == near(expected, 1e-12)


@both_engines
@pytest.mark.parametrize("outer", ["hot", "cold"])
def test_five_channels_against_shooting(outer, method):
    hot = np.arange(5) % 2 == (outer == "cold")
    T = shoot(
        np.where(hot, 1000 / hot.sum(), 2000 / (~hot).sum()),
        np.where(hot, 1, -1),
        np.where(hot, HOT, COLD),
        through([(i, i + 1, 500) for i in range(4)]),
    )
    result = rate(hxnet.Plate(UA=2000, channels=5, outer=outer), method=method)
    assert outlets(result) == near([T(1)[hot].mean(), T(0)[~hot].mean()])


@both_engines
def test_two_passes_a_side_with_k_along_the_hot_path(method):
    """Hot runs up channels 1 and 3, then down 5 and 7. Cold runs up 6 and 8, then down 2 and 4."""
    first, second = (lambda x, T: 400 - 150 * x), (lambda x, T: 250 - 150 * (1 - x))
    T = shoot(
        [500, 1000] * 4,
        [1, -1, 1, -1, -1, 1, -1, 1],
        [HOT, [5, 7], HOT, [5, 7], [0, 2], COLD, [0, 2], COLD],
        through([(i, i + 1, first if i < 3 else second) for i in range(7)]),
    )
    k = {"position": [0, 1], "value": [400, 100]}
    result = rate(hxnet.Plate(area=7, k=k, channels=8, passes={"hot": 2, "cold": 2}), method=method)
    assert outlets(result) == near([T(0)[[4, 6]].mean(), T(0)[[1, 3]].mean()])
    profile = result.profile("E")
    assert list(profile.temperature)[:3] == ["hot 1", "cold 2", "hot 3"]
    assert np.array(list(profile.temperature.values())) == near(T(profile.position), 5e-5)
