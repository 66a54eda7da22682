"""Bad input, from a file: the status, the file, the line, the path and the remedy."""

import pytest

import hxnet

SCENARIO = """\
streams:
  oil:
    flow: 2 kg/s
    cp: 2 kJ/(kg*K)
    inlet: 120 degC
    path:
      - line
      - split:
          - {fraction: 0.7, path: [E1.hot]}
          - {path: []}
  water:
    flow: 1 kg/s
    fluid: Water
    pressure: 3 bar
    inlet: 20 degC
    path: [E1.cold]
  spare: {flow: 1 kg/s, cp: 4 kJ/(kg*K), inlet: 50 degC, path: []}
equipment:
  E1:
    type: counterflow
    UA: 5 kW/K
  line: {type: pipe}
"""
SPARE = "{flow: 1 kg/s, cp: 4 kJ/(kg*K), inlet: 50 degC, path: []}"
OIL, STEP, UA, LINE = "streams.oil", "      - line\n", "UA: 5 kW/K", "{type: pipe}"
TABLE = "area: 9\n    k: {of: hot, temperature: [100 degC, 130 degC], value: [400, 500]}"
BY_PHASE = "area: 9\n    k: {film: {hot: 900, cold: {two_phase: 9000}}}"


def step(text):
    return {STEP: f"{STEP}      - {text}\n"}


def option(text):
    return {UA: f"{UA}\n    {text}"}


