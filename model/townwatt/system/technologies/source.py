"""PV, wind and river hydro: plant that yields what nature gives."""

from townwatt.study.technologies import Hydro, Technology
from townwatt.system.capacity import add_capacities
from townwatt.system.linear import ZERO
from townwatt.system.system import ELECTRICITY, Flow, System


def add(system: System, name: str, settings: Technology) -> None:
    """All that is available enters the balance. Curtailment is the carrier's dump, which saves a variable a step."""
    (capacity,) = add_capacities(system, name, settings)
    factor = settings.availability if isinstance(settings, Hydro) else system.timeline.series(f"{name}_cf")
    available_kw = ((capacity.total or ZERO) * factor).spread(len(system.timeline))
    system.flows.append(Flow(ELECTRICITY, "supply", name, available_kw, steerable=False))
