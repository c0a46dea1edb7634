"""Linear programs by sparse interior point (piqp), with a bound worked out here from the duals."""

from dataclasses import dataclass

import numpy as np
import piqp
from scipy import sparse

from townwatt.quantities import Floats
from townwatt.solvers.presolve import Presolved, presolve
from townwatt.solvers.program import Program

# An answer counts only if its residuals are below this, and its duality gap within this multiple of the one asked for.
RESIDUAL = 1e-6
GAP_FORGIVEN = 100


@dataclass(frozen=True, eq=False)
class Point:
    """A nearly optimal x with the duals of the rows. The program's optimum is not below `bound`."""

    x: Floats
    duals: Floats
    objective: float
    bound: float


def solve(program: Program, gap: float = 3e-7) -> Point | None:
    """Integrality is ignored. None means no answer, which proves nothing: piqp's own verdicts are not trusted."""
    small = presolve(program)
    if small is None:
        return None
    if not len(small.program.cost):
        return _checked(small, np.empty(0), np.empty(0), gap)
    lp = small.program
    equal, count = lp.row_low == lp.row_high, len(lp.cost)
    solver = piqp.SparseSolver()
    settings = solver.settings
    settings.eps_abs, settings.eps_rel = 1e-8, 1e-9
    settings.eps_duality_gap_abs, settings.eps_duality_gap_rel = 1e-8, gap
    settings.infeasibility_threshold = 1e9  # its default has called sound programs infeasible
    settings.max_iter = 300
    equalities, inequalities = sparse.csc_matrix(lp.matrix[equal]), sparse.csc_matrix(lp.matrix[~equal])
    rows = (equalities, lp.row_low[equal], inequalities, lp.row_low[~equal], lp.row_high[~equal])
    solver.setup(sparse.csc_matrix((count, count)), lp.cost, *rows, lp.low, lp.high)
    solver.solve()
    duals = np.empty(len(equal))
    duals[equal], duals[~equal] = -solver.result.y, solver.result.z_l - solver.result.z_u
    return _checked(small, np.array(solver.result.x), duals, gap)


def _checked(small: Presolved, x: Floats, duals: Floats, gap: float) -> Point | None:
    lp = small.program
    if not (np.isfinite(x).all() and np.isfinite(duals).all()):
        return None
    objective, bound = lp.objective(x), dual_bound(lp, duals, x)
    if lp.relaxed().violation(x) > RESIDUAL or not abs(objective - bound) <= GAP_FORGIVEN * gap * (1 + abs(objective)):
        return None
    return Point(small.values(x), small.duals(duals), objective, bound)


def dual_bound(program: Program, duals: Floats, x: Floats) -> float:
    """Weak duality: any duals of the right signs give a lower bound.

    A reduced cost that points to an infinite bound would make it −∞. Up to the residual that the simplex also
    accepts, it is instead charged as if the column could reach ten times its value in x; past that there is no bound.
    """
    duals = np.clip(
        duals, np.where(program.row_high == np.inf, 0, -np.inf), np.where(program.row_low == -np.inf, 0, np.inf)
    )
    sides = np.where(duals > 0, program.row_low, np.where(duals < 0, program.row_high, 0))
    reduced = program.cost - program.matrix.T @ duals
    ends = np.where(reduced > 0, program.low, program.high)
    open_ended = np.isinf(ends)
    size = 1 + np.abs(program.cost) + abs(program.matrix).T @ np.abs(duals)
    if (np.abs(reduced) > RESIDUAL * size)[open_ended].any():
        return -np.inf
    ends = np.where(open_ended, np.sign(ends) * 10 * (1 + np.abs(x)), ends)
    return float(program.offset + duals @ sides + reduced @ ends)
