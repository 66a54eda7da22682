# Boiler water is too hot for a floor. A three-way valve returns most of the water that leaves the floor
# to its inlet, so the floor runs at five times the boiler's flow and far below its temperature.
hxnet: 1
title: Heating circuit with a mixing recycle

streams:
  supply:
    flow: 0.08 kg/s
    cp: 4.18 kJ/(kg*K)
    inlet: 70 degC
    path:
      - join: recycle
      - floor.hot
      - branch: {to: recycle, fraction: 0.8}
  recycle: {path: []}
  room: {isothermal: true, inlet: 21 degC, path: [floor.cold]}

equipment:
  floor: {type: counterflow, area: 160 m^2, k: 5.5 W/(m^2*K)}
