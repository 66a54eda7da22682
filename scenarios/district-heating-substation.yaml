# Network water comes down a buried service line and divides between space heating and tap water.
# Both lines lose heat to the ground, and the heating exchanger loses some to the plant room.
hxnet: 1
title: District-heating substation
ambient: 22 degC

streams:
  network:
    fluid: Water
    pressure: 10 bar
    flow: 1.6 kg/s
    inlet: 105 degC
    path:
      - supply line
      - split:
          - {fraction: 0.7, path: [heating.hot]}
          - {path: [tap water.hot]}
      - return line
  radiators: {fluid: Water, pressure: 3 bar, flow: 3 kg/s, inlet: 45 degC, path: [heating.cold]}
  tap: {fluid: Water, pressure: 5 bar, flow: 0.8 kg/s, inlet: 10 degC, path: [tap water.cold]}

equipment:
  supply line: {type: pipe, loss: {UA: 90 W/K, to: 6 degC}}
  heating: {type: counterflow, area: 4.2 m^2, k: 3500 W/(m^2*K), loss: {hot: {UA: 12 W/K}}}
  tap water: {type: counterflow, area: 1.6 m^2, k: 3800 W/(m^2*K)}
  return line: {type: pipe, loss: {UA: 90 W/K, to: 6 degC}}
