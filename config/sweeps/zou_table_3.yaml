title: "Zou et al., table III: topologies"
description: >-
  The search of table I by SPSO 2006 with twelve particles, by topology.
scenario: setups/zou_square.yaml
trials: 200
set: {robots.count: 12, methods.waypoint_pso.variant: spso}
cases:
  ring: {methods.waypoint_pso.topology: ring}
  full: {methods.waypoint_pso.topology: full}
  random K 3: {methods.waypoint_pso.topology: random, methods.waypoint_pso.informed: 3}
  random K 6: {methods.waypoint_pso.topology: random, methods.waypoint_pso.informed: 6}
  random K 12: {methods.waypoint_pso.topology: random, methods.waypoint_pso.informed: 12}
  survey:  # 46 readings each, at most 0.5 m apart, as it has no stop rule
    {duration: 46, controller.guidance: survey, controller.motion: pursuit, controller.timestep: 1,
     controller.safety.enabled: true, methods.survey.spread: 1,
     robots.platform: {base: ideal, radius: 0.03, margin: 0.005, max_speed: 0.5}}
own: [survey]
metrics: [mean best_value, std best_value, mean iterations, mean distance_travelled]
plot: mean distance_travelled
published:
  source: Zou, Kalivarapu, Winer, Oliver and Bhattacharya, Particle Swarm Optimization Based Source Seeking, table III
  values:
    - {case: ring, mean best_value: -28.000, std best_value: 0.0000182,
       mean iterations: 29.97, mean distance_travelled: 68.38}
    - {case: full, mean best_value: -28.000, std best_value: 0.000674,
       mean iterations: 29.331, mean distance_travelled: 65.475}
    - {case: random K 3, mean best_value: -28.000, std best_value: 0.00022,
       mean iterations: 29.259, mean distance_travelled: 68.86}
    - {case: random K 6, mean best_value: -28.001, std best_value: 0.0316,
       mean iterations: 28.671, mean distance_travelled: 66.913}
    - {case: random K 12, mean best_value: -28.002, std best_value: 0.0447,
       mean iterations: 29.127, mean distance_travelled: 65.212}
  stand_in: our field
  findings:
    The topology hardly matters:
      - {metric: mean distance_travelled, near: {case: full}}
      - {metric: mean best_value, near: {case: full}, within: 0.01}
quick: {trials: 20}
