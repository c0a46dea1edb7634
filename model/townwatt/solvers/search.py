"""The `auto` solver: branch and bound over the few integers, on interior-point relaxations."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from townwatt.quantities import Floats
from townwatt.solvers.interior import Point
from townwatt.solvers.outcome import Duals, Limits, Outcome, Structure
from townwatt.solvers.program import Program
from townwatt.solvers.relaxation import Box, Relaxations
from townwatt.solvers.settle import settle

WHOLE = 1e-5
PAYS = 1 + 1e-6
MOST_NODES = 200


class UnprovenError(Exception):
    """The search cannot vouch for an answer. The message says why."""


@dataclass(frozen=True, eq=False)
class Node:
    """No design in the box costs less than `bound`. `guess` is a design near its best."""

    box: Box
    bound: float
    guess: Floats | None = None
    exact: bool = False  # whether the guess comes from every step, or only from the coarse program
    earnings: dict[str, float] = field(default_factory=dict)


class Search:
    def __init__(self, program: Program, structure: Structure, units: Floats, limits: Limits) -> None:
        self._program, self._structure, self._units, self._limits = program, structure, units, limits
        self._relaxations = Relaxations(program, structure)
        self._open = [Node(self._relaxations.root, -math.inf)]
        self._closed_bound = math.inf
        self._x: Floats | None = None
        self._objective = math.inf
        self._source: tuple[Point, dict[str, float]] | None = None

    def so_far(self) -> Outcome:
        bound = min([self._closed_bound, self._objective, *(node.bound for node in self._open)])
        return Outcome("stopped", self._x, self._objective, bound)

    def run(self) -> Outcome:
        for _ in range(MOST_NODES):
            pending = [node for node in self._open if not self._limits.closes(self._objective, node.bound)]
            if not pending:
                return self._finished()
            if not self._limits.seconds_left:
                return self.so_far()
            # Dive while there is no design to show; after that, the lowest bound first.
            diving = self._x is None and pending[-1].exact
            node = pending[-1] if diving else min(pending, key=lambda node: node.bound)
            successors = self._look_coarsely(node) if node.guess is None else self._solve(node, node.guess)
            self._open = [other for other in self._open if other is not node] + successors
            self._limits.report(self.so_far())
        raise UnprovenError("there were too many whole-number choices to branch on")

    def _look_coarsely(self, node: Node) -> list[Node]:
        point = self._relaxations.coarse(node.box)
        if point is None:
            if self._relaxations.proves_infeasible(node.box, coarse=True):
                return []
            return [Node(node.box, node.bound, np.ones(len(self._program.cost)))]
        bound = max(node.bound, point.bound)
        # A yes-or-no choice that is split on the coarse program will be split on the exact one too.
        binary = node.box.high - node.box.low == 1
        if halves := self._halves(node.box, np.where(binary, point.x[self._relaxations.integers], 0)):
            return [Node(half, bound) for half in halves]
        return [Node(node.box, bound, point.x)]

    def _solve(self, node: Node, guess: Floats) -> list[Node]:
        relaxations = self._relaxations
        left_out = relaxations.unused(node.box, guess)
        while self._limits.seconds_left:
            point = relaxations.exact(node.box, left_out)
            if point is None:
                if left_out:
                    left_out = frozenset()
                    continue
                if relaxations.proves_infeasible(node.box, coarse=False):
                    return []
                raise UnprovenError("the interior-point method did not converge")
            halves = self._halves(node.box, point.x[relaxations.integers])
            if not halves and node.exact:
                # The parent's bound may already be close enough, which saves the pricing.
                self._try_design(point, node.earnings)
                if self._limits.closes(self._objective, node.bound):
                    return [node]
            earnings = relaxations.earnings(node.box, point.duals, left_out)
            if paying := {name for name, earned in earnings.items() if earned > PAYS}:
                left_out -= paying
                continue
            bound = max(node.bound, point.bound - (PAYS - 1) * abs(point.bound) * bool(left_out))
            if halves:
                return [Node(half, bound, point.x, True, earnings) for half in reversed(halves)]
            if not node.exact:
                self._try_design(point, earnings)
            self._closed_bound = min(self._closed_bound, bound)
            return []
        return [node]

    def _halves(self, box: Box, values: Floats) -> tuple[Box, ...]:
        distances = np.abs(values - values.round())
        if distances.max(initial=0) <= WHOLE:
            return ()
        position = int(distances.argmax())
        return box.split(position, float(values[position]))

    def _try_design(self, point: Point, earnings: dict[str, float]) -> None:
        if point.objective >= self._objective:
            return
        x = settle(self._program, self._structure, point.x, self._units)
        if x is None:
            # Integers that were only nearly whole may have carried load; pin them and size the rest again.
            whole = point.x[self._relaxations.integers].round()
            if pinned := self._relaxations.exact(Box(whole, whole), frozenset()):
                x = settle(self._program, self._structure, pinned.x, self._units)
        if x is None:
            raise UnprovenError("the simplex did not confirm the rounded design")
        if self._program.objective(x) < self._objective:
            self._x, self._objective, self._source = x, self._program.objective(x), (point, earnings)
            self._limits.report(self.so_far())

    def _finished(self) -> Outcome:
        outcome = self.so_far()
        if self._x is None or self._source is None:
            return Outcome("infeasible")
        if not self._limits.closes(outcome.objective, outcome.bound):
            raise UnprovenError("its bound fell short of the gap asked for")
        point, priced = self._source
        relaxations = self._relaxations
        unused = relaxations.unused(relaxations.root, self._x)
        # A block that a branch shut out was priced as unable to build; price it again without the branch.
        known = {name: earned for name, earned in priced.items() if name in unused and not self._has_integer(name)}
        earnings = known | relaxations.earnings(relaxations.root, point.duals, unused - known.keys())
        reduced = self._program.cost - self._program.matrix.T @ point.duals
        return replace(outcome, status="optimal", duals=Duals(point.duals, reduced, earnings))

    def _has_integer(self, block: str) -> bool:
        return bool(self._program.integer[self._structure.blocks[block]].any())
