"""From a scenario to its state: design every unit, solve, refine what is not resolved, and check."""

from collections.abc import Iterable

import numpy as np

from hxnet.equipment.base import Design, Setting
from hxnet.errors import HxnetError, InputError, suggest
from hxnet.fluids import Array
from hxnet.network import checks, newton
from hxnet.network.scenario import Scenario
from hxnet.network.stages import METHODS, Stages
from hxnet.network.state import Ports, State, explaining
from hxnet.network.system import Point, System

MOST_ROUNDS = 30
MOST_NODES = 330
"""The channels and points of a unit past which its second dimension is not refined."""
MOST_INTEGRATED_NODES = 130


def solved_state(scenario: Scenario, method: str) -> State:
    if method not in METHODS:
        raise InputError(f"'{method}' is not a method. {suggest(str(method), METHODS)}")
    with scenario.locating():
        ports = Ports(scenario)
        checks.check_inlets(ports)
        start = _start(ports)
        designs = _design(ports, start, dict.fromkeys(range(len(ports.names)), 0))
        checks.check_designs(ports, designs)
        system = System(scenario.topology, list(designs.values()), start)
        with explaining(ports, system):
            state = _solve(ports, system, designs, method)
        checks.check_state(state)
        return state


def _start(ports: Ports) -> Array:
    """Every segment at its stream's inlet; loops and branches at the mean of the inlets."""
    topology = ports.topology
    known = {name: medium.inlet for name, medium in topology.media.items() if medium.inlet is not None}
    if len(known) < len(topology.media):
        inlets = [topology.media[name].side(1).temperature(np.asarray(u)) for name, u in known.items()]
        mean = np.mean(inlets) if inlets else ports.scenario.keys.ambient
        for name, (fluid, *_) in topology.media.items():
            if name in topology.branches and topology.branches[name].stream in known:
                known[name] = known[topology.branches[name].stream]
            elif name not in known:
                T = np.clip(mean, fluid.lowest.temperature, fluid.highest.temperature)
                known[name] = float(fluid.enthalpy(T)) / fluid.scale
    return np.array([known[name] for name in topology.stream])


def _design(ports: Ports, z: Array, levels: dict[int, int]) -> dict[int, Design]:
    designs, u, ambient = {}, z.tolist(), ports.scenario.keys.ambient
    for unit, level in levels.items():
        try:
            designs[unit] = ports.units[unit].design(Setting(ports.feeds(unit, u), ambient, level))
        except HxnetError as error:
            raise error.under("equipment", ports.names[unit]) from None
    return designs


def _solve(ports: Ports, system: System, designs: dict[int, Design], method: str) -> State:
    levels = {unit: 0 for unit, design in designs.items() if design.settles_to}
    if levels and method == "bvp":
        # How fine a design must be does not depend on the engine, and trying finer ones is the costly part.
        settled = _solve(ports, system, designs, "auto")
        stages = Stages(system, settled.stages.designs, method, settled.stages)
        return State(ports, stages, newton.converge(stages, settled.z), settled.doubts)
    stages, z = Stages(system, designs, method), system.start
    if stages.bvp:
        z = newton.predict(stages, z).z
        if levels and not stages.linear:
            stages = Stages(system, designs | _design(ports, z, levels), method, stages)
    point = newton.converge(stages, z)
    doubts: dict[int, float] = {}
    for _ in range(MOST_ROUNDS):
        proposed = _design(ports, point.z, {unit: level + 1 for unit, level in levels.items()})
        # A design that has grown too large to refine again keeps the last change as its doubt.
        proposed = {
            unit: design
            for unit, design in proposed.items()
            if unit not in doubts
            or design.layout is stages.designs[unit].layout
            or _affordable(stages, unit, design)
        }
        if not proposed:
            break
        trial = Stages(system, proposed, method, stages)
        changes = _changes(system, point, trial.rate(point.z), proposed)
        news = {unit: change for unit, change in changes.items() if change > (proposed[unit].settles_to or 0)}
        doubts = {unit: change for unit, change in doubts.items() if unit not in proposed} | news
        if not news:
            break
        # A settled discretisation stays so. A design at mean properties must follow its neighbours.
        levels = {
            unit: levels[unit] + 1
            for unit, design in proposed.items()
            if unit in news or design.layout is stages.designs[unit].layout
        }
        stages = Stages(system, {**stages.designs, **proposed}, method, stages, trial)
        point = newton.converge(stages, point.z)
    return State(ports, stages, point, doubts)


def _affordable(stages: Stages, unit: int, design: Design) -> bool:
    return len(design.layout.nodes) <= (
        MOST_NODES if stages.method(unit) == "exact" else MOST_INTEGRATED_NODES
    )


def _changes(system: System, before: Point, after: Point, units: Iterable[int]) -> dict[int, float]:
    """By unit, how far a new design moves its outlets."""
    change = np.abs(after.gains - before.gains) * system.rise
    return {unit: change[system.first[unit] : system.first[unit + 1]].max() for unit in units}
