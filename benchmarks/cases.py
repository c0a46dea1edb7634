"""The studies that are timed.

town.csv is a year of the BDEW profiles H25 (45 %) and G25 (55 %), scaled to 137.3 GWh, with PV and wind capacity
factors from the DWD reference year 2010, region 5. Both come with demandlib (MIT licence).
"""

from pathlib import Path

import numpy as np
import pandas as pd

_HEAD = """
[data]
demand = { file = "series.csv", column = "demand_kw" }
pv = { file = "series.csv", column = "pv" }
wind = { file = "series.csv", column = "wind" }

[technologies]
pv_roof = { max_kw = 120000 }
battery = {}
hydrogen = {}
methane = {}
"""
SYSTEMS = {
    "neutral": """pv_farm = { max_kw = 60000 }
wind = { max_units = 12 }
biogas = { max_kw = 30000 }

[strategy]
kind = "average-neutral"
level = 0.9
""",
    "full-no-biogas": """pv_farm = { max_kw = 200000 }
wind = { max_units = 30 }

[strategy]
kind = "full"
""",
}


def year() -> pd.DataFrame:
    return pd.read_csv(Path(__file__).with_name("town.csv"), index_col="time", parse_dates=True)


def month() -> pd.DataFrame:
    return year().loc["2018-03-05":"2018-04-01"]


def years(count: int) -> pd.DataFrame:
    """Synthetic: each further year has the first one's weather moved by some days, and less wind."""
    random, first = np.random.default_rng(0), year()
    later = [
        first.assign(
            wind=np.roll(first["wind"], 24 * random.integers(-20, 20)) * random.uniform(0.85, 1),
            pv=np.roll(first["pv"], 24 * random.integers(-7, 7)),
        )
        for _ in range(count - 1)
    ]
    table = pd.concat([first, *later])
    return table.set_axis(pd.date_range(first.index[0], periods=len(table), freq="h", name="time"))


def quarter_hours() -> pd.DataFrame:
    """Interpolated, so that no two steps are alike."""
    first = year()
    steps = pd.date_range(first.index[0], periods=4 * len(first), freq="15min", name="time")
    return first.reindex(steps).interpolate()


def write(folder: Path, table: pd.DataFrame, system: str = "neutral") -> Path:
    table.to_csv(folder / "series.csv")
    (folder / "study.toml").write_text(_HEAD + SYSTEMS[system])
    return folder / "study.toml"
