"""The worst errors against outside references: `python -m benchmarks.validation`, with the `dev` extra.

The tests hold the same comparisons to a tolerance. This prints how large the errors are.
"""

from collections.abc import Iterator
from itertools import product

import ht
import numpy as np

import hxnet
from tests.equipment import references
from tests.equipment.rigs import COLD, P, outlets, plain, rate
from tests.equipment.test_arrangements import GRID
from tests.equipment.test_losses import PUBLISHED
from tests.equipment.test_real_fluids import CASES

ENGINES = ("exact", "bvp")


def ht_basic() -> Iterator[float]:
    """ht: counterflow, parallel flow and four crossflows, in P"""
    kinds = [(hxnet.Counterflow, {}, "counterflow"), (hxnet.Parallel, {}, "parallel")]
    mixed = {"": [], ", mixed 1": ["hot"], ", mixed 2": ["cold"], ", mixed 1&2": ["hot", "cold"]}
    kinds += [(hxnet.Crossflow, {"mixed_across": sides}, f"crossflow{name}") for name, sides in mixed.items()]
    for (make, keys, name), point, method in product(kinds, GRID, ENGINES):
        yield P(make, *point, method, **keys) - ht.temperature_effectiveness_basic(*point, name)


def ht_shells() -> Iterator[float]:
    """ht: shells of 1 to 8 tube passes, in P"""
    for passes, point, method in product([1, 2, 3, 4, 6, 8], GRID, ENGINES):
        yield P(hxnet.Shell, *point, method, tube_passes=passes) - ht.temperature_effectiveness_TEMA_E(
            *point, passes
        )


def ht_plates() -> Iterator[float]:
    """ht: endless plate packs, against 48, 96 and 192 channels extrapolated, in P"""
    for hot, cold in [(1, 1), (1, 2), (2, 1), (1, 3), (3, 1), (1, 4), (4, 1), (2, 2), (2, 3), (2, 4)]:
        packs = [P(hxnet.Plate, 0.8, 2, channels=n, passes={"hot": hot, "cold": cold}) for n in (48, 96, 192)]
        yield np.dot([1, -6, 8], packs) / 3 - ht.temperature_effectiveness_plate(
            0.8, 2, hot, cold, True, True
        )


def loss_table() -> Iterator[float]:
    """Bairashevskii and Borushko's table, in K"""
    for (make, side, share, lossy, *_), method in product(PUBLISHED, ENGINES):
        unit = make(UA=348.9, loss={side: {"fraction": share}})
        found = outlets(rate(unit, plain(319.825, 393.15), plain(1279.3, 288.15), method=method))
        yield from np.subtract(found, lossy) - 273.15


def coolprop() -> Iterator[float]:
    """Quadrature of dQ/dT on CoolProp, in K"""
    for one, other, duty in CASES.values():
        hot, cold = references.Flow(*one), references.Flow(*other)
        result = rate(hxnet.Counterflow(UA=sum(references.zone_areas(hot, cold, duty, points=64))), hot, cold)
        yield from np.subtract(outlets(result), [hot.after(-duty), cold.after(duty)])


def real_crossflow() -> Iterator[float]:
    """Likewise, for CO2 and for steam that desuperheats, condenses and subcools in crossflow, in K"""
    still = references.Flow("Water", 3e3, 1e6, {"quality": 0.5})
    streams = [(("CO2", 8e6, 0.1, 360.0), 1.7e4), (("Water", 2e5, 0.1, 450.0), 2.5e5)]
    for (keys, duty), mixed in product(streams, [[], ["hot"], ["cold"], ["hot", "cold"]]):
        hot = references.Flow(*keys)
        unit = hxnet.Crossflow(UA=sum(references.zone_areas(hot, still, duty, points=64)), mixed_across=mixed)
        yield outlets(rate(unit, hot, still))[0] - hot.after(-duty)


def regenerators() -> Iterator[float]:
    """A regenerator by finite differences, inlets 500 K apart, in K"""
    wheels = [
        ((1000, 1000), (1e4, 1e4), 2000),
        ((1000, 1400), (4e3, 9e3), 1200),
        ((1500, 1000), (2e4, 6e3), 600),
    ]
    for (rates, hA, matrix_rate), method in product(wheels, ENGINES):
        unit = hxnet.Regenerator(hA={"hot": hA[0], "cold": hA[1]}, matrix_rate=matrix_rate)
        found = outlets(rate(unit, plain(rates[0], 800), plain(rates[1], COLD), method=method))
        yield from np.subtract(
            found, references.regenerator_cells((800, COLD), rates, hA, matrix_rate, 80)[:2]
        )


def towers() -> Iterator[float]:
    """Merkel's integral on CoolProp's humid air, in K"""
    for inlet, outlet, wet_bulb, air in [
        (313.15, 303.15, 298.15, 8),
        (330, 296, 293, 15),
        (290, 279, 263, 9),
    ]:
        number = references.merkel(inlet, outlet, 4186, 10 / air, wet_bulb)
        tower = hxnet.CoolingTower(air_flow=air, wet_bulb=wet_bulb, merkel_number=number)
        yield outlets(rate(tower, {"flow": 10, "cp": 4186, "inlet": inlet}))[0] - outlet


if __name__ == "__main__":
    for errors in (
        ht_basic,
        ht_shells,
        ht_plates,
        loss_table,
        coolprop,
        real_crossflow,
        regenerators,
        towers,
    ):
        print(f"{max(map(abs, errors())):9.1e}  {errors.__doc__}", flush=True)
