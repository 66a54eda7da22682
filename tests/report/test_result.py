"""What a `Result` shows, draws and saves."""

import networkx as nx
import openpyxl
import pytest
from matplotlib import pyplot

import hxnet


@pytest.fixture(autouse=True)
def no_windows():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


def solved(**more):
    streams = {
        "<oil>": {"capacity_rate": "1 kW/K", "inlet": "10 degC", "path": ["E1.hot", *more]},
        "air": {"capacity_rate": "1 kW/K", "inlet": "20 degC", "path": ["E1.cold"]},
    }
    return hxnet.Network(streams, {"E1": hxnet.Crossflow(UA="1 kW/K"), **more}).solve()


@pytest.fixture(scope="module")
def result():
    return solved()


def test_each_view_shows_the_warning(result):
    assert repr(result) == "<Result: 2 streams, 1 unit, 1 warning>"
    assert "<oil>" in str(result) and "Warning: E1: heat flows" in str(result)
    html = result._repr_html_()
    assert "&lt;oil&gt;" in html and "<oil>" not in html and "E1: heat flows" in html


def test_a_plot_needs_no_arguments(result):
    assert result.plot().get_title().endswith("profile")
    assert {"E1", "line"} <= {text.get_text() for text in solved(line=hxnet.Pipe()).plot().texts}


@pytest.mark.parametrize(
    ("keys", "title"),
    [
        ({"kind": "tq"}, "T-Q"),
        ({"kind": "field"}, "hot field"),
        ({"kind": "field", "side": "cold"}, "cold field"),
    ],
)
def test_a_plot_takes_and_returns_axes(result, keys, title):
    _, ax = pyplot.subplots()
    assert result.plot("E1", ax=ax, units="us", **keys) is ax
    assert ax.get_title().endswith(title)
    assert "Temperature [°F]" in [one.get_ylabel() for one in ax.figure.axes]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"name": "E2"}, "no equipment 'E2'"),
        ({"kind": "pie"}, "not a kind of plot"),
        ({"side": "hot"}, "Only a field"),
        ({"name": "E1", "kind": "diagram"}, "Leave out the name"),
        ({"units": "cgs"}, "not a system of units"),
    ],
)
def test_a_refused_plot_leaves_no_figure(result, keys, words):
    with pytest.raises(hxnet.InputError, match=words):
        result.plot(**keys)
    assert not pyplot.get_fignums()


def test_saving(result, tmp_path):
    result.save(tmp_path / "t.xlsx", units="si")
    result.save(tmp_path / "p.tsv", "profiles")
    result.save(tmp_path / "g.graphml")
    result.report(tmp_path / "r.html")
    assert openpyxl.load_workbook(tmp_path / "t.xlsx")["streams"]["C2"].value == pytest.approx(283.15)
    assert (tmp_path / "p.tsv").read_text().splitlines()[1].startswith("E1\thot\t<oil>\t0.0\t")
    assert set(nx.read_graphml(tmp_path / "g.graphml")) == set(result.graph)
    assert "&lt;oil&gt;" in (tmp_path / "r.html").read_text("utf-8")
    with pytest.raises(hxnet.InputError, match="always in SI"):
        result.save(tmp_path / "g.graphml", units="us")


def test_the_scenario_file_is_never_overwritten(tmp_path):
    file = tmp_path / "in.yaml"
    file.write_text("streams: {s: {capacity_rate: 1, inlet: 300 K}}")
    with pytest.raises(hxnet.InputError, match="would overwrite"):
        hxnet.load(file).solve().report(file)
