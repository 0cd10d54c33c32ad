"""Boats that are deafened by their thrusters all slow down together, and listen then."""

from collections import deque

import numpy as np

from swarm_pso.acoustics.snapshots import Heard
from swarm_pso.geometry.vectors import TINY, capped, median
from swarm_pso.scenario.model import Scenario
from swarm_pso.types import Bools, Floats, Peers, Points, Report, State

_LAW = 5  # a propeller's noise goes with about this power of its speed
_DEAFENING = 0.3  # of the sea's power: own noise at top speed that is worth slowing for
_HARMLESS = 0.02  # of that power
_LOUDER = 1.3  # times: a rise in power that, with one in speed, is put down to the thrusters
_ELSEWHERE = 0.08  # of the power: the least of that rise that is from another direction
_FASTER = 0.2  # of top speed
_QUIET = (0.16, 0.5)  # of top speed: the limits of the most that counts as listening
_UNDER = 0.1  # of top speed: a crawl is this much slower still
_PAUSE = 0.6  # seconds at a crawl
_SPREAD = 1.4  # times the quietest snapshot's power, by chance
_PERIODS = (9.0, 25.0)  # seconds between pauses, beside the source and far from it
_LEGS = 4  # pauses, at least, on the rest of the way
_SWERVE = 4.0  # seconds before a pause, in which a boat turns to its listening course
_REMEMBERED = 6.0  # seconds


class Listening:
    """Learns a boat's own noise from how the power follows its speed, and keeps the pauses' time.

    Each follows the schedule of the first robot in the fleet that it hears.
    """

    def __init__(self, scenario: Scenario, index: np.ndarray) -> None:
        self.scenario, self.index, size = scenario, index, len(index)
        self.platform = scenario.robots.platform
        self.margin = _UNDER * self.platform.max_speed / self.platform.acceleration
        self.masked: Bools = np.zeros(size, bool)
        """Another source is heard, so the one that matters may be far under the sea's power."""
        self._noises = np.zeros((size, 3))  # the last measures of its power at top speed
        self._risen = np.zeros(size)  # when it last seemed to rise, unless pauses have borne it out
        self._sea = np.full(size, np.nan)  # the power without it
        self._past: deque[tuple[float, Floats, Floats]] = deque(maxlen=64)
        self._next = np.full(size, np.nan)  # when the next pause begins, or this one began
        self._period = np.full(size, _PERIODS[0])
        self._quietest, self._quiet = np.full(size, np.nan), np.full(size, _QUIET[0])
        self._running = np.zeros((2, size))  # the speed and the power before it

    @property
    def deaf(self) -> Floats:
        """The seconds from the last pause to the next; 0 for a boat that needs none."""
        return np.where(np.isfinite(self._next), self._period, 0)

    def usable(self, state: State, heard: Heard, peers: Peers) -> tuple[Bools, Floats]:
        """Which snapshots (B, L) the thrusters spare, and the most power that they add to those."""
        power = np.nan_to_num(heard.power.sum(axis=3).mean(axis=2))
        speed = np.nan_to_num(np.abs(state.velocity)) / self.platform.max_speed
        apart = np.nan_to_num(power - np.abs(heard.cross).sum(axis=3).mean(axis=2))
        self._notice(state.time, speed, np.stack([power, apart]))
        noise = np.median(self._noises, axis=1)
        own = np.column_stack([noise / np.maximum(self._sea, TINY**3), peers.get("own_noise")])
        usual = median(np.clip(own, 0, 1 / TINY))
        self._follow(state.time, usual > _DEAFENING, peers)
        noise = np.fmax(
            noise, usual * self._sea
        )  # a boat that has not yet run has not heard its own
        self._quiet = np.clip((_HARMLESS / np.fmax(usual, TINY)) ** (1 / _LAW), *_QUIET)
        self._quiet[self.masked] = _QUIET[0]
        pausing = np.isfinite(self._next)
        since = heard.time - self._next[:, None]
        paused = (since > -self.margin) & (since < _PAUSE + self.margin)
        quietest = np.where(paused, power, np.inf).min(axis=1)
        paused &= power <= _SPREAD * quietest[:, None]
        fastest = np.max([each for _, each, _ in list(self._past)[-2:]], axis=0)
        running = noise * np.maximum(fastest, _QUIET[0]) ** _LAW
        suspect = (
            (state.time - self._risen <= _SWERVE)
            & np.isfinite(self._risen)
            & (running > _HARMLESS * self._sea)
        )
        spared = ~pausing & ~suspect
        self._quietest = np.fmin(self._quietest, np.where(quietest < np.inf, quietest, np.nan))
        self._sea = np.where(spared, power.mean(axis=1), self._sea)
        usable = paused | spared[:, None] | (power > 30 * (noise + self._sea)[:, None])
        return usable, np.where(spared, running, noise * self._quiet**_LAW)

    def report(self, time: float, way: Floats) -> Report:
        """After `usable`. `way` is the metres to go; NaN for no source, 0 for a doubtful one."""
        over = time > self._next + _PAUSE + self.margin
        speed, power = self._running
        excess = np.maximum(power - self._quietest, _DEAFENING / 2 * self._quietest)
        excess[(power < _LOUDER * self._quietest) & (speed > 0.6)] = 0
        measured = (over & (speed > 1.5 * self._quiet) & np.isfinite(excess)).nonzero()[0]
        noise = (excess / np.maximum(speed, _QUIET[0]) ** _LAW)[measured]
        self._noises[measured] = np.column_stack([self._noises[measured, 1:], noise])
        self._sea = np.where(over & np.isfinite(self._quietest), self._quietest, self._sea)
        period = np.clip(
            np.nan_to_num(way / self.platform.max_speed / _LEGS, nan=np.inf), *_PERIODS
        )
        self._next = np.where(over, np.maximum(self._next + period, time + _SWERVE), self._next)
        self._period[over] = period[over]
        self._quietest[over], self._running[:, over] = np.nan, 0
        own_noise = np.median(self._noises, axis=1) / np.maximum(self._sea, TINY**3)
        return {
            "own_noise": own_noise,
            "pause_in": self._next - time,
            "crawl": (self._quiet - _UNDER) * self.platform.max_speed,
        }

    def _notice(self, time: float, speed: Floats, powers: Floats) -> None:
        """From the snapshots' power, and the part of it that no one direction explains (2, B, L).

        Nearing a source raises the first alone.
        """
        timestep = self.scenario.controller.timestep
        while self._past and not 0 <= time - self._past[0][0] <= max(_REMEMBERED, 1.5 * timestep):
            self._past.popleft()
        last = np.sort(powers[..., -4:])[..., :2].mean(axis=2)  # the others may hold a snap
        self._past.append((time, speed, last))
        speeds, powers = (np.array([each[part] for each in self._past]) for part in (1, 2))
        slow = speeds < speeds.min(axis=0) + _FASTER
        before = (powers * slow[:, None]).sum(axis=0) / slow.sum(axis=0)
        elsewhere = (last[1] - before[1] > _ELSEWHERE * before[0]) | (last[0] > 3 * before[0])
        rose = ~slow[-1] & (last[0] > _LOUDER * before[0]) & elsewhere & (before[0] > 0)
        rose &= np.isnan(self._next) | ~self._noises.any(axis=1)
        # What the others do not hear too was chance.
        self._noises[np.isnan(self._next) & ~rose & (time - self._risen > _SWERVE)] = 0
        self._risen[rose] = time
        self._risen[np.isfinite(self._next)] = np.inf
        noise = (last - before)[0, rose] / speed[rose] ** _LAW
        self._noises[rose], self._sea[rose] = np.outer(noise, [1, 1, 0]), before[0, rose]
        running = (speed >= self._running[0] - 0.05) & (time < self._next)
        self._running[:, running] = speed[running], last[0, running]

    def _follow(self, time: float, needed: Bools, peers: Peers) -> None:
        theirs = time + peers.get("pause_in") - peers.report_age - self.scenario.comms.delay
        leads = (
            (peers.index < self.index[:, None])
            & (theirs > time)
            & (theirs < time + 2 * _PERIODS[1])
        )
        rank = np.column_stack([np.where(leads, peers.index, np.inf), self.index])
        first = np.column_stack([theirs, self._next])[np.arange(len(needed)), rank.argmin(axis=1)]
        begun = self._next < time + self.margin
        planned = np.where(
            begun, self._next, np.where(np.isnan(first), time + 1.5 * _SWERVE, first)
        )
        self._next = np.where(needed, planned, np.nan)


