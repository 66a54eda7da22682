# Every study key of format 1. Users keep such files, so this one and its result are never edited.
# `minimize`, `maximize` and `sigma` exclude each other, so there are three scenarios, by name.
minimize:
  hxnet: 1
  streams:
    oil: {capacity_rate: 2.5 kW/K, inlet: 95 degC, path: [E1.hot, E2.hot]}
    water:
      flow: 1 kg/s
      cp: 4.18 kJ/(kg*K)
      density: 1000 kg/m^3
      inlet: 15 degC
      path:
        - split:
            - {fraction: 0.5, path: [E1.cold]}
            - {path: [E2.cold]}
  equipment:
    E1: {type: counterflow, k: 1000 W/(m^2*K)}
    E2: {type: parallel, area: 1 m^2, k: 800 W/(m^2*K)}
  vary:
    equipment.E1.area: null
    equipment.E2.area: {min: 0.5 m^2, max: 4 m^2}
    streams.water.flow: [1 m^3/h, 20 m^3/h]
    streams.water.path.0.split.0.fraction: [0.1, null]
  require:
    total.duty: 120 kW
    streams.water.outlet: {min: 30 degC, max: streams.oil.outlet}
    equipment.E1.min_approach: {min: 5 K}
  minimize: {total.area: 1, streams.water.flow: 0.4}

maximize:
  hxnet: 1
  streams: &pair
    hot: {capacity_rate: 1 kW/K, inlet: 100 degC, path: [E1.hot]}
    cold: {capacity_rate: 2 kW/K, inlet: 20 degC, path: [E1.cold]}
  equipment: &unit
    E1: {type: counterflow, UA: 1 kW/K}
  vary:
    equipment.E1.UA: null
    streams.cold.capacity_rate: [1 kW/K, 3 kW/K]
  require:
    streams.hot.outlet: streams.cold.outlet
  maximize: total.duty

fit:
  hxnet: 1
  streams: *pair
  equipment: *unit
  vary:
    equipment.E1.UA: null
  require:
    streams.hot.outlet: {value: 40.2 degC, sigma: 0.2 K}
    streams.cold.outlet: {value: 50.1 degC, sigma: 0.1 K}
