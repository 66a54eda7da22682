# Steam heats four equal shares of one liquor through equal surfaces. The more the liquor mixes
# along its way, the less heat it takes.
hxnet: 1
title: Mixing against plug flow

streams:
  steam: {isothermal: true, inlet: 130 degC, path: [plug.hot, dispersed.hot, cells.hot, stirred.hot]}
  liquor:
    flow: 4 kg/s
    cp: 3.6 kJ/(kg*K)
    inlet: 25 degC
    path:
      - split:
          - {fraction: 0.25, path: [plug.cold]}
          - {fraction: 0.25, path: [dispersed.cold]}
          - {fraction: 0.25, path: [cells.cold]}
          - {fraction: 0.25, path: [stirred.cold]}

equipment:
  plug: {type: counterflow, UA: 7.2 kW/K}
  dispersed: {type: counterflow, UA: 7.2 kW/K, mixing: {cold: {peclet: 10}}}
  cells: {type: counterflow, UA: 7.2 kW/K, mixing: {cold: {cells: 3}}}
  stirred: {type: counterflow, UA: 7.2 kW/K, mixing: {cold: mixed}}
