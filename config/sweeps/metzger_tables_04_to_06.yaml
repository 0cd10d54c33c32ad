title: "Metzger, tables 4 to 6: finding an extremum, by the number of robots"
description: >-
  Find-max and find-min, stacked with attract and avoidance. The field and the wheels' lag of 1 s are
  those of his public simulator, SCUSANS. The thesis gives no gains. The readings are its equations
  with gains of 1; the gains of his simulator in March 2019; and vectors of length 1.
scenario: setups/metzger_field.yaml
set: {duration: 20}
trials: 30
cases:
  equations: {methods.behaviours.lengths: sums}
  his simulator:
    {methods.behaviours.lengths: mean_attract,
     methods.behaviours.gains: {find_max: 8, find_min: 8, avoid: 1e4}}
  unit vectors: {}
  survey:
    {controller.guidance: survey, controller.timestep: 0.1, controller.step: 0.025,
     robots.platform.max_speed: 45, robots.platform.lag: 0.05, methods.survey.spread: 15}
own: [survey]
grid:
  source.goal: [maximum, minimum]
  robots.count: [3, 4, 5, 6, 7, 10]
metrics: [median rise_time, median steady_state_error]
published:
  source: Metzger, Swarm-Based Techniques for Adaptive Navigation Primitives, tables 4 to 6
  readings: case
  values:
    - {source.goal: maximum, robots.count: 3,
       median rise_time: 19.5, median steady_state_error: 6.42}
    - {source.goal: maximum, robots.count: 4,
       median rise_time: 14.17, median steady_state_error: 3.54}
    - {source.goal: maximum, robots.count: 5,
       median rise_time: 18.59, median steady_state_error: 6.31}
    - {source.goal: maximum, robots.count: 6,
       median rise_time: 14.27, median steady_state_error: 5.42}
    - {source.goal: maximum, robots.count: 7,
       median rise_time: 13.57, median steady_state_error: 6.22}
    - {source.goal: maximum, robots.count: 10,
       median rise_time: 13.21, median steady_state_error: 3.95}
    - {source.goal: minimum, robots.count: 3,
       median rise_time: 14.87, median steady_state_error: 0.89}
    - {source.goal: minimum, robots.count: 4,
       median rise_time: 19.8, median steady_state_error: 2.02}
    - {source.goal: minimum, robots.count: 5,
       median rise_time: 12.96, median steady_state_error: 0.67}
    - {source.goal: minimum, robots.count: 6,
       median rise_time: never, median steady_state_error: none}
    - {source.goal: minimum, robots.count: 7,
       median rise_time: 12.26, median steady_state_error: 0.51}
    - {source.goal: minimum, robots.count: 10,
       median rise_time: 12.16, median steady_state_error: 3.1}
  findings:
    Ten robots rise faster than three:
      {metric: median rise_time, where: {robots.count: 10},
       below: {robots.count: 3}}
notes: >-
  Each of his figures is from one run, so only his conclusions get a verdict. Our trials differ in how
  the circle of start places is turned. `survey` has wheels with no lag to speak of.
quick: {trials: 2, cases: [equations], grid: {source.goal: [maximum], robots.count: [3, 10]}}
