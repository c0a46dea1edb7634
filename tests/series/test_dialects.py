"""A series written in a random dialect comes back as it was."""

import random
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from tests.series.samples import reading, values
from townwatt.errors import InputError

DATES = ["%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%Y/%m/%d", "%d.%m.%y", "%d-%b-%Y", "%b %d, %Y", "%Y%m%d"]
TIMES = ["%H:%M", "%H:%M:%S", "%I:%M %p"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850"]
KW_PER_UNIT = {"W": 1e-3, "kW": 1.0, "MW": 1e3, "GW": 1e6}
# Each span holds a change of the clocks or a leap day.
SPANS = [("2024-03-28", "Europe/Berlin"), ("2023-10-26", "Europe/Berlin"), ("2024-02-26", "Europe/Berlin")]
SPANS += [("2022-10-27", "Europe/London"), ("2023-11-02", "America/New_York"), ("2023-03-09", "America/New_York")]


def stamp_cells(pick, index, step):
    """The headings and cells of the time."""
    day, clock = pick.choice(DATES), pick.choice(TIMES)
    wall, step = index.tz_localize(None), timedelta(minutes=step)
    form = pick.choice(["start", "end", "end of the same clock", "24:00", "range", "offset"])
    if form == "offset":
        return ["Zeit"], [[moment.isoformat()] for moment in index]
    if form == "range":
        return ["Zeit"], [[f"{one:{day} {clock}} - {one + step:{day} {clock}}"] for one in wall]
    shown = {"start": wall, "end": (index + step).tz_localize(None)}.get(form, wall + step)
    pairs = [[f"{one:{day}}", f"{one:{clock}}"] for one in shown]
    if form == "24:00":
        pairs = [[f"{one:{day}}", f"{one + step:%H:%M}".replace("00:00", "24:00")] for one in wall]
    return (["Datum", "Uhrzeit"], pairs) if pick.random() < 0.5 else (["Zeit"], [[" ".join(pair)] for pair in pairs])


def written(seed):
    pick = random.Random(seed)
    step, (first, zone) = pick.choice([15, 30, 60]), pick.choice(SPANS)
    last = pd.Timestamp(first) + pd.Timedelta(days=6)
    index = pd.date_range(first, last, freq=f"{step}min", tz=zone, inclusive="left")
    numbers = np.array([round(pick.uniform(1, pick.choice([50, 50_000])), 2) for _ in index])
    numbers[[7, 30]] = np.nan
    unit, energy = pick.choice(list(KW_PER_UNIT)), pick.random() < 0.5
    decimal, grouping = pick.choice([(".", ""), (".", ","), (",", ""), (",", "."), (",", "\u00a0"), (".", "'")])
    missing = pick.choice(["", "-", "N/A", "NaN", "#NV", "-999"])
    spelled = [f"{one:,.2f}".translate({44: grouping, 46: decimal}).replace("nan", missing) for one in numbers]
    names, stamps = stamp_cells(pick, index, step)
    rows = [[*stamp, number] for stamp, number in zip(stamps, spelled, strict=True)]
    name = unit + "h" * energy
    header = [[*names, f"Verbrauch Süd [{name}]"]]
    if pick.random() < 0.3:
        header = [[*names, "Verbrauch Süd"], [""] * len(names) + [name]]
    rows = rows[::-1] if pick.random() < 0.2 else rows
    rows[60:60] = pick.choice([[], [[""]], header, [rows[59]]])
    title = pick.choice([[], [["Lastgang Bürgerhaus"], [""]], [["Erstellt", "17.05.2024"], ["Zähler", "4711"], [""]]])
    footer = pick.choice([[], [[""], ["Summe", "123456"]], [["Alle Angaben ohne Gewähr"]]])
    separator, always = pick.choice([",", ";", "\t", "|"]), pick.random() < 0.2
    lines = [
        separator.join(f'"{cell}"' if always or separator in cell else cell for cell in row)
        for row in title + header + rows + footer
    ]
    content = pick.choice(["\n", "\r\n", "\r"]).join(lines).encode(pick.choice(ENCODINGS))
    return content, zone, index, numbers * KW_PER_UNIT[unit] * (60 / step if energy else 1)


@pytest.mark.parametrize("seed", range(250))
def test_a_series_survives_a_random_dialect(seed):
    content, zone, index, expected_kw = written(seed)
    # Half of the files must show their zone by themselves. London's end stamps can look just like Berlin's.
    told = {"timezone": zone} if seed % 2 or index[0].month == 2 or zone == "Europe/London" else {}
    found = reading(content, **told)
    assert list(found.index) == list(index)
    np.testing.assert_allclose(values(found), expected_kw, rtol=1e-12)


@pytest.mark.parametrize("seed", range(200))
def test_a_damaged_file_is_read_or_refused_in_words(seed):
    pick = random.Random(seed)
    content = bytearray(written(seed)[0][: pick.choice([40, 200, 3000, 10**6])])
    for _ in range(pick.choice([1, 5, 40])):
        at = pick.randrange(len(content) + 1)
        content[at : at + pick.randrange(4)] = pick.choice([b"", b'"', b"\n", b";", b",", b"9", b"\0", b"\xff", b"e9"])
    try:
        found = reading(bytes(content))
    except InputError as error:
        outcome = str(error).startswith("'file1': ") and str(error).endswith(".")
    else:
        outcome = np.isfinite(np.nansum(values(found))) and found.index.is_monotonic_increasing
    assert outcome
