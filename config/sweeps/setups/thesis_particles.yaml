description: The thesis's Table 7.1, with particles of 2 m/s that pass through each other
duration: 6000
goal_radius: 50
stop_when: converged
robots:
  count: 10
  collide: false
  platform: {base: ideal, max_speed: 2}
  start: {center: [0, 0], radius: 50}
source: {kind: acoustic, position: [316, 0]}
controller: {guidance: xb_pso, motion: adapted, step: 1, safety: false}
methods:
  adapted: {avoidance_ratio: 0, speed_share: 1}
