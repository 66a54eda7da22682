"""The results that a sweep reports."""

from typing import NamedTuple

from hxnet import quantities as q
from hxnet.equipment.figures import LABELS
from hxnet.equipment.state import Quality
from hxnet.errors import InputError
from hxnet.network import paths
from hxnet.network.scenario import Scenario
from hxnet.studies.sweep.names import canonical

MOST_LISTED = 20
"""A network with more streams, or more units, than this has no default column for each."""


class Column(NamedTuple):
    """A path into the result. `kind` is None for a word."""

    path: str
    kind: q.Kind | None


def column_of(scenario: Scenario, path: str) -> Column:
    """A varied input that is no result, such as a fouling resistance, may go without its `solved.`."""
    keys = path.split(".")
    varied = {canonical(name): name for name in scenario.keys.vary or ()}
    if keys[0] == "equipment" and len(keys) == 3 and keys[1] in scenario.equipment and keys[2] in LABELS:
        return Column(path, None)
    if path == "objective" and not has_objective(scenario):
        raise InputError("There is no column 'objective', as the scenario has no `minimize` or `maximize`.")
    if keys[0] == "solved":
        name = varied.get(canonical(".".join(keys[1:])))
        if name is None:
            choices = ", ".join(f"solved.{name}" for name in varied.values()) or "nothing"
            raise InputError(f"There is no column '{path}'. The sweep solves for {choices}.")
        path = f"solved.{name}"
    try:
        return Column(path, paths.kind_of(scenario, path))
    except paths.UnknownPath as error:
        if canonical(path) in varied:
            return column_of(scenario, f"solved.{path}")
        raise InputError(f"There is no column '{path}'. {error.message}") from None


def has_objective(scenario: Scenario) -> bool:
    return scenario.keys.minimize is not None or scenario.keys.maximize is not None


def default_paths(scenario: Scenario, swept: list[str]) -> list[str]:
    """The study's answers, outlets and duties, which cost nothing beyond the solve."""
    found = [f"solved.{path}" for path in scenario.keys.vary or ()] + ["objective"] * has_objective(scenario)
    if len(scenario.streams) <= MOST_LISTED:
        for name, stream in scenario.streams.items():
            found += [f"streams.{name}.outlet"] * (not stream.isothermal and not stream.loop)
            found += [f"streams.{name}.quality"] * isinstance(stream.inlet, Quality)
    exchangers = [name for name, unit in scenario.equipment.items() if len(unit.sides) > 1]
    if len(scenario.equipment) == len(exchangers) == 1:
        if len(scenario.equipment[exchangers[0]].sides) == 2:
            found.append(f"equipment.{exchangers[0]}.effectiveness")
    elif len(scenario.equipment) <= MOST_LISTED:
        found += [
            f"equipment.{name}.duty" for name, unit in scenario.equipment.items() if unit.type != "pipe"
        ]
    found += ["total.duty"] * bool(exchangers)
    inputs = [*swept, *(scenario.keys.vary or ())]
    if any(getattr(unit, "loss", None) for unit in scenario.equipment.values()) or any(
        path.split(".")[2:3] == ["loss"] for path in inputs
    ):
        found.append("total.loss")
    return [path for path in found if path not in swept] or ["total.entropy_generation"]
