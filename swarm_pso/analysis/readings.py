"""The signal as the robots measured it: where, when and how strong."""

from typing import NamedTuple

import numpy as np

from swarm_pso.analysis.run import Run, shares_frame
from swarm_pso.sim.trial import Trial
from swarm_pso.types import Floats, Ints, Points

_ABSURD = 1e9  # metres; a bag may hold any number


class Readings(NamedTuple):
    """In order of time."""

    time: Floats
    robot: Ints
    place: Points
    value: Floats

    def thinned(self, most: int) -> "Readings":
        """At most this many, evenly, and the strongest among them."""
        if len(self.time) <= most:
            return self
        kept = np.linspace(0, len(self.time) - 1, most - 1).round().astype(np.intp)
        kept = np.union1d(kept, [self.value.argmax()])
        return Readings(self.time[kept], self.robot[kept], self.place[kept], self.value[kept])


def readings_of(run: Run, trial: Trial) -> Readings:
    """None where the reports lack them, or their places are in each robot's own frame."""
    reports, none = trial.reports, np.zeros((0, 0))
    known = reports.keys() >= {"at_x", "at_y", "value"}
    if known and run.one_frame and shares_frame(run.scenario):
        place, value = reports["at_x"] + 1j * reports["at_y"], reports["value"]
    else:
        place, value = none + 0j, none
    is_new = (np.abs(place) < _ABSURD) & np.isfinite(value)
    is_new[1:] &= (place[1:] != place[:-1]) | (value[1:] != value[:-1])  # one report, in two rows
    row, robot = is_new.nonzero()
    return Readings(trial.report_time[row], robot, place[is_new], value[is_new])
