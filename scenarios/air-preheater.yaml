# A heat wheel passes heat from a boiler's flue gas to its combustion air. The matrix rate is that of
# 9 t of steel at 480 J/(kg K), turning 1.5 times a minute. A steam coil keeps the cold end from corroding.
hxnet: 1
title: Air preheater with a heat wheel

streams:
  flue gas: {flow: 24 kg/s, cp: 1.1 kJ/(kg*K), inlet: 340 degC, path: [wheel.hot]}
  air: {flow: 22 kg/s, cp: 1.02 kJ/(kg*K), inlet: 15 degC, path: [steam coil, wheel.cold]}

equipment:
  steam coil: {type: heater, outlet: 50 degC}
  wheel: {type: regenerator, hA: {hot: 150 kW/K, cold: 120 kW/K}, matrix_rate: 108 kW/K}
