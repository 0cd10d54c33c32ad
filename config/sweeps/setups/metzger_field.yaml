description: Metzger's simulations, with his field and his wheels' lag, and point robots at 45 m/s
duration: 45
goal_radius: 20
stop_when: never
robots:
  count: 5
  collide: false
  platform: {base: omnibot, radius: 0.5, max_speed: 100, acceleration: 1e4, braking: 1e4, lag: 1}
  start: {center: [5, 5], radius: 5, circle: true}
source: {kind: field, shape: metzger, position: [215.7163, 128.1038]}  # his coordinates
controller: {guidance: behaviours, motion: direct, timestep: 0.025, safety: false}
comms: {pose_period: 0.025, vet_readings: false}
methods:
  behaviours: {speed: 45, range: 150, avoidance_range: 10, buffer: 1, direction: clockwise}
