"""Put a study's series on one calendar: that of the demand."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, tzinfo

import numpy as np
import pandas as pd

from townwatt.errors import InputError, Note
from townwatt.quantities import HOURS_PER_YEAR, Floats, number, quantity
from townwatt.series import clock
from townwatt.series.clock import DAY, Minutes
from townwatt.series.gaps import fill
from townwatt.series.inputs import Inputs, Origin, Weather
from townwatt.series.overlay import overlay
from townwatt.series.read import read
from townwatt.series.reading import LABEL, AmbiguousError, Kind, Reading
from townwatt.series.resample import resample
from townwatt.study.sources import Data, Files

# For each key of [data]: its kind, its column in the study's table, and its name in messages.
SERIES: dict[str, tuple[Kind, str, str]] = {
    "demand": ("demand", "demand_kw", "Demand"),
    "weather": ("weather", "", "Weather"),
    "pv": ("pv", "pv_cf", "PV output"),
    "wind": ("wind", "wind_cf", "Wind output"),
    "price": ("price", "price_eur_per_kwh", "Buying price"),
    "sell_price": ("price", "sell_price_eur_per_kwh", "Selling price"),
}
WEEKLY: tuple[Kind, ...] = ("demand", "heat", "price", "co2")
EDGE_MINUTES = 120  # a series this short of whole days is completed


@dataclass(frozen=True)
class Calendar:
    starts: Minutes
    step_minutes: int
    zone: tzinfo

    @property
    def end(self) -> int:
        return int(self.starts[-1]) + self.step_minutes


def load(data: Data, files: Mapping[str, bytes]) -> Inputs:
    """Read, repair and align every series. `files` holds the bytes of each of `data.file_names()`."""
    readings = {}
    for key, source in data.sources().items():
        with naming(key):
            readings[key] = read(SERIES[key][0], source, files)
    return align(data, readings)


def align(data: Data, readings: Mapping[str, Reading]) -> Inputs:
    """Repair and align series that have been read, by key of [data]."""
    zone = _local_zone(data, readings)
    readings = {key: _on_a_clock(reading, zone) for key, reading in readings.items()}
    coarsest = max(reading.step_minutes for reading in readings.values())
    step_minutes = data.step_minutes or next((step for step in (15, 30) if coarsest <= step), 60)
    with naming("demand"):
        calendar = _calendar(readings["demand"], step_minutes, zone)
    columns, origins, weather = {}, {}, None
    for key, source in data.sources().items():
        with naming(key):
            laid, origins[key] = _lay(readings[key], source, calendar, sets_span=key == "demand")
        if key == "weather":
            weather = _weather(laid, zone)
        else:
            columns[SERIES[key][1]] = _at_step(laid, laid.table.iloc[:, 0].to_numpy(), calendar)
    columns["demand_kw"], notes = _finish_demand(columns["demand_kw"], data, step_minutes)
    origins["demand"] = replace(origins["demand"], notes=(*origins["demand"].notes, *notes))
    named = (Note(f"{SERIES[key][2]}: {note.text}", note.level) for key in origins for note in origins[key].notes)
    table = pd.DataFrame(columns, index=clock.index_of(calendar.starts, zone))
    return Inputs(table, step_minutes / 60, weather, tuple(named), origins)


@contextmanager
def naming(key: str) -> Iterator[None]:
    """Say in an error which series it concerns."""
    try:
        yield
    except AmbiguousError as error:
        named = AmbiguousError(f"{SERIES[key][2]}: {error.question}", error.setting, error.choices)
        named.series = key
        raise named from None
    except InputError as error:
        raise InputError(f"{SERIES[key][2]}: {error}") from None


def _local_zone(data: Data, readings: Mapping[str, Reading]) -> tzinfo:
    if data.timezone:
        return clock.zone_named(data.timezone)
    if (zone := readings["demand"].zone) is not None:
        return zone
    for reading in readings.values():
        if reading.zone is not None and reading.zone != UTC:
            return clock.fixed(clock.standard_offset_minutes(reading.zone))
    for site in (reading.site for reading in readings.values()):
        if site.latitude_deg is not None and site.longitude_deg is not None:
            # From Spain to Poland, clocks show Central European Time whatever the sun says.
            north, east = site.latitude_deg, site.longitude_deg
            central = 36 < north < 71 and (-6.5 if north < 49.8 else 2) < east < 22.5
            return clock.fixed(60 if central else 60 * round(east / 15))
    return UTC


def _on_a_clock(reading: Reading, zone: tzinfo) -> Reading:
    """Stamps without a zone are taken as local standard time."""
    if reading.zone is not None:
        return reading
    offset_minutes = clock.standard_offset_minutes(zone, reading.index[0].year)
    table = reading.table.set_axis(reading.index - pd.Timedelta(minutes=offset_minutes))
    standard = clock.fixed(offset_minutes)
    note = Note(f"Its clock is taken to be the study's standard time, {standard}.")
    understood = {**reading.understood, "timezone": str(standard)}
    return replace(reading, table=table, zone=standard, understood=understood, notes=(*reading.notes, note))


def _known_rows(reading: Reading) -> slice:
    known = np.flatnonzero(reading.table.notna().any(axis=1))
    return slice(known[0], known[-1] + 1)


def _calendar(demand: Reading, step_minutes: int, zone: tzinfo) -> Calendar:
    known = clock.minutes_of(demand.index)[_known_rows(demand)]
    edges = np.array([known[0], known[-1] + demand.step_minutes])
    wall = clock.to_wall(edges, zone)
    short = np.array([-(wall[0] % DAY), -wall[1] % DAY])
    if np.abs(short).max() <= EDGE_MINUTES and edges[1] - edges[0] > 7 * DAY:
        edges += short
    else:
        edges += [-wall[0] % step_minutes, -(wall[1] % step_minutes)]
    if edges[1] - edges[0] < step_minutes:
        raise InputError(f"It covers less than one step of {step_minutes} minutes. Use a longer series.")
    return Calendar(np.arange(edges[0], edges[1], step_minutes, dtype=np.int64), step_minutes, zone)


def _lay(reading: Reading, source: Files, calendar: Calendar, sets_span: bool) -> tuple[Reading, Origin]:
    """The series without gaps, at its own step, over the calendar's span."""
    step, weekly = reading.step_minutes, reading.kind in WEEKLY
    table = reading.table.iloc[_known_rows(reading)]
    have = clock.minutes_of(pd.DatetimeIndex(table.index))
    want = np.arange(calendar.starts[0] - (calendar.starts[0] - have[0]) % step, calendar.end, step, dtype=np.int64)
    if sets_span or (have[0] <= want[0] and want[-1] <= have[-1] and len(have) > 2 * len(want)):
        table, have = _around(table, have, want, 0 if sets_span else 14 * DAY)
    # People follow the clock on the wall; the weather follows the sun.
    zone = (reading.zone if reading.zone not in (None, UTC) else calendar.zone) or UTC
    zone = zone if weekly and step <= 60 else clock.fixed(clock.standard_offset_minutes(zone))
    wall, notes, columns = clock.to_wall(have, zone), list(reading.notes), {}
    rows, borrowed = overlay(have, want, step, zone, weekly)
    for name in map(str, table):
        values, said = fill(table[name].to_numpy(), wall, step, weekly, source, LABEL[name])
        columns[name] = values[rows]
        notes += said
    if borrowed.any():
        notes.append(_borrowed_note(reading, borrowed.mean(), int(borrowed.sum()) * step))
    if step > calendar.step_minutes and reading.kind != "weather":
        text = f"Each value is held for {clock.duration(step)}, so peaks within that time are not seen."
        notes.append(Note(text, "warning" if step > 60 else "info"))
    laid = replace(reading, table=pd.DataFrame(columns, index=clock.index_of(want)))
    filled = _at_step(laid, table.isna().any(axis=1).to_numpy(dtype=float)[rows], calendar) > 0
    return laid, Origin(reading, tuple(notes), filled)


