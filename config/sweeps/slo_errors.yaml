version: 1
title: "SLO thesis, section 4.5.1: each error alone"
description: >
  The random walk with one error parameter at 0.1, and the rest at 0 (figures 4.1 to 4.3).
scenario: slo_random_walk
trials: 15
cases:
  CSS: {methods.slo.selection: closest}
  RTS: {methods.slo.selection: round_trip}
  Akcan: {methods.slo.selection: akcan}
  filter: {methods.slo.selection: filter}
own: [filter]
grid:
  error:
    range_scale_noise: {methods.slo.errors: {range_scale_noise: 0.1}}
    range_noise: {methods.slo.errors: {range_noise: 0.1}}
    range_scale_bias: {methods.slo.errors: {range_scale_bias: 0.1}}
    range_bias: {methods.slo.errors: {range_bias: 0.1}}
    range_failure: {methods.slo.errors: {range_failure: 0.1}}
    motion_scale_noise: {methods.slo.errors: {motion_scale_noise: 0.1}}
    motion_noise: {methods.slo.errors: {motion_noise: 0.1}}
    motion_scale_bias: {methods.slo.errors: {motion_scale_bias: 0.1}}
    motion_bias: {methods.slo.errors: {motion_bias: 0.1}}
    motion_failure: {methods.slo.errors: {motion_failure: 0.1}}
    rotation_noise: {methods.slo.errors: {rotation_noise: 0.1}}
    rotation_bias: {methods.slo.errors: {rotation_bias: 0.1}}
metrics: [localisation_error]
published:
  source: Simultaneous Localisation and Optimisation (thesis), section 4.5.1
  stand_in: our swarm
  findings:
    Noise in proportion to the range is the worst error:
      metric: localisation_error
      where: {error: range_scale_noise}
      above:
        error: [range_noise, range_scale_bias, range_bias, range_failure, motion_scale_noise,
                motion_noise, motion_scale_bias, motion_bias, motion_failure, rotation_noise,
                rotation_bias]
    Sensor failures hurt CSS most:
      {metric: localisation_error, where: {case: CSS, error: [range_failure, motion_failure]},
       above: {case: [RTS, Akcan]}}
notes: >
  Our filter averages noise away, so what hurts it most is a range that is always too long or too short.
quick: {trials: 2, grid: {error: [range_scale_noise, range_scale_bias, range_failure, motion_bias]}}
