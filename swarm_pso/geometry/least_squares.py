"""Many small linear fits at once."""

from swarm_pso.compiled.kernels import Floats2, Floats3, Written, kernel
from swarm_pso.types import Floats


def fit_rows(
    terms: Floats, values: Floats, weight: Floats, stiffness: Floats, expected: Floats
) -> tuple[Floats, Floats, Floats]:
    """Weighted least squares of `values` (B, K) on `terms` (B, n, K).

    Each coefficient is drawn to what is `expected` of it (B, n), with a positive `stiffness`.
    Returns the coefficients, the inverses of the normal matrices, and what the values leave over.
    """
    weighted = terms * weight[:, None]
    inverse = _inverses(weighted @ terms.swapaxes(1, 2), stiffness)
    fitted = (inverse @ (weighted @ values[..., None] + (stiffness * expected)[..., None]))[..., 0]
    return fitted, inverse, values - (fitted[:, None] @ terms)[:, 0]


@kernel
def _inverses(matrices: Written[Floats3], diagonals: Floats2) -> Floats:
    """Of the matrices plus the diagonals, in place: at this size, several times LAPACK's speed.

    Gauss-Jordan elimination. A positive definite matrix needs no choice of pivots.
    """
    size = matrices.shape[1]
    for each in range(len(matrices)):
        for pivot in range(size):
            matrices[each, pivot, pivot] += diagonals[each, pivot]
        for pivot in range(size):
            scale, matrices[each, pivot, pivot] = 1 / matrices[each, pivot, pivot], 1.0
            for column in range(size):
                matrices[each, pivot, column] *= scale
            for row in range(size):
                if row != pivot:
                    factor, matrices[each, row, pivot] = matrices[each, row, pivot], 0.0
                    for column in range(size):
                        matrices[each, row, column] -= factor * matrices[each, pivot, column]
    return matrices
