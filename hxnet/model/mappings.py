"""Mappings that cannot be changed, for the fields of immutable models."""

from collections.abc import Callable, Mapping
from typing import Any

from pydantic import (
    AfterValidator,
    ValidationError,
    WrapValidator,
)

from hxnet.errors import InputError

IMMUTABLE = "A network and its parts cannot be changed. Make a changed one with `network.replace`."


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
