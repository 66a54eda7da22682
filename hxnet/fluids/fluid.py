"""What the engines know of a fluid: its temperature and properties along one isobar."""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


class Limit(NamedTuple):
    """One end of the range in which a fluid is known."""

    enthalpy: float
    temperature: float
    reason: str
    """Completes "it would pass 273.15 K, ...", as in "where Water freezes"."""


class Saturation(NamedTuple):
    """The enthalpies at the bubble point and the dew point."""

    liquid: float
    vapour: float

    def quality(self, enthalpy: ArrayLike) -> Array:
        """The vapour fraction, continued below 0 in the liquid and above 1 in the vapour."""
        return (np.asarray(enthalpy) - self.liquid) / (self.vapour - self.liquid)


class Transport(NamedTuple):
    """What film and friction correlations need."""

    density: Array
    viscosity: Array
    conductivity: Array
    cp: Array


class Fluid(ABC):
    """A fluid on one isobar, with the specific enthalpy h in J/kg as its state.

    Every method takes arrays of any shape. Past `lowest` and `highest`, T(h) goes on as a straight line
    and the properties hold still, so that an iterate may stray there; the network refuses an answer there.
    """

    name: str
    substance: Hashable
    """Equal exactly where two streams may be mixed, whatever their pressures."""
    pressure: float | None = None
    saturation: Saturation | None = None
    lowest: Limit
    highest: Limit

    constant_cp = False
    scale = 1000.0
    """A cp of the right order. The engines work in h / scale, which is T itself at constant cp."""

    @abstractmethod
    def temperature(self, enthalpy: ArrayLike) -> Array:
        """T(h), continuous and never falling."""

    @abstractmethod
    def slope(self, enthalpy: ArrayLike) -> Array:
        """dT/dh: 1 / cp in one phase, 0 while a pure fluid boils."""

    @abstractmethod
    def enthalpy(self, temperature: ArrayLike) -> Array:
        """The inverse of `temperature`; the liquid's enthalpy at a pure fluid's boiling point."""

    @abstractmethod
    def entropy(self, enthalpy: ArrayLike) -> Array:
        """s(h), with ds = dh / T to rounding, on one datum for all isobars of a substance."""

    @abstractmethod
    def density(self, enthalpy: ArrayLike) -> Array:
        """The density, homogeneous in two phases. An InputError where it is not known."""

    @abstractmethod
    def transport(self, enthalpy: ArrayLike) -> Transport:
        """Properties continuous in h, blended by quality in two phases. An InputError where not known."""


ABSOLUTE_ZERO = Limit(0.0, 0.0, "which is absolute zero")
UNBOUNDED = Limit(math.inf, math.inf, "")
