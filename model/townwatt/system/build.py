"""From settings and a timeline to a system: demand, technologies, the grid, and a balance for each carrier."""

from collections.abc import Callable, Mapping
from typing import Any

from townwatt.scenarios.timeline import Timeline
from townwatt.study.settings import Grid
from townwatt.study.technologies import Biogas, Hydro, Pv, Store, Technology, Wind
from townwatt.system.linear import Linear
from townwatt.system.system import ELECTRICITY, INFLOWS, MONEY, Flow, System
from townwatt.system.technologies import biogas, grid, source, store

SITE = "site"

_DEMANDS = {"demand_kw": ELECTRICITY}
_EQUATIONS: dict[type[Technology], Callable[[System, str, Any], None]] = {
    Pv: source.add,
    Wind: source.add,
    Hydro: source.add,
    Biogas: biogas.add,
    Store: store.add,
}


def build(timeline: Timeline, technologies: Mapping[str, Technology], connection: Grid, interest_rate: float) -> System:
    """The plant without any policy, set to minimise its yearly cost."""
    system = System(timeline, interest_rate)
    for column, carrier in _DEMANDS.items():
        if column in timeline.table:
            system.flows.append(Flow(carrier, "demand", SITE, Linear.of(timeline.series(column))))
    for name, settings in technologies.items():
        add = next(add for kind, add in _EQUATIONS.items() if isinstance(settings, kind))
        add(system, name, settings)
    grid.add(system, connection)
    for carrier in dict.fromkeys(flow.carrier for flow in system.flows):
        _balance(system, carrier)
    grid.limit_waste(system, connection)
    system.problem.minimise(system.account(MONEY))
    return system


def _balance(system: System, carrier: str) -> None:
    """Von Oy's equation 3.15. Surplus can be dumped for free; demand goes unserved only in a replay."""
    system.flow(carrier, "dump", SITE)
    system.flow(carrier, "unserved", SITE)
    outflow_kw = system.total_kw(carrier, "demand", "draw", "export", "charge", "dump")
    system.each_step(f"{carrier}_balance", system.total_kw(carrier, *INFLOWS), "==", outflow_kw)
