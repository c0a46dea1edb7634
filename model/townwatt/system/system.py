"""A system under construction: flows on carriers, capacities, and the accounts that they are charged to."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from townwatt.errors import Note
from townwatt.quantities import Ints
from townwatt.scenarios.timeline import Timeline
from townwatt.study.technologies import Size
from townwatt.system.linear import ZERO, Linear, Numbers
from townwatt.system.problem import Problem, Sense

ELECTRICITY = "electricity"
MONEY = "money"

# "draw" is what a converter takes from a carrier; it counts as required, which charging does not.
Role = Literal["supply", "import", "discharge", "unserved", "demand", "draw", "export", "charge", "dump"]
INFLOWS: tuple[Role, ...] = ("supply", "import", "discharge", "unserved")
Item = Literal["investment", "upkeep", "purchases", "sales"]


@dataclass(frozen=True, eq=False)
class Flow:
    """Power on a carrier at each step. Supply that cannot be steered is the first to count as curtailed."""

    carrier: str
    role: Role
    owner: str
    kw: Linear
    steerable: bool = True


@dataclass(frozen=True, eq=False)
class Posting:
    """A yearly amount on an account. One that comes from a flow also has its rate at each step."""

    account: str
    owner: str
    item: Item
    amount: Linear
    per_hour: Linear | None = None


@dataclass(eq=False)
class Capacity:
    """`new` is the variable for what is built, in multiples of the size's step if it has one.

    A part that costs nothing has no variable: it is as large as its limit allows, and is reported as far as `use`
    goes. `total` is then that limit, or None.
    """

    owner: str
    size: Size
    total: Linear | None
    new: Linear | None = None
    use: Linear | None = None
    ceiling: float | None = None  # stands in for a limit that the study does not give

    @property
    def key(self) -> str:
        return f"{self.owner}_{self.size.key}"


@dataclass(eq=False)
class System:
    timeline: Timeline
    interest_rate: float
    problem: Problem = field(default_factory=Problem)
    flows: list[Flow] = field(default_factory=list)
    postings: list[Posting] = field(default_factory=list)
    capacities: list[Capacity] = field(default_factory=list)
    levels_kwh: dict[str, Linear] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    investment_eur: Linear = ZERO

    def continued(self) -> "System":
        """The same plant, ready for policies of its own. A sweep builds the plant once and continues it often."""
        return replace(self, problem=self.problem.continued(), postings=list(self.postings))

    @property
    def steps(self) -> Ints:
        return np.arange(len(self.timeline))

    def flow(self, carrier: str, role: Role, owner: str, high_kw: Numbers | None = None) -> Linear:
        """A new flow that the solver decides at each step."""
        stage: Literal["slack", "operation"] = "slack" if role == "unserved" else "operation"
        kw = self.problem.add(owner, f"{carrier}_{role}_kw", len(self.timeline), stage=stage, high=high_kw)
        self.flows.append(Flow(carrier, role, owner, kw))
        return kw

    def total_kw(self, carrier: str, *roles: Role) -> Linear:
        flows = (flow.kw for flow in self.flows if flow.carrier == carrier and flow.role in roles)
        return sum(flows, ZERO).spread(len(self.timeline))

    def each_step(self, name: str, left: Linear, sense: Sense, right: Linear | Numbers, state: bool = False) -> None:
        self.problem.require(name, left, sense, right, self.steps, state)

    def post(self, account: str, owner: str, item: Item, amount: Linear) -> None:
        self.postings.append(Posting(account, owner, item, amount))

    def post_flow(self, account: str, owner: str, item: Item, kw: Linear, per_kwh: Numbers) -> None:
        per_hour = kw * per_kwh
        self.postings.append(Posting(account, owner, item, (per_hour * self.timeline.hours_per_year).sums(), per_hour))

    def account(self, name: str) -> Linear:
        return sum((posting.amount for posting in self.postings if posting.account == name), ZERO)
