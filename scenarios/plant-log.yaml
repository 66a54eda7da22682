# Two flows and four temperatures give an exchanger's fouling and its heat loss. These are the first day's.
# plant-log.csv holds four invented weeks, with one cleaning and one lost reading:
#   hxnet sweep plant-log.yaml --table plant-log.csv --plot trend.png
hxnet: 1
title: Fouling and heat loss from a plant log

streams:
  hot: {flow: 36 t/h, cp: 4.2 kJ/(kg*K), inlet: 90 degC, path: [E1.hot]}
  cold: {flow: 54 t/h, cp: 4.18 kJ/(kg*K), inlet: 20 degC, path: [E1.cold]}

equipment:
  E1:
    type: counterflow
    area: 40 m^2
    k:
      film: {hot: 4000 W/(m^2*K), cold: 5000 W/(m^2*K)}
      wall: [{thickness: 2 mm, conductivity: 16 W/(m*K)}]
      fouling: 1e-4 m^2*K/W
    loss:
      hot: {duty: 20 kW}

vary:
  equipment.E1.k.fouling: null
  equipment.E1.loss.hot.duty: null
require:
  streams.hot.outlet: 45.86 degC
  streams.cold.outlet: 49.22 degC
