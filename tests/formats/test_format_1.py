"""The promise of compatibility: a saved scenario still opens, and each saved result path keeps its value.

The saved result is hxnet's own, so it shows that nothing has moved, not that anything is right.
"""

import json
from pathlib import Path

import pytest
import yaml

import hxnet

HERE = Path(__file__).parent
NOISE = {"energy_residual": 1.0, "min_approach_position": 1e-3}
"""Absolute tolerances of the figures that a change of mesh or platform can move."""


def leaves(tree, prefix=""):
    for key, value in tree.items():
        yield from leaves(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)]


def test_every_saved_path_keeps_its_value():
    result = hxnet.load(HERE / "format-1.yaml").solve()
    for path, saved in leaves(json.loads((HERE / "format-1.result.json").read_text(encoding="utf-8"))):
        if isinstance(saved, float):
            saved = pytest.approx(saved, rel=1e-4, abs=NOISE.get(path.rpartition(".")[2], 1e-3))
        assert (path, result[path]) == (path, saved)


@pytest.mark.parametrize("name", ["minimize", "maximize", "fit"])
def test_every_saved_path_of_a_study_keeps_its_value(name):
    scenario = yaml.safe_load((HERE / "format-1-study.yaml").read_text(encoding="utf-8"))[name]
    saved = json.loads((HERE / "format-1-study.result.json").read_text(encoding="utf-8"))[name]
    result = hxnet.Network.from_dict(scenario).solve()
    for path, value in leaves(saved):
        if isinstance(value, float):
            value = pytest.approx(value, rel=1e-4, abs=1e-3 if ".residuals." in path else 0)
        assert (path, result[path]) == (path, value)


def test_the_saved_scenario_has_a_unit_of_every_type_in_format_1():
    units = hxnet.load(HERE / "format-1.yaml").equipment.values()
    assert len({unit.type for unit in units}) == 11
