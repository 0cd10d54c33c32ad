"""A rehearsal's bases with real drivers' quirks: `python -m support.bases WORLD FLEET OPTIONS`.

Tests see and trouble them through the memory-mapped file WORLD, which has a row for each body.
"""

import json
import math
import sys
from functools import partial

import numpy as np

from support import scenario_with
from support.drivers import DRIVERS
from support.stand_in import ROW
from swarm_pso.geometry.poses import Pose
from swarm_pso.loading.fleets import load_fleet
from swarm_pso.nodes.common.runtime import running
from swarm_pso.nodes.rehearsal.bases import Bases
from swarm_pso.nodes.rehearsal.scenery import Disc
from swarm_pso.nodes.rehearsal.site import Site


def count(row, base):
    first, second, turn = base.command
    effort = max(math.hypot(first, second), abs(turn) * 1e-3)
    if base.hardware.hull:
        effort = max(abs(first), abs(second))
    row["effort"], row["top_effort"] = effort, max(row["top_effort"], effort)
    row["commands"] += 1


def main(world_file, fleet_file, options):
    options, fleet = json.loads(options), load_fleet(fleet_file).fleet
    rows = dict(zip(options["rows"], np.asarray(np.memmap(world_file, ROW)), strict=True))
    poses = {name: Pose(complex(row["x"], row["y"]), row["yaw"]) for name, row in rows.items()}
    hardware = {name: DRIVERS[driver].hardware for name, driver in options["drivers"].items()}
    scenario = scenario_with(source__position=options["source"], robots__count=len(hardware))
    with running() as runtime:
        bases = Bases(runtime, fleet, Site(scenario, {n: poses[n] for n in hardware}), hardware)
        others = rows.keys() - hardware
        bases.scenery.moving += [Disc(poses[n].position, rows[n]["radius"]) for n in others]
        for name, base in bases.by_name.items():
            base.on_command = partial(count, rows[name], base)

        def mirror():
            for name, base in bases.by_name.items():
                row, body = rows[name], base.body
                base.failed = {"autopilot"} if row["manual"] else set()
                row["x"], row["y"], row["yaw"] = body.place.real, body.place.imag, body.yaw
                row["nearest"] = min(row["nearest"], abs(body.place - bases.source))
                row["closest"] = body.closest

        bases.on_step = mirror
        runtime.spin_for(900)  # it ends by itself if its test has died


if __name__ == "__main__":
    main(*sys.argv[1:])
