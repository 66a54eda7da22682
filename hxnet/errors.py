"""The errors that hxnet raises, and the suggestions that they carry."""

import difflib
from collections.abc import Iterable
from typing import Self

Keys = tuple[str | int, ...]
"""The way into a scenario, one key or list index a level."""


class HxnetError(Exception):
    """The base of every error that hxnet raises on purpose.

    `path` leads to the input at fault. `file` and `line` are set where the input came from a file.
    """

    exit_status = 1

    def __init__(
        self, message: str, path: Keys = (), file: str | None = None, line: int | None = None
    ) -> None:
        super().__init__(message)
        self.message = message
        self.path = path
        self.file = file
        self.line = line

    def under(self, *keys: str | int) -> Self:
        """This error, with `keys` put in front of its path."""
        self.path = (*keys, *self.path)
        return self

    def __str__(self) -> str:
        place = f"{self.file}, line {self.line}" if self.file and self.line else self.file
        return ": ".join(part for part in (place, ".".join(map(str, self.path)), self.message) if part)


class InputError(HxnetError, ValueError):
    """The input is malformed, incomplete or asks for something unsupported."""

    exit_status = 2


class NoSolutionError(HxnetError):
    """The input is well formed, but it is infeasible, out of a fluid's range, or did not converge."""


def reason(error: HxnetError) -> str:
    """The error's path and message, without its file and line."""
    return str(HxnetError(error.message, error.path))


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the choice nearest to a mistaken word, or lists the choices."""
    known = list(choices)
    folded = {choice.casefold(): choice for choice in known}
    if near := difflib.get_close_matches(word.casefold(), folded, n=1):
        return f"Did you mean '{folded[near[0]]}'?"
    more = f" and {len(known) - 20} more" if len(known) > 20 else ""
    return f"Choose from: {', '.join(known[:20])}{more}." if known else "There is none to choose from."
