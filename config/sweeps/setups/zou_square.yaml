description: Zou et al.'s simulations, with particles that reach any waypoint in one timestep
duration: 100
goal_radius: 0.3
stop_when: never
robots:
  count: 5
  collide: false
  platform: {base: ideal, radius: 0.01, margin: 0.005, max_speed: 100, lidar: {range: 0.1}}
  start: {center: [0, 0], radius: 3.6}
source: {kind: rf, position: [0, 0], noise: 0, resolution: 0.01}
controller:
  guidance: waypoint_pso
  motion: direct
  timestep: 0.1
  safety: {enabled: false, geofence: [[-2.5, -2.5], [2.5, -2.5], [2.5, 2.5], [-2.5, 2.5]]}
