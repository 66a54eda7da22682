"""The parser of compound units.

As in handbooks, all that follows a slash is in the denominator: W/m2 K is W/(m^2*K).
"""

import math
import re
from functools import lru_cache
from typing import Literal, NamedTuple

from hxnet.errors import InputError
from hxnet.quantities.atoms import ATOMS, STRESS, Atom, Dimension
from hxnet.quantities.spelling import respell
from hxnet.quantities.words import atoms_of

MAX_UNIT_LENGTH = 80

Factors = tuple[tuple[Atom, int], ...]
Datum = Literal["gauge", "absolute", "difference"]

_TOKEN = re.compile(
    r"""(?P<atom>[^\W\d]+|[%‰"']|\))(?:(?:\ ?\^\ ?\+?)?(?P<power>-?[1-9])(?![0-9]|[.,][0-9]))?
      | (?P<sign>[(/]) | [-*.\ ] | (?P<stray>.)""",
    re.VERBOSE,
)
_DATUMS: dict[Datum, str] = {
    "gauge": "gauge|gage|g|изб|ман|и|ü",
    "absolute": "absolute|abs|a|абс|а",
    "difference": "diff|d",
}
_PRESSURE = re.compile(
    r"[hkmмкг]?(?:pa|па|bar|бар)|psi|atm?|атм?|(?:kgf?|kp|кгс?|lbf?)/(?:cm|см|in)\^?2|[a-z]+(?:WC|Hg)", re.I
)
_WEIGHT_ON_AREA = re.compile(r"(?:(kg|кг)/(?:cm|см)|lbs?/in)\^?2", re.IGNORECASE)
_REFERENCE_VOLUME = re.compile(r"(?<![^\W\d])(?:n|s|std|н|норм|ст)[. ]*[mм]\^?3|[mм]\^?3 ?\(?[nн]\b", re.I)


class Unit(NamedTuple):
    """A parsed unit. `datum` is set where a pressure says what it is measured from."""

    scale: float
    dimension: Dimension
    factors: Factors
    datum: Datum | None = None


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit:
    """The unit that `text` spells. Its InputError is a clause, for the caller to put after the value."""
    if len(text) > MAX_UNIT_LENGTH:
        raise InputError(f"a unit has at most {MAX_UNIT_LENGTH} characters.")
    plain = respell(text)
    if _REFERENCE_VOLUME.search(plain):
        raise InputError(
            "a normal or standard cubic metre is at reference conditions that differ between standards. "
            "Give the mass flow."
        )
    plain, datum = _split_datum(plain)
    if weight := _WEIGHT_ON_AREA.fullmatch(plain):
        factors: Factors = ((ATOMS["at" if weight[1] else "psi"], 1),)
    else:
        factors = () if plain in ("", "-", "1") else _factors(plain)
    scale = math.prod(atom.scale**power for atom, power in factors)
    if not 0 < scale < math.inf:
        raise InputError("its powers are too high.")
    mass, length, time, degree = (sum(atom.dimension[i] * n for atom, n in factors) for i in range(4))
    dimension = (mass, length, time, degree)
    return Unit(scale, dimension, factors, datum if dimension == STRESS else None)


def _split_datum(plain: str) -> tuple[str, Datum | None]:
    for datum, suffixes in _DATUMS.items():
        found = re.fullmatch(rf"(.+?)[ ,_-]*\(?(?:{suffixes})\.?\)?", plain, re.IGNORECASE)
        if found and _PRESSURE.fullmatch(found[1]):
            return found[1], datum
    return plain, None


def _factors(plain: str) -> Factors:
    cyrillic = re.search("[а-яА-Я]", plain) is not None
    groups: list[list[tuple[Atom, int]]] = [[]]
    signs = [1]
    awaits_atom = True
    for token in _TOKEN.finditer(plain):
        word, power = token["atom"], int(token["power"] or 1)
        if token["stray"] or (awaits_atom and (word == ")" or token["sign"] == "/")):
            raise InputError(f"'{token[0]}' is out of place in a unit.")
        if token["sign"] == "(":
            groups.append([])
            signs.append(1)
        elif token["sign"] == "/":
            signs[-1] = -1
        elif word == ")":
            if len(groups) == 1:
                raise InputError("the unit closes a bracket that it never opened.")
            inner = groups.pop()
            signs.pop()
            groups[-1] += [(atom, n * power * signs[-1]) for atom, n in inner]
        elif word:
            *first, last = atoms_of(word, cyrillic)
            groups[-1] += [*((atom, signs[-1]) for atom in first), (last, power * signs[-1])]
        if word or token["sign"]:
            awaits_atom = not word
    if awaits_atom or len(groups) > 1:
        raise InputError("the unit is incomplete.")
    if any(abs(power) > 9 for _, power in groups[0]):
        raise InputError("its powers are too high.")
    return tuple(groups[0])
