title: "Zou et al., table IV: obstacles"
description: >-
  The search of table I among three known obstacles, by strategy: five particles with damped
  inertia, or twelve with SPSO. The paper only pictures its map, so this one is ours.
scenario: setups/zou_square.yaml
trials: 200
set:
  world.obstacles:
    - {polygon: [[0.7, 0.6], [1.5, 0.6], [1.5, 1.2], [0.7, 1.2]]}
    - {polygon: [[-1.6, 0.6], [-0.8, 0.6], [-0.8, 0.9], [-1.3, 0.9], [-1.3, 1.4], [-1.6, 1.4]]}
    - {polygon: [[-0.5, -1.6], [0.5, -1.6], [0, -0.8]]}
cases:
  inertia random step: {robots.count: 5, methods.waypoint_pso: {variant: inertia, obstacles: random_step}}
  inertia Bug 1: {robots.count: 5, methods.waypoint_pso: {variant: inertia, obstacles: bug1}}
  SPSO random step: {robots.count: 12, methods.waypoint_pso: {variant: spso, obstacles: random_step}}
  SPSO Bug 1: {robots.count: 12, methods.waypoint_pso: {variant: spso, obstacles: bug1}}
  survey:  # 46 readings each, at most 0.5 m apart, as it has no stop rule
    {duration: 46, controller.guidance: survey, controller.motion: pursuit, controller.timestep: 1,
     controller.safety.enabled: true, methods.survey.spread: 1,
     robots.platform: {base: ideal, radius: 0.03, margin: 0.005, max_speed: 0.5}}
own: [survey]
metrics: [mean best_value, std best_value, mean iterations, mean distance_travelled]
published:
  source: Zou, Kalivarapu, Winer, Oliver and Bhattacharya, Particle Swarm Optimization Based Source Seeking, table IV
  values:
    - {case: inertia random step, mean best_value: -28.0229, std best_value: 0.3779,
       mean iterations: 45.3947, mean distance_travelled: 68.475}
    - {case: inertia Bug 1, mean best_value: -28.2634, std best_value: 1.2469,
       mean iterations: 66.3155, mean distance_travelled: 66.4}
    - {case: SPSO random step, mean best_value: -28, std best_value: 0.000265,
       mean iterations: 33.776, mean distance_travelled: 74.017}
    - {case: SPSO Bug 1, mean best_value: -28.0826, std best_value: 0.4034,
       mean iterations: 35.867, mean distance_travelled: 50.034}
  stand_in: our field and map
  findings:
    The random step finds better readings than Bug 1:
      - {metric: mean best_value, where: {case: inertia random step}, above: {case: inertia Bug 1}}
      - {metric: mean best_value, where: {case: SPSO random step}, above: {case: SPSO Bug 1}}
quick: {trials: 20}
