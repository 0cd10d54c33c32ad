title: "Metzger, tables 17 and 18: a contour, by the speed"
description: >-
  Five robots follow the contour at 20 for 45 s.
scenario: setups/metzger_field.yaml
set: {source.level: 20, methods.behaviours.avoidance_range: 2}
trials: 30
cases:
  equations: {methods.behaviours.lengths: sums}
  his simulator:
    {methods.behaviours.lengths: mean_attract,
     methods.behaviours.gains: {find_max: 8, find_min: 8, avoid: 1e4}}
  unit vectors: {}
grid:
  methods.behaviours.speed: [15, 30, 45, 70]
metrics: [median time_to_contour, mean share_on_contour, mean laps_of_contour]
plot: mean share_on_contour
published:
  source: Metzger, Swarm-Based Techniques for Adaptive Navigation Primitives, tables 17 and 18
  readings: case
  values:
    - {methods.behaviours.speed: 15,
       median time_to_contour: 6.61, mean share_on_contour: 0.934, mean laps_of_contour: 0.23}
    - {methods.behaviours.speed: 30,
       median time_to_contour: 4.6, mean share_on_contour: 0.842, mean laps_of_contour: 0.48}
    - {methods.behaviours.speed: 45,
       median time_to_contour: 3.9, mean share_on_contour: 0.835, mean laps_of_contour: 0.74}
    - {methods.behaviours.speed: 70,
       median time_to_contour: 3.82, mean share_on_contour: 0.737, mean laps_of_contour: 0.81}
  findings:
    A faster swarm arrives sooner, and goes further:
      - {metric: median time_to_contour, where: {methods.behaviours.speed: 70},
         below: {methods.behaviours.speed: 15}}
      - {metric: mean laps_of_contour, where: {methods.behaviours.speed: 70},
         above: {methods.behaviours.speed: 15}}
    It follows less closely:
      {metric: mean share_on_contour, where: {methods.behaviours.speed: 70},
       below: {methods.behaviours.speed: 15}}
quick: {trials: 2, cases: [equations], grid: {methods.behaviours.speed: [15, 70]}}
