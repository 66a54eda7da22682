# How near an exchanger comes to the least entropy generation that its load and UA allow (Tsirlin's bound).
# Counterflow reaches it at one cold capacity rate. perfection.csv holds four hydrodynamic models:
#   hxnet sweep perfection.yaml --table perfection.csv --over "streams.cold.capacity_rate=25 W/K:165 W/K:29"
#     --column total.perfection --plot perfection.png
hxnet: 1
title: Thermodynamic perfection at a given load and UA

streams:
  hot: {capacity_rate: 51.3 W/K, inlet: 450 K, path: [E1.hot]}
  cold: {capacity_rate: 54.881 W/K, inlet: 350 K, path: [E1.cold]}

equipment:
  E1: {type: counterflow, UA: 92.6 W/K}

vary:
  streams.cold.inlet: [250 K, 450 K]
require:
  total.duty: 2565 W
