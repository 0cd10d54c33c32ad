"""A rehearsal's bases, for tests to trouble: `python -m support.stand_in WORLD OPTIONS`.

Their hardware is stated here and in `drivers.py`, and never taken from the fleet file under test.
Bases see each other, and tests see and trouble them, through the memory-mapped file WORLD, which
has a row for each body.
"""

import array
import json
import math
import sys
import time
from functools import partial

import numpy as np

from support.drivers import DRIVERS
from swarm_pso.geometry.poses import Pose
from swarm_pso.loading.fleets import load_fleet
from swarm_pso.loading.scenarios import build_scenario
from swarm_pso.nodes.common import messages
from swarm_pso.nodes.common.runtime import running
from swarm_pso.nodes.rehearsal.bases import Bases
from swarm_pso.nodes.rehearsal.hardware import Hardware, Scanner
from swarm_pso.nodes.rehearsal.scenery import Disc
from swarm_pso.nodes.rehearsal.site import Site
from swarm_pso.scenario.fleet import Fleet

TRUTH = ("x", "y", "yaw", "radius", "closest", "nearest")
COMMANDS = ("commands", "effort", "top_effort", "zero_since", "refused")
LAST_SENT = ("pose_sent", "scan_sent")
KNOBS = (
    *("pinned", "mute_pose", "mute_scan", "mute_reading", "mute_clock"),
    *("scan_lag", "pose_shift", "clock_offset", "blind", "manual"),
)
ROW = np.dtype([(name, float) for name in (*TRUTH, *COMMANDS, *LAST_SENT, *KNOBS)])


def plain(options, radius):
    """One base on the default topics, which moves in any direction. Returns it as a fleet."""
    namespace, _, name = options["namespace"].rpartition("/")
    platform = {"drive": "mecanum", "radius": radius, "max_speed": 3, "max_turn_rate": 3}
    platform |= {"acceleration": 3, "turn_acceleration": 3, "braking": options.get("braking", 3)}
    member = {"platform": platform, "start": [0, 0, 0]}
    if not options.get("record"):
        member["reading"] = {"topic": "signal", "type": "std_msgs/msg/Float32", "field": "data"}
    hardware = Hardware(
        {"scan": Scanner(rate=options.get("scan_rate", 10))},
        stamped=options.get("stamped", True),
        best_effort=True,
        command_qos=messages.LATCHED if options.get("latched") else options.get("depth", 1),
        command_delay=options.get("delay", 0),
    )
    return Fleet(namespace=namespace, scenario={}, robots={name: member}), {name: hardware}


class Handle:
    """Keeps a base and its row in step."""

    def __init__(self, bases, base, row, *, has_clock):
        self.bases, self.base, self.row, self.written = bases, base, row, None
        if has_clock:
            base.send("clock", "rosgraph_msgs/msg/Clock", "/clock", 20, self.fill_clock, 10)
        for sender in base.senders:
            sender.fill = partial(self.troubled, sender.part, sender.fill)
        speak, zero = base.speak, time.time() * has_clock
        base.speak = lambda now: speak(now - zero + row["clock_offset"])
        base.on_command = self.count

    def fill_clock(self, message):
        message.clock = messages.stamp(self.base.now)

    def troubled(self, part, fill, message):
        row = self.row
        if (f"mute_{part}" in KNOBS and row[f"mute_{part}"]) or fill(message) is False:
            return False
        if part == "pose" and row["pose_shift"]:
            message.pose.pose.position.x += float(row["pose_shift"])
        if part == "scan" and row["scan_lag"]:
            message.header.stamp = messages.stamp(self.base.now - row["scan_lag"])
        if part == "scan" and row["blind"]:
            message.ranges = array.array("f", [0] * len(message.ranges))
        if f"{part}_sent" in LAST_SENT:
            row[f"{part}_sent"] = time.monotonic()
        return True

    def count(self):
        row, (first, second, turn) = self.row, self.base.command
        effort = max(math.hypot(first, second), abs(turn) * 1e-3)
        if self.base.hardware.hull:
            effort = max(abs(first), abs(second))
        if row["effort"] and not effort:
            row["zero_since"] = self.base.zero_since
        row["effort"], row["top_effort"] = effort, max(row["top_effort"], effort)
        row["commands"] += 1

    def mirror(self):
        row, base, body = self.row, self.base, self.base.body
        knobs = {"drive": "pinned", "autopilot": "manual"}
        base.failed = {part for part, knob in knobs.items() if row[knob]}
        if row["pinned"]:
            body.velocity, body.yaw_rate = 0j, 0.0
        if pose_in(row) != self.written:  # a test has moved it
            body.place, body.yaw = self.written = pose_in(row)
        elif body.pose != self.written:
            row["x"], row["y"], row["yaw"] = body.place.real, body.place.imag, body.yaw
            self.written = body.pose
        row["nearest"] = min(row["nearest"], abs(body.place - self.bases.source))
        row["closest"], row["refused"] = min(row["closest"], body.closest), base.refused


def pose_in(row):
    return Pose(complex(row["x"], row["y"]), float(row["yaw"]))


def main(world_file, options):
    options = json.loads(options)
    rows = dict(zip(options["rows"], np.asarray(np.memmap(world_file, ROW)), strict=True))
    if "drivers" in options:
        fleet = load_fleet(options["fleet"]).fleet
        hardware = {name: DRIVERS[driver].hardware for name, driver in options["drivers"].items()}
        own = {name: rows.pop(name) for name in hardware}
    else:
        row = rows.pop(options["row"])
        fleet, hardware = plain(options, row["radius"])
        own = dict.fromkeys(hardware, row)
    source = {"position": options["source"], "noise": 0 if "drivers" in options else 1e-3}
    scenario = build_scenario({"source": source, "robots": {"count": len(own)}})
    site = Site(scenario, {name: pose_in(row) for name, row in own.items()})
    with running() as runtime:
        bases = Bases(runtime, fleet, site, hardware)
        others = {Disc(pose_in(row).position, row["radius"]): row for row in rows.values()}
        bases.scenery.moving += others
        handles = [
            Handle(bases, bases.by_name[name], row, has_clock=bool(options.get("clock")))
            for name, row in own.items()
        ]

        def mirror():
            for disc, row in others.items():
                disc.place = pose_in(row).position
            for handle in handles:
                handle.mirror()
            time.sleep(options.get("stall", 0))

        bases.on_step = mirror
        runtime.spin_for(900)  # it ends by itself if its test has died


if __name__ == "__main__":
    main(*sys.argv[1:])
