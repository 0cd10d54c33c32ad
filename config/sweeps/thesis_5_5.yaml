version: 1
title: "Thesis, figure 5-5: the robot-centred controller on the course"
description: >
  The first 300 s of figure 4-6's experiment, with the controller for robots that cannot move
  sideways. `pursuit` drives `summit_xl`, with its real acceleration and braking, and the safety filter.
scenario: course
set:
  duration: 300
  stop_when: converged
  robots.platform: ideal
  controller.guidance: pso
  controller.safety: false
  comms.vet_readings: false
trials: 100
cases:
  omnidirectional: {controller.motion: dvc}
  non-omnidirectional: {controller.motion: dvc_unicycle}
  non-omnidirectional, α = 0.5: {controller.motion: dvc_unicycle, controller.alpha: 0.5}
  gradient with pursuit:
    {controller.guidance: gradient, controller.motion: pursuit, controller.safety: true,
     robots.platform: summit_xl}
own: &own ["non-omnidirectional, α = 0.5", gradient with pursuit]
grid:
  reading:
    as written: {}
    capped, in turn:  # a round of six takes the thesis's Δt
      methods: {dvc: {in_turn: true}, dvc_unicycle: {cap_speed: true, in_turn: true}}
      controller.timestep: 0.1666666667
      robots.platform.max_speed: 18
skip: {reading: "capped, in turn", case: *own}
metrics: [median centre_x at 300, median time_to_converge, std centre_x at 300, sum collisions]
curves: [centre_x]
published:
  source: Rossides, doctoral thesis, section 5.3.1
  readings: reading
  stand_in: our course
  findings:
    It gets further than the omnidirectional controller:
      {metric: median centre_x at 300, where: {case: non-omnidirectional},
       above: {case: omnidirectional}}
    Its progress varies more:
      {metric: std centre_x at 300, where: {case: non-omnidirectional},
       above: {case: omnidirectional}}
notes: A robot that collides stays where it is, so the losses of figure 5-4 hold the centre back.
quick: {trials: 6, grid: {reading: [as written]}}
