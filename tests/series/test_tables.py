"""Shapes of tables, and spellings of numbers and dates."""

import gzip
import struct
from datetime import datetime, time

import numpy as np
import pandas as pd
import pytest

from tests.series.samples import reading, said, start, table, tidy, times, values, wavy, workbook, zipped
from townwatt.errors import InputError
from townwatt.series import AmbiguousError

HOURS = times("2023-01-13", 72)
STAMPS = list(HOURS.strftime("%Y-%m-%d %H:%M"))


def test_energy_per_quarter_hour_is_four_times_the_power():
    found = reading("time,load [kWh]\n2023-01-01 00:00,1\n2023-01-01 00:15,2.5\n2023-01-01 00:30,2\n")
    assert list(values(found)) == [4, 10, 8]


@pytest.mark.parametrize(
    ("cell", "number"),
    [("1 234.5", 1234.5), ("1'234.5", 1234.5), ("−3.5", -3.5), ("(3.5)", -3.5), ("3.5-", -3.5), ("1.5E+02", 150)],
)
def test_spellings_of_a_number(cell, number):
    assert values(
        reading(table("time;price [EUR/kWh]", STAMPS, [cell, *wavy(71) / 1e3], separator=";"), "price", unit="EUR/MWh")
    )[0] == pytest.approx(number / 1e3)


def test_a_mark_that_could_be_either_is_asked_about():
    text = table("time;load [kW]", STAMPS, [f"1,{number:.0f}" for number in wavy(72)], separator=";")
    with pytest.raises(AmbiguousError, match="1,100") as asked:
        reading(text)
    assert (asked.value.setting, asked.value.choices) == ("decimal", ("point", "comma"))
    assert values(reading(text, decimal="comma"))[0] == 1.1
    assert values(reading(text, decimal="point"))[0] == 1100


def test_another_column_settles_the_decimal_mark():
    text = table("time;load [kW];temp", STAMPS, [f"1.{n:.0f}" for n in wavy(72)], ["4,5"] * 72, separator=";")
    assert values(reading(text))[0] == 1100


def test_unquoted_decimal_commas_between_commas_are_refused():
    with pytest.raises(InputError, match="more cells than there are headings"):
        reading(table("time,load [kW]", STAMPS, [f"{number:.0f},5" for number in wavy(72)]))


def test_one_row_with_a_cell_too_many_is_named():
    with pytest.raises(InputError, match="Line 42 has more cells"):
        reading(table("time,load [kW]", STAMPS, [*wavy(40), "1,200", *wavy(31)]))


def test_a_word_among_the_numbers_is_reported_with_its_line():
    found = reading(table("time,load [kW]", STAMPS, [*wavy(10), "about 5", *wavy(61)]))
    assert np.isnan(values(found)[10])
    assert "'about 5' in line 12" in said(found, "warning")


def test_date_order_comes_from_the_whole_column():
    days = times("2023-01-01", 24 * 14)
    assert start(reading(table("t,kW", days.strftime("%m/%d/%Y %H:%M"), wavy(len(days))))) == "2023-01-01 00:00"
    assert (
        reading(table("t,kW", days.strftime("%d/%m/%Y %H:%M"), wavy(len(days)))).understood["date_order"] == "day-first"
    )


def test_a_single_day_that_could_be_either_is_asked_about():
    text = table("time,kW", [f"01/02/2023 {hour}:00" for hour in range(24)], wavy(24))
    with pytest.raises(AmbiguousError) as asked:
        reading(text)
    assert asked.value.choices == ("day-first", "month-first")
    assert start(reading(text, date_order="month-first")) == "2023-01-02 00:00"


def test_a_date_that_does_not_exist_is_named():
    with pytest.raises(InputError, match="Line 7: '2023-02-30 05:00'"):
        reading(table("time,kW", [*STAMPS[:5], "2023-02-30 05:00", *STAMPS[6:]], wavy(72)))


