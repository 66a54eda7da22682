"""What every equipment type provides: its sides, its bundle, and its own results."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from hxnet.channels.bundle import Bundle, Law, Side, Surface
from hxnet.channels.layout import Layout
from hxnet.channels.solution import Solution
from hxnet.errors import InputError, suggest
from hxnet.fluids import Array
from hxnet.model import Model
from hxnet.quantities import Kind, Units

if TYPE_CHECKING:
    from hxnet.equipment.laws import Coefficient
    from hxnet.equipment.operation import Operation

TYPES: dict[str, type[Equipment]] = {}
"""Every equipment type, by its name in files."""

Figures = dict[str, Any]
"""Results by name. One that is costly is a function, called when it is first asked for."""


class Feed(NamedTuple):
    """The stream on one side of a unit, with the best estimate so far of its inlet and outlet u."""

    stream: str
    side: Side
    flow: float | None
    """In kg/s, where the stream has a mass flow."""
    inlet: float
    outlet: float


class Setting(NamedTuple):
    """What a unit is designed for."""

    feeds: Sequence[Feed]
    ambient: float
    level: int = 0
    """How many times its discretisation, if it has one, has been refined."""


class Heat(NamedTuple):
    """The heat that is spread evenly over one side."""

    source: float = 0.0
    loss: float = 0.0
    fraction: float = 0.0
    """A further loss: this share of the heat that the hottest stream gives up."""
    outlet: float | None = None
    """Whatever heat brings the side to this u."""


class Design(NamedTuple):
    """A unit as the engines see it: equal stages, which side 0 passes in order and the others in reverse.

    After the unit's own sides come its inner ones (a matrix, a tower's air), then its surroundings.
    """

    layout: Layout
    surfaces: tuple[Surface, ...]
    sides: tuple[Side, ...]
    sizes: tuple[Surface, ...]
    """The surfaces as given, before those of a side with no flow were shut."""
    inner_inlets: tuple[float, ...] = ()
    surroundings: int = 0
    heats: Mapping[int, Heat] = {}
    stages: int = 1
    coefficients: Mapping[int, Coefficient] = {}
    """By surface, those that know more than their conductance: films, ranges."""
    settles_to: float | None = None
    """If it depends on the setting's estimates or level: the change of u at which a new design is no news."""

    @property
    def plain(self) -> bool:
        """Whether every cp and every k is constant."""
        for side in self.sides:
            if not side.fluid.constant_cp:
                return False
        return not self.coefficients or not any(isinstance(surface, Law) for surface in self.surfaces)

    def bundle(self, stage: int) -> Bundle:
        return Bundle(self.layout, self.surfaces, self.sides, stage / self.stages, 1 / self.stages)


class Curve(NamedTuple):
    """One line of a profile: the u of a side, along x."""

    side: int
    state: Array


class Field(NamedTuple):
    """Temperatures in two dimensions: by side, an array (len(y), len(x))."""

    x: Array
    y: Array
    temperature: dict[str, Array]
    x_label: str
    y_label: str


class Equipment(Model):
    """A unit. A subclass that sets `type` is known to files by that name."""

    type: ClassVar[str]
    kinds: ClassVar[Mapping[str, Kind]] = {}
    side_kinds: ClassVar[Mapping[str, Kind]] = {}
    """What the results of its own measure: those of the unit, and those of each side."""

    def __init_subclass__(cls, **keys: Any) -> None:
        super().__init_subclass__(**keys)
        if "type" in cls.__dict__:
            TYPES[cls.type] = cls

    @property
    def sides(self) -> tuple[str, ...]:
        """Its sides' names. One-sided equipment has the one name ''."""
        return ("",)

    def check(self) -> None:
        """Refuse keys that are missing or do not go together."""

    def design(self, setting: Setting) -> Design:
        raise NotImplementedError

    def figures(self, operation: Operation) -> Figures:
        """Its own results, which add to or replace the common ones."""
        return {}

    def side_figures(self, operation: Operation, side: int) -> Figures:
        return {}

    def warnings(self, operation: Operation, units: Callable[[], Units]) -> list[str]:
        return []

    def curves(self, solution: Solution, x: Array) -> dict[str, Curve]:
        """The lines of one stage's profile, by label: as a rule, its channels."""
        u, sides = solution.nodes(x), self.sides
        return {
            channel.label or sides[channel.side] or "stream": Curve(channel.side, u[:, i])
            for i, channel in enumerate(solution.equations.layout.plan.channels)
        }

    def field(self, solution: Solution, x: Array) -> Field | None:
        """One stage's temperatures in two dimensions, if it has two."""
        return None

    def side_index(self, name: str, *path: str | int) -> int:
        if name not in self.sides:
            raise InputError(f"This {self.type} has no side '{name}'. {suggest(name, self.sides)}", path)
        return self.sides.index(name)


def flow_mean(solution: Solution, u: Array, side: int) -> Array:
    """The u of a side's lanes, mixed by their flow."""
    layout = solution.equations.layout
    return np.average(u[:, layout.of_side[side]], axis=1, weights=layout.share[layout.of_side[side]])
