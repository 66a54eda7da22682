import json
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

import hxnet
from hxnet.cli import main
from hxnet.equipment.base import TYPES
from hxnet.files.schema import scenario_schema

SCENARIOS = sorted((Path(__file__).parents[2] / "scenarios").glob("*.yaml"))


@pytest.fixture(scope="module")
def validator():
    return Draft202012Validator(scenario_schema())


def test_the_command_prints_a_valid_schema(capsys):
    with pytest.raises(SystemExit):
        main(["schema"])
    Draft202012Validator.check_schema(json.loads(capsys.readouterr().out))


@pytest.mark.parametrize("file", SCENARIOS, ids=lambda file: file.stem)
def test_every_scenario_fits(validator, file):
    validator.validate(yaml.safe_load(file.read_text("utf-8")))


@pytest.mark.parametrize("name", TYPES)
def test_every_type_refuses_a_stray_key(validator, name):
    errors = validator.iter_errors({"streams": {}, "equipment": {"E": {"type": name, "stray": 1}}})
    assert any("'stray' was unexpected" in error.message for error in errors)


@pytest.mark.parametrize(
    ("text", "right", "wrong"),
    [
        ("KEY: 20 degC", "ambient", "ambiant"),
        ("streams: {s: {KEY: 1}}", "capacity_rate", "capacity"),
        ("streams: {s: {path: [{split: [{KEY: 0.5}, {}]}]}}", "fraction", "fractoin"),
        ("equipment: {E: {type: KEY}}", "Double-Pipe", "triple_pipe"),
        ("equipment: {E: {KEY: pipe}}", "type", "kind"),
        ("equipment: {E: {type: counterflow, area: 2, KEY: 300}}", "U", "u"),
        ("equipment: {E: {type: shell, mixing: {KEY: mixed}}}", "tube", "hot"),
        ("equipment: {E: {type: regenerator, hA: {KEY: 1}}}", "hot", "warm"),
        ("equipment: {E: {type: plate, channels: 5, loss: {hot: {KEY: 1}}}}", "duty", "dutty"),
        ("equipment: {E: {type: parallel, k: {film: {hot: {KEY: 90}}}}}", "vapor", "steam"),
        ("equipment: {E: {type: crossflow, mixed_across: KEY}}", "HOT", "warm"),
        ("vary: {ambient: {KEY: 280 K}}", "min", "least"),
        ("require: {total.duty: {value: 1 kW, KEY: 10 W}}", "sigma", "error"),
        ("KEY: total.area", "minimise", "minimum"),
    ],
)
def test_a_misspelt_key_is_rejected(validator, text, right, wrong):
    validator.validate({"streams": {}} | yaml.safe_load(text.replace("KEY", right)))
    assert not validator.is_valid({"streams": {}} | yaml.safe_load(text.replace("KEY", wrong)))


LOOSE = """
hxnet: "1"
title: 2024
streams:
  101: {flow: 2, cp: 4000, inlet: 90 degC, path: [E.hot, 7, {branch: {to: 102, fraction: 0.5}}]}
  102:
  air: {isothermal: "yes", inlet: 20 degC, path: [E.cold]}
equipment:
  E: {type: Cross‑Flow, UA: 1 kW/K, mixed_across: Hot, passes: "2", mixing: {cold: Mixed}}
  7: {type: PIPE}
"""


@pytest.mark.parametrize("text", [LOOSE, "streams: {s: {capacity_rate: 1, inlet: 300 K}}\nequipment:"])
def test_what_the_reader_takes_fits(validator, tmp_path, text):
    (tmp_path / "in.yaml").write_text(text, encoding="utf-8")
    hxnet.load(tmp_path / "in.yaml")
    validator.validate(json.loads(json.dumps(yaml.safe_load(text))))
