# A transcritical heat pump heats tap water. The cp of CO2 peaks near 40 degC at this pressure, so the
# least approach lies inside the unit, and the log mean of the end differences overstates the duty.
hxnet: 1
title: CO2 gas cooler

streams:
  CO2: {fluid: CO2, pressure: 90 bar, flow: 0.12 kg/s, inlet: 105 degC, path: [E1.hot]}
  water: {fluid: Water, pressure: 4 bar, flow: 0.125 kg/s, inlet: 12 degC, path: [E1.cold]}

equipment:
  E1: {type: counterflow, area: 2 m^2, k: 1300 W/(m^2*K)}
