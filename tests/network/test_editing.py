"""`replace`, `to_dict` and immutability."""

import copy
import json
import pickle
from pathlib import Path

import pytest
import yaml

import hxnet
from hxnet import analytic
from tests.equipment.rigs import COLD, HOT, near

EVERY_KEY = Path(__file__).parents[1] / "formats" / "format-1.yaml"
DATA = {
    "streams": {
        "hot": {
            "capacity_rate": "2 kW/K",
            "inlet": HOT,
            "path": [{"split": [{"fraction": 0.5, "path": ["E.hot"]}, {"path": []}]}, "line"],
        },
        "cold": {"capacity_rate": 2000, "inlet": COLD, "path": ["E.cold"]},
    },
    "equipment": {"E": {"type": "counterflow", "area": 2, "U": 500}, "line": {"type": "pipe"}},
}
NETWORK = hxnet.Network.from_dict(DATA)
DUTY = 1e5 * analytic.counterflow(0.5, 1)


def duty(network):
    return network.solve()["total.duty"]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, DUTY),
        ({"equipment.E.area": "6 m^2"}, 1e5 * analytic.counterflow(0.5, 3)),
        ({"equipment.E.U": 1000}, 1e5 * analytic.counterflow(0.5, 2)),
        (
            {"equipment.E.UA": 2000, "equipment.E.area": None, "equipment.E.k": None},
            1e5 * analytic.counterflow(0.5, 2),
        ),
        ({"equipment.E.type": "parallel"}, 1e5 * analytic.parallel(0.5, 1)),
        ({"equipment.E": hxnet.Parallel(UA=1000)}, 1e5 * analytic.parallel(0.5, 1)),
        ({"equipment.E.mixing.hot.cells": 2}, 1e5 * analytic.mixed(0.5, 1, (1,), 2)),
        ({"streams.hot.path.0.split.0.fraction": 1}, 2e5 * analytic.counterflow(1, 0.5)),
        ({"streams.hot.inlet": "76.85 degC"}, DUTY / 2),
        ({"streams.hot.path.1": None, "equipment.line": None}, DUTY),
        ({"equipment.E.loss.hot.duty": None, "equipment.E.UA": None, "ambient": None}, DUTY),
    ],
)
def test_replace_gives_a_new_network_and_leaves_the_old(changes, expected):
    assert duty(NETWORK.replace(changes)) == near(expected)
    assert duty(NETWORK) == near(DUTY)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"equipment.F.area": 3}, "no 'F'"),
        ({"equipment.E.areaa": 3}, "Did you mean 'area'"),
        ({"equipment.E.areaa": None}, "Did you mean 'area'"),
        ({"equipment.E.mixing.hott": None}, "Did you mean 'hot'"),
        ({"equipment.lime": None}, "Did you mean 'line'"),
        ({"ambiant": None}, "Did you mean 'ambient'"),
        ({"equipment.E.area.x": None}, "no 'x' to remove"),
        ({"equipment.E.area": -1}, "too small"),
        ({"equipment.E.UA": 3}, "given twice"),
        ({"equipment.line": None}, "no equipment 'line'"),
        ({"streams.hot.path.2": "line"}, "from 0 to 1"),
        ({"streams": None}, "no streams"),
        ({"streams": ["hot"]}, "names with their keys"),
        ({"equipment..area": 3}, "not a path"),
        ([("ambient", 300)], "paths with values"),
    ],
)
def test_a_mistaken_change_is_refused(changes, words):
    with pytest.raises(hxnet.InputError, match=words):
        NETWORK.replace(changes)


def test_a_network_keeps_no_tie_to_the_data_that_made_it_or_that_it_gave():
    data = copy.deepcopy(DATA)
    network = hxnet.Network.from_dict(data)
    assert data == DATA
    for changed in (data, network.to_dict()):
        changed["equipment"]["E"]["area"] = 9
        changed["streams"]["hot"]["path"][0]["split"][0]["fraction"] = 0.1
    assert duty(network) == near(DUTY)


def test_a_network_cannot_be_changed_in_place():
    with pytest.raises(TypeError):
        NETWORK.equipment["E"] = hxnet.Parallel(UA=1)
    with pytest.raises(TypeError, match="replace"):
        NETWORK.equipment["E"].mixing["hot"] = "mixed"
    with pytest.raises(AttributeError, match="replace"):
        NETWORK.equipment["E"].area = 3
    with pytest.raises(AttributeError):
        NETWORK.streams = {}
    assert duty(NETWORK) == near(DUTY)


def test_typed_objects_make_the_same_network():
    streams = {name: hxnet.Stream(**keys) for name, keys in DATA["streams"].items()}
    network = hxnet.Network(streams, {"E": hxnet.Counterflow(area=2, k=500), "line": hxnet.Pipe()})
    assert network.to_dict() == NETWORK.to_dict()
    assert network.to_dict()["streams"]["hot"]["capacity_rate"] == "2 kW/K"


@pytest.mark.parametrize(("name", "dump"), [("a.yaml", yaml.safe_dump), ("a.json", json.dumps)])
@pytest.mark.parametrize("source", ["python", "file"])
def test_a_saved_network_opens_as_it_was(source, name, dump, tmp_path):
    network = hxnet.load(EVERY_KEY) if source == "file" else NETWORK
    (tmp_path / name).write_text(dump(network.to_dict(), sort_keys=False), encoding="utf-8")
    opened = hxnet.load(tmp_path / name)
    assert (opened.streams, opened.equipment) == (network.streams, network.equipment)
    assert opened.to_dict() == network.to_dict()


def test_a_network_can_be_pickled():
    assert duty(pickle.loads(pickle.dumps(NETWORK))) == near(DUTY)


def test_units_typed_only_in_a_study_are_used_in_its_messages():
    streams = {
        "hot": {"capacity_rate": 1000, "inlet": 400, "path": ["E.hot"]},
        "cold": {"capacity_rate": 2000, "inlet": 300, "path": ["E.cold"]},
    }
    study = {"vary": {"equipment.E.UA": None}, "require": {"total.duty": "0.3 MW"}}
    with pytest.raises(hxnet.NoSolutionError, match=r"0\.1 MW"):
        hxnet.Network(streams, {"E": hxnet.Counterflow()}, **study).solve()
    with pytest.raises(hxnet.InputError, match=r"equipment\.E1\.UA: null"):
        hxnet.Network(streams, {"E": hxnet.Counterflow()}, vary=["equipment.E.UA"])
