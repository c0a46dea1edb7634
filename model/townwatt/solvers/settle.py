"""Round a design and run it with the simplex: a true upper bound, and a schedule free of dust."""

from dataclasses import replace

import numpy as np

from townwatt.quantities import Floats
from townwatt.solvers import highs
from townwatt.solvers.outcome import Limits, Structure
from townwatt.solvers.presolve import presolve
from townwatt.solvers.program import Program

DUST = 1e-6
# The first try forgives the solver's last digits; the later ones build a little extra.
MARGINS = (-1e-7, 2e-6, 5e-5)


def settle(program: Program, structure: Structure, x: Floats, units: Floats) -> Floats | None:
    """None if no rounding of x's design is feasible. `units` turns x into the figures that users read."""
    design = structure.design
    for margin in MARGINS:
        values = np.where(x[design] > DUST, x[design] * (1 + margin), 0)
        if margin == MARGINS[-1]:
            values = np.where(x[design] > DUST / 1000, values + margin, 0)
        values = np.where(program.integer[design], x[design].round(), _rounded_up(values * units[design]) / units[design])
        values = np.clip(values, program.low[design], program.high[design])
        fixed = replace(program.bounded(design, values, values), cost=program.cost + structure.preference)
        if (settled := run(fixed)) is not None:
            return settled
    return None


def run(program: Program) -> Floats | None:
    """The optimum of a program whose integers are fixed, or None if there is none."""
    small = presolve(program.relaxed())
    if small is None:
        return None
    x = highs.solve(small.program, Limits()).x if len(small.program.cost) else np.empty(0)
    return None if x is None else np.clip(small.values(x), program.low, program.high)


def _rounded_up(values: Floats) -> Floats:
    """To six significant digits."""
    digit = 10.0 ** (np.floor(np.log10(np.where(values > 0, values, 1))) - 5)
    return np.ceil(values / digit) * digit
