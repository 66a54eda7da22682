"""Sets of units that go together."""

from hxnet.quantities import kinds as k
from hxnet.quantities.atoms import DEGREE, DISTANCE, ENERGY, ENERGY_RATE, MASS, TIME, Dimension
from hxnet.quantities.kinds import Kind
from hxnet.quantities.unit import parse_unit

_METRIC_AND_US = {
    k.TEMPERATURE: ("degC", "degF"),
    k.TEMPERATURE_DIFFERENCE: ("K", "degF"),
    k.POWER: ("kW", "Btu/h"),
    k.CONDUCTANCE: ("kW/K", "Btu/(h*degF)"),
    k.CAPACITY_RATE: ("kW/K", "Btu/(h*degF)"),
    k.ENTROPY_RATE: ("kW/K", "Btu/(h*degR)"),
    k.MASS_FLOW: ("kg/s", "lb/h"),
    k.VOLUME_FLOW: ("m^3/h", "gpm"),
    k.SPECIFIC_HEAT: ("kJ/(kg*K)", "Btu/(lb*degF)"),
    k.ENTHALPY: ("kJ/kg", "Btu/lb"),
    k.PRESSURE: ("bar", "psia"),
    k.PRESSURE_DIFFERENCE: ("kPa", "psi"),
    k.LENGTH: ("m", "ft"),
    k.DIAMETER: ("mm", "in"),
    k.AREA: ("m^2", "ft^2"),
    k.COEFFICIENT: ("W/(m^2*K)", "Btu/(h*ft^2*degF)"),
    k.RESISTANCE: ("m^2*K/W", "h*ft^2*degF/Btu"),
    k.CONDUCTIVITY: ("W/(m*K)", "Btu/(h*ft*degF)"),
    k.DENSITY: ("kg/m^3", "lb/ft^3"),
    k.VISCOSITY: ("mPa*s", "cP"),
    k.VELOCITY: ("m/s", "ft/s"),
}

SYSTEMS: dict[str, dict[Kind, str]] = {
    "si": {},
    "metric": {kind: metric for kind, (metric, _) in _METRIC_AND_US.items()},
    "us": {kind: us for kind, (_, us) in _METRIC_AND_US.items()},
}

_PER_SECOND = {"J": "W", "kJ": "kW", "MJ": "MW"}
_FLOWS = {k.MASS_FLOW, k.VOLUME_FLOW}


def completed(typed: dict[Kind, str]) -> dict[Kind, str]:
    """`typed`, and a unit for each other kind that follows from the typed ones."""

    def part(dimension: Dimension, *kinds: Kind) -> str | None:
        factors = (factor for kind in kinds if kind in typed for factor in parse_unit(typed[kind]).factors)
        return next((atom.symbol for atom, _ in factors if atom.dimension == dimension), None)

    def heat_rate(kind: Kind) -> str | None:
        if not (energy := part(ENERGY, kind)):
            return part(ENERGY_RATE, kind)
        time = part(TIME, kind) or ("s" if energy in _PER_SECOND else "h")
        return _PER_SECOND[energy] if time == "s" and energy in _PER_SECOND else f"{energy}/{time}"

    follows: dict[Kind, str] = {}
    thermal = (k.CONDUCTANCE, k.CAPACITY_RATE, k.COEFFICIENT, k.SPECIFIC_HEAT)
    scale = part(DEGREE, k.TEMPERATURE, k.TEMPERATURE_DIFFERENCE, *thermal)
    degree, absolute = ("degF", "degR") if scale in ("degF", "degR", "delta_degF") else ("K", "K")
    follows[k.TEMPERATURE] = follows[k.TEMPERATURE_DIFFERENCE] = degree

    # A coefficient in watts says little, since people who think in kW write it so too.
    sources = [k.POWER, *thermal]
    if heat_rate(k.COEFFICIENT) == "W":
        sources.remove(k.COEFFICIENT)
    power = next(filter(None, map(heat_rate, sources)), "kW" if typed.keys() & _FLOWS else "W")
    follows[k.POWER] = power
    shared = typed.get(k.CONDUCTANCE) or typed.get(k.CAPACITY_RATE) or _per(power, degree)
    follows[k.CONDUCTANCE] = follows[k.CAPACITY_RATE] = shared
    follows[k.ENTROPY_RATE] = _per(power, absolute)

    energy, mass = part(ENERGY, k.SPECIFIC_HEAT, k.ENTHALPY), part(MASS, k.SPECIFIC_HEAT, k.ENTHALPY)
    if energy and mass:
        follows[k.ENTHALPY] = f"{energy}/{mass}"
        follows[k.SPECIFIC_HEAT] = f"{energy}/({mass}*{degree})"
    if part(DISTANCE, k.AREA, k.LENGTH, k.COEFFICIENT, k.DIAMETER) in ("ft", "in"):
        follows |= {kind: SYSTEMS["us"][kind] for kind in (k.AREA, k.LENGTH, k.DIAMETER, k.VELOCITY)}
    if "Btu" in power:
        us_kinds = (k.MASS_FLOW, k.COEFFICIENT, k.RESISTANCE, k.CONDUCTIVITY, k.AREA)
        follows |= {kind: SYSTEMS["us"][kind] for kind in us_kinds}
    if k.PRESSURE in typed:
        (first, _), *others = parse_unit(typed[k.PRESSURE]).factors
        follows[k.PRESSURE_DIFFERENCE] = "kPa" if others else first.symbol
    return follows | typed


def _per(power: str, degree: str) -> str:
    energy, slash, time = power.partition("/")
    return f"{energy}/({time}*{degree})" if slash else f"{power}/{degree}"