BAD_INPUT = {
    "misspelt key": ({"inlet: 120": "inlett: 120"}, 5, f"{OIL}.inlett", "Did you mean 'inlet'?"),
    "misspelt section": ({"equipment:": "equipmant:"}, 18, "equipmant", "Did you mean 'equipment'?"),
    "misspelt type": ({"counterflow": "counterflwo"}, 20, "equipment.E1.type", "Did you mean 'counterflow'?"),
    "key of another type": (option("tube_passes: 2"), 22, "equipment.E1.tube_passes", "Choose from: UA"),
    "misspelt unit": ({"[E1.cold]": "[e1.cold]"}, 16, "streams.water.path.0", "Did you mean 'E1'?"),
    "misspelt side": ({"E1.hot": "E1.hott"}, 9, f"{OIL}.path.1.split.0.path.0", "Did you mean 'hot'?"),
    "no side": ({"[E1.cold]": "[E1]"}, 16, "streams.water.path.0", "Write E1.hot or E1.cold"),
    "side of a pipe": ({"- line": "- line.hot"}, 7, f"{OIL}.path.0", "Write line."),
    "side used twice": ({"[E1.cold]": "[E1.hot]"}, 16, "streams.water.path.0", "'oil' already passes"),
    "side not used": ({"[E1.cold]": "[]"}, 19, "equipment.E1", "No stream passes 'E1.cold'. Add it"),
    "option of no side": (option("mixing: {tube: mixed}"), 22, "equipment.E1.mixing.tube", "hot, cold"),
    "fractions short": ({"{path: []}\n  w": "{fraction: 0.2}\n  w"}, 8, f"{OIL}.path.1.split", "sum to 0.9"),
    "fraction above 1": ({"0.7": "70"}, 9, f"{OIL}.path.1.split.0.fraction", "at most 1"),
    "misspelt arm": ({"{path: []}\n  w": "{paht: []}\n  w"}, 10, f"{OIL}.path.1.split.1.paht", "'path'?"),
    "two open arms": ({"fraction: 0.7, ": ""}, 8, f"{OIL}.path.1.split", "Only one arm"),
    "wrong dimension": ({UA: "UA: 5 kW"}, 21, "equipment.E1.UA", "such as W/K"),
    "negative size": ({UA: "UA: -5 kW/K"}, 21, "equipment.E1.UA", "at least 0"),
    "negative flow": ({"flow: 2": "flow: -2"}, 3, f"{OIL}.flow", "at least 0"),
    "NaN": ({UA: "UA: .nan"}, 21, "equipment.E1.UA", "not a finite number"),
    "no size": ({f"    {UA}\n": ""}, 19, "equipment.E1", "Give `UA`, or `area` and `k`"),
    "size twice": (option("area: 3"), 21, "equipment.E1.UA", "given twice"),
    "bare temperature": ({"120 degC": "120"}, 5, f"{OIL}.inlet", "'120 degC'"),
    "below absolute zero": ({"120 degC": "-274 degC"}, 5, f"{OIL}.inlet", "absolute zero"),
    "key without effect": ({"cp: 2 kJ/(kg*K)": "capacity_rate: 9"}, 3, f"{OIL}.flow", "Remove it"),
    "two kinds of loss": (option("loss: {hot: {UA: 1, duty: 1}}"), 22, "equipment.E1.loss.hot", "one of"),
    "loop left free": ({SPARE: "{capacity_rate: 9, loop: true}"}, 17, "streams.spare", "Nothing fixes"),
    "loop with an inlet": ({"50 degC,": "50 degC, loop: true,"}, 17, "streams.spare.inlet", "Remove"),
    "misspelt fluid": ({"Water": "Watter"}, 13, "streams.water.fluid", "Did you mean 'Water'?"),
    "no pressure": ({"    pressure: 3 bar\n": ""}, 11, "streams.water", "'pressure' is missing"),
    "quality without phases": ({"120 degC": "{quality: 1}"}, 5, f"{OIL}.inlet", "Give a temperature"),
    "volume without density": ({"2 kg/s": "2 m^3/h"}, 3, f"{OIL}.flow", "needs a density"),
    "positions short": (
        {UA: "area: 9\n    k: {position: [0, 0.5], value: [1, 2]}"},
        22,
        "equipment.E1.k.position",
        "end at 1",
    ),
    "passes of no side": (
        {"counterflow": "plate", **option("channels: 8\n    passes: 2")},
        23,
        "equipment.E1.passes",
        "for each side",
    ),
    "loss of no side": (option("loss: 3 kW"), 22, "equipment.E1.loss", "for each side"),
    "passes uneven": (
        {"counterflow": "plate", **option("channels: 10\n    passes: {hot: 2}")},
        23,
        "equipment.E1.passes.hot",
        "5 hot channels",
    ),
    "unlike cp": (
        step("join: spare"),
        8,
        f"{OIL}.path.1.join",
        "'spare' (cp 4000 J/(kg*K)) cannot join 'oil'",
    ),
    "unlike fluids": (step("join: water"), 8, f"{OIL}.path.1.join", "'water' (Water) cannot join 'oil'"),
    "unlike densities": (
        {"cp: 4 kJ/(kg*K)": "cp: 2 kJ/(kg*K), density: 800", **step("join: spare")},
        8,
        f"{OIL}.path.1.join",
        "the same properties",
    ),
    "join against the pressure": (
        {"cp: 4 kJ/(kg*K)": "fluid: Water, pressure: 1 bar", "[E1.cold]": "[E1.cold, {join: spare}]"},
        16,
        "streams.water.path.1.join",
        "Raise its pressure",
    ),
    "join of no stream": (step("join: spar"), 8, f"{OIL}.path.1.join", "Did you mean 'spare'?"),
    "join of itself": (step("join: oil"), 8, f"{OIL}.path.1.join", "branch to a second stream"),
    "branch with an inlet": (
        step("branch: {to: spare, fraction: 0.1}"),
        18,
        "streams.spare.flow",
        "only a `path`",
    ),
    "branch without a share": (step("branch: {to: spare}"), 8, f"{OIL}.path.1.branch", "fraction, flow"),
    "endless recycle": (
        {SPARE: "", STEP: f"{STEP}      - join: spare\n      - branch: {{to: spare, fraction: 1}}\n"},
        8,
        f"{OIL}.path.1.join",
        "Let some leave",
    ),
    "later format": ({"streams:": "hxnet: 2\nstreams:"}, 1, "hxnet", "needs a later hxnet"),
}
NO_SOLUTION = {
    "freezing": ({"120 degC": "-40 degC"}, 19, "equipment.E1", "degC in E1, where Water freezes"),
    "frozen inlet": ({"inlet: 20 degC": "inlet: -5 degC"}, 15, "streams.water.inlet", "freezes"),
    "absolute zero": ({LINE: "{type: heater, duty: -2 MW}"}, 22, "equipment.line", "absolute zero"),
    "outside a table of k": ({UA: TABLE}, 19, "equipment.E1", "ends at 100 degC. Extend the table"),
    "outside a table of cp": (
        {"cp: 2 kJ/(kg*K)": "fluid: {temperature: [90 degC, 130 degC], cp: [2000, 2100]}"},
        19,
        "equipment.E1",
        "'oil' would fall below 90 degC in E1",
    ),
    "phase without a film": ({UA: BY_PHASE}, 19, "equipment.E1", "Add `liquid`"),
    "branch too large": (
        {SPARE: "{}", **step("branch: {to: spare, flow: 3 kg/s}")},
        8,
        f"{OIL}.path.1.branch",
        "only 2 kg/s arrives",
    ),
    "heat without flow": (
        {"flow: 2": "flow: 0", LINE: "{type: heater, duty: 1 kW}"},
        22,
        "equipment.line",
        "Give it a flow",
    ),
    "tower that freezes": (
        {
            "120 degC": "3 degC",
            LINE: "{type: cooling_tower, air_flow: 9, wet_bulb: -20 degC, merkel_number: 2}",
        },
        22,
        "equipment.line",
        "would freeze",
    ),
}


