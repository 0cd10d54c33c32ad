version: 1
title: "Thesis, figure 3-5: speed under a changing bound"
description: >
  The same with 1,000 particles and Δt = 1 s. From 34 s to 67 s, U drops from 20 to 4 m/s, and A⁺
  changes to give the β shown. The fall is timed to 3 m/s, and the rise to 9.5 m/s.
experiment: speed_bound
set: {speed: 20, particles: 1000, interlude.speed: 4}
trials: 100
cases:
  as written: {}
  random sign: {squash: random_sgn}
grid:
  β:
    0.2 → 1 → 0.2: {acceleration: 4, interlude.acceleration: 4}
    1 → 0.2 → 1: {acceleration: 20, interlude.acceleration: 0.8}
    1 → 1 → 1: {acceleration: 20, interlude.acceleration: 4}
metrics: [median time_to_fall, median time_to_rise]
curves: [fastest]
published:
  source: Rossides, doctoral thesis, section 3.5.2
  readings: case
  values:
    - {β: 0.2 → 1 → 0.2, median time_to_rise: 6}
    - {β: 1 → 0.2 → 1, median time_to_fall: 11}
  findings:
    At β = 1 the speed rises at once:
      {metric: median time_to_rise, where: {β: [1 → 0.2 → 1, 1 → 1 → 1]}, below: 1}
    At β = 0.2 it takes several seconds to fall, and to rise:
      - {metric: median time_to_fall, where: {β: 1 → 0.2 → 1}, above: 2}
      - {metric: median time_to_rise, where: {β: 0.2 → 1 → 0.2}, above: 2}
      - {metric: median time_to_rise, where: {β: 0.2 → 1 → 0.2}, below: 33}
notes: >
  The thesis's 11 s and 6 s are from one run each, so they get no verdict. At β = 1 with a random
  sign, the fastest particle runs close to the new U, which is above the fall's mark.
quick: {trials: 2}
