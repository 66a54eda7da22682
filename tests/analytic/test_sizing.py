import ht
import numpy as np
import pytest
from mpmath import findroot, mp, mpf
from numpy.testing import assert_allclose

from hxnet.analytic import correction_factor, counterflow, crossflow, dispersion, limit, ntu, peak, shell
from hxnet.errors import InputError, NoSolutionError
from tests.analytic.references import ARRANGEMENTS, DIGITS, NAMES, exact

RATIOS = [0, 1e-9, 0.3, 1 - 1e-9, 1, 1 + 1e-13, 4, 1e6]

every_arrangement = pytest.mark.parametrize(("form", "options"), ARRANGEMENTS, ids=NAMES)


def slope(form, options, R, NTU):
    with mp.workdps(DIGITS):
        step = mpf("1e-14") * NTU
        return (exact(form, options, R, NTU + step) - exact(form, options, R, NTU - step)) / (2 * step)


@every_arrangement
def test_ntu_and_correction_factor_match_mpmath(form, options):
    R = np.c_[RATIOS]
    NTU = np.array([1e-9, 0.02, 1.5]) / np.maximum(R, 1)
    P = np.vectorize(lambda R, NTU: float(exact(form, options, float(R), float(NTU))))(R, NTU)
    assert_allclose(ntu(form, P, R, **options), NTU, rtol=1e-13)
    F = correction_factor(form, P, R, **options)
    assert_allclose(counterflow(R, F * NTU), P, rtol=1e-13)


@every_arrangement
def test_ntu_gives_back_any_attainable_P(form, options):
    R = np.c_[RATIOS]
    P = peak(form, R, **options).P * [0, 1e-200, 0.5, 0.999, 1 - 1e-11]
    assert_allclose(form(R, ntu(form, P, R, **options), **options), P, rtol=1e-14)


@every_arrangement
def test_limit_matches_mpmath_at_a_vast_area(form, options):
    if options.get("mixed_across") == ():
        expected = [1 / max(1, R) for R in RATIOS]  # The series has too many terms to sum.
    else:
        expected = [float(exact(form, options, R, 1e24 if R else 1e18)) for R in RATIOS]
    assert_allclose(limit(form, RATIOS, **options), expected, rtol=1e-14)


@every_arrangement
def test_no_area_beats_the_peak(form, options):
    R = np.c_[[0, 1e-12, 1e-9, 1e-6, 1e-3, 0.1, 0.3, 1, 3, 100, 1e6]]
    P, NTU = peak(form, R, **options)
    assert_allclose(form(R, NTU, **options), P, rtol=1e-14)
    assert (form(R, np.geomspace(0.1, 1e14, 300) / np.maximum(R, 1), **options) <= P * (1 + 2e-14)).all()


@every_arrangement
def test_more_than_the_peak_is_refused_with_the_maximum(form, options):
    most = peak(form, 0.8, **options).P
    with pytest.raises(NoSolutionError, match=rf"at index 1\): the maximum is {most:.12g}"):
        ntu(form, [0.1, most * (1 + 1e-12)], 0.8, **options)


@pytest.mark.parametrize(
    ("form", "options"),
    [
        (crossflow, {"mixed_across": (1, 2)}),
        (crossflow, {"mixed_across": (1, 2), "passes": 2}),
        (shell, {"tube_passes": 4}),
        (shell, {"tube_passes": 8, "shells": 2}),
        (shell, {"tube_passes": 3, "first_pass": "parallel"}),
    ],
)
@pytest.mark.parametrize("R", [0.1, 1, 3])
def test_peak_is_where_the_slope_vanishes(form, options, R):
    P, NTU = peak(form, R, **options)
    with mp.workdps(30):
        root = findroot(lambda N: slope(form, options, R, N), (0.9 * NTU, 1.1 * NTU), solver="anderson")
    assert_allclose(NTU, float(root), rtol=2e-12)
    assert_allclose(P, float(exact(form, options, R, root)), rtol=1e-14)
    assert_allclose(ntu(form, P, R, **options), NTU, rtol=1e-6)