EPOCH = [int(moment.timestamp()) for moment in HOURS]
TIMES = {
    "unix seconds": ("timestamp", [EPOCH]),
    "unix milliseconds": ("timestamp", [[1000 * second for second in EPOCH]]),
    "spreadsheet days": ("date", [[f"{44939 + hour / 24:.6f}" for hour in range(72)]]),
    "compact": ("time", [HOURS.strftime("%Y%m%d%H%M")]),
    "weekday": ("time", [HOURS.strftime("%a %d.%m.%Y %H:%M")]),
    "german month": ("Zeit", [HOURS.strftime("%d. Januar %Y %H:%M Uhr")]),
    "bare midnight": ("time", [[stamp.removesuffix(" 00:00") for stamp in STAMPS]]),
    "parts": ("Year;Month;Day;Hour", [HOURS.year, HOURS.month, HOURS.day, HOURS.hour]),
    "hours from one": ("Date;Hour", [HOURS.date, HOURS.hour + 1]),
    "range of the day": ("Date;Time", [HOURS.date, [f"{hour:02}:00-{hour + 1:02}:00" for hour in HOURS.hour]]),
    "date once a day": ("Date;Time", [["" if one.hour else one.date() for one in HOURS], HOURS.strftime("%H:%M")]),
    "end before start": ("To;From", [(HOURS + pd.Timedelta(hours=1)).strftime("%d.%m.%Y %H:%M"), STAMPS]),
    "only the end": ("Interval end", [(HOURS + pd.Timedelta(hours=1)).strftime("%d.%m.%Y %H:%M")]),
    "last second": ("time", [HOURS.strftime("%Y-%m-%d %H:59:59")]),
    "row numbers": (";time", [range(72), STAMPS]),
}


@pytest.mark.parametrize("form", TIMES)
def test_spellings_of_the_time(form):
    names, columns = TIMES[form]
    found = reading(table(f"{names};Load (kW)", *columns, wavy(72), separator=";"), timezone="UTC")
    assert start(found) == "2023-01-13 00:00"
    assert list(values(found)) == list(wavy(72))


def test_text_pasted_with_spaces():
    found = reading(table("Date Time kW", STAMPS, [f"{n:.0f},5" for n in wavy(72)], separator="  "))
    assert list(values(found)) == list(wavy(72) + 0.5)


def test_lines_that_a_spreadsheet_wrapped_in_quotes():
    lines = table('time,""load (kW)""', STAMPS, [f'""{number}""' for number in wavy(72)]).splitlines()
    assert list(values(reading("\n".join(f'"{line}"' for line in lines)))) == list(wavy(72))


def test_a_stray_quote_swallows_no_rows():
    found = reading(table("time,note,kW", STAMPS, ['"open', *["ok"] * 71], wavy(72)))
    assert list(values(found)) == list(wavy(72))


def test_headings_that_change_part_way_are_refused():
    text = table("time,load [kW]", STAMPS[:40], wavy(40)) + table("time,load [MW]", STAMPS[40:], wavy(32))
    with pytest.raises(InputError, match="headings change"):
        reading(text)


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1252", "Wärme [kW]"), ("cp850", "Wärme [kW]"), ("cp1251", "Тепло, кВт")]
)
def test_legacy_code_pages(encoding, name):
    found = reading(table(f"time;{name}", STAMPS, wavy(72), separator=";").encode(encoding), "heat")
    assert (found.understood["column"], found.understood["unit"]) == (name, "kW")
    assert encoding in said(found)


@pytest.mark.parametrize(("count", "step"), [(8760, 60), (8784, 60), (35040, 15)])
def test_a_bare_column_is_a_year(count, step):
    found = reading("\n".join(f"{number:.0f},5" for number in wavy(count)), unit="kW")
    assert (found.step_minutes, len(found.table), values(found)[1]) == (step, count, 137.5)
    assert (found.index[0].day_of_year, found.index[-1].month, found.index[-1].day) == (1, 12, 31)


