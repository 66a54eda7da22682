"""P(R, NTU) in high precision, from the handbook formulas or straight from the differential equations."""

from mpmath import coth, exp, expm, lu_solve, matrix, mp, mpf, sqrt

from hxnet import analytic

DIGITS = 120


def counterflow(R, N):
    E = exp(-N * (1 - R))
    return (1 - E) / (1 - R * E)


def parallel(R, N):
    return (1 - exp(-N * (1 + R))) / (1 + R)


def in_series(P, R, n):
    if P == 1:
        return P
    X = (1 - R * P) / (1 - P)
    return (X**n - 1) / (X**n - R)


def shell_by_matrix_exponential(R, N, passes, first_pass):
    """One equation a pass, shot from x = 0. It needs digits in proportion to NTU (1 + R)."""
    with mp.workdps(mp.dps + int(N * (1 + R))):
        forward = [(i % 2 == 1) == (first_pass == "parallel") for i in range(passes + 1)]
        A = matrix(passes + 1)
        for i in range(1, passes + 1):
            rate = R * N / passes * (1 if forward[i] else -1)
            A[i, 0], A[i, i], A[0, i] = rate, -rate, N / passes
        A[0, 0] = -N
        start, end = mp.eye(passes + 1), expm(A)
        return _connect(start, end, forward)


def shell_by_modes(R, N, passes, first_pass):
    """One equation a pass, as a sum of eigenmodes, each anchored at the end from which it decays."""
    forward = [(i % 2 == 1) == (first_pass == "parallel") for i in range(passes + 1)]
    tubes = range(1, passes + 1)
    rates = {i: R * N / passes * (1 if forward[i] else -1) for i in tubes}
    surplus = sum(rates.values()) * N / passes
    root = sqrt(N**2 / 4 + rates[1] ** 2 + surplus)
    modes = [(z, [1, *(rates[i] / (rates[i] + z) for i in tubes)]) for z in (0, -N / 2 + root, -N / 2 - root)]
    modes += [(-rates[i], [(j == i) - (j == i - 2) for j in range(passes + 1)]) for i in tubes if i > 2]
    start, end = (
        matrix([[v[i] * exp(z * (x - (z > 0))) for z, v in modes] for i in range(passes + 1)]) for x in (0, 1)
    )
    return _connect(start, end, forward)


def _connect(start, end, forward):
    """P, where `start` and `end` give the shell's and each pass's temperature from the unknowns."""
    system = start.copy()
    for i in range(1, start.rows):
        inlet = start if forward[i] else end
        system[i, :] = inlet[i, :] - (inlet[i - 1, :] if i > 1 else 0)
    return 1 - (end * lu_solve(system, [1] + [0] * (start.rows - 1)))[0]


def shell(R, N, tube_passes=2, first_pass="counter", shells=1):
    N = N / shells
    if tube_passes == 1:
        P = {"counter": counterflow, "parallel": parallel}[first_pass](R, N)
    elif tube_passes % 2:
        P = shell_by_modes(R, N, tube_passes, first_pass)
    else:
        M = tube_passes // 2
        D = sqrt(1 + (R / M) ** 2)
        P = 2 / (1 + R + R * coth(R * N / 2) - R / M * coth(R * N / (2 * M)) + D * coth(N * D / 2))
    return in_series(P, R, shells)


def _unmixed(R, N):
    """The sum of products of incomplete gammas, each built up as the tail of a Poisson distribution."""
    least = min(N, R * N)
    reach = 13 * sqrt(least)
    # The products are 1 up to `skip`, and 0 past `stop`, to 1e-30.
    skip, stop = max(0, int(least - reach)), int(least + reach) + 40
    terms = [exp(skip * mp.log(z) - z - mp.loggamma(skip + 1)) for z in (N, R * N)]
    tails, total = [1, 1], mpf(skip)
    for k in range(skip + 1, stop):
        tails = [tail - term for tail, term in zip(tails, terms, strict=True)]
        terms = [terms[0] * N / k, terms[1] * R * N / k]
        total += tails[0] * tails[1]
    return total / (R * N)


def crossflow(R, N, mixed_across=(), passes=1):
    N = N / passes
    P = {
        (): lambda: _unmixed(R, N),
        (1,): lambda: 1 - exp(-(1 - exp(-R * N)) / R),
        (2,): lambda: (1 - exp(-R * (1 - exp(-N)))) / R,
        (1, 2): lambda: 1 / (1 / (1 - exp(-N)) + R / (1 - exp(-R * N)) - 1 / N),
    }[mixed_across]()
    return in_series(P, R, passes)


def mixed(R, N, sides=(1, 2), cells=1, direction="counter"):
    N = N / cells
    P = {
        (1, 2): 1 / (1 / N + 1 + R),
        (2,): 1 / (1 / (1 - exp(-N)) + R),
        (1,): 1 / (1 / (1 - exp(-R * N)) + 1 / R) / R,
    }[sides]
    if direction == "counter":
        return in_series(P, R, cells)
    one, two = mpf(1), mpf(0)
    for _ in range(cells):
        one, two = one - P * (one - two), two + R * P * (one - two)
    return 1 - one


def dispersion(R, N, peclet):
    """T''/Pe - T' - NTU T = 0 between Danckwerts ends, with T measured from side 2."""
    Pe = mpf(peclet)
    up, down = (Pe / 2 + s * sqrt(Pe**2 / 4 + Pe * N) for s in (1, -1))
    ends = matrix([[(1 - up / Pe) * exp(-up), 1 - down / Pe], [up, down * exp(down)]])
    a, b = lu_solve(ends, [1, 0])
    change = 1 - a - b * exp(down)
    return change / (1 + R * change)


def exact(form, options, R, N):
    """The reference for a form. R = 0 and R = 1, where formulas read 0/0, are moved by 1e-30."""
    with mp.workdps(DIGITS):
        R = mpf(R) + (mpf("1e-30") if R in (0, 1) else 0)
        return globals()[form.__name__](R, mpf(N), **options)


ARRANGEMENTS = [
    (analytic.counterflow, {}),
    (analytic.parallel, {}),
    *((analytic.shell, {"tube_passes": n}) for n in (1, 2, 3, 4, 5, 12)),
    *((analytic.shell, {"tube_passes": n, "first_pass": "parallel"}) for n in (1, 3, 5, 7)),
    *((analytic.shell, {"tube_passes": n, "shells": 3}) for n in (2, 3, 4)),
    *(
        (analytic.crossflow, {"mixed_across": s, "passes": n})
        for s in [(), (1,), (2,), (1, 2)]
        for n in (1, 3)
    ),
    *((analytic.mixed, {"sides": s}) for s in [(1,), (2,), (1, 2)]),
    (analytic.mixed, {"sides": (1,), "cells": 4}),
    (analytic.mixed, {"sides": (2,), "cells": 50, "direction": "parallel"}),
    (analytic.mixed, {"cells": 1000}),
    *((analytic.dispersion, {"peclet": Pe}) for Pe in (1e-9, 4, 1e9)),
]

NAMES = ["-".join(map(str, [form.__name__, *options.values()])) for form, options in ARRANGEMENTS]