def test_both_mixed_crossflow_takes_the_root_before_its_peak():
    options = {"mixed_across": (1, 2)}
    assert peak(crossflow, 1, **options) == pytest.approx((0.5645, 2.98), rel=1e-3)
    assert limit(crossflow, 1, **options) == 0.5
    assert ntu(crossflow, crossflow(1, 10, **options), 1, **options) < 2


@pytest.mark.parametrize("passes", [3, 5, 9])
def test_odd_shells_take_the_first_of_three_roots(passes):
    R = np.c_[np.geomspace(0.01, 2, 25)]
    NTU = np.geomspace(1, 300, 120) / np.maximum(R, 1)
    P = shell(R, NTU, passes)
    assert (np.diff(P) < -1e-4).any()
    record = np.maximum.accumulate(P, axis=1)
    unsaturated = limit(shell, R, tube_passes=passes) - 1e-6 > P
    R, NTU, P, record = (array[unsaturated] for array in np.broadcast_arrays(R, NTU, P, record))
    found = ntu(shell, P, R, tube_passes=passes)
    assert_allclose(shell(R, found, passes), P, rtol=1e-14)
    assert (found <= NTU * (1 + 1e-8)).all()
    assert (found < 0.99 * NTU)[record > P].all()


def test_a_dip_narrower_than_the_scan_is_found():
    # The summit and the trough of the three-pass shell merge just above this R.
    R, NTU = 0.30744, np.linspace(7.4, 7.7, 400)
    P = shell(R, NTU, 3)
    falling = np.flatnonzero(np.diff(P) < 0)
    assert 1 < NTU[falling[-1]] / NTU[falling[0]] < 1.01
    assert (ntu(shell, P[falling[1:]], R, tube_passes=3) < NTU[falling[0] + 1]).all()


def test_the_limit_itself_takes_infinite_area():
    with pytest.raises(NoSolutionError, match=r"maximum is 0\.5, approached at infinite NTU"):
        ntu(counterflow, 0.5, 2)
    with pytest.raises(NoSolutionError, match=r"maximum is 0\.585786437627"):
        correction_factor(shell, 0.6, 1)


@every_arrangement
def test_no_duty_takes_no_area(form, options):
    answers = ntu(form, 0, 2, **options), correction_factor(form, 0, 2, **options)
    assert answers == (0, 1)
    assert {type(answer) for answer in (*answers, *peak(form, 2, **options))} == {float}
    assert ntu(form, [], 2, **options).shape == peak(form, [], **options).P.shape == (0,)


def test_peclet_broadcasts():
    Pe = [0, 3, np.inf]
    assert_allclose(ntu(dispersion, 0.5, 0, peclet=Pe)[[0, 2]], [1, np.log(2)], rtol=1e-14)
    assert limit(dispersion, 1, peclet=Pe).tolist() == peak(dispersion, 1, peclet=Pe).P.tolist() == [0.5] * 3


@pytest.mark.parametrize("shells", [1, 2, 4])
@pytest.mark.parametrize(("P", "R"), [(0.2, 3), (0.5, 1), (0.7, 0.4)])
def test_correction_factor_matches_ht(P, R, shells):
    expected = ht.F_LMTD_Fakheri(Thi=1, Tho=1 - P, Tci=0, Tco=R * P, shells=shells)
    assert_allclose(correction_factor(shell, P, R, shells=shells), expected, rtol=1e-12)


@pytest.mark.parametrize("passes", [1, 2, 3, 4])
def test_ntu_matches_ht(passes):
    assert_allclose(ntu(shell, 0.5, 0.7, tube_passes=passes), ht.NTU_from_P_E(0.5, 0.7, passes), rtol=1e-7)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ntu("shell", 0.5, 1), "must be one of these functions"),
        (lambda: ntu(shell, -0.1, 1), "P is -0.1"),
        (lambda: peak(shell, np.nan), "R is nan"),
        (lambda: limit(shell, 1, passes=2), "options are: tube_passes, first_pass, shells"),
        (lambda: limit(dispersion, 1), "missing a required argument: 'peclet'"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
