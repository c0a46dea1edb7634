"""What the duals say: the cost of the next per cent, the worth of each limit, and how far off the unbuilt are."""

import math

from townwatt.analysis.capacities import binding_limits
from townwatt.analysis.model import Model
from townwatt.analysis.result import Margins
from townwatt.quantities import Floats
from townwatt.solvers import Duals
from townwatt.study.settings import Grid
from townwatt.system.system import ELECTRICITY

LEAST_WORTH_EUR = 0.01


def margins(model: Model, grid: Grid, x: Floats, duals: Duals) -> Margins:
    next_percent_eur = None
    if (promise := model.promise) and promise.target.level < 1:
        required_kw = promise.target.means(model.system.total_kw(ELECTRICITY, "demand", "draw")).value(x)
        next_percent_eur = max(-0.01 * float(duals.rows[promise.rows.indices] @ required_kw), 0.0)
    no_room = {c.owner for c in model.system.capacities if not c.size.part and c.size.maximum == 0}
    price_cuts = {
        name: max(1 - duals.earnings[name], 0.0)
        for name in model.technologies
        if name not in no_room and math.isfinite(duals.earnings.get(name, math.inf))
    }
    return Margins(next_percent_eur, binding_limits(model, grid, x, duals, LEAST_WORTH_EUR), price_cuts)
