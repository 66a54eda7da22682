"""The units that results are shown in."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self, TypeVar

from hxnet.errors import InputError, suggest
from hxnet.quantities import kinds as k
from hxnet.quantities.conversion import conversion
from hxnet.quantities.kinds import Kind, Quantity
from hxnet.quantities.systems import SYSTEMS, completed

Values = TypeVar("Values")


@dataclass(frozen=True)
class Units:
    """A unit for each kind of quantity. A kind that is not among `choices` is shown in SI."""

    choices: tuple[tuple[Kind, str], ...] = ()

    @classmethod
    def system(cls, name: str) -> Self:
        """The units of the system "si", "metric" or "us"."""
        if name.lower() not in SYSTEMS:
            raise InputError(f"'{name}' is not a system of units. {suggest(name, SYSTEMS)}")
        return cls(tuple(SYSTEMS[name.lower()].items()))

    @classmethod
    def as_typed(cls, quantities: Iterable[Quantity]) -> Self:
        """The commonest unit typed for each kind, and units that go with those for the other kinds."""
        counts: defaultdict[Kind, Counter[str]] = defaultdict(Counter)
        for quantity in quantities:
            # One fraction typed as 80 % is no reason to show an NTU as 250 %.
            if quantity.kind != k.NUMBER:
                counts[quantity.kind][quantity.unit] += 1
        typed = {kind: units.most_common(1)[0][0] for kind, units in counts.items()}
        return cls(tuple(sorted(completed(typed).items())))

    def unit(self, kind: Kind) -> str:
        return next((unit for chosen, unit in self.choices if chosen == kind), kind.si)

    def convert(self, value: Values, kind: Kind) -> Values:
        """An SI float or NumPy array, in the unit of `kind`."""
        _, scale, offset = conversion(self.unit(kind), (kind,))
        number: Any = value
        return (number - offset) / scale

    def show(self, value: float | None, kind: Kind) -> str:
        """An SI value to six significant digits with its unit, such as '112 kW'. None is a dash."""
        if value is None:
            return "-"
        number = self.convert(value, kind)
        if conversion(self.unit(kind), (kind,)).offset:
            # Taking off the offset leaves rounding noise, which would print 0 degC as 5.68434e-14.
            number = round(number, 9)
        digits = f"{number + 0.0:.6g}"
        if "e+" in digits and abs(number) < 1e12:
            digits = f"{float(digits):.0f}"
        return f"{digits} {self.unit(kind)}".rstrip()
