title: "Metzger, tables 13 and 14: a contour, by the avoidance range"
description: >-
  Five robots follow the contour at -15 for 45 s.
scenario: setups/metzger_field.yaml
set: {source.level: -15}
trials: 30
cases:
  equations: {methods.behaviours.lengths: sums}
  his simulator:
    {methods.behaviours.lengths: mean_attract,
     methods.behaviours.gains: {find_max: 8, find_min: 8, avoid: 1e4}}
  unit vectors: {}
grid:
  methods.behaviours.avoidance_range: [2, 5, 10, 15, 20]
metrics: [median time_to_contour, mean share_on_contour, mean laps_of_contour]
plot: mean share_on_contour
published:
  source: Metzger, Swarm-Based Techniques for Adaptive Navigation Primitives, tables 13 and 14
  readings: case
  values:
    - {methods.behaviours.avoidance_range: 2,
       median time_to_contour: 8.82, mean share_on_contour: 0.752, mean laps_of_contour: 1.31}
    - {methods.behaviours.avoidance_range: 5,
       median time_to_contour: 5.71, mean share_on_contour: 0.761, mean laps_of_contour: 1.08}
    - {methods.behaviours.avoidance_range: 10,
       median time_to_contour: 4.81, mean share_on_contour: 0.694, mean laps_of_contour: 0.92}
    - {methods.behaviours.avoidance_range: 15,
       median time_to_contour: 5.01, mean share_on_contour: 0.647, mean laps_of_contour: 0.71}
    - {methods.behaviours.avoidance_range: 20,
       median time_to_contour: 5.22, mean share_on_contour: 0.597, mean laps_of_contour: 0.95}
  findings:
    A wider avoidance range follows a contour less closely:
      {metric: mean share_on_contour, where: {methods.behaviours.avoidance_range: 20},
       below: {methods.behaviours.avoidance_range: 2}}
    It reaches the contour sooner:
      {metric: median time_to_contour, where: {methods.behaviours.avoidance_range: 20},
       below: {methods.behaviours.avoidance_range: 2}}
quick: {trials: 2, cases: [equations], grid: {methods.behaviours.avoidance_range: [2, 20]}}
