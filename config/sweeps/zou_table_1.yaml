title: "Zou et al., table I: damped inertia"
description: >-
  Waypoint PSO with damped inertia, by first inertia and step limit. Five particles start anywhere
  in a 5 m square with a radio of -28 dBm in its middle.
scenario: setups/zou_square.yaml
trials: 400
cases:
  ω 2 step 0.5 m: {methods.waypoint_pso: {inertia: 2, max_step: 0.5}}
  ω 3 step 0.5 m: {methods.waypoint_pso: {inertia: 3, max_step: 0.5}}
  ω 4 step 0.5 m: {methods.waypoint_pso: {inertia: 4, max_step: 0.5}}
  ω 5 step 0.5 m: {methods.waypoint_pso: {inertia: 5, max_step: 0.5}}
  ω 2 step 1 m: {methods.waypoint_pso: {inertia: 2, max_step: 1}}
  ω 3 step 1 m: {methods.waypoint_pso: {inertia: 3, max_step: 1}}
  survey:  # 46 readings each, at most 0.5 m apart, as it has no stop rule
    {duration: 46, controller.guidance: survey, controller.motion: pursuit, controller.timestep: 1,
     controller.safety.enabled: true, methods.survey.spread: 1,
     robots.platform: {base: ideal, radius: 0.03, margin: 0.005, max_speed: 0.5}}
own: [survey]
metrics: [mean best_value, std best_value, mean iterations, mean distance_travelled]
plot: mean distance_travelled
published:
  source: Zou, Kalivarapu, Winer, Oliver and Bhattacharya, Particle Swarm Optimization Based Source Seeking, table I
  values:
    - {case: ω 2 step 0.5 m, mean best_value: -28.1095, std best_value: 0.8095,
       mean iterations: 45.639, mean distance_travelled: 52.017}
    - {case: ω 3 step 0.5 m, mean best_value: -28.0584, std best_value: 0.5715,
       mean iterations: 46.613, mean distance_travelled: 66.716}
    - {case: ω 4 step 0.5 m, mean best_value: -28.0358, std best_value: 0.3631,
       mean iterations: 47.187, mean distance_travelled: 77.312}
    - {case: ω 5 step 0.5 m, mean best_value: -28.0215, std best_value: 0.1187,
       mean iterations: 47.855, mean distance_travelled: 84.749}
    - {case: ω 2 step 1 m, mean best_value: -28.0378, std best_value: 0.3553,
       mean iterations: 48.313, mean distance_travelled: 101.966}
    - {case: ω 3 step 1 m, mean best_value: -28.0272, std best_value: 0.1507,
       mean iterations: 50.747, mean distance_travelled: 133.442}
  stand_in: our field
  findings:
    More inertia travels further:
      {metric: mean distance_travelled, where: {case: ω 5 step 0.5 m}, above: {case: ω 2 step 0.5 m}}
    It finds better readings:
      {metric: mean best_value, where: {case: ω 5 step 0.5 m}, above: {case: ω 2 step 0.5 m}}
    Twice the step travels twice as far:
      {metric: mean distance_travelled, where: {case: ω 2 step 1 m}, near: {case: ω 2 step 0.5 m},
       times: 2}
notes: >-
  The paper's measured map is not available. Its standard deviations rule out readings in whole dBm.
  We chose a resolution of 0.01 dB after seeing its counts of iterations, which depend on it.
quick: {trials: 20}
