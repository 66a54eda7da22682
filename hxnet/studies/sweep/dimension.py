"""The dimensions of a sweep, and their grid. No case is held in memory: each is made when it is due."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from hxnet import quantities as q
from hxnet.errors import InputError
from hxnet.studies.sweep.setting import Setting

MAX_CASES = 10_000_000

Spacing = Literal["linear", "log"]


class Case(NamedTuple):
    """A value for each setting, and the cells that pass through. `fault` says why it cannot run."""

    values: tuple[Any, ...]
    passed: tuple[Any, ...] = ()
    fault: str | None = None


@dataclass(frozen=True)
class Dimension:
    """A range or a list of one setting's values, or a table's rows. `cases` starts anew at each call.

    `passed` holds the headers of the cells that pass through. Only a range has a `spacing`.
    """

    settings: tuple[Setting, ...]
    size: int
    cases: Callable[[], Iterator[Case]]
    spacing: Spacing | None = None
    passed: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def listed(setting: Setting, values: Sequence[Any]) -> Dimension:
    if not values:
        raise InputError("There are no values. Give at least one.")
    return Dimension((setting.typed_like(values[0]),), len(values), lambda: (Case((v,)) for v in values))


def spaced(setting: Setting, first: float, last: float, size: int, spacing: Spacing) -> Dimension:
    """`size` values from `first` to `last`, both included, at equal differences or ratios in SI."""
    if size < 2 and (size < 1 or first != last):
        raise InputError(f"A range holds both of its ends, so N is at least 2, not {size}.")
    if spacing == "log" and min(first, last) <= 0:
        raise InputError("Both ends of a logarithmic range must be above 0.")
    typed = [end for end in (first, last) if isinstance(end, q.Quantity)]
    if len({end.kind for end in typed}) > 1:
        raise InputError(f"One end is a {typed[0].kind.name} and the other a {typed[1].kind.name}. Use one.")

    def value(index: int) -> float:
        share = index / max(size - 1, 1)
        if index == size - 1:
            number = float(last)
        elif spacing == "log":
            number = first * (last / first) ** share
        else:
            number = (first * (size - 1 - index) + last * index) / (size - 1) if index else float(first)
        if setting.whole and abs(number - round(number)) < 1e-9:
            number = float(round(number))
        return q.Quantity(number, typed[0].kind, typed[0].unit) if typed else number

    shown = setting.typed_like(value(0))
    return Dimension((shown,), size, lambda: (Case((value(i),)) for i in range(size)), spacing)


def grid(dimensions: Sequence[Dimension]) -> Iterator[Case]:
    """Every combination, with the last dimension changing fastest."""
    *outer, inner = dimensions
    if not outer:
        yield from inner.cases()
        return
    for one in grid(outer):
        for other in inner.cases():
            yield Case(one.values + other.values, one.passed + other.passed, one.fault or other.fault)
