"""The steps of a stream's path: a port, a split, a join or a branch."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import ValidationError

from hxnet import quantities as q
from hxnet.errors import InputError
from hxnet.model import Fraction, Model, Name, either, explain, measure, within


def _step(value: Any) -> str | Junction:
    if isinstance(value, dict | Junction):
        try:
            return Junction.read(value)
        except ValidationError as error:  # Left to pydantic, its path would lose the step's place.
            raise explain(error) from None
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"{value!r} is not a step. Write EQUIPMENT.SIDE, or `split:`, `join:` or `branch:`.")
    return str(value)


def _path(value: Any) -> tuple[str | Junction, ...]:
    if not isinstance(value, list | tuple):
        raise InputError("A path is a list, as in [E1.hot, E2.hot]. Write [] for a bypass.")
    steps = list(value)
    for i, step in enumerate(steps):
        if type(step) is not str:
            with within(i):
                steps[i] = _step(step)
    return tuple(steps)


class Arm(Model):
    """One of the parallel ways through a split. One arm may leave out its fraction and take the rest."""

    fraction: Fraction | None = None
    path: Path = ()


class Branch(Model):
    """A part of the stream that leaves as the stream `to`: a `fraction` of it, or a mass `flow`."""

    to: Name
    fraction: Fraction | None = None
    flow: Annotated[float, measure(q.MASS_FLOW)] | None = None


class Junction(Model):
    """A `split` whose arms merge again, the end of another stream that comes to `join`, or a `branch`."""

    split: tuple[Arm, ...] | None = None
    join: Name | None = None
    branch: Branch | None = None


Path = Annotated[tuple[str | Junction, ...], either(_path, list[str | Junction])]


def fractions(arms: tuple[Arm, ...]) -> list[float]:
    """The share of the flow in each arm."""
    if len(arms) < 2:
        raise InputError("A split needs two or more arms. Add {path: []} for a bypass.")
    given = [arm.fraction for arm in arms if arm.fraction is not None]
    if len(given) < len(arms) - 1:
        raise InputError("Only one arm may leave out its fraction. Give the others theirs.")
    total = sum(given)
    if total > 1 + 1e-9 or (len(given) == len(arms) and total < 1 - 1e-9):
        raise InputError(
            f"The fractions sum to {total:.10g}, but must sum to 1. "
            "Correct them, or leave one out so that its arm takes the rest."
        )
    whole = len(given) == len(arms) or total > 1 - 1e-14
    return [
        (arm.fraction or 0) / total if whole else 1 - total if arm.fraction is None else arm.fraction
        for arm in arms
    ]
