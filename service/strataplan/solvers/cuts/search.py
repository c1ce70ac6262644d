"""The whole search: each column alone, then boxes, for each number of strata."""

from dataclasses import dataclass, replace

import numpy as np

from strataplan.model import deadline
from strataplan.model.arrays import Floats
from strataplan.solvers.cuts import trees
from strataplan.solvers.cuts.boxes import in_boxes
from strataplan.solvers.cuts.column import Column
from strataplan.solvers.cuts.goal import Goal
from strataplan.solvers.cuts.plans import Cutting, Layout, lower, priced
from strataplan.solvers.cuts.strata import Tallies
from strataplan.solvers.cuts.trees import Tree


@dataclass(frozen=True)
class Stratification:
    """Cuts, with the search's own whole sizes, by cell and then from left to right."""

    trees: list[Tree]
    sizes: Floats
    cost: float
    objective: float  # infinite if the goal cannot be met
    floor: float  # no sizes do better with these cuts
    bound: float | None  # no cuts do better, where that is known


@dataclass(frozen=True)
class Found:
    finalists: list[Stratification]  # the likeliest first; then the best of each column alone that may still beat it
    smaller: dict[int, Stratification]  # by the most strata in a cell


def search(population: Tallies, goal: Goal, count: int, extra_effort: float = 0) -> Found:
    """The best cuts with at most `count` strata in a cell. Some cell must have two distinct values."""
    cells = np.arange(population.cells)
    cells_alone = Layout(
        [None] * len(cells), cells, np.add.reduceat(population.tallies, population.starts[:-1], axis=1)
    )
    uncut = priced(population, goal, cells_alone, np.ones(len(goal.block_of_row)))
    numbers = np.flatnonzero(population.distinct.max(axis=1) > 1).tolist()
    columns = {
        number: Column(replace(population, ranks=population.ranks[[number]]), goal, count, uncut, extra_effort)
        for number in numbers
        if number == numbers[0] or not deadline.expired()
    }
    if len(numbers) == 1:
        column = columns[numbers[0]]
        column.finish(alone=True)
        designs = {k: _design(population, _on(numbers[0], p), column.bounds.get(k)) for k, p in column.plans.items()}
        return Found([designs.pop(count)], designs)

    plans: dict[int, Cutting] = {}
    for number, column in columns.items():
        for k, plan in column.plans.items():
            plans[k] = plans[k].improved(_on(number, plan), goal) if k in plans else _on(number, plan)
    in_boxes(population, goal, count, plans, extra_effort)
    rivals = []
    for number, column in columns.items():
        # Finished just as it would be alone, so that several columns never do worse than one of them.
        if not deadline.expired() and column.may_beat(plans[count]):
            column.finish(alone=False)
            rivals.append(_design(population, alone := _on(number, column.plans[count])))
            plans[count] = plans[count].improved(alone, goal, lower(alone.objective, plans[count].objective))
    designs = {k: _design(population, plan) for k, plan in plans.items()}
    return Found([designs.pop(count), *rivals], designs)


def _on(column: int, plan: Cutting) -> Cutting:
    return replace(plan, layout=replace(plan.layout, trees=[trees.on(column, tree) for tree in plan.layout.trees]))


def _design(population: Tallies, plan: Cutting, bounds: Floats | None = None) -> Stratification:
    bound = None if bounds is None else float(bounds.sum())
    cost, objective = float(plan.costs(population).sum()), float(plan.objective.sum())
    return Stratification(plan.layout.trees, plan.sizes, cost, objective, float(plan.floor.sum()), bound)