def _around(table: pd.DataFrame, have: Minutes, want: Minutes, margin_minutes: int) -> tuple[pd.DataFrame, Minutes]:
    """The wanted steps and a margin, so that gaps in years that are not used do not count."""
    keep = np.union1d(want, have[(have >= want[0] - margin_minutes) & (have <= want[-1] + margin_minutes)])
    return table.reindex(clock.index_of(keep)), keep


def _borrowed_note(reading: Reading, share: float, minutes: int) -> Note:
    by = "the nearest day of the same weekday" if reading.kind in WEEKLY else "the same date"
    if reading.typical:
        return Note(f"The typical year is laid on the demand's days, each taking {by}.")
    span = f"{reading.index[0]:%Y-%m-%d} to {reading.index[-1]:%Y-%m-%d}"
    part = "Each day of the demand takes" if share == 1 else f"{clock.duration(minutes)} of the demand outside it take"
    return Note(f"It covers {span} (UTC). {part} {by} from it.")


def _at_step(laid: Reading, values: Floats, calendar: Calendar) -> Floats:
    lead_minutes = int(calendar.starts[0] - clock.minutes_of(laid.index[:1])[0])
    return resample(values, laid.step_minutes, lead_minutes, calendar.step_minutes, len(calendar.starts))


def _weather(laid: Reading, zone: tzinfo) -> Weather:
    site = laid.site
    return Weather(
        laid.table.tz_convert(zone),
        laid.step_minutes / 60,
        site.latitude_deg,
        site.longitude_deg,
        site.altitude_m or 0.0,
        site.wind_height_m or 10.0,
    )


def _finish_demand(demand_kw: Floats, data: Data, step_minutes: int) -> tuple[Floats, list[Note]]:
    notes = []
    if (demand_kw < 0).any():
        text = f"{(demand_kw < 0).sum():,} steps of negative demand (feed-in) count as no demand in the study."
        notes.append(Note(text, "warning"))
        demand_kw = np.maximum(demand_kw, 0.0)
    if not demand_kw.any():
        raise InputError("Demand: It is never above zero. Choose the column that holds the consumption.")
    minutes = len(demand_kw) * step_minutes
    if minutes < 364 * DAY:
        text = f"It covers {clock.duration(minutes)}, less than a year, so a design from it misses some seasons."
        notes.append(Note(text, "warning"))
    if (total_kwh := data.demand.scale_to_kwh_per_year) is not None:
        factor = total_kwh / (demand_kw.mean() * HOURS_PER_YEAR)
        demand_kw = demand_kw * factor
        if data.demand.profiles is None:
            notes.append(Note(f"It is scaled by {number(factor)} to {quantity(total_kwh, 'kWh')} a year."))
    return demand_kw, notes
