version: 1
title: "Thesis, figure 7-3: the swarms' routes"
description: The routes of the swarms' centres in figure 7-2, at 10 dB. They start 316 m to the left.
scenario: setups/thesis_particles.yaml
trials: 50
cases:
  A-PSO: {controller.guidance: a_pso, robots.platform.hydrophones: [[0, 0]]}
  X-PSO: {controller.guidance: x_pso}
  B-PSO: {controller.guidance: b_pso}
  XB-PSO: {controller.guidance: xb_pso}
grid:
  reading:
    as written: {}
    livelier: {controller.beta: 1, controller.squash: random_sgn}
metrics: [median route_ratio, median route_spread]
occupancy: {cell: 2.5, extent: 350, routes: true}
plot: occupancy
published:
  source: Rossides, doctoral thesis, section 7.4
  readings: reading
  findings:
    A-PSO and X-PSO zigzag, where B-PSO and XB-PSO go straighter:
      {metric: median route_ratio, where: {case: [A-PSO, X-PSO]}, above: {case: [B-PSO, XB-PSO]}}
    Their routes spread wider:
      {metric: median route_spread, where: {case: [A-PSO, X-PSO]}, above: {case: [B-PSO, XB-PSO]}}
quick: {trials: 2, set: {duration: 1000}, cases: [A-PSO, XB-PSO], grid: {reading: [as written]}}
