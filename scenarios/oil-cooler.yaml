# Lubricating oil thickens as it cools, so k nearly halves along the unit. The table gives k against
# the oil's own local temperature.
hxnet: 1
title: Oil cooler with variable k

streams:
  oil: {flow: 3.2 kg/s, cp: 2.05 kJ/(kg*K), inlet: 110 degC, path: [E1.hot]}
  water: {flow: 18 m^3/h, density: 996 kg/m^3, cp: 4.18 kJ/(kg*K), inlet: 25 degC, path: [E1.cold]}

equipment:
  E1:
    type: counterflow
    area: 42 m^2
    k:
      of: hot
      temperature: [30 degC, 60 degC, 90 degC, 120 degC]
      value: [140 W/(m^2*K), 240 W/(m^2*K), 320 W/(m^2*K), 370 W/(m^2*K)]
