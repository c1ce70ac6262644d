"""The problem, and what the search asks of the strata's lists, which may be far too long to write out.

Each option has a cost and a usage of each row. A choice has one option from each stratum, and its *level* is the
largest of base + summed usage. One problem is the least cost within a level, the other the least level within a budget.

With a price λ_j ≥ 0 for each row, an option has the *value* cost + λ · usage. The strata's least values add up to a
bound on every choice (Everett 1963). An option whose value passes its stratum's least by more than the gap to that
bound (its *reduced cost*) is in no better choice; the others are the *core* (Balas and Zemel 1980).
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Protocol, TypeAlias

import numpy as np

from strataplan.model.arrays import Bools, Floats, Ints, Matrix, Sparse
from strataplan.model.variance import TIE
from strataplan.solvers.programme import proves

# Options, in whatever form their lists name them. The search only indexes, assigns and copies them, as it would arrays.
Picks: TypeAlias = Any


@dataclass(frozen=True)
class Chosen:
    """A choice. Its objective is a cost or a level, and no choice's is below the bound."""

    picks: Picks
    objective: float
    bound: float
    prices: Floats

    @property
    def proved(self) -> bool:
        return proves(self.bound, self.objective)

    def bounded(self, bound: float) -> "Chosen":
        return replace(self, bound=min(max(self.bound, bound), self.objective))

    def improved(self, picks: Picks, objective: float) -> "Chosen":
        return Chosen(picks, objective, min(self.bound, objective), self.prices)


@dataclass(frozen=True)
class Cutoff:
    """Only choices within this cost and level are sought; of those, the one with the least of either."""

    cost: float
    level: float
    least_level: bool = False


@dataclass(frozen=True)
class Core:
    """Options to choose from, grouped by stratum, with their reduced costs."""

    stratum: Ints
    picks: Picks
    reduced: Floats

    @property
    def starts(self) -> Ints:
        return np.flatnonzero(np.diff(self.stratum, prepend=-1))


class OptionLists(Protocol):
    base: Floats
    fullest: Picks  # a precise choice, and usually the most precise in every row

    @property
    def pattern(self) -> Sparse:
        """Strata × rows: positive where the stratum's options use the row."""

    @property
    def granularity(self) -> float: ...

    def costs(self, picks: Picks, strata: Ints | slice = slice(None)) -> Floats: ...

    def usages(self, core: Core) -> Matrix:
        """Rows × options."""

    def usage(self, picks: Picks) -> Floats:
        """Of a choice, with the base."""

    def changes(self, picks: Picks, moves: Picks, prices: Floats) -> tuple[Floats, Callable[[int, slice], Floats]]:
        """What moves × strata do to the priced usage; and to the rows of a stratum, given its part of `pattern`."""

    def priced(self, prices: Floats) -> "PricedLists": ...

    def part(self, rows: Ints, strata: Ints) -> "OptionLists":
        """Rows in which no other stratum varies."""

    def above(self, picks: Picks) -> "OptionLists":
        """Only options that harm no row."""

    def precise_core(self) -> Core:
        """The options that could be part of the choice with the least level."""

    def least_by_row(self) -> Floats:
        """Each row's least usage, were it the only one."""

    @property
    def idle(self) -> Bools:
        """The strata that are in no row."""
        idle: Bools = np.diff(self.pattern.indptr) == 0
        return idle

    def floor(self) -> float:
        """A level that no choice beats, and that is quick to find."""
        return float(self.least_by_row().max(initial=0))

    def cheapest(self) -> Picks:
        return self.priced(0 * self.base).best

    def cost(self, picks: Picks) -> float:
        return float(self.costs(picks).sum())

    def worst(self, picks: Picks) -> float:
        return float(self.usage(picks).max(initial=0))

    def meets(self, picks: Picks, level: float = 1.0) -> bool:
        return self.worst(picks) <= level * (1 + TIE)


class PricedLists(Protocol):
    lists: OptionLists
    prices: Floats

    @property
    def least(self) -> tuple[Picks, Floats]:
        """Each stratum's best option, and a value that none of its options beats."""

    def core(self, gap: float, most: int) -> Core | None:
        """Every option whose reduced cost is within the gap, and each stratum's best; None if they are too many."""

    def neighbours(self, picks: Picks) -> Picks:
        """Moves × strata: options worth trying in place of these, which come first."""

    @property
    def best(self) -> Picks:
        return self.least[0]

    def bound(self, level: float) -> float:
        """No choice within the level costs less."""
        return float(self.least[1].sum() + self.prices @ (self.lists.base - level * (1 + TIE)))


def replaced(picks: Picks, strata: Ints | Bools, others: Picks) -> Picks:
    changed = picks.copy()
    changed[strata] = others
    return changed
