version: 1
title: "SLO thesis, section 4.5.3: the neighbourhoods"
description: >
  The random walk again, in the other four neighbourhoods: a radius of 30 m, all peers, each peer
  with a chance of 0.5, and five to each side on a ring.
scenario: slo_random_walk
trials: 15
cases:
  CSS: {methods.slo.selection: closest}
  RTS: {methods.slo.selection: round_trip}
  Akcan: {methods.slo.selection: akcan}
  filter: {methods.slo.selection: filter}
own: [filter]
grid:
  reading:
    forgotten: {}
    remembered: {methods.slo.keep_lapsed: true}
  methods.slo.errors: [low, high]
  methods.slo.neighbourhood: [radius, full, random, ring]
skip:
  - {reading: remembered, case: filter}
  - {reading: remembered, methods.slo.errors: high}
metrics: [localisation_error]
published:
  source: Simultaneous Localisation and Optimisation (thesis), section 4.5.3
  readings: reading
  stand_in: our swarm
  findings:
    In a random neighbourhood, RTS clearly beats CSS:
      {metric: localisation_error, below: {case: CSS},
       where: {case: RTS, methods.slo.errors: low, methods.slo.neighbourhood: random}}
    RTS is largely unaffected by it:
      {metric: localisation_error, near: {methods.slo.neighbourhood: full},
       where: {case: RTS, methods.slo.errors: low, methods.slo.neighbourhood: random}}
notes: >
  In the random neighbourhood, half of all neighbours are new in each timestep. The thesis does not
  say what estimate a new one starts from: none, or its last, reckoned on.
quick: {trials: 2, grid: {methods.slo.errors: [low], reading: [forgotten]}}
