"""Checks that several kinds of fluid make on their inputs."""

import math

from hxnet.errors import InputError


def require_positive(key: str, value: float) -> None:
    """Refuse a value that is not positive and finite."""
    if not 0 < value < math.inf:
        raise InputError(f"The {key} must be positive and finite, but {value:g} was given.", (key,))


def lacking(owner: str, **properties: object) -> InputError:
    """The error for a request that needs those of `properties` that are None."""
    missing = " or ".join(key for key, value in properties.items() if value is None)
    return InputError(f"The {owner} has no {missing}. Add what is missing, or name a real fluid.")
