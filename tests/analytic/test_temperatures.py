import numpy as np
import pytest
from mpmath import exp, lu_solve, matrix, mp, mpf
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from hxnet.analytic import counterflow, mean_k, outlets, parallel, profile, shell
from hxnet.errors import InputError, NoSolutionError

INLETS = (400, 300)
X = [0, 1e-6, 0.25, 0.5, 1]

both_directions = pytest.mark.parametrize(("form", "sign"), [(counterflow, -1), (parallel, 1)])


def by_modes(sign, W1, W2, UA, L1, L2):
    """T1, T2 and T1 - T2 at X: a constant, an exponential and a ramp, fitted to the inlets."""
    with mp.workdps(500):
        # The nudge parts the exponential from the ramp where the capacity rates are equal.
        W2 = min(mpf(W2), mpf("1e320")) * (1 + mpf("1e-40"))
        W1 = mpf(W1)
        a, b = UA / W1, sign * UA / W2
        offset = (sign * L2 / W2 - L1 / W1) / (a + b)

        def at(x, constant, amplitude):
            mode = amplitude * exp(-(a + b) * (mpf(x) - (a + b < 0)))
            ramp = constant - (a * offset + L1 / W1) * x
            return ramp + a * mode, ramp - offset - b * mode, offset + (a + b) * mode

        def inlets(*unknowns):
            return matrix([at(0, *unknowns)[0], at(int(sign < 0), *unknowns)[1]])

        zero = inlets(0, 0)
        system = matrix([list(inlets(1, 0) - zero), list(inlets(0, 1) - zero)]).T
        unknowns = lu_solve(system, matrix(INLETS) - zero)
        return np.array([at(x, *unknowns) for x in X], dtype=float).T


@both_directions
@pytest.mark.parametrize("loss", [(0, 0), (100, 0), (0, 100), (30, 70)])
@pytest.mark.parametrize("W2", [10, 700, 1000 - 1e-6, 1000, 1000 + 1e-10, 3000, 1e12, np.inf])
def test_matches_mpmath(form, sign, W2, loss):
    for UA in (1e-6, 1, 900, 4e4, 1e7):
        T1, T2, difference = by_modes(sign, 1000, W2, UA, *loss)
        found = profile(form, X, INLETS, (1000, W2), UA, loss=loss)
        assert_allclose([found.T1, found.T2], [T1, T2], rtol=1e-13)
        assert_allclose(found.difference, difference, rtol=1e-12, atol=1e-300)
        ends = T1[-1], T2[-1 if sign > 0 else 0]
        assert_allclose(outlets(form, INLETS, (1000, W2), UA, loss=loss), ends, rtol=1e-14)


@pytest.mark.parametrize(
    ("form", "fractions", "published"),
    [
        (counterflow, (0, 0), (54.06, 31.49)),
        (counterflow, (0, 0.7161), (50.68, 19.92)),
        (counterflow, (0.5003, 0), (22.73, 27.15)),
        (parallel, (0, 0), (57.48, 30.63)),
        (parallel, (0, 0.7477), (52.93, 19.23)),
        (parallel, (0.3611, 0), (38.82, 27.97)),
    ],
)
def test_table_of_bairashevskii_and_borushko(form, fractions, published):
    rates = np.array([0.275, 1.1]) / 3.6 * 4186.8
    found = outlets(form, (393.15, 288.15), rates, 348.9, loss_fraction=fractions)
    assert_allclose(np.subtract(found, 273.15), published, atol=0.012)


@pytest.mark.parametrize("form", [counterflow, parallel])
@pytest.mark.parametrize("hot", [0, 1])
def test_a_fraction_is_a_share_of_the_hotter_streams_heat(form, hot):
    inlets, rates = np.roll(INLETS, hot), (1500, 1000)
    duties, fractions = np.array([500, 200]), np.array([0.1, 0.3])
    found = outlets(form, inlets, rates, 2000, loss=duties, loss_fraction=fractions)
    heat = rates[hot] * (inlets[hot] - found[hot])
    assert_allclose(outlets(form, inlets, rates, 2000, loss=duties + fractions * heat), found, rtol=1e-14)


@pytest.mark.parametrize("form", [counterflow, parallel])
def test_isothermal_streams_and_no_area(form):
    assert_allclose(outlets(form, INLETS, (np.inf, 10), 10), (400, 400 - 100 / np.e), rtol=1e-15)
    assert profile(form, 0.3, INLETS, (np.inf, np.inf), 10, loss=(5, 5)) == (400, 300, 100)
    assert outlets(form, INLETS, (10, 20), 0, loss=(50, 40)) == (395, 298)


@both_directions
@pytest.mark.parametrize("W2", [600, 1000, 2000])
def test_varying_k_matches_an_integration(form, sign, W2):
    k, area = ([0, 0.25, 1], [1100, 700, 100]), 4

    def slopes(x, T):
        return area * np.interp(x, *k) * (T[0] - T[1]) * np.array([-1 / 1000, sign / W2])

    T1, T2, _ = profile(form, X, INLETS, (1000, W2), area * mean_k(*k), k=k)
    integrated = solve_ivp(slopes, (0, 1), [400, T2[0]], "DOP853", t_eval=X, rtol=1e-13, atol=1e-12).y
    assert_allclose([T1, T2], integrated, rtol=1e-10)
    assert integrated[1, 0 if sign > 0 else -1] == pytest.approx(300, rel=1e-10)


def test_broadcasts():
    rates = (1000, np.array([500, 1000, 2000]))
    T1 = profile(counterflow, np.c_[X], INLETS, rates, 3000).T1
    assert T1.shape == (5, 3)
    assert_allclose(T1[-1], 400 - 100 * counterflow(1000 / rates[1], 3), rtol=1e-14)


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"form": shell}, InputError, "form is shell"),
        ({"x": 1.5}, InputError, "x is 1.5"),
        ({"inlets": 300}, InputError, "inlets is 300, but must be a pair"),
        ({"capacity_rates": (0, 1)}, InputError, "both streams must flow"),
        ({"UA": np.nan}, InputError, "UA is nan"),
        ({"loss": (np.nan, 0)}, InputError, "loss is nan"),
        ({"loss_fraction": (30, 0)}, InputError, "loss_fraction is 30"),
        ({"loss": (1, 0), "k": ([0, 1], [1, 2])}, InputError, "no closed form"),
        ({"k": ([0, 1], [0, 0])}, InputError, "0 everywhere"),
        ({"loss": (1e6, 0)}, NoSolutionError, "would cool a stream to -"),
        ({"loss_fraction": (1, 1), "capacity_rates": (10, 1)}, NoSolutionError, "no steady state"),
    ],
)
def test_refusals(change, error, message):
    good = {"form": counterflow, "x": 1, "inlets": INLETS, "capacity_rates": (10, 20), "UA": 10}
    with pytest.raises(error, match=message):
        profile(**good | change)
