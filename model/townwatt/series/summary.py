"""The figures by which a planner can tell whether a file was read right."""

import pandas as pd

from townwatt.series.reading import Reading

Figures = dict[str, float | int | str | None]


def figures(reading: Reading) -> Figures:
    """Of the series as read, at its own step, before gaps are filled. None for a quantity that it lacks."""
    table, step_hours = reading.table, reading.step_minutes / 60
    first = table.iloc[:, 0]

    def of(name: str, how: str, factor: float = 1.0) -> float | None:
        return float(table[name].agg(how)) * factor if name in table else None

    by_kind: dict[str, Figures] = {
        "price": {"mean_eur_mwh": of("price_eur_per_kwh", "mean", 1000)},
        "co2": {"mean_g_kwh": of("co2_g_per_kwh", "mean")},
        "flow": {"mean_m3_s": of("flow_m3_s", "mean")},
        "weather": {
            "ghi_kwh_m2": of("ghi_w_m2", "sum", step_hours / 1000),
            "poa_kwh_m2": of("poa_w_m2", "sum", step_hours / 1000),
            "mean_temp_c": of("temp_air_c", "mean"),
            "mean_wind_ms": of("wind_speed_m_s", "mean"),
            "wind_height_m": reading.site.wind_height_m,
            "latitude": reading.site.latitude_deg,
            "longitude": reading.site.longitude_deg,
        },
    }
    by_kind["demand"] = by_kind["heat"] = {"total_kwh": float(first.sum()) * step_hours, "peak_kw": float(first.max())}
    by_kind["pv"] = by_kind["wind"] = {"capacity_factor": float(first.mean())}
    return {
        "steps": len(table),
        "step_minutes": reading.step_minutes,
        "start_utc": _iso(reading.index[0]),
        "end_utc": _iso(reading.end),
        "missing_steps": int(table.isna().any(axis=1).sum()),
        **by_kind[reading.kind],
    }


def _iso(moment: pd.Timestamp) -> str:
    return f"{moment:%Y-%m-%dT%H:%M:%S}Z"
