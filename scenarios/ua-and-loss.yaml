# Four measured temperatures give two unknowns: the UA, and the heat that the hot side loses on its way.
# The readings are Bairashevskii and Borushko's, for a UA of 348.9 W/K and a loss of 50.03 %.
hxnet: 1
title: UA and heat loss from four temperatures

streams:
  hot: {flow: 0.275 t/h, cp: 4186.8 J/(kg*K), inlet: 120 degC, path: [E1.hot]}
  cold: {flow: 1.1 t/h, cp: 4186.8 J/(kg*K), inlet: 15 degC, path: [E1.cold]}

equipment:
  E1: {type: counterflow}

vary:
  equipment.E1.UA: null
  equipment.E1.loss.hot.duty: null
require:
  streams.hot.outlet: 22.73 degC
  streams.cold.outlet: 27.15 degC