def written(tmp_path, changes):
    text = SCENARIO
    for old, new in changes.items():
        assert text.count(old) == 1
        text = text.replace(old, new)
    (file := tmp_path / "plant.yaml").write_text(text)
    return file


@pytest.mark.parametrize("case", [*BAD_INPUT, *NO_SOLUTION])
def test_a_refusal_says_where_and_what_to_do(case, tmp_path):
    changes, line, path, words = (BAD_INPUT | NO_SOLUTION)[case]
    file = written(tmp_path, changes)
    with pytest.raises(hxnet.HxnetError) as caught:
        hxnet.load(file).solve()
    assert str(caught.value).startswith(f"{file}, line {line}: {path}: ")
    assert words in caught.value.message
    assert caught.value.exit_status == (2 if case in BAD_INPUT else 1)


def test_the_scenario_itself_is_sound(tmp_path):
    assert hxnet.load(written(tmp_path, {})).solve().warnings == []


def test_a_forced_method_is_refused_rather_than_swapped(tmp_path):
    with pytest.raises(hxnet.InputError, match=r"line 19: equipment\.E1: .*cp of Water varies.*auto or bvp"):
        hxnet.load(written(tmp_path, {})).solve("exact")


def test_a_section_may_be_left_empty(tmp_path):
    (file := tmp_path / "plant.yaml").write_text(
        "streams:\n  a: {capacity_rate: 1, inlet: 300 K}\nequipment:\n"
    )
    assert hxnet.load(file).solve()["streams.a.outlet"] == 300


def test_a_stream_that_freezes_only_inside_a_unit_is_refused():
    """Brine chills the water at its inlet, and a warm channel would thaw it again before its outlet."""
    unit = hxnet.Channels(
        channels={"water": "forward", "brine": "forward", "warm": "backward"},
        walls=[{"between": ["water", "brine"], "UA": 3e4}, {"between": ["water", "warm"], "UA": 4e3}],
    )
    streams = {
        "water": {"fluid": "Water", "pressure": 2e5, "flow": 0.2, "inlet": 275, "path": ["E.water"]},
        "brine": {"capacity_rate": 600, "inlet": 240, "path": ["E.brine"]},
        "warm": {"capacity_rate": 1000, "inlet": 330, "path": ["E.warm"]},
    }
    network = hxnet.Network(streams, {"E": unit})
    with pytest.raises(hxnet.NoSolutionError, match=r"'water' would fall below .* in E"):
        network.solve()
    plain = {"flow": 0.2, "cp": 4200, "inlet": 275, "path": ["E.water"]}
    assert network.replace({"streams.water": plain}).solve()["streams.water.outlet"] > 280
