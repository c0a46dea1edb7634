from typing import Annotated, Literal

from townwatt.study.schema import about
from townwatt.study.technologies.base import Size, Technology


class Store(Technology):
    """Energy counts as stored; charging and discharging power count at the bus."""

    max_kwh: Annotated[float | None, about("Limit", "The most it may hold, existing plant included.", "kWh", ge=0)] = (
        None
    )
    existing_kwh: Annotated[float, about("Existing", "Already there: costs upkeep but no investment.", "kWh", ge=0)] = 0
    min_kwh: Annotated[float, about("At least", "The least to have, existing plant included.", "kWh", ge=0)] = 0
    unit_kwh: Annotated[float | None, about("Unit size", "Build only whole units of this size.", "kWh", gt=0)] = None
    invest_eur_per_kwh: Annotated[float, about("Investment", "Cost to build the store itself.", "€/kWh", ge=0)]
    upkeep_eur_per_kwh_year: Annotated[float, about("Upkeep", "Yearly cost of the store itself.", "€/kWh a year", ge=0)]
    self_discharge_per_month: Annotated[
        float, about("Loss a month", "Share of the content lost in 730 hours.", "share", ge=0, lt=1)
    ]
    depth_of_discharge: Annotated[float, about("Usable share", "How far it may be emptied.", "share", gt=0, le=1)]

    max_charge_kw: Annotated[float | None, about("Charging: limit", "Power drawn to charge.", "kW", ge=0)] = None
    existing_charge_kw: Annotated[float, about("Charging: existing", "Already there.", "kW", ge=0)] = 0
    min_charge_kw: Annotated[float, about("Charging: at least", "The least to have.", "kW", ge=0)] = 0
    charge_invest_eur_per_kw: Annotated[float, about("Charging: investment", "Cost to build.", "€/kW", ge=0)]
    charge_upkeep_eur_per_kw_year: Annotated[float, about("Charging: upkeep", "Yearly cost.", "€/kW a year", ge=0)]
    charge_efficiency: Annotated[
        float, about("Charging: efficiency", "Share of the power drawn that is stored.", "share", ge=0.01, le=1)
    ]

    max_discharge_kw: Annotated[float | None, about("Discharging: limit", "Power delivered.", "kW", ge=0)] = None
    existing_discharge_kw: Annotated[float, about("Discharging: existing", "Already there.", "kW", ge=0)] = 0
    min_discharge_kw: Annotated[float, about("Discharging: at least", "The least to have.", "kW", ge=0)] = 0
    discharge_invest_eur_per_kw: Annotated[float, about("Discharging: investment", "Cost to build.", "€/kW", ge=0)]
    discharge_upkeep_eur_per_kw_year: Annotated[
        float, about("Discharging: upkeep", "Yearly cost.", "€/kW a year", ge=0)
    ]
    discharge_efficiency: Annotated[
        float,
        about("Discharging: efficiency", "Share of the energy taken out that is delivered.", "share", ge=0.01, le=1),
    ]

    def sizes(self) -> tuple[Size, ...]:
        energy = (self.existing_kwh, self.min_kwh, self.max_kwh, self.invest_eur_per_kwh, self.upkeep_eur_per_kwh_year)
        charge = (self.existing_charge_kw, self.min_charge_kw, self.max_charge_kw)
        discharge = (self.existing_discharge_kw, self.min_discharge_kw, self.max_discharge_kw)
        charge_costs = (self.charge_invest_eur_per_kw, self.charge_upkeep_eur_per_kw_year)
        discharge_costs = (self.discharge_invest_eur_per_kw, self.discharge_upkeep_eur_per_kw_year)
        return (
            Size("kwh", "", "kWh", *energy, self.unit_kwh),
            Size("charge_kw", "charging", "kW", *charge, *charge_costs),
            Size("discharge_kw", "discharging", "kW", *discharge, *discharge_costs),
        )


class Battery(Store):
    variant: Annotated[Literal["li-ion", "lead", "vanadium-flow"], about("Type", "Sets the catalogue's figures.")]


class Hydrogen(Store):
    electrolyser: Annotated[
        Literal["alkaline", "pem", "solid-oxide"], about("Electrolyser", "Makes hydrogen from electricity.")
    ]
    fuel_cell: Annotated[
        Literal["alkaline", "pem", "solid-oxide"], about("Fuel cell", "Makes electricity from hydrogen.")
    ]


class Methane(Store):
    variant: Annotated[Literal["chemical", "biological"], about("Methanation", "How hydrogen is turned into methane.")]
