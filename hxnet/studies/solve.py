"""Rate a scenario, or answer its study."""

from hxnet.network.rating import Rating
from hxnet.network.scenario import Scenario
from hxnet.network.solve import rate


def solve(scenario: Scenario, method: str = "auto") -> Rating:
    """A study adds `solved`, `objective` and `study` to the results."""
    if not scenario.has_study:
        return rate(scenario, method)
    # A plain rating should not wait for scipy.optimize to load.
    from hxnet.studies.question.findings import answer

    with scenario.locating():
        return answer(scenario, method)
