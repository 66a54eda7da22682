# Cooling water circulates between a turbine's condenser and a tower. The loop has no inlet: it settles
# where the tower rejects what the condenser and the pump add.
hxnet: 1
title: Condenser with its tower loop

streams:
  exhaust steam: {isothermal: true, inlet: 42 degC, path: [condenser.shell]}
  cooling water: {flow: 400 kg/s, cp: 4.18 kJ/(kg*K), loop: true, path: [pump, condenser.tube, tower]}

equipment:
  pump: {type: heater, duty: 95 kW}
  condenser: {type: shell, tube_passes: 2, area: 650 m^2, k: 2900 W/(m^2*K)}
  tower: {type: cooling_tower, air_flow: 330 kg/s, wet_bulb: 19 degC, merkel_number: 1.4}
