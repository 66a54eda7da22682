"""Linear systems from triplets: dense while that is faster, sparse beyond."""

from typing import Any

import numpy as np

from hxnet.fluids import Array

DENSE = 150
TANGLED = 200
"""The mean bandwidth past which a direct solve may fill in, and so grow with the cube of the size."""


def solve_triplets(rows: np.ndarray, columns: np.ndarray, values: Array, right: Array) -> Array:
    """Entries at one place add up. Raises `numpy.linalg.LinAlgError` if the matrix is singular."""
    size = len(right)
    if size <= DENSE:
        matrix = np.bincount(rows * size + columns, values, size * size).reshape(size, -1)
        return np.linalg.solve(matrix, right)
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    used = values != 0
    sparse = csc_array((values[used], (rows[used], columns[used])), shape=(size, size))
    if (
        size > 10 * TANGLED
        and _bandwidth(sparse) > TANGLED
        and (found := _iterate(sparse, right)) is not None
    ):
        return found
    try:
        return splu(sparse).solve(right)
    except RuntimeError as singular:
        raise np.linalg.LinAlgError from singular


def _bandwidth(matrix: Any) -> float:
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    place, entries = np.argsort(reverse_cuthill_mckee(matrix)), matrix.tocoo()
    return np.abs(place[entries.row] - place[entries.col]).mean()


def _iterate(matrix: Any, right: Array) -> Array | None:
    """GMRES on an incomplete factorisation. None unless it brings the residual down to rounding."""
    from scipy.sparse.linalg import LinearOperator, gmres, spilu

    try:
        nearly = spilu(matrix, drop_tol=0.01, diag_pivot_thresh=0.01)
    except RuntimeError:
        return None
    found, _ = gmres(
        matrix, right, M=LinearOperator(matrix.shape, nearly.solve), rtol=1e-13, restart=80, maxiter=4
    )
    rounding = 1e-11 * max(np.abs(found).max(), np.abs(right).max())
    return found if np.abs(matrix @ found - right).max() <= rounding else None
