"""Flexible biogas (von Oy, equations 3.7 to 3.9), with gas counted as the electricity that it gives."""

from townwatt.study.technologies import Biogas
from townwatt.system.capacity import add_capacities, keep_within
from townwatt.system.levels import add_level
from townwatt.system.linear import ZERO
from townwatt.system.system import ELECTRICITY, System


def add(system: System, name: str, settings: Biogas) -> None:
    digester, engine, tank = add_capacities(system, name, settings)
    steady_kw = digester.total or ZERO
    power_kw = system.flow(ELECTRICITY, "supply", name)
    keep_within(system, engine, power_kw - steady_kw)
    room_kwh = None if tank.total is None else tank.total * (1 / settings.gas_m3_per_kwh)
    level_kwh = add_level(system, name, (steady_kw - power_kw) * system.timeline.step_hours, room_kwh)
    tank.use = level_kwh * settings.gas_m3_per_kwh
    system.levels_kwh[name] = level_kwh
