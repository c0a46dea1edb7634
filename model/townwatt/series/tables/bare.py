"""Columns of numbers without dates."""

import re
from datetime import date

import numpy as np

from townwatt.errors import InputError
from townwatt.quantities import Floats, Ints
from townwatt.series.clock import DAY, duration
from townwatt.series.findings import Findings, counted
from townwatt.series.limits import YEARS
from townwatt.series.reading import AmbiguousError
from townwatt.series.tables.cells import is_missing, is_number
from townwatt.series.tables.dates import NOMINAL_YEAR
from townwatt.series.tables.stamps import Stamps
from townwatt.series.tables.table import LABEL_ROW, Table
from townwatt.study.sources import Files

STEPS = (60, 15, 30, 10, 5, 1, 1440)


def _year_step(count: int) -> int | None:
    return next((step for step in STEPS if count * step in (365 * DAY, 366 * DAY)), None)


def bare_rows(table: Table, column: int, log: Findings) -> Ints:
    """The rows that are steps. An empty line is one only if that makes a whole year."""
    cells = table.cells(column)[0]
    own = np.array(
        [
            cell.strip() != table.names[column] and not LABEL_ROW.match(line)
            for cell, line in zip(cells, table.lines, strict=True)
        ]
    )
    last = np.flatnonzero(
        own & np.array([is_number(cell) or (is_missing(cell) and bool(cell.strip())) for cell in cells])
    )
    rows = np.flatnonzero(own[: last[-1] + 1 if len(last) else 0])
    written = rows[[bool(re.search(r"[^\s;,]", table.lines[row])) for row in rows]]
    if len(written) < len(rows) and not _year_step(len(rows)):
        log.warn(f"Left out: {counted(len(rows) - len(written), 'empty line')}. Write NaN where a value is missing.")
        return written
    return rows


def bare_stamps(rows: Ints, values: Floats, weekly: bool, source: Files, log: Findings) -> Stamps:
    step = source.step_minutes or _year_step(len(rows))
    if step is None:
        question = f"It has no dates, and its {len(rows):,} values do not make one year. How many minutes is a step?"
        raise AmbiguousError(question, "step_minutes", map(str, STEPS))
    first = source.start_date
    if first is None:
        first, why = _new_year(values, step, weekly)
        log.warn(f"It has no dates. The values are taken as steps of {duration(step)} from {first}, {why}.")
    if first.year not in YEARS:
        raise InputError(f"The first day, {first}, must lie between {YEARS[0]} and {YEARS[-1]}. Correct start_date.")
    log.understood |= {"start_date": str(first), "step_minutes": str(step)}
    start = np.datetime64(first, "m").astype(np.int64)
    return Stamps(rows, start + step * np.arange(len(rows), dtype=np.int64), None, "start", source.start_date is None)


def _new_year(values: Floats, step_minutes: int, weekly: bool) -> tuple[date, str]:
    """1 January of a year whose weekends fall on the days of lowest demand, if there are such days."""
    leap = len(values) * step_minutes == 366 * DAY
    years = range(2024, 1996, -4) if leap else (NOMINAL_YEAR, 2023, 2022, 2021, 2018, 2015, 2014)
    known = np.flatnonzero(~np.isnan(values))
    if weekly and len(known) * step_minutes >= 28 * DAY:
        day = known * step_minutes // DAY % 7
        means = np.bincount(day, values[known], 7) / np.maximum(np.bincount(day, minlength=7), 1)
        pairs = means + np.roll(means, -1)
        if pairs.min() < 0.97 * pairs.mean():
            saturday = int(pairs.argmin())
            year = next(year for year in years if (date(year, 1, 1).weekday() + saturday) % 7 == 5)
            return date(year, 1, 1), "which puts the lowest days on the weekends"
    return date(years[0], 1, 1), "a nominal year"
