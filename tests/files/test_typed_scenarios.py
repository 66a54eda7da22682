"""Values as engineers type them, in whole scenario files of either YAML style."""

import pytest

import hxnet

BTU_PER_HOUR, POUND, FOOT = 1055.05585262 / 3600, 0.45359237, 0.3048


def loaded(tmp_path, key, text, style):
    stream = {"flow": 1, "cp": 4000, "inlet": "20 C", "path": "[E.hot, H]"}
    cooled = {"type": "Counter-Flow", "area": 1, "k": 100}
    heater = {"type": "HEATER", "duty": 0}
    next(part for part in (stream, cooled, heater) if key in part)[key] = text

    def written(keys):
        pairs = [f"{name}: {value}" for name, value in keys.items()]
        return "".join(f"\n    {pair}" for pair in pairs) if style == "block" else f" {{{', '.join(pairs)}}}"

    file = tmp_path / "in.yaml"
    file.write_text(
        f"streams:\n  NO:{written(stream)}\n  101: {{isothermal: true, inlet: 5 C, path: [E.cold]}}\n"
        f"equipment:\n  E:{written(cooled)}\n  H:{written(heater)}\n",
        encoding="utf-8",
    )
    network = hxnet.load(file)
    parts = network.streams["NO"], *network.equipment.values()
    return next(getattr(part, key) for part in parts if hasattr(part, key))


@pytest.mark.parametrize("style", ["block", "flow"])
@pytest.mark.parametrize(
    ("key", "text", "si"),
    [
        ("k", "1e5 W/m2K", 1e5),
        ("k", "0,5 kW/m²·K", 500),
        ("k", "100 kcal/(m2*h*C)", 116.3),
        ("k", "1 Btu/hr-ft2-F", BTU_PER_HOUR / FOOT**2 * 1.8),
        ("k", "5 815,5 Вт/(м²·К)", 5815.5),
        ("flow", "3,6 t/h", 1),
        ("flow", "3,6 т/ч", 1),
        ("flow", "3600 lb/hr", POUND),
        ("flow", "0,36 MMlb/h", 100 * POUND),
        ("cp", "4,19 kJ/kgK", 4190),
        ("inlet", "95C", 368.15),
        ("inlet", "203 F", 368.15),
        ("inlet", "−5,5 °C", 267.65),
        ("duty", "1 Gcal/h", 1.163e6),
        ("duty", "0,1 Гкал/ч", 1.163e5),
        ("duty", "1 MMBtu/h", 1e6 * BTU_PER_HOUR),
    ],
)
def test_a_value_is_read(tmp_path, style, key, text, si):
    assert loaded(tmp_path, key, text, style) == pytest.approx(si, rel=1e-9)


@pytest.mark.parametrize("style", ["block", "flow"])
@pytest.mark.parametrize(
    ("key", "text", "cause"),
    [
        ("k", "5,815 W/m2K", "5815 or 5.815"),
        ("inlet", "95,5", "needs its unit"),
        ("flow", "1 ton/h", "metric, short"),
        ("duty", "1 MBtu/h", "thousand or a million"),
        ("duty", "1 Cal/h", "calorie or a kilocalorie"),
    ],
)
def test_an_ambiguous_value_is_refused(tmp_path, style, key, text, cause):
    with pytest.raises(hxnet.InputError, match=cause) as caught:
        loaded(tmp_path, key, text, style)
    assert caught.value.line and caught.value.path[-1] == key
