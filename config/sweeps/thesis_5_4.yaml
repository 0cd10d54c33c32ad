version: 1
title: "Thesis, figure 5-4: twenty robots in open space"
description: >
  Ideal robots under the robot-centred controller start within 10 m of a point 20 m from the source,
  and drive for 100 s with no safety filter. The thesis gives neither the start nor the duration.
scenario:
  duration: 100
  stop_when: never
  robots: {count: 20, platform: ideal, start: {radius: 10}}
  source: {position: [20, 0]}
  controller: {guidance: pso, motion: dvc_unicycle, safety: false}
  comms: {pose_period: 0.05, vet_readings: false}
trials: 50
cases:
  as written: {}
  speed capped: {methods.dvc_unicycle.cap_speed: true}
  in turn:  # a round of twenty takes the thesis's Δt
    {methods.dvc_unicycle.in_turn: true, controller.timestep: 0.05, robots.platform.max_speed: 60}
  capped, in turn:
    {methods.dvc_unicycle: {cap_speed: true, in_turn: true}, controller.timestep: 0.05,
     robots.platform.max_speed: 60}
metrics: [sum collisions, mean speed at 100]
curves: [collisions]
published:
  source: Rossides, doctoral thesis, section 5.3
  readings: case
  stand_in: our start
  findings:
    The robots keep moving, and none collides:
      - {metric: sum collisions, below: 1}
      - {metric: mean speed at 100, above: 0.1}
notes: >
  In Algorithm 2, inertia adds to a speed that may already cover 81% of the gap ahead, and two robots
  that meet head-on each count on the whole gap. Capping the speed ends the first, and driving
  in turn the second.
quick: {trials: 2, set: {duration: 20}, cases: [as written, "capped, in turn"]}
