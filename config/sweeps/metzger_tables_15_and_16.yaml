title: "Metzger, tables 15 and 16: a contour, by the buffer"
description: >-
  Five robots follow the contour at 40 for 45 s.
scenario: setups/metzger_field.yaml
set: {source.level: 40, methods.behaviours.avoidance_range: 2}
trials: 30
cases:
  equations: {methods.behaviours.lengths: sums}
  his simulator:
    {methods.behaviours.lengths: mean_attract,
     methods.behaviours.gains: {find_max: 8, find_min: 8, avoid: 1e4}}
  unit vectors: {}
grid:
  methods.behaviours.buffer: [0.5, 1, 2, 3.5, 5]
metrics: [median time_to_contour, mean share_on_contour, mean laps_of_contour]
plot: mean laps_of_contour
published:
  source: Metzger, Swarm-Based Techniques for Adaptive Navigation Primitives, tables 15 and 16
  readings: case
  values:
    - {methods.behaviours.buffer: 0.5,
       median time_to_contour: 7.82, mean share_on_contour: 0.842, mean laps_of_contour: 0.52}
    - {methods.behaviours.buffer: 1,
       median time_to_contour: 7.71, mean share_on_contour: 0.813, mean laps_of_contour: 0.59}
    - {methods.behaviours.buffer: 2,
       median time_to_contour: 7.62, mean share_on_contour: 0.797, mean laps_of_contour: 0.68}
    - {methods.behaviours.buffer: 3.5,
       median time_to_contour: 7.39, mean share_on_contour: 0.836, mean laps_of_contour: 0.82}
    - {methods.behaviours.buffer: 5,
       median time_to_contour: 7.23, mean share_on_contour: 0.921, mean laps_of_contour: 0.86}
  findings:
    A wider buffer goes further:
      {metric: mean laps_of_contour, where: {methods.behaviours.buffer: 5},
       above: {methods.behaviours.buffer: 0.5}}
    It holds the robots for more of the time:
      {metric: mean share_on_contour, where: {methods.behaviours.buffer: 5},
       above: {methods.behaviours.buffer: 0.5}}
quick: {trials: 2, cases: [equations], grid: {methods.behaviours.buffer: [0.5, 5]}}
