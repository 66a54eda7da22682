# The four-stream synthesis problem of Yee and Grossmann, rated with three matches in place.
# A heater and two coolers finish the streams that the matches leave short; C2 reaches its 500 K unaided.
hxnet: 1
title: Yee and Grossmann's network

streams:
  H1: {capacity_rate: 10 kW/K, inlet: 650 K, path: [H1-C1.hot, H1-C2.hot, cooler 1]}
  H2: {capacity_rate: 20 kW/K, inlet: 590 K, path: [H2-C1.hot, cooler 2]}
  C1: {capacity_rate: 15 kW/K, inlet: 410 K, path: [H2-C1.cold, H1-C1.cold, heater]}
  C2: {capacity_rate: 13 kW/K, inlet: 350 K, path: [H1-C2.cold]}

equipment:
  H1-C1: {type: counterflow, area: 75.7541 m^2, k: 500 W/(m^2*K)}
  H1-C2: {type: counterflow, area: 70.2846 m^2, k: 500 W/(m^2*K)}
  H2-C1: {type: counterflow, area: 141.0388 m^2, k: 500 W/(m^2*K)}
  heater: {type: heater, outlet: 650 K}
  cooler 1: {type: heater, outlet: 370 K}
  cooler 2: {type: heater, outlet: 370 K}
