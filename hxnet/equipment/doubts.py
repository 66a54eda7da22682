"""Warnings that hold for any type of unit."""

from collections.abc import Callable, Iterator

from hxnet import quantities as q
from hxnet.equipment.films import Filmed
from hxnet.equipment.operation import Operation


def doubts(operation: Operation, ambient: float, units: Callable[[], q.Units]) -> list[str]:
    return [*_impossible_losses(operation, ambient, units), *dict.fromkeys(_frozen_walls(operation, units))]


def _impossible_losses(operation: Operation, ambient: float, units: Callable[[], q.Units]) -> Iterator[str]:
    """A prescribed loss goes on whatever the temperature, but a real one stops at the ambient."""
    for side, heat in operation.design.heats.items():
        if operation.live[side] and (heat.loss > 0 or heat.fraction) and heat.source >= 0:
            coldest = min(T for T, live in zip(operation.inlets, operation.live, strict=True) if live)
            if operation.outlets[side] < min(ambient, coldest) - 1e-6:
                yield (
                    f"its prescribed loss cools stream '{operation.feeds[side].stream}' to "
                    f"{units().show(operation.outlets[side], q.TEMPERATURE)}, below the ambient and every "
                    "inlet, which no real loss can. Lower the loss, or give it as `UA`."
                )


def _frozen_walls(operation: Operation, units: Callable[[], q.Units]) -> Iterator[str]:
    design = operation.design
    for i, law in design.coefficients.items():
        for face, side in enumerate(design.layout.facing[i]):
            fluid = design.sides[side].fluid
            if not isinstance(law, Filmed) or fluid.pressure is None:
                continue
            walls = [
                law.wall_temperatures(*faces)[face] for one, _, *faces in operation.surfaces() if one is law
            ]
            if (coldest := min(T.min() for T in walls)) < fluid.lowest.temperature - 1e-3:
                yield (
                    f"the wall that faces stream '{operation.feeds[side].stream}' falls to "
                    f"{units().show(coldest, q.TEMPERATURE)}, past "
                    f"{units().show(fluid.lowest.temperature, q.TEMPERATURE)}, {fluid.lowest.reason}. "
                    "No frozen layer is modelled."
                )
