"""Surfaces whose k is more than a number: tables, functions, and films on a wall."""

import inspect
from collections.abc import Callable, Sequence

import numpy as np

from hxnet import quantities as q
from hxnet.channels.bundle import Face, Law
from hxnet.errors import HxnetError, InputError, NoSolutionError, suggest
from hxnet.fluids import Array

SLACK = 1e-4
"""In K or kJ/kg: how far past a limit a solution may lie and still count as on it."""


class Coefficient(Law):
    """An area and its k."""

    area: float
    constant: float | None = None
    """The conductance, if it is the same everywhere."""

    @property
    def audited(self) -> bool:
        return self.constant is None

    def k(self, position: Array, first: Face, second: Face) -> Array:
        raise NotImplementedError

    def conductance(self, position: Array, first: Face, second: Face) -> Array:
        return self.area * self.k(position, first, second)

    def wall_temperatures(self, first: Face, second: Face) -> tuple[Array, Array] | None:
        """The temperatures of the two faces of the wall, where its films are known."""
        return None

    def audit(self, position: Array, first: Face, second: Face, units: Callable[[], q.Units]) -> None:
        """Raises NoSolutionError where a solution lies outside what is known of this surface."""


class PositionTable(Coefficient):
    follows_state = False

    def __init__(self, area: float, positions: Sequence[float], values: Sequence[float]) -> None:
        self.area, self.knots, self.values = area, tuple(positions), values

    def k(self, position: Array, first: Face, second: Face) -> Array:
        return np.interp(position, self.knots, self.values)


class TemperatureTable(Coefficient):
    """k against the temperature on one face. It holds still past its ends, where no answer may lie."""

    def __init__(
        self, area: float, face: int, stream: str, temperatures: Sequence[float], values: Sequence[float]
    ) -> None:
        self.area, self.face, self.stream = area, face, stream
        self.temperatures, self.values = temperatures, values

    def k(self, position: Array, first: Face, second: Face) -> Array:
        return np.interp((first, second)[self.face].temperature, self.temperatures, self.values)

    def audit(self, position: Array, first: Face, second: Face, units: Callable[[], q.Units]) -> None:
        T = (first, second)[self.face].temperature
        for reached, limit, sign in (
            (T.min(), self.temperatures[0], -1),
            (T.max(), self.temperatures[-1], 1),
        ):
            if sign * (reached - limit) > SLACK:
                raise NoSolutionError(
                    f"Stream '{self.stream}' would reach {units().show(reached, q.TEMPERATURE)}, outside the "
                    f"table of k, which ends at {units().show(limit, q.TEMPERATURE)}. Extend the table."
                )


class Function(Coefficient):
    """The user's function for k. `arguments` maps its parameters to a face, or to None for the position."""

    def __init__(self, area: float, function: Callable[..., object], arguments: Sequence[int | None]) -> None:
        self.area, self.function, self.arguments = area, function, arguments
        self.follows_state = any(argument is not None for argument in arguments)
        self.takes_arrays = True
        self.complaint = ""

    @staticmethod
    def arguments_of(function: Callable[..., object], sides: Sequence[str]) -> list[int | None]:
        """What each parameter asks for by its name: `x` or `position`, and `SIDE` or `T_SIDE`."""
        known: dict[str, int | None] = {"x": None, "position": None}
        known |= {prefix + side: i for i, side in enumerate(sides) for prefix in ("", "T_")}
        try:
            parameters = inspect.signature(function).parameters.values()
        except ValueError as error:
            raise InputError("This function's parameters have no names. Wrap it in a lambda.") from error
        names = [p.name for p in parameters if p.default is p.empty]
        for name in names:
            if name not in known:
                raise InputError(
                    f"A function for k asks for the position or a side's temperature by its parameters' "
                    f"names, and '{name}' is neither. {suggest(name, known)}"
                )
        return [known[name] for name in names]

    def _call(self, position: Array, first: Face, second: Face) -> Array:
        values = [position if i is None else (first, second)[i].temperature for i in self.arguments]
        with np.errstate(all="ignore"):
            if self.takes_arrays:
                try:
                    return np.broadcast_to(np.asarray(self.function(*values), dtype=float), position.shape)
                except (TypeError, ValueError):
                    self.takes_arrays = False
            return np.broadcast_to(np.vectorize(self._one, otypes=[float])(*values), position.shape)

    def _one(self, *values: float) -> float:
        try:
            return q.read(self.function(*values), q.COEFFICIENT)
        except (ArithmeticError, ValueError, TypeError, HxnetError) as error:
            self.complaint = f" ({type(error).__name__}: {error})"
            return np.nan

    def k(self, position: Array, first: Face, second: Face) -> Array:
        """An iterate may stray to where the function fails. It then sees a usable value; `audit` does not."""
        k = self._call(position, first, second)
        usable = np.isfinite(k) & (k >= 0)
        if not usable.any():
            self._refuse(k, usable, position, first, second)
        return np.where(usable, k, k[usable].min())

    def audit(self, position: Array, first: Face, second: Face, units: Callable[[], q.Units]) -> None:
        k = self._call(position, first, second)
        self._refuse(k, np.isfinite(k) & (k >= 0), position, first, second)

    def _refuse(self, k: Array, usable: np.ndarray, position: Array, first: Face, second: Face) -> None:
        if not usable.all():
            at = np.unravel_index(np.argmin(usable), k.shape)
            raise NoSolutionError(
                f"The function for k gives {k[at]}{self.complaint} at position {position[at]:.4g}, between "
                f"{first.temperature[at]:.2f} K and {second.temperature[at]:.2f} K. It must give a finite "
                "k in W/(m^2*K) that is not negative."
            )
