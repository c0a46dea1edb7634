"""Weather to the output of one kW of wind turbines."""

from functools import cache

import numpy as np

from townwatt.errors import InputError
from townwatt.quantities import Floats
from townwatt.series.inputs import Weather
from townwatt.study.technologies import Wind
from townwatt.study.turbines import GENERIC, Turbine, turbines

# Von Oy (2021), table 2.3.
SPECIFIC_SPEED_M_S = 10.205
CUT_IN_M_S = 2.875
CUT_OUT_M_S = 22.75
# The generic curve averages the real turbines of the same class as the paper's.
CLASS_KW = (3000, 4200)


def capacity_factor(weather: Weather, wind: Wind) -> Floats:
    measured_m_s = weather.table["wind_speed_m_s"].to_numpy()
    return power_curve(
        hub_speed_m_s(measured_m_s, weather.wind_height_m, wind.hub_height_m, wind.roughness_m), wind.turbine
    )


def hub_speed_m_s(speed_m_s: Floats, measured_at_m: float, hub_m: float, roughness_m: float) -> Floats:
    """The logarithmic wind profile (von Oy, equation 2.9)."""
    if measured_at_m <= roughness_m:
        raise InputError(
            f"The wind was measured at {measured_at_m:g} m, which is not above the ground roughness of "
            f"{roughness_m:g} m. Lower the roughness, or correct the measuring height."
        )
    return speed_m_s * float(np.log(hub_m / roughness_m) / np.log(measured_at_m / roughness_m))


def power_curve(hub_m_s: Floats, turbine: str) -> Floats:
    """Output as a share of the rating."""
    if turbine == GENERIC:
        speeds_m_s, shares = _generic_curve()
    else:
        speeds_m_s, shares = _shares(turbines()[turbine])
    return np.interp(hub_m_s, speeds_m_s, shares, left=0, right=0)


def _shares(turbine: Turbine) -> tuple[Floats, Floats]:
    return np.array(turbine.speeds_m_s), np.array(turbine.powers_kw) / turbine.rated_kw


@cache
def _generic_curve() -> tuple[Floats, Floats]:
    """Scale each real curve to its peak power, and its speeds to where it gives 80 %; then average."""
    speeds_m_s = np.union1d(np.linspace(CUT_IN_M_S, CUT_OUT_M_S, 200), [SPECIFIC_SPEED_M_S])
    curves = []
    for turbine in turbines().values():
        if CLASS_KW[0] <= turbine.rated_kw <= CLASS_KW[1]:
            own_m_s, shares = _shares(turbine)
            rising = np.maximum.accumulate(shares) / shares.max()
            at_80_m_s = np.interp(0.8, rising, own_m_s)
            curves.append(np.interp(speeds_m_s / SPECIFIC_SPEED_M_S, own_m_s / at_80_m_s, rising, left=0))
    return speeds_m_s, np.mean(curves, axis=0)
