version: 1
title: "Thesis, figure 8-5: escort of a moving source"
description: >
  Forty robots as in figure 8-2 start all round a source, 75 m off. It moves at a fraction v_n of their
  top speed, for 2,000 s.
scenario: setups/thesis_boats.yaml
set: {robots.count: 40, source.position: [0, 0], robots.start: {radius: 75, circle: true}, stop_when: never}
trials: 50
cases:
  as written: {}
  no wrecks: {controller.safety: true}
grid:
  v_n:
    "0.1": {source.velocity: [0.2, 0]}
    "0.25": {source.velocity: [0.5, 0]}
  ring:
    25 m: {controller.standoff: 25}
    50 m: {controller.standoff: 50}
    50 m, 180 dB: {controller.standoff: 50, source.level_db: 180}
metrics: [median ring_gap, median final_distance, sum collisions]
occupancy: {cell: 5, extent: 200, after: 100}
plot: occupancy
published:
  source: Rossides, doctoral thesis, section 8.2.2
  readings: case
  stand_in: our sensing range
  findings:
    At v_n = 0.1 the swarm surrounds the source: {metric: median ring_gap, where: {v_n: "0.1"}, below: 180}
    At 0.25 it no longer does: {metric: median ring_gap, where: {v_n: "0.25"}, above: 180}
    There it falls far behind a quiet source with a wide ring:
      {metric: median final_distance, where: {v_n: "0.25", ring: 50 m},
       above: {ring: [25 m, "50 m, 180 dB"]}, times: 1.5}
quick: {trials: 1, set: {duration: 250}, grid: {v_n: ["0.25"], ring: [50 m]}}
