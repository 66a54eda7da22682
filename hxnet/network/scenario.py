"""A scenario: streams, equipment and a study, as read and before they are solved."""

import dataclasses
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import Annotated, Any, Protocol, Self

from pydantic import BeforeValidator, Field, ValidationError

from hxnet.equipment import read_equipment
from hxnet.equipment.base import Equipment
from hxnet.errors import HxnetError, InputError, Keys
from hxnet.model import Measure, Model, Name, Probe, Temperature, either, explain, typed_quantities
from hxnet.network import editing
from hxnet.network.stream import Stream
from hxnet.network.topology import Topology
from hxnet.quantities import Units

FORMAT = 1
STUDY_KEYS = ("vary", "require", "minimize", "maximize")


class Source(Protocol):
    """The file that a scenario came from."""

    @property
    def name(self) -> str: ...
    @property
    def text(self) -> str: ...
    @property
    def warnings(self) -> tuple[str, ...]: ...
    def line(self, keys: Keys) -> int | None: ...


def _format(value: Any) -> int:
    if str(value) not in (str(FORMAT), f"{FORMAT}.0"):
        raise InputError(
            f"This hxnet reads format {FORMAT}, not '{value}'. A later format needs a later hxnet."
        )
    return FORMAT


_OR_EMPTY = BeforeValidator(lambda value: {} if value is None else value)
"""YAML reads a name with nothing after it as None."""
_Unit = Annotated[Equipment, either(read_equipment, dict)]


class ScenarioKeys(Model):
    """A network of heat exchangers, and perhaps a study of it."""

    synonyms = {"minimise": "minimize", "maximise": "maximize"}  # noqa: RUF012

    hxnet: Annotated[int, either(_format, int)] = FORMAT
    title: str | None = None
    ambient: Temperature = 293.15
    streams: dict[Name, Annotated[Stream, _OR_EMPTY]]
    equipment: Annotated[dict[Name, _Unit], _OR_EMPTY] = Field(default_factory=dict)
    vary: dict[str, Any] | None = None
    require: dict[Any, Any] | None = None
    minimize: Any = None
    maximize: Any = None


@dataclasses.dataclass(frozen=True, eq=False)
class Scenario:
    """Each key is valid by itself. `topology` checks them together, since a study may supply some."""

    keys: ScenarioKeys
    source: Source | None = None
    original: Self | None = None
    """What it was made from by `replace`, whose units it keeps."""

    @classmethod
    def read(cls, data: Any, source: Source | None = None) -> Self:
        with _locating(source):
            return cls(_validated(ScenarioKeys.read, data), source)

    @property
    def streams(self) -> Mapping[str, Stream]:
        return self.keys.streams

    @property
    def equipment(self) -> Mapping[str, Equipment]:
        return self.keys.equipment

    @property
    def has_study(self) -> bool:
        return any(getattr(self.keys, key) for key in STUDY_KEYS)

    @cached_property
    def units(self) -> Units:
        """Those that its quantities were typed in."""
        return self.original.units if self.original else Units.as_typed(typed_quantities(self.keys))

    @cached_property
    def topology(self) -> Topology:
        with self.locating():
            if not self.streams:
                raise InputError("There are no streams. Give at least one.", ("streams",))
            for name, unit in self.equipment.items():
                try:
                    unit.check()
                except HxnetError as error:
                    raise error.under("equipment", name) from None
            return Topology(self.streams, self.equipment)

    def locating(self) -> Any:
        """A context that gives any error of ours the file and the line of its path."""
        return _locating(self.source)

    def replace(self, changes: Mapping[str, Any]) -> Self:
        """With new values at these dotted paths. None removes a key."""
        keys = _validated(editing.replaced, self.keys, changes)
        return type(self)(keys, self.source, self.original or self)

    def value(self, path: str) -> Any:
        """The input at a dotted path, or None if it was left out and has no default."""
        return editing.value_at(self.keys, path)

    def measure(self, path: str) -> Measure:
        """What the numeric input at a dotted path measures, and its range. It need not have a value."""
        try:
            self.replace({path: Probe})
        except Probe as probe:
            return probe.args[0]
        except InputError as error:
            if str(Probe) not in error.message:
                raise
        raise InputError("This input is not a number.", tuple(path.split(".")))

    def to_dict(self) -> dict[str, Any]:
        """Plain data in the file format, with quantities in the units that they were typed in."""
        return {"hxnet": FORMAT} | editing.plain(self.keys)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.keys, self.source, self.original)


def _validated(make: Any, *arguments: Any) -> ScenarioKeys:
    try:
        return make(*arguments)
    except ValidationError as error:
        raise explain(error) from None


@contextmanager
def _locating(source: Source | None) -> Iterator[None]:
    try:
        yield
    except HxnetError as error:
        if source and error.file is None:
            error.file, error.line = source.name, source.line(error.path)
        raise
