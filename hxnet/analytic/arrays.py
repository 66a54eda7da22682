"""Checks on what callers pass in, and the shaping of what they get back."""

from collections.abc import Callable, Iterable
from numbers import Integral
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hxnet.errors import InputError, suggest

Array = NDArray[np.float64]

Values = Any
"""A float where every input was a scalar, and otherwise an array of their broadcast shape."""

Direction = Literal["counter", "parallel"]

LARGEST = 1e100
"""The largest finite input. Products of three such numbers do not overflow."""


def first(wrong: NDArray[np.bool_]) -> tuple[tuple[int, ...], str]:
    """The index of the first true element, and words that place it in a message."""
    index = tuple(int(i) for i in np.argwhere(wrong)[0])
    return index, f" (at index {', '.join(map(str, index))})" if index else ""


def checked(
    name: str, value: ArrayLike, most: float = LARGEST, infinite: bool = False, least: float = 0.0
) -> Array:
    """`value` as an array of floats from `least` to `most`, or infinite where that is allowed."""
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise InputError(f"{name} must be a rectangular array of numbers: {error}") from error
    if array.dtype.kind not in "iuf":
        raise InputError(f"{name} must be a real number or an array of them, not {value!r}.")
    array = array.astype(float, copy=False)
    # Two reductions clear the usual case; NaN fails both comparisons.
    if array.size and not (array.min() >= least and array.max() <= most):
        wrong = ~((array >= least) & (array <= most) | (infinite & (array == np.inf)))
        if wrong.any():
            index, place = first(wrong)
            allowed = f"from {least:g} to {most:g}" + (", or infinite" if infinite else "")
            raise InputError(f"{name} is {array[index]}{place}, but must be {allowed}.")
    return array


def together(*arrays: Array) -> tuple[Array, ...]:
    """The arrays broadcast to one shape."""
    try:
        return tuple(np.broadcast_arrays(*arrays))
    except ValueError as error:
        shapes = ", ".join(str(array.shape) for array in arrays if array.ndim)
        raise InputError(f"The shapes {shapes} do not broadcast together.") from error


def plain(array: Array) -> Values:
    """A float in place of an array with no dimensions."""
    return array if np.ndim(array) else float(array)


def in_blocks(function: Callable[..., Array], *arrays: Array, size: int = 8192) -> Array:
    """An elementwise function of arrays of one shape, in flat blocks whose temporaries stay in cache."""
    flat = [array.reshape(-1) for array in arrays]
    result = np.empty(arrays[0].size)
    for start in range(0, result.size, size):
        result[start : start + size] = function(*(array[start : start + size] for array in flat))
    return result.reshape(arrays[0].shape)


def count(name: str, value: int) -> int:
    """`value` as a whole number of at least 1."""
    if isinstance(value, bool) or not isinstance(value, Integral) or value < 1:
        raise InputError(f"{name} is {value!r}, but must be an integer of at least 1.")
    return int(value)


def side_set(name: str, value: Iterable[int]) -> frozenset[int]:
    """`value` as a set of the side numbers 1 and 2."""
    sides = list(value) if isinstance(value, Iterable) else None
    if sides is None or any(side not in (1, 2) for side in sides):
        raise InputError(f"{name} is {value!r}, but must hold side numbers: (1,), (2,) or (1, 2).")
    return frozenset(sides)


def sign_of(name: str, direction: Direction) -> int:
    """+1 for flow in the same direction as the other stream, and -1 against it."""
    signs = {"counter": -1, "parallel": 1}
    if not isinstance(direction, str) or direction not in signs:
        raise InputError(
            f"{name} is {direction!r}, which is not a direction. {suggest(str(direction), signs)}"
        )
    return signs[direction]
