"""A file that tells a robot's next nodes that its odometry does not read zero at its mark.

It cannot hold the origin itself: the base may restart meanwhile, and nothing would show that.
"""

import os
from contextlib import suppress
from pathlib import Path

from swarm_pso.robot.core import Core
from swarm_pso.robot.marks import Marks

_BOOT = Path("/proc/sys/kernel/random/boot_id")


def keep_note(core: Core, marks: Marks) -> None:
    """Heed a note from since the computer booted, and leave one at each mark or jump."""
    home = os.environ.get("ROS_LOG_DIR") or os.environ.get("ROS_HOME") or "~/.ros"
    robot = f"{os.environ.get('ROS_DOMAIN_ID', '0')}{core.fleet.shared(core.name)}"
    note = Path(os.path.expanduser(home), f"swarm_pso_mark_{robot.replace('/', '.')}")

    def write(_: None) -> None:
        try:
            note.parent.mkdir(parents=True, exist_ok=True)
            note.write_bytes(_BOOT.read_bytes())
        except OSError as error:
            core.events.warning.emit(f"a restart will forget its mark unnoticed: {error}")

    marks.shifted.connect(write)
    with suppress(OSError):
        if note.read_bytes() == _BOOT.read_bytes():
            marks.require_mark()
