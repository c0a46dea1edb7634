"""Clocks, steps and duplicates."""

import numpy as np
import pandas as pd
import pytest

from tests.series.samples import reading, said, start, table, tidy, times, values, wavy
from townwatt.errors import InputError

AUTUMN = times("2023-10-28", 4 * 73, 15, "Europe/Berlin")
SPRING = times("2023-03-25", 4 * 71, 15, "Europe/Berlin")


def local(index, numbers=None, heading="time"):
    return table(f"{heading},kW", index.strftime("%Y-%m-%d %H:%M"), wavy(len(index)) if numbers is None else numbers)


def is_whole(found, index):
    return list(found.index) == list(index) and list(values(found)) == list(wavy(len(index)))


def test_the_repeated_hour_sorted_by_its_face():
    header, *rows = local(AUTUMN).splitlines()
    assert is_whole(reading("\n".join([header, *sorted(rows, key=lambda row: row[:16])])), AUTUMN)


@pytest.mark.parametrize("spelling", ["2{}:{}", "02:{1} {0}"])
def test_the_repeated_hour_marked_a_and_b(spelling):
    clocks = [
        spelling.format("A" if one.dst() else "B", f"{one:%M}") if (one.day, one.hour) == (29, 2) else f"{one:%H:%M}"
        for one in AUTUMN
    ]
    assert is_whole(reading(table("date,time,kW", AUTUMN.date, clocks, wavy(len(AUTUMN)))), AUTUMN)


def test_the_repeated_hour_marked_by_zone_names():
    assert is_whole(reading(table("time,kW", AUTUMN.strftime("%d.%m.%Y %H:%M %Z"), wavy(len(AUTUMN)))), AUTUMN)


def test_the_repeated_hour_given_once_leaves_a_gap():
    once = AUTUMN[~AUTUMN.tz_localize(None).duplicated()]
    found = reading(local(once), timezone="Europe/Berlin")
    assert list(found.index[np.isnan(values(found))].strftime("%H:%M")) == ["01:00", "01:15", "01:30", "01:45"]


@pytest.mark.parametrize("filler", ["", "0"])
def test_the_skipped_hour_as_rows_of_filler(filler):
    index = times("2023-03-20", 4 * (24 * 8 - 1), 15, "Europe/Berlin")
    rows = "".join(f"2023-03-26 02:{minute:02},{filler}\n" for minute in (0, 15, 30, 45))
    assert is_whole(reading(local(index).replace("2023-03-26 03:00", rows + "2023-03-26 03:00")), index)


@pytest.mark.parametrize("index", [SPRING, AUTUMN])
def test_periods_counted_through_a_short_or_long_day(index):
    period = pd.Series(1, index).groupby(index.date).cumsum()
    assert is_whole(reading(table("Date,Period,kW", index.date, period, wavy(len(index)))), index)


@pytest.mark.parametrize("index", [SPRING, AUTUMN])
def test_a_day_in_each_row_with_fewer_or_more_values(index):
    days = pd.Series(wavy(len(index)), index).groupby(index.date)
    rows = [",".join(map(str, [day, *numbers])) for day, numbers in days]
    assert is_whole(reading("\n".join([",".join(["day", *map(str, range(1, 101))]), *rows]), unit="kW"), index)


def test_stamps_that_ignore_summer_time_are_read_as_standard_time():
    text = local(times("2023-03-25", 72))
    found = reading(text, timezone="Europe/Berlin")
    assert is_whole(found, times("2023-03-24 23:00", 72))
    assert "standard time" in said(found, "warning")
    forced = reading(text, timezone="Europe/Berlin", summer_time=True)
    assert len(forced.table) == 71
    assert "Left out: 1 value" in said(forced, "warning")


def test_a_gap_over_the_change_of_clocks_names_no_zone():
    index = times("2023-03-20", 24 * 12)
    assert reading(local(index[(index.day < 25) | (index.day > 27)])).zone is None


@pytest.mark.parametrize(
    ("heading", "first"), [("Time (UTC)", "00:00"), ("Time (CET/CEST)", "22:00"), ("time (UTC-05:00)", "05:00")]
)
def test_a_zone_in_the_heading(heading, first):
    assert start(reading(local(times("2023-07-01", 48), heading=heading))).endswith(first)


def test_offsets_show_the_zone():
    assert str(reading(tidy(times("2023-03-10", 96, zone="America/Chicago"))).zone) == "America/Chicago"


def test_an_unknown_zone_names_the_nearest():
    with pytest.raises(InputError, match="Did you mean Europe/Vienna"):
        reading(local(SPRING), timezone="Europe/Viena")


def test_the_guess_of_end_stamps_can_be_overridden():
    text = local(times("2023-01-01 01:00", 48))
    assert start(reading(text)) == "2023-01-01 00:00"
    assert start(reading(text, stamp="start")) == "2023-01-01 01:00"


@pytest.mark.parametrize("minutes", [1, 5, 10, 180, 1440])
def test_steps_from_a_minute_to_a_day_keep_their_energy(minutes):
    found = reading(tidy(times("2023-03-20", 60, minutes), heading="kWh"))
    assert found.step_minutes == minutes
    assert values(found).sum() * minutes / 60 == pytest.approx(wavy(60).sum())


def test_days_in_local_time_stay_whole_through_the_change():
    days = pd.date_range("2023-03-20", periods=14, freq="D", tz="Europe/Berlin")
    for text in (tidy(days, heading="kWh"), table("day,kWh", days.date, wavy(14))):
        found = reading(text, timezone="Europe/Berlin")
        assert start(found) == "2023-03-19 23:00"
        np.testing.assert_allclose(values(found), wavy(14) / 24)


@pytest.mark.parametrize(("frequency", "cause"), [("10s", "shorter than a minute"), ("MS", "longest that can be used")])
def test_steps_out_of_range_are_refused(frequency, cause):
    with pytest.raises(InputError, match=cause):
        reading(tidy(pd.date_range("2023-01-01", periods=30, freq=frequency)))


def test_a_change_from_hours_to_quarter_hours():
    index = times("2025-09-29", 48).append(times("2025-10-01", 96, 15))
    found = reading(tidy(index, heading="kWh"))
    np.testing.assert_allclose(values(found), [*np.repeat(wavy(144)[:48], 4), *wavy(144)[48:] * 4])


def test_a_loggers_jitter_is_evened_out():
    index = times("2023-01-01", 96, 15)
    late = pd.to_timedelta(np.where(np.arange(96) % 5 == 3, 70, 2), unit="s")
    assert is_whole(reading(tidy(index + late)), index)


def test_duplicates_are_dropped_and_conflicts_flagged():
    index = times("2023-01-01", 48)
    found = reading(tidy(index[[*range(48), 3, 4]], [*wavy(48), wavy(48)[3], 1]))
    assert is_whole(found, index)
    assert "1 duplicate row" in said(found, "info")
    assert "another value, the first at 2023-01-01 04:00" in said(found, "warning")


def test_months_of_different_years_make_a_typical_year():
    index = times("2019-01-01", 8760)
    mixed = [one.replace(year=2001 + one.month * 5 % 13) for one in index]
    found = reading(tidy(mixed, wavy(8760) / 10, "temperature [°C]"), "weather")
    assert found.typical
    assert list(found.index) == list(index)


def test_end_stamps_from_midnight_on_show_in_the_change_of_the_clocks():
    index = SPRING - pd.Timedelta(minutes=15)
    ends = index.tz_localize(None) + pd.Timedelta(minutes=15)
    assert is_whole(reading(local(ends)), index)
