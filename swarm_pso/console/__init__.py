"""The operator's page, and the server behind it. `nodes/tools/console.py` joins it to ROS."""
