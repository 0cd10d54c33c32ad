title: "Metzger, tables 7 to 9: finding an extremum, by the avoidance range"
description: >-
  The same with five robots, for 30 s.
scenario: setups/metzger_field.yaml
set: {duration: 30}
trials: 30
cases:
  equations: {methods.behaviours.lengths: sums}
  his simulator:
    {methods.behaviours.lengths: mean_attract,
     methods.behaviours.gains: {find_max: 8, find_min: 8, avoid: 1e4}}
  unit vectors: {}
grid:
  source.goal: [maximum, minimum]
  methods.behaviours.avoidance_range: [2, 5, 10, 15, 20]
metrics: [median rise_time, median steady_state_error]
plot: median steady_state_error
published:
  source: Metzger, Swarm-Based Techniques for Adaptive Navigation Primitives, tables 7 to 9
  readings: case
  values:
    - {source.goal: maximum, methods.behaviours.avoidance_range: 2,
       median rise_time: 15.85, median steady_state_error: 0.42}
    - {source.goal: maximum, methods.behaviours.avoidance_range: 5,
       median rise_time: 13.75, median steady_state_error: 1.15}
    - {source.goal: maximum, methods.behaviours.avoidance_range: 10,
       median rise_time: 18.59, median steady_state_error: 6.31}
    - {source.goal: maximum, methods.behaviours.avoidance_range: 15,
       median rise_time: 19.26, median steady_state_error: 2.21}
    - {source.goal: maximum, methods.behaviours.avoidance_range: 20,
       median rise_time: 21.27, median steady_state_error: 4.72}
    - {source.goal: minimum, methods.behaviours.avoidance_range: 2,
       median rise_time: 9.732, median steady_state_error: 0.38}
    - {source.goal: minimum, methods.behaviours.avoidance_range: 5,
       median rise_time: 13.34, median steady_state_error: 0.52}
    - {source.goal: minimum, methods.behaviours.avoidance_range: 10,
       median rise_time: 15.21, median steady_state_error: 1.18}
    - {source.goal: minimum, methods.behaviours.avoidance_range: 15,
       median rise_time: 13.95, median steady_state_error: 1.31}
    - {source.goal: minimum, methods.behaviours.avoidance_range: 20,
       median rise_time: 15.35, median steady_state_error: 1.99}
  findings:
    A wider avoidance range raises the steady-state error:
      {metric: median steady_state_error, where: {methods.behaviours.avoidance_range: 20},
       above: {methods.behaviours.avoidance_range: 2}}
    It slows the rise:
      {metric: median rise_time, where: {methods.behaviours.avoidance_range: 20},
       above: {methods.behaviours.avoidance_range: 2}}
quick: {trials: 2, cases: [equations], grid: {source.goal: [maximum], methods.behaviours.avoidance_range: [2, 20]}}
