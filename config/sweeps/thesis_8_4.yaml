version: 1
title: "Thesis, figure 8-4: entrapment of a still source"
description: >
  The swarm of figure 8-2 starts all round the source, 100 m off, and keeps a standoff for 600 s.
scenario: setups/thesis_boats.yaml
set: {source.position: [0, 0], robots.start: {radius: 100, circle: true}, stop_when: never, duration: 600}
trials: 50
cases:
  as written: {}
  no wrecks: {controller.safety: true}
grid:
  robots.count: [10, 40]
  controller.standoff: [25, 50, 75]
metrics: [inside_ring_share, median ring_gap, sum collisions]
occupancy: {cell: 5, extent: 125, after: 200}
plot: occupancy
published:
  source: Rossides, doctoral thesis, section 8.2.2
  readings: case
  stand_in: our sensing range
  findings:
    The swarm surrounds the source, with no gap over 180°: {metric: median ring_gap, below: 180}
    Forty robots keep out of a wide ring better than ten:
      {metric: inside_ring_share, where: {robots.count: 40, controller.standoff: [50, 75]},
       below: {robots.count: 10}}
    Forty keep out of a ring of 25 m less well:
      {metric: inside_ring_share, where: {robots.count: 40, controller.standoff: 25},
       above: {controller.standoff: [50, 75]}}
quick: {trials: 2, set: {duration: 300}, grid: {robots.count: [10], controller.standoff: [50]}}
