import ht
import numpy as np
import pytest
from mpmath import log, mp, mpf
from numpy.testing import assert_allclose
from scipy.integrate import quad

from hxnet.analytic import colburn, lmtd, mean_k
from hxnet.errors import InputError


@pytest.mark.parametrize("other", [5e-324, 1e-200, 1e-9, 15, 30 - 4e-15, 30 + 1e-9, 31, 1e100])
def test_lmtd_matches_mpmath(other):
    with mp.workdps(60):
        expected = float((30 - mpf(other)) / log(30 / mpf(other)))
    assert_allclose([lmtd(30, other), lmtd(other, 30)], expected, rtol=1e-15)


def test_lmtd_limits():
    assert lmtd([7, 0, 0], [7, 5, 0]).tolist() == [7, 0, 0]


def test_lmtd_matches_ht():
    assert lmtd(100 - 40.2, 60 - 30) == pytest.approx(ht.LMTD(100, 60, 30, 40.2), rel=1e-14)


@pytest.mark.parametrize(
    ("k1", "k2", "dT1", "dT2"), [(700, 100, 60, 20), (50, 400, 9, 9), (2, 1, 40, 20 + 1e-9)]
)
def test_colburn_matches_the_integrated_area(k1, k2, dT1, dT2):
    # k and the difference are both linear in the share q of the duty passed.
    area_per_watt, _ = quad(
        lambda q: 1 / ((k1 + q * (k2 - k1)) * (dT1 + q * (dT2 - dT1))), 0, 1, epsabs=1e-16
    )
    assert_allclose(colburn(k1, k2, dT1, dT2), 1 / area_per_watt, rtol=1e-13)


def test_mean_k_weighs_by_area():
    assert mean_k([0, 0.1, 1], [0, 10, 10]) == pytest.approx(9.5, rel=1e-15)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lmtd(10, -1), "dT2 is -1"),
        (lambda: colburn(np.nan, 1, 1, 1), "k1 is nan"),
        (lambda: mean_k([0, 0.5], [1, 1]), "must rise from 0 to 1"),
        (lambda: mean_k([0, 0.6, 0.4, 1], [1] * 4), "must rise from 0 to 1"),
        (lambda: mean_k([0, 1], [1, 2, 3]), r"shapes \(2,\) and \(3,\)"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
