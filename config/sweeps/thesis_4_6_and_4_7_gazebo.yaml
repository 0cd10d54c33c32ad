version: 1
title: "Thesis, figures 4-6 and 4-7 in Gazebo: the same on the ROS nodes"
description: >
  The first 300 s of the same experiment, with six `summit_xl_steel` on mecanum wheels in Gazebo
  Classic, and each robot's nodes in a process of its own. The thesis has ten runs of each case.
scenario: course
backend: gazebo
set:
  duration: 300
  stop_when: converged
  controller: {guidance: pso, safety: false, step: 0.5}
  comms.vet_readings: false
trials: 4
cases:
  DVC: {controller.motion: dvc}
  Adapted, small c3: {controller.motion: adapted, methods.adapted.avoidance_ratio: 0.5}
  Adapted, equal c3: {controller.motion: adapted, methods.adapted.avoidance_ratio: 1}
  Adapted, large c3: {controller.motion: adapted, methods.adapted.avoidance_ratio: 2}
  RPSO, small c3: {controller.motion: rpso, methods.rpso.avoidance_ratio: 0.5}
  RPSO, equal c3: {controller.motion: rpso, methods.rpso.avoidance_ratio: 1}
  RPSO, large c3: {controller.motion: rpso, methods.rpso.avoidance_ratio: 2}
metrics: [mean centre_x at 300, mean collisions, sum collisions]
curves: [centre_x, collisions]
published:
  source: Rossides, doctoral thesis, section 4.4
  stand_in: our course
  findings:
    DVC gets furthest:
      metric: mean centre_x at 300
      where: {case: DVC}
      above:
        case: ["Adapted, small c3", "Adapted, equal c3", "Adapted, large c3",
               "RPSO, small c3", "RPSO, equal c3", "RPSO, large c3"]
    DVC, and Adapted RPSO with large c3, have no collision:
      {metric: sum collisions, where: {case: [DVC, "Adapted, large c3"]}, below: 1}
notes: >
  DVC is furthest on average, but four runs do not part it from the original RPSO with large c3, which
  loses over half of its robots on the way.
quick: {trials: 1, set: {duration: 5}, cases: [DVC]}
