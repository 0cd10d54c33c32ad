version: 1
title: "Thesis, figures 4-6 and 4-7: progress and collisions on the course"
description: >
  Six ideal robots with no safety filter cross `course`, whose rows of pillars stand at x = 10, 18,
  26, 34, 42 and 50 m. A trial ends at 600 s, or when the centre is within 5 m of the source at
  x = 65 m. `pursuit` keeps its safety filter.
scenario: course
set:
  stop_when: converged
  robots.platform: ideal
  controller.guidance: pso
  controller.safety: false
  comms.vet_readings: false
trials: 100
cases:
  DVC: {controller.motion: dvc}
  Adapted, small c3: {controller.motion: adapted, methods.adapted.avoidance_ratio: 0.5}
  Adapted, equal c3: {controller.motion: adapted, methods.adapted.avoidance_ratio: 1}
  Adapted, large c3: {controller.motion: adapted, methods.adapted.avoidance_ratio: 2}
  RPSO, small c3: {controller.motion: rpso, methods.rpso.avoidance_ratio: 0.5}
  RPSO, equal c3: {controller.motion: rpso, methods.rpso.avoidance_ratio: 1}
  RPSO, large c3: {controller.motion: rpso, methods.rpso.avoidance_ratio: 2}
  DVC, half the gap to a robot: {controller.motion: dvc, methods.dvc.peer_share: 0.5}
  pso with pursuit: {controller.motion: pursuit, controller.safety: true}
  gradient with pursuit:
    {controller.guidance: gradient, controller.motion: pursuit, controller.safety: true}
own: &own ["DVC, half the gap to a robot", pso with pursuit, gradient with pursuit]
grid:
  reading:
    as written: {}
    in turn:  # a sixth of a second each at six times the speed, so that a round is the thesis's Δt
      {methods.dvc.in_turn: true, controller.timestep: 0.1666666667, robots.platform.max_speed: 18}
skip:
  - {reading: in turn, case: *own}
  - reading: in turn
    case: &constant
      ["Adapted, small c3", "Adapted, equal c3", "Adapted, large c3",
       "RPSO, small c3", "RPSO, equal c3", "RPSO, large c3"]
metrics:
  - median centre_x at 300
  - median centre_x at 600
  - median time_to_converge
  - median collisions
  - mean collisions
  - sum collisions
curves: [centre_x, collisions]
published:
  source: Rossides, doctoral thesis, section 4.4
  readings: reading
  stand_in: our course
  findings:
    DVC gets furthest:
      {metric: median centre_x at 600, where: {case: DVC}, above: {case: *constant}}
    DVC passes the fifth row: {metric: median centre_x at 600, where: {case: DVC}, above: 42}
    No other passes the third: {metric: median centre_x at 600, where: {case: *constant}, below: 26}
    A larger c3 loses fewer robots:
      - {metric: mean collisions, where: {case: "Adapted, small c3"}, above: {case: "Adapted, equal c3"}}
      - {metric: mean collisions, where: {case: "Adapted, equal c3"}, above: {case: "Adapted, large c3"}}
      - {metric: mean collisions, where: {case: "RPSO, small c3"}, above: {case: "RPSO, equal c3"}}
      - {metric: mean collisions, where: {case: "RPSO, equal c3"}, above: {case: "RPSO, large c3"}}
    The median Adapted swarm loses all with small c3, and none with large:
      - {metric: median collisions, where: {case: "Adapted, small c3"}, above: 5.5}
      - {metric: median collisions, where: {case: "Adapted, large c3"}, below: 0.5}
    The original RPSO loses most, whatever c3 is:
      {metric: mean collisions, above: 3,
       where: {case: ["RPSO, small c3", "RPSO, equal c3", "RPSO, large c3"]}}
    DVC has no collision at all: {metric: sum collisions, where: {case: DVC}, below: 1}
    Nor has Adapted RPSO with large c3:
      {metric: sum collisions, where: {case: "Adapted, large c3"}, below: 1}
notes: >
  The thesis gives neither its course's coordinates nor a duration. Under DVC, two robots that move
  at once may each take most of the gap between them; Algorithm 1 does not say whether they do.
quick: {trials: 6, grid: {reading: [as written]}}
