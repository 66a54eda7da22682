"""The base of every input model, and the field types that carry units."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    PlainValidator,
    ValidationError,
    WrapValidator,
    model_validator,
)

from hxnet import quantities as q
from hxnet.errors import HxnetError, InputError, suggest

IMMUTABLE = "A network and its parts cannot be changed. Make a changed one with `network.replace`."


class Probe(Exception):
    """Put in place of an input to learn what it measures: the field's validator raises itself as one."""


@dataclass(frozen=True)
class Measure:
    """Reads a numeric input, and holds what is known of it: its kinds and its range."""

    kinds: tuple[q.Kind, ...]
    least: float = 0.0
    most: float = math.inf
    above_least: bool = False
    whole: bool = False

    def __call__(self, value: Any) -> float:
        if value is Probe:
            raise Probe(self)
        number = q.read(value, *self.kinds)
        if isinstance(value, q.Quantity):
            value = q.Units(((value.kind, value.unit),)).show(value, value.kind)
        if self.whole and not number.is_integer():
            raise InputError(f"{value} is not a whole number.")
        if number < self.least or (self.above_least and number == self.least):
            bound = "above" if self.above_least else "at least"
            raise InputError(f"{value} is too small. Give a value that is {bound} {self.least:g}.")
        if number > self.most:
            raise InputError(f"{value} is too large. Give a value that is at most {self.most:g}.")
        if self.kinds[0] is q.TEMPERATURE and not isinstance(number, q.Quantity):
            # A file refuses a bare temperature, so one that may be saved needs its unit.
            return q.Quantity(number, q.TEMPERATURE, "K")
        return int(number) if self.whole else number


def measure(*kinds: q.Kind, **limits: Any) -> PlainValidator:
    """The validator of a field that takes a number or a text with a unit."""
    return PlainValidator(Measure(kinds, **limits), json_schema_input_type=float | str)


def count(least: int, most: int) -> PlainValidator:
    return PlainValidator(Measure((q.NUMBER,), least, most, whole=True), json_schema_input_type=int)


def either(choose: Callable[[Any], Any], forms: Any) -> PlainValidator:
    """The validator of a field with several `forms`. `choose` reads the value as the one it looks like."""
    return PlainValidator(choose, json_schema_input_type=forms)


def word(*choices: str) -> PlainValidator:
    """The validator of a field that takes one of some words, in any letter case."""

    def read(value: Any) -> str:
        if isinstance(value, str) and value.strip().casefold() in choices:
            return value.strip().casefold()
        raise InputError(f"'{value}' is not known here. {suggest(str(value), choices)}")

    return either(read, Literal[choices])


Temperature = Annotated[float, measure(q.TEMPERATURE, above_least=True)]
Power = Annotated[float, measure(q.POWER, least=-math.inf)]
Conductance = Annotated[float, measure(q.CONDUCTANCE)]
Area = Annotated[float, measure(q.AREA)]
Pressure = Annotated[float, measure(q.PRESSURE, above_least=True)]
Resistance = Annotated[float, measure(q.RESISTANCE)]
Conductivity = Annotated[float, measure(q.CONDUCTIVITY, above_least=True)]
Fraction = Annotated[float, measure(q.NUMBER, most=1)]
Number = Annotated[float, measure(q.NUMBER)]


def _name(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"{value!r} is not a name. Write the name as text, in quotes.")
    if not str(value).strip() or "." in str(value):
        raise InputError(f"'{value}' cannot be a name. A name may hold anything but dots, and is not empty.")
    return str(value)


Name = Annotated[str, either(_name, str)]


class Frozen(dict[Any, Any]):
    """A mapping in a model."""

    def _refuse(self, *arguments: Any, **keys: Any) -> Any:
        raise TypeError(IMMUTABLE)

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Frozen, (dict(self),)


NOTHING = Frozen()
FROZEN = AfterValidator(Frozen)


