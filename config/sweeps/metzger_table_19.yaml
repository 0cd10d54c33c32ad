title: "Metzger, table 19: contours at any level"
description: >-
  Five robots follow each of the contours of his figures 60 to 64 for 45 s.
scenario: setups/metzger_field.yaml
set: {methods.behaviours.avoidance_range: 2}
trials: 30
cases:
  equations: {methods.behaviours.lengths: sums}
  his simulator:
    {methods.behaviours.lengths: mean_attract,
     methods.behaviours.gains: {find_max: 8, find_min: 8, avoid: 1e4}}
  unit vectors: {}
grid:
  source.level: [-15, -5, 20, 40, 55]
metrics: [median time_to_contour, mean share_on_contour, mean laps_of_contour]
plot: mean share_on_contour
published:
  source: Metzger, Swarm-Based Techniques for Adaptive Navigation Primitives, table 19
  readings: case
  findings:
    The swarm finds each contour, and keeps to it for over half the time:
      - {metric: median time_to_contour, below: 45}
      - {metric: mean share_on_contour, above: 0.5}
quick: {trials: 2, cases: [equations], grid: {source.level: [-5, 55]}}
