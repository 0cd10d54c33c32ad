version: 1
title: "Thesis, figure 3-4: speed under a constant bound"
description: >
  Adapted PSO on a line for 100 s, with U = 20 m/s. The tunings are (a) A⁺ = 20 m/s², Δt = 1 s;
  (b) 4, 1; (c) 20, 0.2; (d) 100, 0.2.
experiment: speed_bound
set: {speed: 20}
trials: 50
cases:
  as written: {}
  random sign: {squash: random_sgn}
grid:
  tuning:
    a, β = 1: {acceleration: 20, timestep: 1}
    b, β = 0.2: {acceleration: 4, timestep: 1}
    c, β = 0.2: {acceleration: 20, timestep: 0.2}
    d, β = 1: {acceleration: 100, timestep: 0.2}
  particles: [10, 100, 1000]
metrics: [median top_speed, max top_speed]
curves: [fastest]
plot: median top_speed
published:
  source: Rossides, doctoral thesis, section 3.5.1
  readings: case
  values:
    - {tuning: "a, β = 1", particles: 1000, median top_speed: 19.9}
    - {tuning: "b, β = 0.2", particles: 1000, median top_speed: 12.4}
    - {tuning: "c, β = 0.2", particles: 1000, median top_speed: 13.4}
  findings:
    No particle passes U: {metric: max top_speed, below: 20}
    β, not A⁺ or Δt, sets how near it comes:
      - {metric: median top_speed, where: {tuning: "a, β = 1"}, near: {tuning: "d, β = 1"}}
      - {metric: median top_speed, where: {tuning: "b, β = 0.2"}, near: {tuning: "c, β = 0.2"}}
      - {metric: median top_speed, where: {tuning: "a, β = 1"},
         above: {tuning: ["b, β = 0.2", "c, β = 0.2"]}}
    The top speeds are 19.9, 12.4 and 13.4 m/s: {metric: median top_speed, near: published}
notes: >
  A particle that only moves forwards is always at its personal best. With sgn(0) = 0, as equation
  3.12 has it, one of the two terms then never acts, and the bound is U/2. A random sign at zero
  departs from that equation, but any rounding error would give one.
quick: {trials: 2, grid: {particles: [1000]}}
