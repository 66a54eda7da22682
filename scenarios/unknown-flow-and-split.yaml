# Neither the water's flow nor the setting of its bypass is metered. Two thermometers give both:
# one on the exchanger's own outlet, and one after the bypass has joined it again.
hxnet: 1
title: An unknown flow and bypass from two temperatures

streams:
  glycol: {flow: 2 kg/s, cp: 3.5 kJ/(kg*K), inlet: 85 degC, path: [E1.hot]}
  water:
    cp: 4.18 kJ/(kg*K)
    inlet: 10 degC
    path:
      - split:
          - {path: [E1.cold]}
          - {path: []}

equipment:
  E1: {type: counterflow, UA: 8 kW/K}

vary:
  streams.water.flow: [0.1 kg/s, 20 kg/s]
  streams.water.path.0.split.0.fraction: null
require:
  equipment.E1.cold.outlet: 52 degC
  streams.water.outlet: 40 degC
