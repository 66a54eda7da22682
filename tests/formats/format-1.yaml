# Every rating key of format 1. Users keep such files, so this one and its result are never edited.
hxnet: 1
title: Every key of format 1
ambient: 15 degC

streams:
  oil:
    flow: 9 m^3/h
    cp: 2.1 kJ/(kg*K)
    density: 850 kg/m^3
    viscosity: 0.002 Pa*s
    conductivity: 0.13 W/(m*K)
    inlet: 220 degC
    path:
      - split:
          - {fraction: 0.5, path: [shells.shell]}
          - {fraction: 0.3, path: [pack.hot]}
          - {path: []}
      - tubes.tube
      - line
      - tank
      - traced
  water:
    fluid: Water
    pressure: 10 bar
    flow: 3 kg/s
    inlet: 20 degC
    path:
      - tubes.annulus
      - branch: {to: tap, flow: 0.5 kg/s}
      - join: recycle
      - condenser.cold
      - branch: {to: recycle, fraction: 0.25}
  tap: {path: [trim]}
  recycle: {path: []}
  steam: {fluid: Water, pressure: 3 bar, flow: 0.1 kg/s, inlet: {quality: 1}, path: [superheater, condenser.hot, flash]}
  syrup:
    fluid:
      temperature: [0 degC, 100 degC, 250 degC]
      cp: [2600, 2900, 3200]
      density: [1300, 1250, 1150]
      viscosity: [0.4, 0.01, 0.001]
      conductivity: [0.35, 0.4, 0.42]
    flow: 1 kg/s
    inlet: 30 degC
    path: [jacket.cold]
  process: {capacity_rate: 6 kW/K, inlet: 40 degC, path: [shells.tube, pack.cold, triple.middle]}
  gas: {capacity_rate: 2 kW/K, inlet: 500 degC, path: [bank.hot, wheel.hot, triple.inner]}
  air: {capacity_rate: 1.8 kW/K, inlet: 20 degC, path: [wheel.cold, bank.cold]}
  bath: {isothermal: true, inlet: 120 degC, path: [jacket.hot]}
  cooling: {flow: 4 kg/s, cp: 4180, loop: true, path: [triple.outer, tower]}

equipment:
  shells:
    type: shell
    tube_passes: 3
    first_pass: parallel
    shells: 2
    area: 8 m^2
    k: {position: [0, 0.4, 1], value: [500, 400, 250]}
    mixing: {shell: {peclet: 12}, tube: plug}
    loss: {shell: {UA: 20 W/K, to: 25 degC}}
  pack:
    type: plate
    channels: 8
    outer: cold
    passes: {hot: 2, cold: 1}
    area: 2 m^2
    U: 900 W/(m^2*K)
    mixing: {cold: {cells: 3}}
    loss: {hot: {fraction: 0.02}, cold: {duty: 300 W}}
    source: {cold: 1 kW}
  tubes:
    type: double_pipe
    tube_diameter: 40 mm
    outer_diameter: 70 mm
    length: 12 m
    wall_resistance: 1e-4 m^2*K/W
    direction: parallel
    correlations: mikheev
    properties: mean
  line: {type: pipe, loss: {UA: 30 W/K}}
  tank: {type: pipe, mixing: mixed, loss: {UA: 60 W/K, to: 5 degC}}
  traced: {type: pipe, loss: {duty: 500 W}, source: 2 kW}
  trim: {type: heater, outlet: 55 degC}
  superheater: {type: heater, duty: 6 kW}
  flash: {type: heater, outlet: {quality: 0.1}}
  condenser:
    type: counterflow
    area: 2.5 m^2
    k:
      film:
        hot: {vapour: 300, two_phase: 9000, liquid: 1500}
        cold: 5000
      wall: [{thickness: 2 mm, conductivity: 45 W/(m*K)}]
      fouling: 1e-4 m^2*K/W
  jacket:
    type: parallel
    area: 5 m^2
    k: {of: cold, temperature: [20 degC, 120 degC], value: [200, 600]}
  bank:
    type: crossflow
    mixed_across: [hot]
    passes: 2
    area: 10 m^2
    k:
      film:
        hot: {convective: 40, emissivity: 0.3}
        cold: {convective: 30, radiative: 2, fins: {area_ratio: 6, efficiency: 0.8, bare_ratio: 0.9}}
  wheel: {type: regenerator, hA: {hot: 4 kW/K, cold: 3 kW/K}, matrix_rate: 8 kW/K}
  triple:
    type: channels
    channels: {inner: forward, middle: backward, outer: forward}
    walls:
      - {between: [inner, middle], UA: 800 W/K}
      - {between: [middle, outer], area: 3 m^2, k: 700 W/(m^2*K)}
  tower: {type: cooling_tower, air_flow: 4 kg/s, wet_bulb: 18 degC, merkel_number: 1.2, pressure: 0.95 bar}
