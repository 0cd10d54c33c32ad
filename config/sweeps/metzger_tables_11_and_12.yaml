title: "Metzger, tables 11 and 12: a contour, by the number of robots"
description: >-
  Following the contour at -15 for 60 s. The tables of contours give no speed, so it is table 4's.
scenario: setups/metzger_field.yaml
set: {duration: 60, source.level: -15, methods.behaviours.avoidance_range: 5}
trials: 30
cases:
  equations: {methods.behaviours.lengths: sums}
  his simulator:
    {methods.behaviours.lengths: mean_attract,
     methods.behaviours.gains: {find_max: 8, find_min: 8, avoid: 1e4}}
  unit vectors: {}
grid:
  robots.count: [3, 4, 5, 6, 7, 10]
metrics: [median time_to_contour, mean share_on_contour, mean laps_of_contour]
plot: mean laps_of_contour
published:
  source: Metzger, Swarm-Based Techniques for Adaptive Navigation Primitives, tables 11 and 12
  readings: case
  values:
    - {robots.count: 3,
       median time_to_contour: 6.51, mean share_on_contour: 0.735, mean laps_of_contour: 1.47}
    - {robots.count: 4,
       median time_to_contour: 7.012, mean share_on_contour: 0.713, mean laps_of_contour: 1.56}
    - {robots.count: 5,
       median time_to_contour: 5.71, mean share_on_contour: 0.761, mean laps_of_contour: 1.54}
    - {robots.count: 6,
       median time_to_contour: 5.65, mean share_on_contour: 0.746, mean laps_of_contour: 1.67}
    - {robots.count: 7,
       median time_to_contour: 5.41, mean share_on_contour: 0.682, mean laps_of_contour: 1.57}
    - {robots.count: 10,
       median time_to_contour: 4.62, mean share_on_contour: 0.724, mean laps_of_contour: 1.72}
  findings:
    Ten robots reach a contour sooner than three:
      {metric: median time_to_contour, where: {robots.count: 10},
       below: {robots.count: 3}}
    They go further along it:
      {metric: mean laps_of_contour, where: {robots.count: 10},
       above: {robots.count: 3}}
quick: {trials: 2, cases: [equations], grid: {robots.count: [3, 10]}}
