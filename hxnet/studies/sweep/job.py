"""Solves one case. A job holds all that a worker needs, and pickles."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from hxnet.errors import HxnetError, reason
from hxnet.network.scenario import Scenario
from hxnet.studies.solve import solve
from hxnet.studies.sweep.holding import judged
from hxnet.studies.sweep.setting import Setting, changes


class Outcome(NamedTuple):
    """A value in SI for each column. A failed case has None throughout, and its `error`."""

    results: tuple[Any, ...]
    warnings: tuple[str, ...] = ()
    error: str | None = None


@dataclass(frozen=True)
class Job:
    scenario: Scenario
    settings: tuple[Setting, ...]
    columns: tuple[str, ...]
    method: str
    all_held: bool = False
    """Whether the sweep sets every input that the scenario's study varies."""

    def solve(self, values: tuple[Any, ...]) -> Outcome:
        case = self.scenario.replace(changes(self.scenario, self.settings, values))
        with case.locating():
            rating = (judged if self.all_held else solve)(case, self.method)
        return Outcome(tuple(rating[column] for column in self.columns), tuple(rating.warnings))

    def attempt(self, values: tuple[Any, ...], fault: str | None = None) -> Outcome:
        """Whatever goes wrong stays within this case, so that it cannot cost a long run its other rows."""
        if fault is None:
            try:
                return self.solve(values)
            except HxnetError as error:
                # The file's line holds another value than this case's.
                fault = reason(error)
            except Exception as error:
                fault = f"Unexpected {type(error).__name__}: {error}"
        return Outcome((None,) * len(self.columns), error=fault)
