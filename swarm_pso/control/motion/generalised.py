"""The velocity update of Generalised Adapted PSO (thesis, 3.36), with any number of terms."""

from collections.abc import Callable, Sequence

import numpy as np

from swarm_pso.geometry.vectors import or_zero
from swarm_pso.types import Floats, Goal, Points, State

Term = tuple[float | Floats, Points]
"""A coefficient, and the vector whose direction it pulls in."""

Squash = Callable[[Floats], Floats]
"""What bounds each axis of a pull."""


def squash_named(name: str, rng: np.random.Generator) -> Squash:
    """By `controller.squash`."""

    def random_sgn(axes: Floats) -> Floats:
        return np.sign(np.where(axes == 0, rng.random(len(axes)) - 0.5, axes))

    squashes: dict[str, Squash] = {"sgn": np.sign, "random_sgn": random_sgn, "tanh": np.tanh}
    return squashes[name]


def update_velocity(
    velocity: Points,
    inertia: float,
    terms: Sequence[Term],
    squash: Squash,
    rng: np.random.Generator,
) -> Points:
    """u ← ωu + Σ c r ∘ squash(vector), with r uniform in [0, 1) for each term and axis."""
    result = inertia * velocity
    for coefficient, vector in terms:
        axes = or_zero(vector).astype(complex).view(float)
        result = result + coefficient * (rng.random(len(axes)) * squash(axes)).view(complex)
    return result


def attraction(state: State, goal: Goal, coefficient_sum: float | Floats) -> list[Term]:
    """Guidance's terms, sharing `coefficient_sum`. The two bests weigh 1 each (4.16)."""
    bests = (goal.personal_best, goal.global_best)
    weighted = [*((1.0, best - state.position) for best in bests), *goal.terms]
    # A robot with no best at all gives the whole sum to the other terms.
    weights = [weight * np.isfinite(vector) for weight, vector in weighted]
    total = np.maximum(sum(weights), 1e-12)
    return [
        (coefficient_sum * weight / total, vector)
        for weight, (_, vector) in zip(weights, weighted, strict=True)
    ]
