# A product flows in the gap between two tubes, and hot water runs against it on both sides.
# Only the outer water touches the casing, so only it loses heat to the room.
hxnet: 1
title: Triple pipe with wall loss
ambient: 18 degC

streams:
  water:
    flow: 0.9 kg/s
    cp: 4.2 kJ/(kg*K)
    inlet: 88 degC
    path:
      - split:
          - {fraction: 0.4, path: [E1.core]}
          - {path: [E1.jacket]}
  juice: {flow: 0.5 kg/s, cp: 3.85 kJ/(kg*K), inlet: 12 degC, path: [E1.gap]}

equipment:
  E1:
    type: channels
    channels: {core: forward, gap: backward, jacket: forward}
    walls:
      - {between: [core, gap], area: 1.4 m^2, k: 1100 W/(m^2*K)}
      - {between: [gap, jacket], area: 2.3 m^2, k: 950 W/(m^2*K)}
    loss: {jacket: {UA: 35 W/K}}
