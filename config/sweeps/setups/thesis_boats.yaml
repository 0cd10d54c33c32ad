description: The thesis's Table 8.1. It gives no sensing range, so 10 m is ours
duration: 2000
goal_radius: 50
stop_when: converged
robots:
  count: 10
  platform: {base: ideal, radius: 1.12, max_speed: 2, lidar: {range: 12}, hydrophones: [[0, 0]]}
  start: {center: [0, 0], radius: 50}
source: {kind: acoustic, position: [316, 0]}
controller:
  {guidance: triangulation, motion: dvc_unicycle, step: 1, sensing_range: 10, safety: false}
comms: {pose_period: 1}
