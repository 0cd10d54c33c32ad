"""Whether a real robot is where it believes. Its *mark* is its `start`, on the floor."""

import math

from swarm_pso.geometry.poses import Pose
from swarm_pso.robot.core import Core
from swarm_pso.robot.events import Command, Event
from swarm_pso.robot.jumps import JumpCheck
from swarm_pso.scenario.fleet import Member
from swarm_pso.types import State

_AT_MARK = 0.5  # metres
_TURNED = math.radians(10)  # puts a robot 3.5 m off after 20 m
_AT_REST = 0.1  # m/s and rad/s
_REMEDY = "Put it on its mark, facing as `start` says, and run `swarm-pso fleet mark`."


def turned_on_mark(member: Member, pose: Pose) -> str | None:
    """The fault of a robot that believes itself on its mark, and facing another way."""
    if member.start is None or away_from_mark(member, pose):
        return None
    turn = abs(math.remainder(pose.yaw - member.start[2], math.tau))
    if turn <= _TURNED:
        return None
    return f"its odometry is turned by {math.degrees(turn):.0f} degrees on its mark. {_REMEDY}"


def away_from_mark(member: Member, pose: Pose) -> str | None:
    """A warning only: a robot that was switched on at its mark may be driven away from it."""
    if member.start is None:
        return None
    distance = abs(pose.position - complex(*member.start[:2]))
    if distance <= _AT_MARK:
        return None
    return f"it believes that it is {distance:.1f} m from its mark. Is it? If not: {_REMEDY}"


class Marks:
    """Raises `alarm` at a jump. Odometry does not recover from one, so it then waits for `mark`."""

    def __init__(self, core: Core) -> None:
        self.core, self._armed = core, False
        self.shifted: Event[None] = Event()
        """The odometry no longer reads zero at the mark."""
        self._lost: str | None = None  # why
        self._begin()
        core.events.state.connect(self._on_state)
        core.events.command.connect(self._on_command)
        core.events.armed.connect(self._on_armed)
        core.events.reset.connect(lambda _: self._jumps.restart_clock(core.now))
        if core.member.start:
            core.checks["mark"] = self._problem

    def mark(self) -> bool:
        """Take the robot to be on its mark. False unless it has one, and is seen to be at rest."""
        core, start, state = self.core, self.core.member.start, self.core.fresh_state()
        if start is None or state is None:
            return False
        if max(abs(state.velocity[0]), abs(state.yaw_rate[0])) > _AT_REST:
            return False
        shift = Pose(complex(*start[:2]), start[2]).then(_pose(state).inverse())
        self._begin()
        core.move_origin(shift.then(core.pose_source.start))
        self.shifted.emit(None)
        return True

    def require_mark(self) -> None:
        """For nodes whose forerunners knew of a mark or a jump."""
        self._lost = "its nodes restarted, and forgot its last mark or jump"

    def warnings(self) -> list[str]:
        """What the operator should check before the first start."""
        pose = self._unstarted_pose()
        warning = pose and away_from_mark(self.core.member, pose)
        return [warning] if warning else []

    def _begin(self) -> None:
        self._jumps = JumpCheck(self.core.member, self.core.scenario.controller.safety.delay)
        self._lost = None
        self._has_started = False

    def _problem(self) -> str | None:
        if self._lost:
            return f"{self._lost}, so it is lost. {_REMEDY}"
        pose = self._unstarted_pose()
        return turned_on_mark(self.core.member, pose) if pose else None

    def _unstarted_pose(self) -> Pose | None:
        return None if self._has_started or self.core.state is None else _pose(self.core.state)

    def _on_armed(self, armed: bool) -> None:
        self._armed = armed
        self._has_started |= armed

    def _on_command(self, command: Command) -> None:
        self._jumps.add_command(command.twist, self.core.now)

    def _on_state(self, state: State) -> None:
        if jump := self._jumps.jump(state, self.core.pose_source.measured, armed=self._armed):
            self._lost = f"its odometry jumped by {jump}"
            if self._armed:
                self.core.events.alarm.emit(f"its pose jumped by {jump}")
            self.shifted.emit(None)


def _pose(state: State) -> Pose:
    return Pose(complex(state.position[0]), float(state.yaw[0]))
