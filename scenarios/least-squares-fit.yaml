# Three readings for two unknowns, so no answer meets them all: the fit weighs each by its sigma.
# The readings are invented: those of a UA of 9 kW/K and a water flow of 2.5 kg/s, slightly disturbed.
hxnet: 1
title: Fit UA and a flow to three measurements

streams:
  oil: {flow: 3 kg/s, cp: 2 kJ/(kg*K), inlet: 120 degC, path: [E1.hot]}
  water: {cp: 4.18 kJ/(kg*K), inlet: 20 degC, path: [E1.cold]}

equipment:
  E1: {type: counterflow}

vary:
  equipment.E1.UA: null
  streams.water.flow: null
require:
  streams.oil.outlet: {value: 52.4 degC, sigma: 0.2 K}
  streams.water.outlet: {value: 58.8 degC, sigma: 0.2 K}
  streams.water.flow: {value: 2.55 kg/s, sigma: 0.08 kg/s}
