"""The stage behind `avoid_vectors`: what is near, from the lidars and the peers' messages."""

import dataclasses
import math

import numpy as np

from swarm_pso.robot.core import Core
from swarm_pso.robot.radio import Radio
from swarm_pso.robot.virtual_scan import VirtualScan
from swarm_pso.robot.watchdog import Watchdog
from swarm_pso.types import Scan

_EARLY = 0.9  # of a step: so that jitter does not halve the rate


class Perception:
    """Emits `surroundings` once or twice a step, whatever the lidars' rates."""

    def __init__(self, core: Core, radio: Radio) -> None:
        self.core, self.radio = core, radio
        self._emitted = -math.inf
        self._virtual = None if core.member.lidars else VirtualScan(core.scenario)
        self._armed_at = None if core.deployment.real else -math.inf
        self._reset()
        core.events.armed.connect(self._on_armed)
        core.events.reset.connect(self._reset)
        core.events.tick.connect(self.update)
        core.checks["peers" if self._virtual else "scan"] = self._problem

    def add_scan(self, lidar: int, scan: Scan) -> None:
        """Take a scan of the lidar at this place in the robot's list."""
        watchdog, now = self._watchdogs[lidar], self.core.now
        if scan.is_empty:
            flaw = "has no valid range. Check the lidar, its `mount`, `ignore` and `no_return`"
            self.reject_scan(lidar, flaw)
        elif watchdog.note(scan.time, now):
            self._scans[lidar], self._has_news = dataclasses.replace(scan, time=watchdog.time), True

    def reject_scan(self, lidar: int, flaw: str) -> None:
        """Count a message that was of no use. `flaw` ends a sentence about its topic."""
        self._watchdogs[lidar].reject(flaw, self.core.now)

    def fresh_scans(self) -> list[Scan]:
        """Each lidar's last scan, unless it is stale."""
        now = self.core.now
        return [scan for n, scan in self._scans.items() if not self._watchdogs[n].problem(now)]

    def update(self, _: None = None) -> None:
        """Emit the surroundings if they are due, and all data are fresh."""
        core, now = self.core, self.core.now
        step = core.scenario.controller.step
        if now - self._emitted < step * (0.5 if self._has_news else _EARLY):
            return
        state = core.fresh_state()
        if state is None or self._problem():
            return
        self._emitted, self._has_news = now, False
        peers, pose_age = self.radio.peers(), now - core.pose_source.measured
        scans = [self._scans[lidar] for lidar in range(len(self._watchdogs))]
        seen = self._virtual.sectors(state, peers) if self._virtual else scans
        near = core.agent.surroundings(state, seen, peers, pose_age)
        core.events.surroundings.emit((near, min((w.time for w in self._watchdogs), default=now)))

    def _on_armed(self, armed: bool) -> None:
        self._armed_at = self.core.timing.steady() if armed else None

    def _reset(self, _: None = None) -> None:
        core = self.core
        self._watchdogs = [
            Watchdog(
                core.topic(lidar.topic), core.member.timeouts.scan, trust_stamps=lidar.trust_stamps
            )
            for lidar in core.member.lidars
        ]
        self._scans: dict[int, Scan] = {}
        self._emitted = -math.inf
        self._has_news = False

    def _cut_off(self, virtual: VirtualScan) -> str | None:
        """A new start says that the operator knows where the silent peers are."""
        if self._armed_at is None:
            return None
        core, running = self.core, self.core.timing.steady() - self._armed_at
        peers = self.radio.inbox.peers(core.now)
        if not virtual.is_cut_off(np.array([core.index]), peers, running + virtual.silence)[0]:
            return None
        return "it has no lidar, and has lost most of its peers. Check the network and their nodes."

    def _problem(self) -> str | None:
        if self._virtual:
            return self._cut_off(self._virtual)
        return next(filter(None, (each.problem(self.core.now) for each in self._watchdogs)), None)
