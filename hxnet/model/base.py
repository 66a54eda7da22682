"""The base of every input model, and its errors."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from pydantic import (
    BaseModel,
    ConfigDict,
    ValidationError,
    model_validator,
)

from hxnet import quantities as q
from hxnet.errors import HxnetError, InputError, suggest
from hxnet.model.mappings import IMMUTABLE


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
