# A cold stream meets two hot ones in turn, all ideally mixed. Share a UA of 100 kW/K and a load of
# 995 kW between the two units so that they generate the least entropy; two inlets are free.
# Vyasileva (2009) gives 63.2 kW/K and 609.1 kW to the first unit, and 0.09197 kW/K of entropy.
hxnet: 1
title: Least entropy generation for three streams

streams:
  first: {capacity_rate: 88 kW/K, inlet: 450 K, path: [E1.hot]}
  second: {capacity_rate: 31 kW/K, path: [E2.hot]}
  cold: {capacity_rate: 75 kW/K, path: [E1.cold, E2.cold]}

equipment:
  E1: {type: counterflow, mixing: {hot: mixed, cold: mixed}}
  E2: {type: counterflow, mixing: {hot: mixed, cold: mixed}}

vary:
  equipment.E1.UA: null
  equipment.E2.UA: null
  streams.second.inlet: [450 K, 520 K]
  streams.cold.inlet: [400 K, 445 K]
require:
  total.UA: 100 kW/K
  total.duty: 995 kW
minimize: total.entropy_generation
