"""Rate a scenario, or answer its study."""

from hxnet.errors import InputError
from hxnet.network.rating import Rating
from hxnet.network.scenario import Scenario
from hxnet.network.solve import rate


def solve(scenario: Scenario, method: str = "auto") -> Rating:
    if scenario.has_study:
        raise InputError("Studies are not supported.")
    return rate(scenario, method)
