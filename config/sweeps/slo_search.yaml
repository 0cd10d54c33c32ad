version: 1
title: "SLO thesis, section 4.6: search with sensor errors"
description: >
  Twenty particles run SPSO 2011 for 100 timesteps, with no limit on speed to speak of. The level
  is minus the benchmark's cost, so 0 is the optimum.
scenario: slo_random_walk
set: {methods.slo.movement: spso, robots.platform.max_speed: 100, source.kind: field}
trials: 31
cases:
  CSS: {methods.slo.selection: closest}
  filter: {methods.slo.selection: filter}
own: [filter]
grid:
  source.shape: [sphere, ackley]
  methods.slo.errors: [none, low, high]
metrics: [median best_level, median localisation_relative_error]
published:
  source: Simultaneous Localisation and Optimisation (thesis), section 4.6
  stand_in: our swarm and search space
  findings:
    On the sphere, errors limit how closely the swarm converges:
      - {metric: median best_level, where: {source.shape: sphere, methods.slo.errors: none},
         above: {methods.slo.errors: low}}
      - {metric: median best_level, where: {source.shape: sphere, methods.slo.errors: low},
         above: {methods.slo.errors: high}}
    On Ackley's function, they help:
      {metric: median best_level, where: {source.shape: ackley, methods.slo.errors: low},
       above: {methods.slo.errors: none}}
notes: >
  The thesis does not give this experiment's search space. In ours, the swarm finds the optimum of
  Ackley's function without errors, so they have nothing to help with.
quick: {trials: 2, cases: [CSS]}
