"""The grid connection (von Oy, equation 3.16), with prices that may vary and limits on its power."""

import numpy as np
import pandas as pd

from townwatt.errors import InputError, Note
from townwatt.quantities import Floats, percent
from townwatt.study.settings import Grid
from townwatt.system.system import ELECTRICITY, MONEY, System

GRID = "grid"


def prices_eur_per_kwh(table: pd.DataFrame, grid: Grid) -> tuple[Floats, Floats]:
    """The purchase and the selling price at each step."""
    buy, sell = np.full(len(table), grid.buy_eur_per_kwh), np.full(len(table), grid.sell_eur_per_kwh)
    if "price_eur_per_kwh" in table:
        buy = table["price_eur_per_kwh"].to_numpy()
    if "sell_price_eur_per_kwh" in table:
        sell = table["sell_price_eur_per_kwh"].to_numpy()
    return buy + grid.surcharge_eur_per_kwh, sell


def add(system: System, grid: Grid) -> None:
    buy, sell = prices_eur_per_kwh(system.timeline.table, grid)
    if (inverted := sell > buy).all() and np.ptp(buy) == np.ptp(sell) == 0:
        raise InputError(
            f"The selling price of {sell[0]:g} €/kWh is above the purchase price of {buy[0]:g} €/kWh, so buying only "
            "to sell would earn without end. Lower the selling price."
        )
    if inverted.any():
        text = (
            f"In {percent(float(inverted.mean()))} of the steps the selling price is above the purchase price. "
            "Exports earn only the purchase price there, so that buying just to sell gains nothing."
        )
        system.notes.append(Note(text, "warning"))
        sell = np.minimum(sell, buy)

    import_kw = system.flow(ELECTRICITY, "import", GRID, grid.max_import_kw)
    # An export that earns nothing is no better than curtailing, and would only blur the result.
    max_export_kw = np.where(sell > 0, np.inf if grid.max_export_kw is None else grid.max_export_kw, 0)
    export_kw = system.flow(ELECTRICITY, "export", GRID, max_export_kw)
    system.post_flow(MONEY, GRID, "purchases", import_kw, buy)
    system.post_flow(MONEY, GRID, "sales", export_kw, -sell)


def limit_waste(system: System, grid: Grid) -> None:
    """With negative prices only the town's own output may be dumped, and while they last, stores serve only its demand.

    Otherwise the optimum would buy without end, to dump it or to burn it in a store's losses.
    """
    paid = np.flatnonzero(prices_eur_per_kwh(system.timeline.table, grid)[0] < 0)
    if len(paid):
        total = system.total_kw
        dump_kw, supply_kw = total(ELECTRICITY, "dump"), total(ELECTRICITY, "supply")
        discharge_kw, required_kw = total(ELECTRICITY, "discharge"), total(ELECTRICITY, "demand", "draw")
        system.each_step("dump_own_output", dump_kw, "<=", supply_kw)
        system.problem.require("discharge_for_demand", discharge_kw[paid], "<=", required_kw[paid], paid)
