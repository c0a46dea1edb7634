"""Read the files of one series."""

import io
from collections.abc import Mapping

import pandas as pd

from townwatt.errors import InputError
from townwatt.series import clock, standard
from townwatt.series.reading import COLUMN, LABEL, Kind, Reading, Site, quoted
from townwatt.study.sources import Demand, Files, Source, WeatherSource


def read(kind: Kind, source: Files, files: Mapping[str, bytes]) -> Reading:
    """One series as its files give it."""
    if isinstance(source, Demand) and source.profiles and source.scale_to_kwh_per_year:
        return standard.profile_demand(source.profiles, source.scale_to_kwh_per_year)
    name = source.file_names()[0]
    if files[name].startswith(b"LOCATION"):
        return _epw(files[name])
    try:
        return _tidy(kind, source, files[name])
    except (ValueError, KeyError) as error:
        raise InputError(f"{quoted(name)} is not a tidy CSV file: {error}") from None


def _epw(content: bytes) -> Reading:
    from pvlib.iotools import read_epw

    table, about = read_epw(io.StringIO(content.decode("latin-1")), coerce_year=2019)
    names = {"ghi": "ghi_w_m2", "dhi": "dhi_w_m2", "dni": "dni_w_m2", "temp_air": "temp_air_c"}
    names["wind_speed"] = "wind_speed_m_s"
    table = table[list(names)].rename(columns=names).astype(float).tz_convert("UTC")
    site = Site(about["latitude"], about["longitude"], about["altitude"], 10.0)
    return Reading("weather", table, 60, clock.fixed(60 * about["TZ"]), True, site)


def _tidy(kind: Kind, source: Files, content: bytes) -> Reading:
    table = pd.read_csv(io.BytesIO(content), index_col=0, comment="#")
    zone = clock.zone_named(source.timezone) if source.timezone else pd.Timestamp(table.index[0]).tzinfo
    utc = clock.minutes_of(pd.DatetimeIndex(pd.to_datetime(table.index, utc=True)))
    step = int(utc[1] - utc[0])
    if zone and pd.Timestamp(table.index[0]).tzinfo is None:
        first, last, _ = clock.to_utc(utc, zone)
        utc = first + (last - first) * table.index.duplicated() - (step if utc[0] % clock.DAY == step else 0)
    table = table.set_axis(clock.index_of(utc)).sort_index().asfreq(f"{step}min")
    site = Site()
    if isinstance(source, WeatherSource):
        table = table[[name for name in table if name in LABEL]].astype(float)
        site = Site(source.latitude_deg, source.longitude_deg, source.altitude_m, source.wind_height_m)
    elif isinstance(source, Source):
        values = table[source.column or table.columns[0]] * (60 / step if source.unit == "kWh" else 1.0)
        table = values.to_frame(COLUMN[kind])
    return Reading(kind, table, step, zone, site=site)
