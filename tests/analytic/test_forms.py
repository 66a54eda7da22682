import ht
import numpy as np
import pytest
from mpmath import mp, mpf
from numpy.testing import assert_allclose

from hxnet.analytic import counterflow, crossflow, dispersion, in_series, mixed, parallel, shell
from hxnet.errors import InputError, NoSolutionError
from tests.analytic import references
from tests.analytic.references import ARRANGEMENTS, NAMES, exact

RATIOS = [0, 1e-15, 1e-9, 1e-4, 0.1, 0.5, 1 - 1e-9, 1 - 2e-16, 1, 1 + 1e-13, 1 + 1e-6, 2, 30, 1e4, 1e9]
SIZES = [1e-9, 1e-4, 0.05, 0.7, 3, 12, 60, 800, 1e4]

every_arrangement = pytest.mark.parametrize(("form", "options"), ARRANGEMENTS, ids=NAMES)


@every_arrangement
def test_matches_mpmath(form, options):
    expected = [[float(exact(form, options, R, NTU)) for NTU in SIZES] for R in RATIOS]
    assert_allclose(form(np.c_[RATIOS], SIZES, **options), expected, rtol=1e-14)
    # Unmixed crossflow picks its quadrature by the largest NTU in the call.
    assert_allclose([form(1, NTU, **options) for NTU in SIZES], expected[RATIOS.index(1)], rtol=1e-14)


@every_arrangement
def test_stays_between_zero_and_counterflow_at_extremes(form, options):
    R = np.c_[[0, 5e-324, 1e-300, 1e-100, 1, 1e100]]
    NTU = [0, 1e-300, 1e-100, 1, 1e100, np.inf]
    P = form(R, NTU, **options)
    assert (P[:, 0] == 0).all()
    assert (P[:, 1:] > 0).all()
    assert (counterflow(R, NTU) * (1 + 1e-14) >= P).all()


@every_arrangement
def test_shapes(form, options):
    assert type(form(1, 2, **options)) is float
    assert form([], 2, **options).shape == (0,)
    assert form(np.ones((2, 1, 3)), np.ones((4, 1)), **options).shape == (2, 4, 3)


def test_an_array_of_many_blocks_keeps_its_order():
    R, NTU = np.linspace(0, 3, 150)[:, None], np.linspace(0, 5, 170)
    assert_allclose(parallel(R, NTU), (1 - np.exp(-NTU * (1 + R))) / (1 + R), rtol=1e-13)


@pytest.mark.parametrize("first_pass", ["counter", "parallel"])
@pytest.mark.parametrize("passes", range(1, 8))
def test_shell_matches_a_matrix_exponential(passes, first_pass):
    for R, NTU in [(0, 1), (0.2, 9), (1, 2), (3, 0.7)]:
        with mp.workdps(25):
            expected = references.shell_by_matrix_exponential(mpf(R), mpf(NTU), passes, first_pass)
        assert_allclose(shell(R, NTU, passes, first_pass), float(expected), rtol=1e-14)


@pytest.mark.parametrize(
    ("passes", "first_pass", "P"),
    [
        (2, "counter", 0.6930921317),
        (3, "counter", 0.7003443648),
        (3, "parallel", 0.6835144671),
        (4, "counter", 0.6914184114),
        (5, "counter", 0.6942679067),
        (5, "parallel", 0.6881752025),
    ],
)
def test_shell_check_values(passes, first_pass, P):
    assert shell(0.5, 2, passes, first_pass) == pytest.approx(P, abs=5e-11)


