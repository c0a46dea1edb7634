"""The five strategies (von Oy, equations 4.19 to 4.21). All say: in each span, imports ≤ (1 − level) × required."""

from dataclasses import dataclass

import numpy as np

from townwatt.quantities import Floats, Ints
from townwatt.scenarios.timeline import Timeline
from townwatt.study.project import fingerprint
from townwatt.study.settings import Strategy
from townwatt.system.linear import Linear
from townwatt.system.problem import Rows
from townwatt.system.system import ELECTRICITY, System


@dataclass(frozen=True, eq=False)
class Target:
    """Step `steps[i]` belongs to the span `spans[i]`, and has the share `shares[i]` of that span's time."""

    level: float
    steps: Ints
    spans: Ints
    shares: Floats
    exports_unpaid: bool

    def means(self, kw: Linear) -> Linear:
        return (kw[self.steps] * self.shares).sums(self.spans)

    def step_by_step(self) -> "Target":
        count = len(self.steps)
        return Target(self.level, self.steps, np.arange(count), np.ones(count), self.exports_unpaid)

    def simplest(self) -> "Target":
        """The same rule in one form for all strategies that mean it: no imports in a span is none in any step."""
        return self.step_by_step() if self.level == 1 else self

    @property
    def key(self) -> str:
        """Equal for strategies that come to the same rows on this timeline."""
        same = self.simplest()
        arrays = (same.steps, same.spans, same.shares.round(12))
        return fingerprint(repr((same.level, same.exports_unpaid)), *(array.tobytes() for array in arrays))


@dataclass(frozen=True, eq=False)
class Promise:
    """The target's rows, with the slack by which a replay may miss each one."""

    target: Target
    rows: Rows
    shortfall_kw: Linear


def target_of(strategy: Strategy, timeline: Timeline) -> Target | None:
    if strategy.target is None:
        return None
    steps, hours = np.arange(len(timeline)), timeline.hours_per_year
    if strategy.kind == "average-neutral":
        steps = steps[hours > 0]
        spans = np.zeros(len(steps), dtype=np.intp)
    else:
        spans = timeline.scenario_of_step(strategy.window) if strategy.kind == "average-aggressive" else steps
    # An extreme scenario weighs nothing, yet must meet an aggressive target over its own steps.
    weights = np.where(np.bincount(spans, hours[steps])[spans] > 0, hours[steps], 1.0)
    return Target(strategy.target, steps, spans, weights / np.bincount(spans, weights)[spans], strategy.kind == "full")


def add(system: System, target: Target) -> Promise:
    target = target.simplest()
    imports_kw, required_kw = _sides(system, target)
    shortfall_kw = system.problem.add("target", "shortfall_kw", len(imports_kw), stage="slack")
    steps = target.steps if len(imports_kw) == len(target.steps) else None
    rows = system.problem.require(
        "self_sufficiency", imports_kw - shortfall_kw, "<=", required_kw * (1 - target.level), steps
    )
    if target.exports_unpaid:
        system.each_step("no_sales", system.total_kw(ELECTRICITY, "export"), "<=", 0.0)
    return Promise(target, rows, shortfall_kw)


def add_open_level(system: System, target: Target, scale_kw: float) -> Linear:
    """Leave the level to the solver. Returns the share that may be bought, times `scale_kw` to keep rows in scale."""
    imports_kw, required_kw = _sides(system, target)
    bought_kw = system.problem.add("target", "bought_kw", stage="design")
    steps = target.steps if len(imports_kw) == len(target.steps) else None
    system.problem.require("self_sufficiency", imports_kw, "<=", bought_kw * (required_kw.constant / scale_kw), steps)
    return bought_kw


def _sides(system: System, target: Target) -> tuple[Linear, Linear]:
    imports_kw, required_kw = system.total_kw(ELECTRICITY, "import"), system.total_kw(ELECTRICITY, "demand", "draw")
    return target.means(imports_kw), target.means(required_kw)
