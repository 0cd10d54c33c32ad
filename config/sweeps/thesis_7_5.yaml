version: 1
title: "Thesis, figure 7-5: the robots' top speed and the source's Q"
description: Figure 7-2 at 10 dB, with faster robots and a narrower band.
scenario: setups/thesis_particles.yaml
trials: 50
cases:
  A-PSO: {controller.guidance: a_pso, robots.platform.hydrophones: [[0, 0]]}
  X-PSO: {controller.guidance: x_pso}
  B-PSO: {controller.guidance: b_pso}
  XB-PSO: {controller.guidance: xb_pso}
  fusion: {controller.guidance: fusion, controller.motion: direct}
own: [fusion]
grid:
  reading:
    as written: {}
    livelier: {controller.beta: 1, controller.squash: random_sgn}
    livelier, 4 kHz: {controller.beta: 1, controller.squash: random_sgn, source.sample_rate: 4000}
  source.q: [1.5, 30]
  U:
    4 m/s: {robots.platform.max_speed: 4}
    12 m/s: {robots.platform.max_speed: 12}
skip: {case: fusion, reading: [livelier, "livelier, 4 kHz"]}
metrics: [median time_to_converge]
published:
  source: Rossides, doctoral thesis, section 7.4.1
  readings: reading
  findings:
    At low Q, the times of B-PSO and XB-PSO fall as 1/U:
      {metric: median time_to_converge, where: {case: [B-PSO, XB-PSO], source.q: 1.5, U: 4 m/s},
       near: {U: 12 m/s}, times: 3}
    So do those of A-PSO and X-PSO:
      {metric: median time_to_converge, where: {case: [A-PSO, X-PSO], source.q: 1.5, U: 4 m/s},
       near: {U: 12 m/s}, times: 3}
    At high Q and U, XB-PSO is far quicker than B-PSO:
      {metric: median time_to_converge, where: {case: B-PSO, source.q: 30, U: 12 m/s},
       above: {case: XB-PSO}, times: 1.5, stand_in: our Q}
notes: >
  The thesis says only that the times seem to fall as 1/U. Those of A-PSO and X-PSO fall faster, and
  we have not found why. The text gives no values of Q, so 30 stands for a high one.
quick: {trials: 3, set: {duration: 1000}, grid: {U: [12 m/s], reading: [as written]}}