# ht 1.2.0 is wrong for three passes with the first parallel, and can divide by zero at R = 1.
@pytest.mark.parametrize(
    ("form", "options", "peer", "choice"),
    [
        (counterflow, {}, ht.temperature_effectiveness_basic, "counterflow"),
        (parallel, {}, ht.temperature_effectiveness_basic, "parallel"),
        (crossflow, {}, ht.temperature_effectiveness_basic, "crossflow"),
        (crossflow, {"mixed_across": [1]}, ht.temperature_effectiveness_basic, "crossflow, mixed 1"),
        (crossflow, {"mixed_across": [2]}, ht.temperature_effectiveness_basic, "crossflow, mixed 2"),
        (crossflow, {"mixed_across": [2, 1]}, ht.temperature_effectiveness_basic, "crossflow, mixed 1&2"),
        *((shell, {"tube_passes": n}, ht.temperature_effectiveness_TEMA_E, n) for n in (1, 2, 3, 4, 6, 10)),
    ],
)
def test_matches_ht(form, options, peer, choice):
    for R in (0.1, 0.7, 1.3, 4):
        for NTU in (0.1, 1, 5):
            assert_allclose(form(R, NTU, **options), peer(R, NTU, choice), rtol=1e-9)


@pytest.mark.parametrize("shells", [2, 5])
def test_shells_in_series_match_ht(shells):
    expected = ht.effectiveness_from_NTU(3, 0.6, "S&T", n_shell_tube=shells)
    assert_allclose(shell(0.6, 3, shells=shells), expected, rtol=1e-13)


@pytest.mark.parametrize("R", RATIOS)
def test_counterflow_units_in_series_are_one_counterflow_unit(R):
    NTU = np.array([0, *SIZES])
    assert_allclose(in_series(counterflow(R, NTU), R, 7), counterflow(R, 7 * NTU), rtol=1e-14)


def test_series_refuses_a_unit_that_breaks_the_second_law():
    with pytest.raises(NoSolutionError, match=r"maximum is 0\.5\."):
        in_series(0.6, 2, 3)


@pytest.mark.parametrize(("direction", "plug"), [("counter", counterflow), ("parallel", parallel)])
@pytest.mark.parametrize("sides", [(1,), (2,), (1, 2)])
def test_cells_approach_plug_flow_at_first_order(sides, direction, plug):
    coarse, fine = (plug(0.5, 2) - mixed(0.5, 2, sides, cells, direction) for cells in (1000, 2000))
    assert coarse / fine == pytest.approx(2, abs=0.01)


def test_dispersion_runs_from_mixed_to_plug_flow():
    R, NTU = np.c_[RATIOS], [0, *SIZES]
    least, most = dispersion(R, NTU, np.reshape([0, np.inf], (2, 1, 1)))
    assert_allclose(least, mixed(R, NTU), rtol=1e-14)
    assert_allclose(most, mixed(R, NTU, sides=(2,)), rtol=1e-14)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: counterflow(-1, 1), "R is -1.0, but must be from 0"),
        (lambda: parallel(1, [1, np.nan]), r"NTU is nan \(at index 1\)"),
        (lambda: parallel(np.inf, 1), "R is inf"),
        (lambda: shell(1, -np.inf), "NTU is -inf"),
        (lambda: shell("1", 1), "R must be a real number"),
        (lambda: shell(1j, 1), "R must be a real number"),
        (lambda: shell([[1], [1, 2]], 1), "R must be a rectangular array"),
        (lambda: shell([1, 2], [1, 2, 3]), r"\(2,\), \(3,\) do not broadcast"),
        (lambda: shell(1, 1, tube_passes=0), "tube_passes is 0"),
        (lambda: shell(1, 1, shells=1.5), "shells is 1.5"),
        (lambda: shell(1, 1, first_pass="paralel"), "Did you mean 'parallel'"),
        (lambda: crossflow(1, 1, mixed_across=("hot",)), "must hold side numbers"),
        (lambda: crossflow(1, 1, mixed_across=1), "must hold side numbers"),
        (lambda: crossflow(1, 1, passes=True), "passes is True"),
        (lambda: mixed(1, 1, sides=()), "use counterflow or parallel"),
        (lambda: dispersion(0, 1, -2), "peclet is -2"),
        (lambda: in_series(0.5, 1, 0), "units is 0"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
