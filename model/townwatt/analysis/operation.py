"""How a design runs on a timeline: its schedule, and the figures that follow from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from townwatt.analysis.model import Model
from townwatt.quantities import Floats
from townwatt.scenarios.timeline import Timeline, calendar_windows
from townwatt.system.system import ELECTRICITY, MONEY, System
from townwatt.system.technologies.grid import GRID

# Shares of the demand below this are solver tolerance, not energy.
NOISE = 1e-6


@dataclass(frozen=True, eq=False)
class Operation:
    """`schedule_kw` has a column for each (carrier, role, owner). Its supply is net of the role "curtailed".

    Energies and costs are for a year. `lowest_self_sufficiency` is that of the worst span that the target names.
    """

    timeline: Timeline
    schedule_kw: pd.DataFrame
    levels_kwh: pd.DataFrame
    costs_eur: pd.DataFrame
    running_eur_per_hour: Floats
    lowest_self_sufficiency: float | None
    meets_target: bool

    def by_owner_kw(self, role: str, carrier: str = ELECTRICITY) -> pd.DataFrame:
        columns = {key[2]: self.schedule_kw[key] for key in self._keys if key[:2] == (carrier, role)}
        return pd.DataFrame({owner: kw.to_numpy() for owner, kw in columns.items()}, index=self.schedule_kw.index)

    def total_kw(self, *roles: str) -> Floats:
        chosen = [key[0] == ELECTRICITY and key[1] in roles for key in self._keys]
        return np.asarray(self.schedule_kw.to_numpy()[:, chosen].sum(axis=1))

    def by_owner_kwh(self, role: str) -> dict[str, float]:
        return {
            str(owner): float(kw.to_numpy() @ self.timeline.hours_per_year)
            for owner, kw in self.by_owner_kw(role).items()
        }

    def total_kwh(self, *roles: str) -> float:
        return float(self.total_kw(*roles) @ self.timeline.hours_per_year)

    @cached_property
    def _keys(self) -> list[tuple[str, ...]]:
        return [tuple(key) for key in self.schedule_kw.columns]

    @property
    def total_annual_cost_eur(self) -> float:
        return float(self.costs_eur.to_numpy().sum())

    @property
    def cost_by_technology_eur(self) -> dict[str, float]:
        """The grid counts as two: "import" for purchases and "export" for sales, which are negative."""
        totals = {str(owner): float(eur) for owner, eur in self.costs_eur.drop(index=GRID).sum(axis=1).items()}
        return totals | {
            "import": float(self.costs_eur["purchases"].sum()),
            "export": float(self.costs_eur["sales"].sum()),
        }

    @property
    def cost_eur_per_kwh(self) -> float:
        return self.total_annual_cost_eur / (self.total_kwh("demand") or 1)

    @property
    def self_sufficiency(self) -> float:
        """Demand that goes unserved is no more self-supplied than what is bought."""
        return 1 - self.total_kwh("import", "unserved") / (self.total_kwh("demand", "draw") or 1)

    @property
    def store_losses_kwh(self) -> dict[str, float]:
        discharged = self.by_owner_kwh("discharge")
        return {owner: charged - discharged[owner] for owner, charged in self.by_owner_kwh("charge").items()}

    @property
    def source_shares(self) -> dict[str, float]:
        """Each source as a share of all that is produced or bought (von Oy, equations 5.1 and 5.2)."""
        return self._shares(self.by_owner_kwh("supply") | {"import": self.total_kwh("import")})

    @property
    def use_shares(self) -> dict[str, float]:
        """Where that energy goes. A store's share is its loss (equation 5.3)."""
        served_kwh = self.total_kwh("demand", "draw") - self.total_kwh("unserved")
        return self._shares({"demand": served_kwh, "export": self.total_kwh("export")} | self.store_losses_kwh)

    def _shares(self, energies_kwh: dict[str, float]) -> dict[str, float]:
        return {name: kwh / (self.total_kwh("supply", "import") or 1) for name, kwh in energies_kwh.items()}

    @property
    def steps_charging_and_discharging(self) -> int:
        both_kw = np.minimum(self.by_owner_kw("charge").to_numpy(), self.by_owner_kw("discharge").to_numpy())
        return int((both_kw > 100 * NOISE * self.total_kw("demand").mean()).any(axis=1).sum())

    def hardest_week_start(self) -> pd.Timestamp:
        """Where a week's purchases are highest, or, if nothing is bought, its output and sales are lowest."""
        strain_kw = self.total_kw("import", "unserved")
        if strain_kw.sum() <= NOISE * self.total_kw("demand").sum():
            strain_kw = self.total_kw("demand") - self.total_kw("supply", "curtailed")
        steps = min(round(168 / self.timeline.step_hours), len(strain_kw))
        return pd.DatetimeIndex(self.schedule_kw.index)[int(np.convolve(strain_kw, np.ones(steps), "valid").argmax())]

    def by_year(self) -> pd.DataFrame:
        """For a chronological timeline. Costs are scaled to a whole year; energies are those of the hours covered."""
        starts, step_hours = pd.DatetimeIndex(self.schedule_kw.index), self.timeline.step_hours
        windows = calendar_windows(starts, step_hours, "year")
        running_eur = self.running_eur_per_hour * self.timeline.hours_per_year
        rows = {}
        for window in range(windows.max() + 1):
            steps = np.flatnonzero(windows == window)
            bought_kw, required_kw = self.total_kw("import", "unserved")[steps], self.total_kw("demand", "draw")[steps]
            rows[starts[steps[len(steps) // 2]].year] = {
                "hours": len(steps) * step_hours,
                "self_sufficiency": 1 - bought_kw.sum() / (required_kw.sum() or 1),
                "total_annual_cost_eur": self.total_annual_cost_eur
                + (running_eur[steps].mean() - running_eur.mean()) * len(starts),
                "unserved_kwh": self.total_kw("unserved")[steps].sum() * step_hours,
            }
        return pd.DataFrame.from_dict(rows, orient="index")


def operation(model: Model, x: Floats) -> Operation:
    system, timeline = model.system, model.system.timeline
    money = [posting for posting in system.postings if posting.account == MONEY]
    costs = pd.DataFrame([(p.owner, p.item, p.amount.value(x)[0]) for p in money], columns=["owner", "item", "eur"])
    missed_kw = system.total_kw(ELECTRICITY, "unserved").value(x)
    required_kw = system.total_kw(ELECTRICITY, "demand", "draw")
    worst_miss_kw, lowest = missed_kw.max(), None
    if model.promise:
        target = model.promise.target
        worst_miss_kw = max(worst_miss_kw, model.promise.shortfall_kw.value(x).max())
        bought = target.means(system.total_kw(ELECTRICITY, "import", "unserved")).value(x)
        required = target.means(required_kw).value(x)
        lowest = float(1 - (bought[required > 0] / required[required > 0]).max(initial=0))
    return Operation(
        timeline=timeline,
        schedule_kw=_schedule(system, x),
        levels_kwh=pd.DataFrame(
            {name: level.value(x) for name, level in system.levels_kwh.items()}, index=timeline.table.index
        ),
        costs_eur=costs.pivot_table(
            index="owner", columns="item", values="eur", aggfunc="sum", fill_value=0.0, sort=False
        ),
        running_eur_per_hour=np.sum([p.per_hour.value(x) for p in money if p.per_hour is not None], axis=0),
        lowest_self_sufficiency=lowest,
        meets_target=bool(worst_miss_kw <= 10 * NOISE * required_kw.value(x).mean()),
    )


def _schedule(system: System, x: Floats) -> pd.DataFrame:
    """What a carrier dumps is taken off its sources in proportion: first those that cannot be steered."""
    columns: dict[tuple[str, str, str], Floats] = {(f.carrier, f.role, f.owner): f.kw.value(x) for f in system.flows}
    for dump in (flow for flow in system.flows if flow.role == "dump"):
        carrier = dump.carrier
        left_kw = columns.pop((carrier, "dump", dump.owner))
        for steerable in (False, True):
            owners = [
                f.owner for f in system.flows if (f.carrier, f.role, f.steerable) == (carrier, "supply", steerable)
            ]
            offered_kw = sum((columns[carrier, "supply", owner] for owner in owners), np.zeros(len(left_kw)))
            share = np.minimum(left_kw, offered_kw) / np.where(offered_kw > 0, offered_kw, 1)
            for owner in owners:
                columns[carrier, "curtailed", owner] = columns[carrier, "supply", owner] * share
                columns[carrier, "supply", owner] = columns[carrier, "supply", owner] * (1 - share)
            left_kw = left_kw - offered_kw * share
        columns[carrier, "dump", dump.owner] = left_kw
    return pd.DataFrame(columns, index=system.timeline.table.index)
