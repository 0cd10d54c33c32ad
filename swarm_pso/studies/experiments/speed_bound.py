"""Adapted PSO's speed under its bound U, for particles on a line (thesis, section 3.5).

The fitness is the position, so the swarm runs towards +x for ever.
"""

from typing import Literal

import numpy as np
from pydantic import Field, model_validator

from swarm_pso.control.motion.generalised import attraction, squash_named, update_velocity
from swarm_pso.control.motion.tuning import Tuning, tune
from swarm_pso.scenario.base import Model, NonNegative, Positive
from swarm_pso.studies.outcome import Outcome
from swarm_pso.types import Bools, Floats, Goal, State

LABELS = {
    "top_speed": "Top speed (m/s)",
    "fastest": "Speed of the fastest particle (m/s)",
    "time_to_rise": "Time to pass the rise mark (s)",
    "time_to_fall": "Time to drop under the fall mark (s)",
}
_MAX_PARTICLE_STEPS = 100_000_000
_MAX_STEPS = 100_000


class Limits(Model):
    """What the particles' parameters are tuned for."""

    speed: Positive = 20.0
    """U."""
    acceleration: Positive = 20.0
    """A⁺."""


class Interlude(Limits):
    """Other limits, from `start` until `end`."""

    start: NonNegative = 34.0
    end: Positive = 67.0
    fall_mark: Positive = 3.0
    """The speed that the fastest particle is timed to drop under, from `start`."""
    rise_mark: Positive = 9.5
    """The speed that it is timed to pass, from `end`."""


class Settings(Limits):
    """The keys that a sweep of this experiment may set."""

    particles: int = Field(default=1000, ge=1, le=100_000)
    timestep: float = Field(default=1.0, ge=0.001, le=3600)
    duration: Positive = 100.0
    interlude: Interlude | None = None
    position_noise: NonNegative = 0.0
    """Metres of error in the position that a particle steers from. The thesis names none."""
    squash: Literal["sgn", "random_sgn"] = "sgn"
    """As `controller.squash`."""

    @property
    def steps(self) -> int:
        """How many timesteps fill `duration`."""
        return max(1, round(self.duration / self.timestep))

    def tuning(self, limits: Limits) -> Tuning:
        """Adapted PSO's parameters for these limits, in one dimension."""
        return tune(
            max_speed=limits.speed,
            acceleration=limits.acceleration,
            timestep=self.timestep,
            dimensions=1,
        )

    @model_validator(mode="after")
    def _can_run(self) -> "Settings":
        if self.steps > _MAX_STEPS or self.steps * self.particles > _MAX_PARTICLE_STEPS:
            raise ValueError(
                f"over the limit of {_MAX_STEPS:,} steps or {_MAX_PARTICLE_STEPS:,} "
                "particle-steps. Shorten duration."
            )
        self.tuning(self)
        self.tuning(self.interlude or self)
        return self


def run(settings: Settings, rng: np.random.Generator) -> Outcome:
    """One trial of all the particles."""
    interlude, count = settings.interlude, settings.particles
    time: Floats = np.arange(settings.steps, dtype=float) * settings.timestep
    position, velocity, still = (
        rng.uniform(-1, 1, count) + 0j,
        np.zeros(count, complex),
        np.zeros(count),
    )
    best, fastest = position.real, np.zeros(len(time))
    squash = squash_named(settings.squash, rng)
    for step, now in enumerate(time):
        within = interlude and interlude.start <= now < interlude.end
        tuning = settings.tuning(interlude if interlude and within else settings)
        best = np.maximum(best, position.real)
        believed = position + rng.normal(0, settings.position_noise, count)
        goal = Goal(best + 0j, np.full(count, best.max() + 0j))
        terms = attraction(
            State(now, believed, still, velocity, still), goal, tuning.coefficient_sum
        )
        velocity = update_velocity(velocity, tuning.inertia, terms, squash, rng).real + 0j
        position = position + velocity * settings.timestep
        fastest[step] = np.abs(velocity).max()
    figures = {"top_speed": fastest.max()}
    if interlude:
        during = time < interlude.end
        figures["time_to_fall"] = _wait(
            time, interlude.start, during & (fastest < interlude.fall_mark)
        )
        figures["time_to_rise"] = _wait(time, interlude.end, fastest > interlude.rise_mark)
    return Outcome(figures, {"fastest": (time, fastest)})


def _wait(time: Floats, start: float, reached: Bools) -> float:
    """Seconds from `start` until `reached` first holds; NaN if it never does."""
    times = time[reached & (time >= start)]
    return float(times[0] - start) if len(times) else np.nan
