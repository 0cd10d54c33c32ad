version: 1
title: "Fusion: boats find a source in any direction"
description: >
  Ten `usv` with the safety filter. The straight run at top speed takes 133, 475 and 1,556 s. Rough
  means 30% of messages lost, 1 m of position noise, 2° of compass bias, and echoes.
scenario: marine_search
set: {stop_when: converged, duration: 2500}
trials: 50
cases:
  clean: {}
  rough: {comms.loss: 0.3, robots.position_noise: 1, robots.compass_bias_deg: 2, source.echoes: true}
grid:
  SNR0:
    10 dB: {source.position: [316, 0]}
    0 dB: {source.position: [1000, 0]}
    -10 dB: {source.position: [3162, 0]}
skip: {case: clean, SNR0: [0 dB, -10 dB]}  # the rough sea is the harder test, and these are slow
metrics: [median time_to_converge, ellipse_coverage, estimate_share, sum collisions]
curves: [distance]
quick: {trials: 3, grid: {SNR0: [10 dB]}}
