# The same streams and surface in three shells. Three tube passes do better or worse than two,
# depending on whether the first and last run against the shell stream or with it.
hxnet: 1
title: Shells of two and three tube passes

streams:
  oil 1: {flow: 6 kg/s, cp: 2 kJ/(kg*K), inlet: 140 degC, path: [two.shell]}
  water 1: {flow: 6 kg/s, cp: 4 kJ/(kg*K), inlet: 30 degC, path: [two.tube]}
  oil 2: {flow: 6 kg/s, cp: 2 kJ/(kg*K), inlet: 140 degC, path: [three counter.shell]}
  water 2: {flow: 6 kg/s, cp: 4 kJ/(kg*K), inlet: 30 degC, path: [three counter.tube]}
  oil 3: {flow: 6 kg/s, cp: 2 kJ/(kg*K), inlet: 140 degC, path: [three parallel.shell]}
  water 3: {flow: 6 kg/s, cp: 4 kJ/(kg*K), inlet: 30 degC, path: [three parallel.tube]}

equipment:
  two: {type: shell, tube_passes: 2, area: 60 m^2, k: 400 W/(m^2*K)}
  three counter: {type: shell, tube_passes: 3, first_pass: counter, area: 60 m^2, k: 400 W/(m^2*K)}
  three parallel: {type: shell, tube_passes: 3, first_pass: parallel, area: 60 m^2, k: 400 W/(m^2*K)}
