# An exchanger whose films and wall are known no longer cools as it did when clean.
# One measured outlet gives the fouling resistance, and the thermometer's sigma gives its standard error.
hxnet: 1
title: Fouling from a measured outlet

streams:
  process: {flow: 4 kg/s, cp: 3.6 kJ/(kg*K), inlet: 90 degC, path: [E1.hot]}
  river: {flow: 9 kg/s, cp: 4.18 kJ/(kg*K), inlet: 18 degC, path: [E1.cold]}

equipment:
  E1:
    type: counterflow
    area: 25 m^2
    k:
      film: {hot: 2200 W/(m^2*K), cold: 5000 W/(m^2*K)}
      wall: [{thickness: 2 mm, conductivity: 16 W/(m*K)}]

vary:
  equipment.E1.k.fouling: null
require:
  streams.process.outlet: {value: 41.5 degC, sigma: 0.2 K}
