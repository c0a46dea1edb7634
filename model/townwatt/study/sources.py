"""The `[data]` table: where each series comes from, and how to read it."""

from typing import Annotated

from townwatt.study.schema import Settings, about


class Source(Settings):
    file: Annotated[str, about("File", "Path, relative to the study file.")]
    column: Annotated[str | None, about("Column", "The column to read, where the file has several.")] = None
    unit: Annotated[str | None, about("Unit", "The unit of the values, where the file does not say.")] = None
    timezone: Annotated[str | None, about("Time zone", "The clock of the time stamps, such as Europe/Berlin.")] = None


class Demand(Source):
    scale_to_kwh_per_year: Annotated[
        float | None, about("Scale to", "Keep the shape and scale it to this yearly total.", "kWh a year", gt=0)
    ] = None


class Data(Settings):
    demand: Demand
    weather: Source | None = None
    pv: Source | None = None
    wind: Source | None = None
    price: Source | None = None
    sell_price: Source | None = None

    def file_names(self) -> list[str]:
        """Every file that the study refers to."""
        sources = (self.demand, self.weather, self.pv, self.wind, self.price, self.sell_price)
        return list(dict.fromkeys(source.file for source in sources if source))
