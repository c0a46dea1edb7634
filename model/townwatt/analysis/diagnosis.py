"""Why a study has no design, or no cheapest one."""

import math
from dataclasses import replace

import numpy as np

from townwatt import solvers
from townwatt.analysis.capacities import binding_limits
from townwatt.analysis.model import Model
from townwatt.analysis.result import Diagnosis, Limit
from townwatt.errors import InputError
from townwatt.quantities import Floats, percent, quantity
from townwatt.study.settings import Study
from townwatt.study.technologies import LABELS
from townwatt.system.policies import self_sufficiency
from townwatt.system.policies.self_sufficiency import Target
from townwatt.system.system import ELECTRICITY, Flow

# In kW of shortfall for each kW or kWh of a limit: less is the solver's tolerance.
LEAST_WORTH = 1e-7


def infeasible(plant: Model, study: Study, target: Target | None) -> Diagnosis:
    """Whatever it costs: can the demand be met at all, and how much of it without the grid?"""
    system = plant.system
    demand_kw = system.total_kw(ELECTRICITY, "demand").constant
    if study.grid.max_import_kw is not None or target is None:
        unserved_kw = system.total_kw(ELECTRICITY, "unserved")
        freed = replace(plant, program=plant.program.bounded(plant.structure.slack, 0, np.inf))
        x, limits = _least(freed, study, plant.vector(unserved_kw))
        missing_kw = unserved_kw.value(x)
        if missing_kw.sum() > 1e-5 * demand_kw.mean() or target is None:
            missing = quantity(missing_kw.sum() * system.timeline.step_hours, "kWh")
            text = f"The demand cannot be met{study.scenarios.scope}: at best, {missing} go unserved."
            return Diagnosis(f"{text} {_remedy(study, limits)}", None, limits)

    open_system = system.continued()
    scale_kw = float(demand_kw.mean())
    bought_kw = self_sufficiency.add_open_level(open_system, target, scale_kw)
    model = plant.continued_as(open_system)
    x, limits = _least(model, study, model.vector(bought_kw * len(demand_kw)))
    highest = max(1 - float(bought_kw.value(x)[0]) / scale_kw, 0.0)
    reachable = percent(math.floor(highest * 1000 + 1e-3) / 1000)
    hardest = f"in the hardest {system.timeline.step_name}"
    where = {"average-neutral": "on average", "average-aggressive": "in the hardest scenario or window"}
    text = (
        f"The target of {percent(target.level)} cannot be met{study.scenarios.scope}: whatever it costs, "
        f"self-sufficiency reaches at most {reachable} {where.get(study.strategy.kind, hardest)}."
    )
    return Diagnosis(f"{text} {_remedy(study, limits)} Or lower the target.", highest, limits)


def _least(model: Model, study: Study, cost: Floats) -> tuple[Floats, tuple[Limit, ...]]:
    outcome = solvers.relax(replace(model.program, cost=cost, offset=0.0))
    assert outcome.x is not None
    assert outcome.duals is not None
    least_worth = LEAST_WORTH * len(model.system.timeline)
    limits = binding_limits(model, study.grid, outcome.x, outcome.duals, least_worth)
    _refuse_ceilings(model, [limit.path for limit in limits])
    return outcome.x, limits


def _remedy(study: Study, limits: tuple[Limit, ...]) -> str:
    sample = ""
    if study.scenarios.method != "history":
        sample = "Try the whole history first: it has no made-up worst case, and lets stores work across the seasons. "
    if not limits:
        return f"{sample}No limit binds: what is on cannot supply it. Switch on a store, biogas or more sources."
    named = ", ".join(f"{limit.label} ({quantity(limit.value, limit.unit)})" for limit in limits)
    lead, which = ("This limit binds", "it") if len(limits) == 1 else ("These limits bind", "one")
    return f"{sample}{lead}: {named}. Raise {which}, or switch on more technologies."


def check_sales(model: Model) -> None:
    """Refuse at once the common case of a source that has no limit and earns more by exports than it costs."""
    export = model.system.total_kw(ELECTRICITY, "export").columns[:, 0]
    earnings_eur_per_kw = np.where(model.program.high[export] == np.inf, -model.program.cost[export], 0)
    if model.promise and model.promise.target.exports_unpaid:
        return

    def earns_without_end(flow: Flow) -> bool:
        column = flow.kw.columns[0, 0]
        earned_eur = flow.kw.coefficients[:, 0] @ earnings_eur_per_kw
        return bool(model.program.high[column] == np.inf and earned_eur > model.program.cost[column])

    if names := [flow.owner for flow in model.system.flows if not flow.steerable and earns_without_end(flow)]:
        raise _unbounded(names)


def check_ceilings(model: Model, x: Floats) -> None:
    reached = [
        f"technologies.{capacity.owner}.max_{capacity.size.key}"
        for capacity in model.system.capacities
        if capacity.ceiling
        and capacity.total
        and capacity.total.value(x)[0] > capacity.ceiling * (1 - 1e-4) - (capacity.size.step or 0)
    ]
    _refuse_ceilings(model, reached)


def _refuse_ceilings(model: Model, binding: list[str]) -> None:
    """An answer that rests on a stand-in limit is an artefact of that limit."""
    for capacity in model.system.capacities:
        paths = {f"technologies.{capacity.owner}.max_{key}" for key in (capacity.size.key, "units")}
        if capacity.ceiling and paths.intersection(binding):
            ceiling = quantity(capacity.ceiling, capacity.size.unit)
            raise InputError(
                f"{LABELS[capacity.owner]} has no limit, and would grow past {ceiling}. "
                "Give it a limit: a technology with a fixed cost, or with no cost, needs one to grow further."
            )


def unbounded(model: Model, ray: Floats | None) -> InputError:
    """Names what grows along the ray; without one, whatever has no limit."""
    growth = {
        capacity.owner: 1.0 if ray is None else float(ray[capacity.new.columns[0, 0]])
        for capacity in model.system.capacities
        if capacity.new is not None and capacity.size.maximum is None and not capacity.size.part
    }
    return _unbounded([name for name in LABELS if growth.get(name, 0) > 1e-3] or list(model.technologies))


def _unbounded(names: list[str]) -> InputError:
    return InputError(
        f"There is no cheapest design, because building more of {' or '.join(LABELS[name] for name in names)} always "
        "pays. Give it a limit, or limit the grid connection."
    )
