"""What truly happens in a rehearsal, which neither the robots nor the operator know."""

from collections.abc import Callable
from typing import Any

import numpy as np

from swarm_pso.nodes.rehearsal.bases import Bases
from swarm_pso.sim.arrival import Arrival


class Referee:
    """Its times count from when the first robot was armed. `tell` hears of each event."""

    def __init__(self, bases: Bases, tell: Callable[[str], None]) -> None:
        self.bases, self.tell = bases, tell
        self.arrival_time: float | None = None
        self._arrival = Arrival(bases.sensors.signal)
        self._contacts = dict.fromkeys(bases.by_name, 0)

    def look(self) -> None:
        """Call it several times a second."""
        bases = self.bases
        for name, base in bases.by_name.items():
            if base.body.contacts > self._contacts[name]:
                self._contacts[name] = base.body.contacts
                self.tell(f"{name} TOUCHED something, at {place_text(base.body.place)}")
        if bases.started is not None and self.arrival_time is None:
            position, source = bases.state.position[None], np.array([bases.source])
            if self._arrival.holds(0.0, position, source, np.zeros(position.shape, bool))[0]:
                self.arrival_time = bases.time - bases.started
                self.tell(f"the swarm has truly arrived, after {self.arrival_time:.0f} s")

    def truth(self) -> dict[str, Any]:
        """docs/rehearsal.md gives the keys."""
        source, robots = self.bases.source, {}
        for name, base in self.bases.by_name.items():
            body = base.body
            robots[name] = {
                "x": body.place.real,
                "y": body.place.imag,
                "yaw": body.yaw,
                "command": base.command.tolist(),
                "commands": base.commands,
                "zero_since": base.zero_since,
                "contacts": int(body.contacts),
                "distance_travelled": body.travelled,
                "failed": sorted(base.failed),
            }
        arrival = {"arrived": self.arrival_time is not None, "time_to_arrive": self.arrival_time}
        return {"source": [source.real, source.imag], **arrival, "robots": robots}

    def verdict(self) -> list[str]:
        """Lines for the rehearsal's end."""
        bases, scenario = self.bases, self.bases.scenario
        standoff = scenario.controller.standoff
        goal = (
            f"on the ring of {standoff:g} m" if standoff else f"within {scenario.goal_radius:g} m"
        )
        if bases.started is None:
            outcome = "No robot was started."
        elif self.arrival_time is None:
            outcome = f"The swarm did not arrive: half of it was never {goal}."
        else:
            outcome = f"The swarm arrived after {self.arrival_time:.0f} s: half of it was {goal}."
        lines = [f"The source was at {place_text(bases.source)}. {outcome}"]
        for name, base in bases.by_name.items():
            body, count = base.body, base.body.contacts
            contacts = f"{count} CONTACT{'S' * (count > 1)}" if count else "no contact"
            lines.append(
                f"{name}: {contacts}, drove {body.travelled:.1f} m, and ended "
                f"{abs(body.place - bases.source):.1f} m from the source"
            )
        return lines


def place_text(place: complex) -> str:
    """To a decimetre."""
    return f"({place.real:.1f}, {place.imag:.1f})"
