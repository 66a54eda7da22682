"""One unit, named E, with a stream on each side."""

import pytest

import hxnet

both_engines = pytest.mark.parametrize("method", ["exact", "bvp"])
HOT, COLD = 400.0, 300.0


def plain(capacity_rate, inlet):
    return {"capacity_rate": capacity_rate, "inlet": inlet}


def isothermal(inlet):
    return {"isothermal": True, "inlet": inlet}


def rate(unit, *streams, method="auto", **keys):
    """Each stream takes its side's name. The default is 1000 W/K at 400 K against 2000 W/K at 300 K."""
    streams = streams or (plain(1000, HOT), plain(2000, COLD))
    named = {
        side or "only": {**stream, "path": [f"E.{side}" if side else "E"]}
        for side, stream in zip(unit.sides, streams, strict=True)
    }
    return hxnet.Network(named, {"E": unit}, **keys).solve(method)


def outlets(result):
    return [stream["outlet"] for stream in result["streams"].values()]


def P(make, R, NTU, method="auto", **keys):
    """Of the first side, for a unit made with `UA` and these keys."""
    result = rate(make(UA=1000 * NTU, **keys), plain(1000, HOT), plain(1000 / R, COLD), method=method)
    return (HOT - outlets(result)[0]) / (HOT - COLD)


def near(expected, tolerance=1e-5):
    """By default, the accuracy that is promised for an outlet, in K."""
    return pytest.approx(expected, abs=tolerance, rel=0)
