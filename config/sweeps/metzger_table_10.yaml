title: "Metzger, table 10: finding a peak from any start"
description: >-
  Find-max for 60 s. Any peak counts. He placed the robots in the bottom corners by hand, so those two
  starts are ours.
scenario: setups/metzger_field.yaml
set: {duration: 60, methods.behaviours.range: 600}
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
  start:
    within 5 m of the middle: {}
    bottom left: {robots.start: {center: [-220, -220], radius: 30}}
    bottom right: {robots.start: {center: [220, -220], radius: 30}}
    100 m round the middle: {robots.start.radius: 100}
    beyond the top right: {robots.start: {center: [350, 350], radius: 100, circle: true}}
    anywhere: {robots.start: {center: [0, 0], radius: 300}}
metrics: [median distance_to_summit, converged, median steady_state_error]
published:
  source: Metzger, Swarm-Based Techniques for Adaptive Navigation Primitives, table 10
  readings: case
  findings:
    From each start, the swarm ends within 20 m of a peak:
      {metric: median distance_to_summit, below: 20}
quick: {trials: 2, cases: [equations], grid: {start: [anywhere]}}
