"""Decimal commas inside YAML's brackets, where a comma also separates items."""

import re
from itertools import pairwise
from typing import Any

from hxnet.errors import InputError

_HEAD = re.compile(r"[-+−–]?(?:[0-9]+|[1-9][0-9]{0,2}(?:[\s.,'][0-9]{3})+|[0-9]{1,2}(?:,[0-9]{2})+)")
_TAIL = re.compile(r"(?P<digits>[0-9]{3}\.[0-9]+|[0-9]+(?![0-9.]))(?:[eE][-+]?[0-9]+)?(?P<unit>.*)")


def touches(first: Any, second: Any) -> bool:
    """Whether only a comma, with no space after it, stands between two YAML events."""
    end, start = first.end_mark, second.start_mark
    return end.line == start.line and end.column + 1 == start.column


def could_be_one_number(head: object, tail: object) -> bool:
    """Whether "head,tail" reads as a number, with or without a unit."""
    return (
        isinstance(head, str) and isinstance(tail, str) and bool(_HEAD.fullmatch(head) and _TAIL.match(tail))
    )


def split_numbers(events: list[Any]) -> list[int]:
    """The indices of the items of a [list] that are the second half of a number.

    `events` has a plain scalar's event for each item, or None for any other item. [0,0.25,1] and [1,2] are
    lists, since every comma is used alike. [1,5 kg/s, 2,5 kg/s] holds two numbers, since the spaces and the
    units agree on that. Anything between these is refused.
    """
    pairs = [(i, a, b) for i, (a, b) in enumerate(pairwise(events), 1) if a and b]
    tight = [(i, a, b) for i, a, b in pairs if touches(a, b)]
    suspects = [(i, a, b) for i, a, b in tight if could_be_one_number(a.value, b.value)]
    tails = [tail for _, _, b in suspects if (tail := _TAIL.match(b.value))]
    spaced = len(tight) < len(pairs)
    if not suspects or not (spaced or any(t["unit"] or re.match("0[0-9]", t["digits"]) for t in tails)):
        return []
    # Zero needs no unit, so [0,5 kg/s, 10 kg/s] may well have three items.
    lone_zero = len(suspects) == 1 and suspects[0][1].value == "0"
    if spaced and len(suspects) == len(tight) and all(t["unit"] for t in tails) and not lone_zero:
        return [i for i, _, _ in suspects]
    _, head, tail = suspects[0]
    raise InputError(
        f"'{head.value},{tail.value}' inside [ ] could be one number or two items. Put a space after a comma "
        "that separates items, and write numbers with a decimal point or in quotes.",
        line=head.start_mark.line + 1,
    )
