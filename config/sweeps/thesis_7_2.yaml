version: 1
title: "Thesis, figure 7-2: four acoustic methods against the signal-to-noise ratio"
description: >
  Table 7.1: ten particles of 2 m/s that pass through each other, for 6,000 s. The straight run takes
  133, 290 and 475 s. The chapter gives no β and no sample rate. As written, we take chapter 4's 0.9
  and our 16 kHz. Livelier is β = 1 with figure 3-4's random sign.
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
  SNR0:
    10 dB: {source.position: [316, 0]}
    4 dB: {source.position: [631, 0]}
    0 dB: {source.position: [1000, 0]}
skip:
  - {reading: [livelier, "livelier, 4 kHz"], case: fusion}
  - {reading: livelier, SNR0: [4 dB, 0 dB]}
metrics: [median time_to_converge]
curves: [distance]
published:
  source: Rossides, doctoral thesis, section 7.4
  readings: reading
  values:
    - {case: A-PSO, SNR0: 10 dB, median time_to_converge: 4500}
    - {case: X-PSO, SNR0: 10 dB, median time_to_converge: 3400}
    - {case: B-PSO, SNR0: 10 dB, median time_to_converge: 1200}
    - {case: B-PSO, SNR0: 4 dB, median time_to_converge: 2700}
    - {case: B-PSO, SNR0: 0 dB, median time_to_converge: 4400}
    - {case: XB-PSO, SNR0: 10 dB, median time_to_converge: 1100}
    - {case: XB-PSO, SNR0: 4 dB, median time_to_converge: 2600}
    - {case: XB-PSO, SNR0: 0 dB, median time_to_converge: 4400}
  findings:
    B-PSO and XB-PSO converge down to 0 dB:
      {metric: median time_to_converge, where: {case: [B-PSO, XB-PSO]}, below: 6000}
    A-PSO and X-PSO converge only at 10 dB:
      - {metric: median time_to_converge, where: {case: [A-PSO, X-PSO], SNR0: 10 dB}, below: 6000}
      - {metric: median time_to_converge, where: {case: [A-PSO, X-PSO], SNR0: [4 dB, 0 dB]}, above: 6000}
    X-PSO is quicker than A-PSO:
      {metric: median time_to_converge, where: {case: X-PSO, SNR0: 10 dB}, below: {case: A-PSO}}
    They take 3,400 and 4,500 s:
      {metric: median time_to_converge, where: {case: [A-PSO, X-PSO]}, near: published}
    B-PSO takes 1,200, 2,700 and 4,400 s:
      {metric: median time_to_converge, where: {case: B-PSO}, near: published}
    XB-PSO takes 1,100, 2,600 and 4,400 s:
      {metric: median time_to_converge, where: {case: XB-PSO}, near: published}
notes: >
  No one reading gives all eight times. At 4 kHz the highest sample may lie well off the correlation's
  peak, by an amount that depends on the heading, and that hides the slope which X-PSO climbs.
quick: {trials: 4, set: {duration: 1500}, grid: {SNR0: [10 dB], reading: [as written]}}
