# Sizing: the area of a shell with four tube passes that cools an oil to 70 degC.
# The area needs no start value. `vary` names it, and `require` says what it must achieve.
hxnet: 1
title: Size an oil cooler

streams:
  oil: {flow: 6 kg/s, cp: 2.1 kJ/(kg*K), inlet: 140 degC, path: [cooler.shell]}
  water: {flow: 8 kg/s, cp: 4.18 kJ/(kg*K), inlet: 25 degC, path: [cooler.tube]}

equipment:
  cooler: {type: shell, tube_passes: 4, k: 420 W/(m^2*K)}

vary:
  equipment.cooler.area: null
require:
  streams.oil.outlet: 70 degC
