"""The table that the model runs on: demand, prices, and what each technology could yield at each step."""

from dataclasses import dataclass

import pandas as pd

from townwatt.errors import Note
from townwatt.quantities import HOURS_PER_YEAR, Floats
from townwatt.resources import wind
from townwatt.series.inputs import Inputs
from townwatt.study.technologies import LABELS, Pv, Technologies, Technology, Wind

_CARRIED = ("demand_kw", "price_eur_per_kwh", "sell_price_eur_per_kwh")


@dataclass(frozen=True, eq=False)
class History:
    """Columns are those of the inputs, with a capacity factor `<technology>_cf` for each that the weather drives."""

    table: pd.DataFrame
    step_hours: float
    unavailable: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()

    @property
    def years(self) -> float:
        return len(self.table) * self.step_hours / HOURS_PER_YEAR


def history(inputs: Inputs, technologies: Technologies) -> History:
    table = inputs.table[[column for column in _CARRIED if column in inputs.table]].copy()
    unavailable, notes = [], list(inputs.notes)
    for name, settings in technologies.candidates().items():
        if not isinstance(settings, Pv | Wind):
            continue
        if lacking := lacks(inputs, settings):
            unavailable.append(name)
            notes.append(Note(f"{LABELS[name]} is left out: the data has no {lacking}. Add that to use it.", "warning"))
        else:
            table[f"{name}_cf"] = capacity_factor(inputs, settings)
            notes += _caveats(inputs, settings)
    return History(table, inputs.step_hours, tuple(unavailable), tuple(dict.fromkeys(notes)))


def lacks(inputs: Inputs, settings: Pv | Wind) -> str:
    """What the data would need for this technology's yield, or "" if it has enough."""
    weather = inputs.weather
    columns = set(weather.table) if weather else set()
    if _given(settings) in inputs.table:
        return ""
    if isinstance(settings, Wind):
        return "" if "wind_speed_m_s" in columns else "wind speed or wind capacity factor"
    if weather and "ghi_w_m2" in columns:
        return (
            "latitude and longitude for its irradiance" if None in (weather.latitude_deg, weather.longitude_deg) else ""
        )
    return "" if "poa_w_m2" in columns else "irradiance or PV capacity factor"


def capacity_factor(inputs: Inputs, settings: Pv | Wind) -> Floats:
    """Output of one kW at each step. A series given in the data takes the place of the weather."""
    if _given(settings) in inputs.table or inputs.weather is None:
        return inputs.table[_given(settings)].to_numpy()
    if isinstance(settings, Wind):
        return inputs.from_weather_step(wind.capacity_factor(inputs.weather, settings))
    from townwatt.resources import pv  # pvlib takes a second to import

    return inputs.from_weather_step(pv.capacity_factor(inputs.weather, settings))


def _given(settings: Technology) -> str:
    return "wind_cf" if isinstance(settings, Wind) else "pv_cf"


def _caveats(inputs: Inputs, settings: Pv | Wind) -> list[Note]:
    if isinstance(settings, Wind) or "pv_cf" in inputs.table or inputs.weather is None:
        return []
    notes = []
    if "temp_air_c" not in inputs.weather.table:
        notes.append(Note("The weather has no air temperature, so PV yields assume a mild 15 °C."))
    if "ghi_w_m2" not in inputs.weather.table:
        notes.append(
            Note("The weather's irradiance is already on a tilted plane, so PV tilt and facing have no effect.")
        )
    return notes
