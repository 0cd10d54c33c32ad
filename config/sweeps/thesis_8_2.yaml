version: 1
title: "Thesis, figure 8-2: triangulation from intensity alone, against XB-PSO"
description: >
  Table 8.1, under the robot-centred controller for 2,000 s. As written, robots collide as in figure
  5-4, and stay where they are. The thesis speaks of no collisions here, so the second reading
  prevents them, with our safety filter.
scenario: setups/thesis_boats.yaml
trials: 50
cases:
  XB-PSO: {controller.guidance: xb_pso, robots.platform.hydrophones: [[0.375, 0], [-0.375, 0]]}
  triangulation: {}
grid:
  reading:
    as written: {}
    no wrecks: {controller.safety: true}
  SNR0:
    10 dB: {source.position: [316, 0]}
    6 dB: {source.position: [501, 0]}
    0 dB: {source.position: [1000, 0]}
    -5 dB: {source.position: [1778, 0]}
metrics: [median time_to_converge, median final_distance, sum collisions]
curves: [distance]
published:
  source: Rossides, doctoral thesis, section 8.1.1
  readings: reading
  stand_in: our sensing range
  findings:
    Triangulation converges at 10 and 6 dB, and no lower:
      - {metric: median time_to_converge, where: {case: triangulation, SNR0: [10 dB, 6 dB]}, below: 2000}
      - {metric: median time_to_converge, where: {case: triangulation, SNR0: [0 dB, -5 dB]}, above: 2000}
    XB-PSO converges down to 0 dB:
      {metric: median time_to_converge, where: {case: XB-PSO, SNR0: [10 dB, 6 dB, 0 dB]}, below: 2000}
    It does at -5 dB too:
      {metric: median time_to_converge, where: {case: XB-PSO, SNR0: -5 dB}, below: 2000}
notes: The table gives no sensing range. Ours is 10 m, and the robots' speed depends on it.
quick: {trials: 3, set: {duration: 600}, grid: {SNR0: [10 dB]}}
