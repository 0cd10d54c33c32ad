title: "Zou et al., table II: constriction"
description: >-
  The search of table I with a constriction factor, by φ and step limit.
scenario: setups/zou_square.yaml
trials: 400
cases:
  φ 4.5 step 0.5 m: {methods.waypoint_pso: {variant: constriction, phi: 4.5, max_step: 0.5}}
  φ 4.1 step 0.5 m: {methods.waypoint_pso: {variant: constriction, phi: 4.1, max_step: 0.5}}
  φ 4.05 step 0.5 m: {methods.waypoint_pso: {variant: constriction, phi: 4.05, max_step: 0.5}}
  φ 4.01 step 0.5 m: {methods.waypoint_pso: {variant: constriction, phi: 4.01, max_step: 0.5}}
  φ 4.1 step 1 m: {methods.waypoint_pso: {variant: constriction, phi: 4.1, max_step: 1}}
  φ 4.05 step 1 m: {methods.waypoint_pso: {variant: constriction, phi: 4.05, max_step: 1}}
  survey:  # 46 readings each, at most 0.5 m apart, as it has no stop rule
    {duration: 46, controller.guidance: survey, controller.motion: pursuit, controller.timestep: 1,
     controller.safety.enabled: true, methods.survey.spread: 1,
     robots.platform: {base: ideal, radius: 0.03, margin: 0.005, max_speed: 0.5}}
own: [survey]
metrics: [mean best_value, std best_value, mean iterations, mean distance_travelled]
published:
  source: Zou, Kalivarapu, Winer, Oliver and Bhattacharya, Particle Swarm Optimization Based Source Seeking, table II
  values:
    - {case: φ 4.5 step 0.5 m, mean best_value: -29.2826, std best_value: 2.4494,
       mean iterations: 51.443, mean distance_travelled: 15.837}
    - {case: φ 4.1 step 0.5 m, mean best_value: -28.6432, std best_value: 1.9508,
       mean iterations: 54.338, mean distance_travelled: 32.282}
    - {case: φ 4.05 step 0.5 m, mean best_value: -28.5366, std best_value: 1.6601,
       mean iterations: 49.583, mean distance_travelled: 44.542}
    - {case: φ 4.01 step 0.5 m, mean best_value: -28.3358, std best_value: 1.4592,
       mean iterations: 43.043, mean distance_travelled: 62.037}
    - {case: φ 4.1 step 1 m, mean best_value: -28.2765, std best_value: 1.1675,
       mean iterations: 48.535, mean distance_travelled: 52.972}
    - {case: φ 4.05 step 1 m, mean best_value: -28.173, std best_value: 0.926,
       mean iterations: 45.996, mean distance_travelled: 77.154}
  stand_in: our field
  findings:
    A smaller φ finds better readings, and travels further:
      - {metric: mean best_value, where: {case: φ 4.01 step 0.5 m}, above: {case: φ 4.5 step 0.5 m}}
      - {metric: mean distance_travelled, where: {case: φ 4.01 step 0.5 m},
         above: {case: φ 4.5 step 0.5 m}}
quick: {trials: 20}
