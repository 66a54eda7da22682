"""Linear systems from triplets: dense while that is faster, sparse beyond."""

import numpy as np

from hxnet.fluids import Array

DENSE = 150


def solve_triplets(rows: np.ndarray, columns: np.ndarray, values: Array, right: Array) -> Array:
    """Entries at one place add up. Raises `numpy.linalg.LinAlgError` if the matrix is singular."""
    size = len(right)
    if size <= DENSE:
        return np.linalg.solve(
            np.bincount(rows * size + columns, values, size * size).reshape(size, -1), right
        )
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    used = values != 0
    try:
        return splu(csc_array((values[used], (rows[used], columns[used])), shape=(size, size))).solve(right)
    except RuntimeError as singular:
        raise np.linalg.LinAlgError from singular
