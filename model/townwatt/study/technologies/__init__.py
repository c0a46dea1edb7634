"""The `[technologies]` table. A technology is a candidate if it has a table there."""

from typing import Annotated

from townwatt.study.schema import Settings, about, keys
from townwatt.study.technologies.base import Size, Technology
from townwatt.study.technologies.biogas import Biogas
from townwatt.study.technologies.hydro import Hydro
from townwatt.study.technologies.pv import Pv
from townwatt.study.technologies.store import Battery, Hydrogen, Methane, Store
from townwatt.study.technologies.wind import Wind

__all__ = ["LABELS", "Biogas", "Hydro", "Pv", "Size", "Store", "Technologies", "Technology", "Wind"]


class Technologies(Settings):
    pv_roof: Annotated[Pv | None, about("Roof PV", "Solar panels on roofs.")] = None
    pv_farm: Annotated[Pv | None, about("Solar farm", "Solar panels on open land.")] = None
    wind: Annotated[Wind | None, about("Wind", "Whole wind turbines.")] = None
    hydro: Annotated[Hydro | None, about("River hydro", "A run-of-river plant with a steady output.")] = None
    biogas: Annotated[
        Biogas | None,
        about("Biogas", "A digester that makes gas steadily; a tank and an extra engine shift its power."),
    ] = None
    battery: Annotated[Battery | None, about("Battery", "Efficient but costly to enlarge: for hours.")] = None
    pumped_hydro: Annotated[Store | None, about("Pumped hydro", "Water pumped uphill. Needs a site.")] = None
    hydrogen: Annotated[Hydrogen | None, about("Hydrogen", "Electrolyser, tank and fuel cell: for days to weeks.")] = (
        None
    )
    methane: Annotated[
        Methane | None, about("Methane", "Synthetic gas, cheap to hold but wasteful: for weeks to seasons.")
    ] = None

    def candidates(self) -> dict[str, Technology]:
        return {name: settings for name, settings in self if settings is not None and settings.enabled}


LABELS = {name: key.label for name, key in keys(Technologies).items()}