def test_a_bare_column_gets_its_weekends_from_its_lowest_days():
    lower = np.isin(np.arange(8760) // 24 % 7, (2, 3))
    found = reading("kW\n" + "\n".join(map(str, wavy(8760) - 50 * lower)))
    assert set(found.index.day_of_week[lower]) == {5, 6}


def test_a_short_bare_column_needs_its_step():
    text = "\n".join(map(str, wavy(100)))
    with pytest.raises(AmbiguousError, match="100 values"):
        reading(text, unit="kWh")
    found = reading(text, unit="kWh", step_minutes=30, start_date="2022-06-01", timezone="UTC+01:00")
    assert (start(found), values(found)[0]) == ("2022-05-31 23:00", 200)


@pytest.mark.parametrize(
    "labels",
    [
        [f"{h}:00" for h in range(24)],
        [f"{h + 1}:00" for h in range(24)],
        [f"H{h + 1}" for h in range(24)],
        [str(h + 1) for h in range(24)],
    ],
)
def test_a_day_in_each_row(labels):
    days = ["13.01.2023", "14.01.2023", "15.01.2023"]
    text = table(";".join(["Tag", *labels, "Summe"]), days, *wavy(72).reshape(3, 24).T, [9999] * 3, separator=";")
    found = reading(text, unit="kW", timezone="UTC")
    assert (start(found), list(values(found))) == ("2023-01-13 00:00", list(wavy(72)))


@pytest.mark.parametrize("engine", ["openpyxl", "odf"])
def test_workbooks_with_typed_dates_and_a_cover_sheet(engine):
    rows = [[one.date(), time(one.hour), number / 1000] for one, number in zip(HOURS, wavy(72) + 1000, strict=True)]
    content = workbook(
        engine,
        Cover=[["Report"], ["Made", datetime(2023, 2, 1)]],
        Data=[["Title"], ["Date", "Time", "Load (MW)"], *rows],
    )
    found = reading(content, timezone="UTC")
    assert (start(found), found.understood["sheet"]) == ("2023-01-13 00:00", "Data")
    np.testing.assert_allclose(values(found), wavy(72) + 1000)


def test_an_xls_file_of_the_oldest_kind():
    def record(code, body):
        return struct.pack("<HH", code, len(body)) + body

    content = record(9, struct.pack("<HH", 2, 16))
    for row, cells in enumerate([["time", "kW"], *zip(STAMPS, wavy(72), strict=True)]):
        for column, cell in enumerate(cells):
            place = struct.pack("<HH3x", row, column)
            is_text = isinstance(cell, str)
            content += record(
                3 + is_text, place + (bytes([len(cell)]) + cell.encode() if is_text else struct.pack("<d", cell))
            )
    assert list(values(reading(content + record(10, b"")))) == list(wavy(72))


def test_sheets_join_in_time_or_are_asked_about():
    rows = [[stamp, number] for stamp, number in zip(STAMPS, wavy(72), strict=True)]
    head = [["time", "kW"]]
    assert list(values(reading(workbook(A=head + rows[:24], B=head + rows[24:])))) == list(wavy(72))
    meters = workbook(School=head + rows, Pool=head + [[stamp, 2 * number] for stamp, number in rows])
    with pytest.raises(AmbiguousError) as asked:
        reading(meters)
    assert (asked.value.setting, asked.value.choices) == ("sheet", ("School", "Pool"))
    assert values(reading(meters, sheet="Pool"))[0] == 200


def test_compressed_files():
    assert values(reading(gzip.compress(tidy(HOURS).encode())))[0] == 100
    assert values(reading(zipped(data=tidy(HOURS), leaflet=b"%PDF-1.4")))[0] == 100


def test_a_day_in_each_column():
    text = table(
        "kW;13.01.2023;14.01.2023;15.01.2023", HOURS[:24].strftime("%H:%M"), *wavy(72).reshape(3, 24), separator=";"
    )
    found = reading(text, timezone="UTC")
    assert (start(found), list(values(found))) == ("2023-01-13 00:00", list(wavy(72)))
