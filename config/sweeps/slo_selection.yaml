version: 1
title: "SLO thesis, section 4.5: the selection methods"
description: >
  Twenty particles walk at random for 100 timesteps, and each locates its five nearest, with the
  settings of Table 4.1 and the error sets of Table 4.3.
scenario: slo_random_walk
trials: 31
cases:
  CSS: {methods.slo.selection: closest}
  RTS: {methods.slo.selection: round_trip}
  Akcan: {methods.slo.selection: akcan}
  pair_filter: {methods.slo.selection: pair_filter}
  filter: {methods.slo.selection: filter}
own: [pair_filter, filter]
grid:
  methods.slo.errors: [none, low, high]
metrics: [localisation_error, localisation_error_final]
published:
  source: Simultaneous Localisation and Optimisation (thesis), section 4.1 and 4.4
  stand_in: our swarm
  findings:
    Without errors, RTS and Akcan's method are far more exact than CSS:
      {metric: localisation_error, where: {case: [RTS, Akcan], methods.slo.errors: none},
       below: {case: CSS}, times: 0.5}
notes: >
  The thesis does not give its swarm's size. Without noise, the error that remains comes from the
  start and from peers that have just become neighbours. `pair_filter` hears no more than CSS does.
quick: {trials: 2}
