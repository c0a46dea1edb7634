"""Writes settings.md from the study's schema: `python -m docs.make_settings`."""

from datetime import date
from pathlib import Path
from typing import get_origin

from townwatt.study import catalogue, sources, technologies
from townwatt.study.schema import Key, Settings, keys
from townwatt.study.settings import Grid, Scenarios, Solver, Strategy, Study
from townwatt.study.technologies.base import Plant

HEAD = """# Settings

Every key of a [study file](studies.md). This page is made from the schema by `python -m docs.make_settings`.
A share is a fraction: 0.9 is 90 %. Defaults in *italics* come from the catalogue `2021`, which gives their sources
in [data/catalogues/2021.toml](../data/catalogues/2021.toml). A limit that is left out is no limit.
"""
STORES = ("battery", "pumped_hydro", "hydrogen", "methane")

# Title, the table's class, the class whose keys were already listed, and the catalogue's tables for it.
SECTIONS: list[tuple[str, type[Settings], type[Settings], tuple[str, ...]]] = [
    ("Top level", Study, Settings, ("study",)),
    ("`[data]`", sources.Data, Settings, ()),
    ("Every series in `[data]`: `demand`, `weather`, `pv`, `wind`, `price`, `sell_price`", sources.Files, Settings, ()),
    ("Also for every series but `weather`", sources.Source, sources.Files, ()),
    ("Also for `demand`", sources.Demand, sources.Source, ()),
    ("Also for `pv` and `wind`", sources.Output, sources.Source, ()),
    ("Also for `weather`", sources.WeatherSource, sources.Files, ()),
    ("`[scenarios]`", Scenarios, Settings, ()),
    ("`[strategy]`", Strategy, Settings, ()),
    ("`[grid]`", Grid, Settings, ("grid",)),
    ("`[solver]`", Solver, Settings, ()),
    ("Every table in `[technologies]`", technologies.Technology, Settings, tuple(technologies.LABELS)),
    (
        "Also for `pv_roof`, `pv_farm`, `hydro` and `biogas`",
        Plant,
        technologies.Technology,
        ("pv_roof", "pv_farm", "hydro", "biogas"),
    ),
    ("Also for `pv_roof` and `pv_farm`", technologies.Pv, Plant, ("pv_roof", "pv_farm")),
    ("Also for `hydro`", technologies.Hydro, Plant, ("hydro",)),
    ("Also for `biogas`", technologies.Biogas, Plant, ("biogas",)),
    ("Also for `wind`", technologies.Wind, technologies.Technology, ("wind",)),
    (
        "Also for `battery`, `pumped_hydro`, `hydrogen` and `methane`",
        technologies.Store,
        technologies.Technology,
        STORES,
    ),
    *(
        (f"Also for `{name}`", keys(technologies.Technologies)[name].type, technologies.Store, (name,))
        for name in STORES
    ),
]


def values(key: Key) -> str:
    if key.choices:
        return ", ".join(f"`{choice}`" for choice in key.choices)
    if key.type in (int, float):
        span = f"{key.low:g} to {key.high:g}" if None not in (key.low, key.high) and key.high < 1e6 else ""
        return ", ".join(filter(None, ["whole number" * (key.type is int), key.unit, span])) or "number"
    return {bool: "true or false", str: "text", date: "date", dict: "table"}[get_origin(key.type) or key.type]


def default(key: Key, tables: tuple[str, ...]) -> str:
    found = {table: entry.value for table in tables if (entry := catalogue.entries("2021", table, {}).get(key.name))}
    if len(found) == len(tables) and len(set(found.values())) == 1:
        return f"*{found[tables[0]]}*"
    own = "" if key.default is None else str(key.default).lower()
    return ", ".join(filter(None, [own, *(f"{table} *{value}*" for table, value in found.items())]))


def text() -> str:
    parts = [HEAD]
    for title, table, listed, tables in SECTIONS:
        own = [key for name, key in keys(table).items() if name not in listed.model_fields and key.meaning]
        rows = [
            f"| `{key.name}` | {values(key)} | {default(key, tables)} | **{key.label}.** {key.meaning} |" for key in own
        ]
        if rows:
            parts.append(
                "\n".join([f"## {title}", "", "| Key | Values | Default | Meaning |", "|---|---|---|---|", *rows, ""])
            )
    return "\n".join(parts)


if __name__ == "__main__":
    Path(__file__).with_name("settings.md").write_text(text(), encoding="utf-8")
