<?xml version="1.0"?>
<package format="3">
  <name>swarm_pso</name>
  <version>0.2.0</version>
  <description>A swarm of ROS 2 robots finds, encircles and escorts a signal's source</description>
  <maintainer email="maintainers@example.org">swarm_pso maintainers</maintainer>
  <license>Apache-2.0</license>

  <!-- `make ros` installs the rest with pip: rosdep has no contourpy, lz4, rosbags or zstandard
       from apt, and Ubuntu's Numba, Pydantic and Shapely are too old.
       Gazebo is needed only to simulate. -->
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>nav_msgs</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-pil</exec_depend>
  <exec_depend>python3-rich</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-soundfile</exec_depend>
  <exec_depend>python3-venv</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>rosgraph_msgs</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>
  <exec_depend>tf2_msgs</exec_depend>
  <exec_depend>visualization_msgs</exec_depend>
  <exec_depend>xacro</exec_depend>

  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
