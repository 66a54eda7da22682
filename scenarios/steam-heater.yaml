# Superheated steam cools, condenses and subcools in one unit. Each phase has its own film,
# and the profile shows how much of the surface each takes.
hxnet: 1
title: Steam heater with subcooling

streams:
  steam: {fluid: Water, pressure: 4 bar, flow: 0.35 kg/s, inlet: 180 degC, path: [E1.hot]}
  water: {fluid: Water, pressure: 6 bar, flow: 4.5 kg/s, inlet: 50 degC, path: [E1.cold]}

equipment:
  E1:
    type: counterflow
    area: 9 m^2
    k:
      film:
        hot: {vapour: 250 W/(m^2*K), two_phase: 9000 W/(m^2*K), liquid: 1200 W/(m^2*K)}
        cold: 6000 W/(m^2*K)
      wall: [{thickness: 1.5 mm, conductivity: 16 W/(m*K)}]
      fouling: 0.0001 m^2*K/W
