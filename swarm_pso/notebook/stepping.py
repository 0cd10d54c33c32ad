"""One trial, stepped by hand."""

from swarm_pso.control.walls import FIELDS
from swarm_pso.errors import UserError
from swarm_pso.loading.scenarios import ScenarioLike, load_scenario
from swarm_pso.notebook.arguments import whole_number
from swarm_pso.notebook.trials import SimulatedTrial
from swarm_pso.scenario.yaml_input import Overrides
from swarm_pso.sim.batch import Batch, split_trials
from swarm_pso.types import Bools, Floats, Points, Report


class Simulation:
    """The trial that `simulate` gives alone for this seed, a step at a time. Arrays are copies."""

    def __init__(self, scenario: ScenarioLike, overrides: Overrides = (), *, seed: int = 0) -> None:
        self.scenario = load_scenario(scenario, overrides)
        (numbers,) = split_trials(self.scenario, 1)
        self._batch = Batch(self.scenario, whole_number("seed", seed), numbers)
        self._reports: Report = {}

    def step(self, steps: int = 1) -> None:
        """Go on by that many of `controller.step`, or to the trial's end if that is sooner."""
        if not self.running:
            raise UserError(
                f"the trial ended at {self.time:g} s. Step only while `running`, or lengthen it "
                "with `duration` and `stop_when`."
            )
        end = self._batch.steps + whole_number("steps", steps, 1)
        while self.running and self._batch.steps < end:
            sensed = self._batch.sense()
            self._batch.act(sensed)
            self._reports = sensed.own

    @property
    def running(self) -> bool:
        """False once `stop_when` holds, or `duration` has passed."""
        return bool(self._batch.running[0])

    @property
    def time(self) -> float:
        """Simulated seconds."""
        return self._batch.bodies.state.time

    @property
    def position(self) -> Points:
        """Each robot's true place, as x + iy."""
        return self._batch.bodies.state.position.copy()

    @property
    def yaw(self) -> Floats:
        """Each robot's true heading, in radians."""
        return self._batch.bodies.state.yaw.copy()

    @property
    def collided(self) -> Bools:
        """Which robots have collided, and so will never move again."""
        return self._batch.bodies.collided.copy()

    @property
    def source(self) -> complex:
        """The source's true place."""
        return complex(self._batch.source[0])

    @property
    def reports(self) -> Report:
        """What each robot last reported, by field. Empty before the first step."""
        return {name: values.copy() for name, values in self._reports.items() if name not in FIELDS}

    def trial(self) -> SimulatedTrial:
        """The record so far."""
        return SimulatedTrial(**vars(self._batch.trials()[0]), scenario=self.scenario)
