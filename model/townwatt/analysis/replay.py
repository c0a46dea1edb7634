"""Run a fixed design on a timeline, with perfect foresight. Where it cannot meet its target, it does its best."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from townwatt import solvers
from townwatt.analysis.model import Model
from townwatt.quantities import Floats
from townwatt.system.system import ELECTRICITY

# In multiples of the dearest kWh. Serving the demand comes first, then the target, then the cost.
UNSERVED_PENALTY = 1e4
SHORTFALL_PENALTY = 1e2

Decisions = Mapping[str, float]


def decisions(model: Model, x: Floats) -> Decisions:
    """The design variables by name, which fix the same design on any timeline."""
    return {
        family.name: float(x[family.indices[0]]) for family in model.system.problem.columns if family.stage == "design"
    }


def run(model: Model, design: Decisions) -> Floats:
    system, structure = model.system, model.structure
    values = np.array([design[family.name] for family in system.problem.columns if family.stage == "design"])
    hours = system.timeline.hours_or_mean
    penalty = model.vector(system.total_kw(ELECTRICITY, "unserved") * (hours * UNSERVED_PENALTY))
    if promise := model.promise:
        span_hours = np.bincount(promise.target.spans, hours[promise.target.steps]).astype(float)
        penalty += model.vector(promise.shortfall_kw * (span_hours * SHORTFALL_PENALTY))
    program = model.program.bounded(structure.design, values, values).bounded(structure.slack, 0, np.inf)
    cost = program.cost + structure.preference + penalty * model.dearest_eur_per_kwh
    return solvers.run(replace(program, cost=cost), structure, like=model.program)
