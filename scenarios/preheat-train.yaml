# Crude oil takes heat from four product streams on its way to the furnace. It divides between E2 and E3,
# part of the residue bypasses E4, and the line from the desalter loses heat to the air.
hxnet: 1
title: Crude preheat train
ambient: 15 degC

streams:
  crude:
    flow: 72 kg/s
    cp: 2.15 kJ/(kg*K)
    inlet: 30 degC
    path:
      - E1.tube
      - line
      - split:
          - {fraction: 0.45, path: [E2.cold]}
          - {path: [E3.tube]}
      - E4.tube
  naphtha: {flow: 26 kg/s, cp: 2.4 kJ/(kg*K), inlet: 135 degC, path: [E1.shell]}
  kerosene: {flow: 16 kg/s, cp: 2.5 kJ/(kg*K), inlet: 205 degC, path: [E2.hot]}
  diesel: {flow: 19 kg/s, cp: 2.6 kJ/(kg*K), inlet: 255 degC, path: [E3.shell]}
  residue:
    flow: 34 kg/s
    cp: 2.7 kJ/(kg*K)
    inlet: 335 degC
    path:
      - split:
          - {fraction: 0.85, path: [E4.shell]}
          - {path: []}

equipment:
  E1: {type: shell, tube_passes: 2, area: 240 m^2, k: 380 W/(m^2*K)}
  line: {type: pipe, loss: {UA: 1.2 kW/K}}
  E2: {type: counterflow, area: 190 m^2, k: 340 W/(m^2*K)}
  E3: {type: shell, tube_passes: 4, area: 210 m^2, k: 310 W/(m^2*K)}
  E4: {type: shell, tube_passes: 2, shells: 2, area: 560 m^2, k: 250 W/(m^2*K)}