class Pausing:
    """The same boats' helm: it brings the thrust down in time for each pause."""

    def __init__(self, scenario: Scenario, size: int) -> None:
        self.platform = scenario.robots.platform
        self._normal, self._pull = np.zeros((size, 2, 2)), np.zeros((size, 2))
        self._slowing = np.zeros(size, bool)

    def swerves(self, state: State, own: Report) -> Bools:
        """Whether the heading matters to what is heard, now or soon."""
        return ~(_until(state, own) > _SWERVE + self.platform.max_speed / self.platform.braking / 2)

    def velocity(self, state: State, own: Report, wanted: Points) -> Points:
        """`wanted`, or for a pause the drift, which takes no thrust."""
        platform, drift, until = self.platform, self._drift(state), _until(state, own)
        speed = np.abs(state.velocity * state.heading - drift)
        crawl = own.get("crawl", 0.0)
        due = until < (speed - crawl) / platform.braking + platform.lag
        self._slowing = (due | self._slowing) & (until > -_PAUSE) & (until < _SWERVE)
        return np.where(self._slowing, drift + crawl * state.heading, wanted)

    def _drift(self, state: State) -> Points:
        """A boat's sideways speed is all drift, so two headings give the whole of it."""
        if self.platform.drive != "thrusters":
            return np.zeros(len(state.yaw), complex)
        left = np.nan_to_num(np.column_stack([-np.sin(state.yaw), np.cos(state.yaw)]))
        self._normal = 0.998 * self._normal + left[:, None] * left[:, :, None]
        self._pull = 0.998 * self._pull + left * np.nan_to_num(state.velocity.imag)[:, None]
        drift = np.linalg.solve(self._normal + 0.1 * np.eye(2), self._pull[..., None])[..., 0]
        return capped(drift @ np.array([1, 1j]), self.platform.max_speed / 2)


def _until(state: State, own: Report) -> Floats:
    return np.asarray(own.get("pause_in", np.nan) + own["clock"] - state.time)
