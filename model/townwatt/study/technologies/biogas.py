from typing import Annotated

from townwatt.study.schema import about
from townwatt.study.technologies.base import Plant, Size


class Biogas(Plant):
    """The main capacity is the digester with its engine, in the electric power that it sustains."""

    max_engine_kw: Annotated[
        float | None, about("Extra engine: limit", "Engine power on top of the digester's own.", "kW", ge=0)
    ] = None
    existing_engine_kw: Annotated[float, about("Extra engine: existing", "Already there.", "kW", ge=0)] = 0
    min_engine_kw: Annotated[float, about("Extra engine: at least", "The least to have.", "kW", ge=0)] = 0
    engine_invest_eur_per_kw: Annotated[float, about("Extra engine: investment", "Cost to build.", "€/kW", ge=0)]
    engine_upkeep_eur_per_kw_year: Annotated[float, about("Extra engine: upkeep", "Yearly cost.", "€/kW a year", ge=0)]
    max_tank_m3: Annotated[float | None, about("Gas tank: limit", "Holds gas until it is needed.", "m³", ge=0)] = None
    existing_tank_m3: Annotated[float, about("Gas tank: existing", "Already there.", "m³", ge=0)] = 0
    min_tank_m3: Annotated[float, about("Gas tank: at least", "The least to have.", "m³", ge=0)] = 0
    tank_invest_eur_per_m3: Annotated[float, about("Gas tank: investment", "Cost to build.", "€/m³", ge=0)]
    tank_upkeep_eur_per_m3_year: Annotated[float, about("Gas tank: upkeep", "Yearly cost.", "€/m³ a year", ge=0)]
    gas_m3_per_kwh: Annotated[float, about("Gas use", "Gas burnt for each kWh of electricity.", "m³/kWh", gt=0)]

    def sizes(self) -> tuple[Size, ...]:
        engine = (self.existing_engine_kw, self.min_engine_kw, self.max_engine_kw)
        tank = (self.existing_tank_m3, self.min_tank_m3, self.max_tank_m3)
        engine_costs = (self.engine_invest_eur_per_kw, self.engine_upkeep_eur_per_kw_year)
        tank_costs = (self.tank_invest_eur_per_m3, self.tank_upkeep_eur_per_m3_year)
        return (
            *super().sizes(),
            Size("engine_kw", "extra engine", "kW", *engine, *engine_costs),
            Size("tank_m3", "gas tank", "m³", *tank, *tank_costs),
        )
