"""Read one series, such as demand or a price, from a table."""

import re
from dataclasses import replace

import numpy as np

from townwatt.errors import InputError
from townwatt.quantities import Floats
from townwatt.series.choose import DIMENSIONS, check_named, choose_column, choose_unit, named
from townwatt.series.headings import Heading, unit_column, unit_of_legend
from townwatt.series.opened import Opened
from townwatt.series.reading import COLUMN, LABEL, WEEKLY, AmbiguousError, Kind, Reading, quoted
from townwatt.series.regular import SeveralSeriesError
from townwatt.series.tables.day_rows import unroll
from townwatt.series.tables.stamps import Stamps
from townwatt.series.units import Unit, unit_named
from townwatt.study.sources import Output, Source

WHERE = " where "  # "Value where Meter = A" names one of several series that share a column
_REGISTER = re.compile(r"zahlerstand|zaehlerstand|meter ?reading|register|[ck]umul|meterstand|\bindex\b")


def read_single(kind: Kind, opened: Opened, source: Source, column: str | None) -> Reading:
    found = opened.headings()
    if opened.hints.holds and kind not in opened.hints.holds:
        first = opened.hints.holds[0]
        what = "weather" if first == "weather" else "electricity" if first == "demand" else LABEL[COLUMN[first]]
        raise InputError(
            f"This is a file of {what} ({opened.hints.provider}), not of {LABEL[COLUMN[kind]]}. Use another."
        )
    if opened.timing.slots:
        heading = replace(found[0], column=opened.timing.slots[0], name="values", words="", meaning="")
        heading = replace(heading, unit=next(one.unit for one in found if one.column == heading.column))
    else:
        heading = _heading(kind, opened, found, column)
        opened.log.understood["column"] = column if column and WHERE in column else heading.name
    beside = None if heading.unit else unit_column(opened.table, heading.column)
    stamps = opened.stamps([heading.column, *opened.timing.slots, *([] if beside is None else [beside])])
    if column and WHERE in column and column not in opened.table.names:
        stamps = _only(opened, stamps, found, column.partition(WHERE)[2])
    stated = heading.unit if beside is None else _unit_of_rows(opened, stamps, beside, heading, found)
    if opened.timing.slots:
        stamps, cells = unroll(opened.table, opened.timing.slots, stamps, opened.stated_zone(), opened.log)
    else:
        cells = opened.column(heading.column, stamps.rows)
    values = opened.numbers(cells, heading.name, stamps.rows).values
    if np.isnan(values).all():
        raise InputError(f"The column {quoted(heading.name)} holds no numbers. Choose another column or file.")
    if stated is None and (stated := unit_of_legend(opened.table, DIMENSIONS[kind])) and not source.unit:
        opened.log.say(f"The unit, {stated.name}, is taken from the text around the table.")
    unit = choose_unit(kind, heading.name, stated, source.unit, values, opened.log)
    opened.log.understood["unit"] = unit.name
    unit = _per_capacity(unit, opened, source) if kind in ("pv", "wind") else unit
    try:
        reading = _rates(kind, opened, opened.dated(stamps, values, kind in WEEKLY), values, unit, heading)
    except SeveralSeriesError:
        _ask_which(opened, stamps, heading, found)
        raise
    return opened.signed(reading, [] if opened.timing.slots else found)


def _heading(kind: Kind, opened: Opened, found: list[Heading], column: str | None) -> Heading:
    if column is None:
        return choose_column(kind, found, opened.table, opened.hints.prefer, opened.log)
    heading = named(found, column if column in opened.table.names else column.partition(WHERE)[0])
    check_named(kind, heading, opened.log)
    return heading


def _only(opened: Opened, stamps: Stamps, found: list[Heading], condition: str) -> Stamps:
    name, _, wanted = condition.partition(" = ")
    keep = np.array([cell.strip() == wanted for cell in opened.column(named(found, name).column, stamps.rows)])
    if not keep.any():
        raise InputError(f"No row has {quoted(wanted)} in the column {quoted(name)}. Choose the column again.")
    offsets = None if stamps.offset_minutes is None else stamps.offset_minutes[keep]
    return replace(
        stamps,
        rows=stamps.rows[keep],
        wall=stamps.wall[keep] if len(stamps.wall) else stamps.wall,
        offset_minutes=offsets,
    )


def _ask_which(opened: Opened, stamps: Stamps, heading: Heading, found: list[Heading]) -> None:
    """Where a column of labels tells several series apart, ask for one."""
    for other in [one for one in found if one.column != heading.column][:12]:
        labels = [cell.strip() for cell in opened.column(other.column, stamps.rows)]
        names = list(dict.fromkeys(labels))
        if 1 < len(names) <= 200 and len(set(zip(labels, stamps.wall.tolist(), strict=False))) > 0.98 * len(labels):
            choices = (f"{heading.name}{WHERE}{other.name} = {name}" for name in names)
            raise AmbiguousError(f"The file holds a series for each {quoted(other.name)}.", "column", choices)


def _unit_of_rows(opened: Opened, stamps: Stamps, column: int, heading: Heading, found: list[Heading]) -> Unit | None:
    names = sorted({cell.strip() for cell in opened.column(column, stamps.rows)} - {""})
    if len({unit_named(name.rstrip(".")) for name in names}) > 1:
        _ask_which(opened, stamps, heading, found)
        raise InputError(f"The rows mix the units {quoted(names[0])} and {quoted(names[1])}. Use one unit.")
    return unit_named(names[0].rstrip(".")) if names else None


def _per_capacity(unit: Unit, opened: Opened, source: Source) -> Unit:
    if unit.dimension == "share":
        return unit
    capacity_kw = (source.capacity_kw if isinstance(source, Output) else None) or opened.hints.site.capacity_kw
    if not capacity_kw:
        raise AmbiguousError(f"The output is in {unit.name}, but of how large a plant?", "capacity_kw", ())
    opened.log.understood["capacity_kw"] = f"{capacity_kw:g}"
    opened.log.say(f"The output is divided by the plant's capacity, {capacity_kw:,g} kW.")
    return replace(unit, factor=unit.factor / capacity_kw)


def _rates(kind: Kind, opened: Opened, stamps: Stamps, values: Floats, unit: Unit, heading: Heading) -> Reading:
    changes = np.diff(values[np.argsort(stamps.wall, kind="stable")])
    rises = unit.per_step and (changes < 0).mean() < 0.002 and (changes > 0).mean() > 0.3
    if not unit.cumulative and not (rises and _REGISTER.search(heading.words)):
        if rises and len(values) > 48:
            opened.log.warn(
                f"The values only rise. If they are a meter's readings, set unit to '{unit.name} cumulative'."
            )
        return opened.reading(kind, stamps, {COLUMN[kind]: (values, unit)})
    opened.log.say("The values are a meter's readings, so their differences are taken.")
    reading = opened.reading(
        kind, replace(stamps, marks="start"), {COLUMN[kind]: (values, replace(unit, per_step=False))}
    )
    rates = reading.table.diff().shift(-1).iloc[:-1] * (60 / reading.step_minutes)
    if rates.isna().all(axis=None):
        raise InputError("No two of the meter's readings follow one another. Use a fuller file.")
    return replace(reading, table=rates)
