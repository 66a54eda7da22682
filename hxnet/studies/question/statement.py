"""A study as it is asked, checked for the count of its unknowns and requirements."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Self

from hxnet import quantities as q
from hxnet.errors import InputError
from hxnet.network.rating import Rating
from hxnet.network.scenario import Scenario
from hxnet.studies.question.figures import Figure, figure_of
from hxnet.studies.question.guesses import Guesses
from hxnet.studies.question.objective import Objective, read_objective
from hxnet.studies.question.requirements import AT_MOST, EQUAL, Requirement, read_requirements
from hxnet.studies.question.unknowns import Unknown, read_unknowns


def listed(names: Iterable[str]) -> str:
    *others, last = dict.fromkeys(names)
    return f"{', '.join(others)} and {last}" if others else last


@dataclass(frozen=True)
class Question:
    """`spread` is the range of the known temperatures, in K."""

    scenario: Scenario
    unknowns: list[Unknown]
    requirements: list[Requirement]
    objective: Objective | None
    spread: float

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        requirements, objective = read_requirements(scenario), read_objective(scenario)
        guesses = Guesses(scenario, requirements)
        unknowns = read_unknowns(scenario, guesses)
        objective = _counted(scenario, unknowns, requirements, objective)
        return cls(scenario, unknowns, requirements + _split_limits(scenario), objective, guesses.spread)

    @property
    def equalities(self) -> list[int]:
        return [i for i, requirement in enumerate(self.requirements) if requirement.sense == EQUAL]

    @property
    def sizes(self) -> list[int]:
        return [i for i, unknown in enumerate(self.unknowns) if unknown.is_size]


def _counted(
    scenario: Scenario, unknowns: list[Unknown], requirements: list[Requirement], objective: Objective | None
) -> Objective | None:
    """The objective, which is the least total size where inequalities alone size several units."""
    equal = [requirement.name for requirement in requirements if requirement.sense == EQUAL]
    if not unknowns:
        asked = [r.name for r in requirements] + ([objective.name] if objective else [])
        raise InputError(
            f"The study asks for {listed(asked)}, but there is nothing to vary. List an input under `vary`, "
            "or remove the study to rate the network as it is.",
            ("require", asked[0]) if requirements else (objective.key if objective else "vary",),
        )
    varied = f"{len(unknowns)} under `vary` ({listed(unknown.path for unknown in unknowns)})"
    if objective:
        if len(equal) > len(unknowns):
            raise InputError(
                f"There are too many requirements to optimise: {len(equal)} equalities ({listed(equal)}) "
                f"for {varied}. Vary more inputs, or turn some equalities into {{min: ..., max: ...}}.",
                ("require",),
            )
        if measured := [r.name for r in requirements if r.sigma]:
            raise InputError(
                f"`sigma` weighs a measurement in a fit, which `{objective.key}` is not. Remove one of them.",
                ("require", measured[0], "sigma"),
            )
        return objective
    if len(equal) >= len(unknowns) or (len(unknowns) == 1 and requirements):
        return None
    sizes = [unknown for unknown in unknowns if unknown.is_size]
    limited = len(requirements) > len(equal) and len(unknowns) - len(sizes) <= len(equal)
    if limited and len({size.kind for size in sizes}) == 1:
        return Objective(tuple((figure_of(scenario, f"solved.{size.path}"), 1.0) for size in sizes), "vary")
    fixed = f"{len(equal)} with a value under `require`" + (f" ({listed(equal)})" if equal else "")
    raise InputError(
        f"There are too few requirements: {fixed} for {varied}. Add {len(unknowns) - len(equal)} more, "
        "vary fewer inputs, or say what to `minimize`.",
        ("vary",),
    )


def _split_limits(scenario: Scenario) -> list[Requirement]:
    """The varied fractions of a split must leave something for the arm that takes the rest."""
    varied, limits = scenario.keys.vary or {}, []
    splits = {
        path.rsplit(".", 2)[0]: path for path in varied if path.split(".")[-3::2] == ["split", "fraction"]
    }
    for split, path in splits.items():
        paths = [f"{split}.{i}.fraction" for i in range(len(scenario.value(split) or ()))]
        given = [arm for arm in paths if arm in varied or scenario.value(arm) is not None]
        if len(given) == len(paths):
            raise InputError(
                "The fractions of a split sum to 1, so one arm must take the rest. Leave out the fraction "
                "of one arm, and do not vary that one.",
                ("vary", path),
            )
        if len(given) > 1:
            limits.append(Requirement(Figure(split, q.NUMBER, partial(_sum, given)), AT_MOST, 1.0))
    return limits


def _sum(paths: list[str], rating: Rating) -> float:
    return sum(rating._scenario.value(path) for path in paths)
