# Narrow pipes need less area but more pumping. Find the diameters and the length that pass 112 kW
# for the least area + 0.01 m^2/W x pumping power. The published optimum, on other data for water,
# has a tube of 21 mm in one of 35 mm, 11.891 m long, and an objective of 1.075.
hxnet: 1
title: The cheapest double pipe

streams:
  hot: {fluid: Water, pressure: 2 bar, flow: 0.5964 kg/s, inlet: 95 degC, path: [E1.tube]}
  cold: {fluid: Water, pressure: 2 bar, flow: 0.8972 kg/s, inlet: 15 degC, path: [E1.annulus]}

equipment:
  E1:
    type: double_pipe
    tube_diameter: 30 mm
    outer_diameter: 50 mm
    length: 15 m
    wall_resistance: 3e-5 m^2*K/W
    correlations: mikheev
    properties: mean

vary:
  equipment.E1.tube_diameter: [10 mm, 32 mm]
  equipment.E1.outer_diameter: [33 mm, 80 mm]
  equipment.E1.length: null
require:
  equipment.E1.duty: 112 kW
minimize:
  equipment.E1.area: 1
  equipment.E1.pumping_power: 0.01
