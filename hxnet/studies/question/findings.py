"""From a study to its answer, and the answer as entries of the result."""

from typing import Any

from hxnet.network.rating import Rating
from hxnet.network.scenario import Scenario
from hxnet.studies.question.choice import Answer
from hxnet.studies.question.fit import solve_fit
from hxnet.studies.question.optimum import optimise
from hxnet.studies.question.requirements import EQUAL, difference_of
from hxnet.studies.question.single import solve_limits
from hxnet.studies.question.statement import Question
from hxnet.studies.question.system import solve_system
from hxnet.studies.question.trials import Trials


def answer(scenario: Scenario, method: str) -> Rating:
    question = Question.of(scenario)
    trials = Trials(question, method)
    freedom = len(question.unknowns) - len(question.equalities)
    if freedom < 0:
        found = solve_fit(trials)
    elif freedom == 0:
        found = solve_system(trials)
    else:
        found = optimise(trials) if question.objective else solve_limits(trials)
    findings = _findings(trials, found, "fit" if freedom < 0 else "solve")
    return Rating._of(trials.rating(found.trial.x), findings, found.notes + _notes(trials, found, findings))


def _findings(trials: Trials, found: Answer, kind: str) -> dict[str, Any]:
    question, trial = trials.question, found.trial
    objective = question.objective if question.objective and question.objective.key != "vary" else None
    solved, start = trials.values(trial.x), trials.values(trials.first)
    for unknown, x in zip(trials.unknowns, trials.first, strict=True):
        if unknown.start is not None and x == unknown.x(unknown.start):
            start[unknown.path] = float(unknown.start)
    first = trials.at(trials.first) if objective else None
    rows = list(zip(question.requirements, trial.figures - trial.targets, trials.misses(trial), strict=True))
    errors = zip(trials.unknowns, trial.x, found.errors, strict=False)
    study = {
        "kind": "optimum" if objective else kind,
        "start": start,
        "start_objective": objective.sign * first.cost if objective and first and first.ok else None,
        "active_bounds": {
            unknown.path: name
            for unknown in trials.unknowns
            for name, bound in (("lower", unknown.lower), ("upper", unknown.upper))
            if solved[unknown.path] == bound
        },
        "active_requirements": [
            r.name
            for r, _, miss in rows
            if r.sense != EQUAL and abs(miss) <= 10 * trials.precision.met and not r.name.endswith(".split")
        ],
        "residuals": {r.name: float(residual) for r, residual, _ in rows if r.sense == EQUAL},
        "standard_errors": {u.path: None if e is None else e * u.slope(x) for u, x, e in errors},
        "evaluations": len(trials.made),
    }
    return {"solved": solved, "objective": objective.sign * trial.cost if objective else None, "study": study}


def _notes(trials: Trials, found: Answer, findings: dict[str, Any]) -> list[str]:
    notes, study, units = [], findings["study"], trials.question.scenario.units
    for unknown in trials.unknowns:
        value, error = findings["solved"][unknown.path], study["standard_errors"].get(unknown.path)
        if study["kind"] == "fit" and (bound := study["active_bounds"].get(unknown.path)):
            notes.append(
                f"The fit holds {unknown.path} at its {bound} bound, so its standard error is only a guide."
            )
        elif error and error > max(abs(value), 1e-4 * unknown.likely):
            notes.append(
                f"The measurements hardly determine {unknown.path}: it is {units.show(value, unknown.kind)}, "
                f"with a standard error of {units.show(error, difference_of(unknown.kind))}."
            )
    if trials.hurried:
        notes.append("This network is slow to rate, so the search for other solutions was cut short.")
    return notes
