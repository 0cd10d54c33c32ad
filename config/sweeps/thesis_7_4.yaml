version: 1
title: "Thesis, figure 7-4: the source's Q and the hydrophones' spacing"
description: >
  Figure 7-2 at 10 dB, with a narrower band and wider spacings D. A-PSO is left out: with one
  hydrophone and 100 bins in a window, neither Q nor D enters its reading.
scenario: setups/thesis_particles.yaml
trials: 50
cases:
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
    exact lag: {source.peak: interpolated}
  source.q: [1.5, 30]
  D:
    λ/2: {robots.platform.hydrophones: [[0.375, 0], [-0.375, 0]]}
    λ: {robots.platform.hydrophones: [[0.75, 0], [-0.75, 0]]}
    10 λ: {robots.platform.hydrophones: [[7.5, 0], [-7.5, 0]]}
skip:
  - {reading: as written, case: X-PSO}  # it does not converge in figure 7-2
  - {reading: livelier, case: [B-PSO, XB-PSO, fusion]}
  - {reading: ["livelier, 4 kHz", exact lag], case: [X-PSO, fusion]}
  - {reading: exact lag, source.q: 30}
  - {case: X-PSO, D: λ}
metrics: [median time_to_converge]
published:
  source: Rossides, doctoral thesis, section 7.4.1
  readings: reading
  findings:
    A high Q slows B-PSO and XB-PSO:
      {metric: median time_to_converge, where: {case: [B-PSO, XB-PSO], source.q: 30, D: [λ/2, λ]},
       above: {source.q: 1.5}, stand_in: our Q}
    At high Q they are slowest at D = λ:
      {metric: median time_to_converge, where: {case: [B-PSO, XB-PSO], source.q: 30, D: λ},
       above: {D: [λ/2, 10 λ]}, stand_in: our Q}
    At low Q, D does not affect them:
      {metric: median time_to_converge, near: {D: λ/2},
       where: {case: [B-PSO, XB-PSO], source.q: 1.5, D: [λ, 10 λ]}}
    Neither Q nor D affects X-PSO:
      {metric: median time_to_converge, where: {case: X-PSO}, near: {source.q: 1.5, D: λ/2}}
notes: >
  The text gives no values of Q, so 30 stands for a high one. A wider pair
  gives a finer bearing. The exact lag is the limit of a high sample rate. Each later reading is run
  only where it matters. The thesis's "unaffected" may mean only that a wider pair does no harm.
quick:
  {trials: 3, set: {duration: 1000}, grid: {D: [λ], reading: [as written]}, cases: [XB-PSO, fusion]}