def by_side(example: str) -> WrapValidator:
    """The validator of a mapping from sides to values, which is easily mistaken for one value."""

    def read(value: Any, handler: Callable[[Any], Any]) -> Frozen:
        if not isinstance(value, Mapping):
            given = "Nothing" if value is None else f"'{value}'"
            raise InputError(f"{given} names no side. Give a value for each side, as in {{SIDE: {example}}}.")
        try:
            return Frozen(handler(value))
        except ValidationError as error:
            if error.errors()[0]["type"] == "model_type":
                raise InputError(f"Give keys for each side, as in {{SIDE: {example}}}.") from error
            raise

    return WrapValidator(read)


def explain(error: ValidationError) -> HxnetError:
    """The first of pydantic's complaints, as an error of ours."""
    first = error.errors(include_url=False)[0]
    path = tuple(key for key in first["loc"] if key != "[key]")
    if isinstance(cause := first.get("ctx", {}).get("error"), HxnetError):
        return cause.under(*path)
    if first["type"] == "missing":
        return InputError(f"The key '{path[-1]}' is missing. Add it.", path[:-1])
    wanted = {
        "dict_type": "keys with values, as in {key: value}",
        "model_type": "keys with values, as in {key: value}",
        "list_type": "a list, as in [a, b]",
        "tuple_type": "a list, as in [a, b]",
        "bool_parsing": "true or false",
        "string_type": "text",
    }
    given = "Nothing" if first["input"] is None else f"{first['input']!r:.80}"
    advice = f"Give {wanted[first['type']]}" if first["type"] in wanted else first["msg"]
    return InputError(f"{given} does not fit here. {advice}.", path)


if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)


class _Explained(ModelMetaclass):
    """Makes constructors raise InputError. Overriding `__init__` would reroute nested validation too."""

    def __call__(cls, *args: Any, **keys: Any) -> Any:
        try:
            return super().__call__(*args, **keys)
        except ValidationError as error:
            raise explain(error) from None


class Model(BaseModel, metaclass=_Explained):
    """An immutable part of a scenario. Fields are checked one by one here, and together by `check`."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, arbitrary_types_allowed=True)
    synonyms: ClassVar[Mapping[str, str]] = {}

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        fields = _fields(cls)
        if not isinstance(data, dict) or data.keys() <= fields:
            return data
        renamed = {}
        for key, value in data.items():
            field = cls.synonyms.get(key, key)
            if field not in fields:
                advice = suggest(str(key), [*cls.model_fields, *cls.synonyms])
                raise InputError(f"The key '{key}' is not known here. {advice}", (key,))
            if field in renamed:
                raise InputError(f"'{key}' gives '{field}' a second time. Keep one of the two.", (key,))
            renamed[field] = value
        return renamed

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(IMMUTABLE)

    @classmethod
    def read(cls, data: Any) -> Self:
        """Validate nested data; a model of this class passes as it is."""
        return cls.__pydantic_validator__.validate_python(data)

    def given(self) -> dict[str, Any]:
        """The keys that were given, with their values."""
        return {key: value for key, value in self.__dict__.items() if key in self.__pydantic_fields_set__}

    def need(self, *keys: str) -> None:
        """Refuse the model if it lacks one of these keys, which are optional only so as to be varied."""
        for key in keys:
            if getattr(self, key) is None:
                raise InputError(f"The key '{key}' is missing. Give it a value, or list it under `vary`.")

    def one_of(self, *keys: str) -> str:
        """The one of these keys that was given."""
        given = [key for key in keys if getattr(self, key) is not None]
        if len(given) != 1:
            found = f"{' and '.join(given)} exclude each other. " if given else ""
            raise InputError(f"{found}Give exactly one of: {', '.join(keys)}.")
        return given[0]


@cache
def _fields(model: type[Model]) -> frozenset[str]:
    return frozenset(model.model_fields)


class within:
    """A context that puts keys in front of the path of any error of ours."""

    def __init__(self, *keys: str | int) -> None:
        self.keys = keys

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if isinstance(error, HxnetError):
            error.under(*self.keys)


def typed_quantities(value: Any) -> Iterator[q.Quantity]:
    """Every input below `value` that was typed with a unit."""
    if isinstance(value, q.Quantity):
        yield value
    elif isinstance(value, Model | dict):
        for part in (value.__dict__ if isinstance(value, Model) else value).values():
            yield from typed_quantities(part)
    elif isinstance(value, list | tuple | np.ndarray):
        for part in value:
            yield from typed_quantities(part)
