"""Every choice of cuts and whole sizes whose priced cost is within a gap of the least, for one limit on variance.

A *label* is a partial design: its last position, its cost and its variance. Labels are extended stratum by stratum and
cell by cell. One is dropped once its reduced costs pass the gap, or when another at its position is no worse in both
cost and variance. This is the labelling method for a shortest path with one side constraint (Beasley and Christofides
1989), with the Lagrangian bound to prune it.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from strataplan.model.arrays import Floats, Ints, runs
from strataplan.solvers import duality
from strataplan.solvers.cuts.line import Line
from strataplan.solvers.cuts.line_bound import Narrowed, between, tiles
from strataplan.solvers.effort import Effort
from strataplan.solvers.reductions import undominated

# In units of effort.
_PAIR_EFFORT, _ARC_EFFORT, _LABEL_EFFORT, _LAYER_EFFORT = 0.05, 0.3, 0.35, 400
_MOST_AT_ONCE = 3_000_000  # labels or arcs, at about 100 bytes each


class _TooMany(Exception):
    pass


@dataclass(frozen=True)
class _Arcs:
    """Strata with their sizes, sorted by start and then by reduced cost. Starts and ends index a layer's positions."""

    start: Ints
    end: Ints
    size: Floats
    cost: Floats
    variance: Floats
    reduced: Floats


@dataclass(frozen=True)
class Designs:
    """The designs that no other beats in both cost and variance."""

    cost: Floats
    variance: Floats
    steps: list[tuple[int, Ints, Ints, Floats]]  # for each stratum: its cell; each label's parent, end and size

    def traced(self, label: int) -> dict[int, tuple[list[int], list[float]]]:
        """By cell, where each stratum ends and its size."""
        by_cell: dict[int, tuple[list[int], list[float]]] = {}
        for cell, parent, end, size in reversed(self.steps):
            ends, sizes = by_cell.setdefault(cell, ([], []))
            ends.insert(0, int(end[label]))
            sizes.insert(0, float(size[label]))
            label = int(parent[label])
        return by_cell


def within_gap(
    line: Line, cells: Mapping[int, Narrowed], weights: Floats, gap: float, effort: Effort
) -> Designs | None:
    """`weights` is variables × cells, and variances are priced by them. None if the effort does not suffice."""
    node, (cost, variance, used) = np.zeros(1, np.intp), np.zeros((3, 1))
    steps = []
    try:
        for cell, narrowed in cells.items():
            for layer in range(len(narrowed.positions) - 1):
                arcs = _arcs(line, cell, weights[:, cell], narrowed, layer, gap, effort)
                first = np.searchsorted(arcs.start, node)
                keys = arcs.start + arcs.reduced / (2 * gap)
                last = np.searchsorted(keys, node + (gap - used) / (2 * gap) + 1e-9, side="right")
                _afford(effort, float(np.maximum(last - first, 0).sum()), _LABEL_EFFORT)
                parent, place = runs(np.maximum(last - first, 0))
                arc = first[parent] + place
                node = arcs.end[arc]
                cost, variance = cost[parent] + arcs.cost[arc], variance[parent] + arcs.variance[arc]
                # Variances that differ only by rounding error share a rank, and the earlier label then wins.
                rank = np.unique(variance.view(np.int64) >> 10, return_inverse=True)[1]
                kept = undominated(cost, rank - node * len(node), node)
                node, cost, variance, parent, arc = node[kept], cost[kept], variance[kept], parent[kept], arc[kept]
                used = used[parent] + arcs.reduced[arc]
                steps.append((cell, parent, narrowed.positions[layer + 1][node], arcs.size[arc]))
    except _TooMany:
        return None
    return Designs(cost, variance, steps)


def _afford(effort: Effort, count: float, each: float) -> None:
    if effort.exhausted or count > _MOST_AT_ONCE or count * each > effort.units:
        raise _TooMany
    effort.spend(count * each)


def _arcs(line: Line, cell: int, weights: Floats, narrowed: Narrowed, layer: int, gap: float, effort: Effort) -> _Arcs:
    positions, before, after = narrowed.positions, narrowed.before, narrowed.after
    ceiling = after[0][0] + gap
    starts, ends = (np.flatnonzero(before[k] + after[k] <= ceiling) for k in (layer, layer + 1))
    effort.spend(_LAYER_EFFORT)
    _afford(effort, len(starts) * len(ends) / 4, 4 * _PAIR_EFFORT)
    first, last = np.tile(positions[layer][starts], (2, 1)), np.tile(positions[layer + 1][ends], (2, 1))
    tiled = []
    for rows, columns in tiles(line, first, last, np.tile(last[0, [0, -1], None], len(starts))):
        costs = between(line, cell, weights, first[:, rows], last[:, columns]) + after[layer + 1][ends[columns]]
        row, column = np.nonzero(before[layer][starts[rows], None] + costs <= ceiling)
        tiled.append((starts[rows][row], ends[columns][column], costs[row, column]))
    start, end, onward = map(np.concatenate, zip(*tiled, strict=True))

    strata = line.strata(positions[layer][start], positions[layer + 1][end], cell)
    empty = positions[layer][start] == positions[layer + 1][end]
    weight, unit_cost = strata.weight(weights), np.full(len(start), strata.unit_cost)
    unit_cost[empty] = 1
    best = np.where(empty, 0, strata.best_sizes(weight))
    spare = np.maximum(ceiling - before[layer][start] - onward, 0)
    lower, upper = np.where(empty, 0, [np.maximum(strata.lower, weight > 0), strata.population])
    least, most = duality.window(weight, unit_cost, best, spare, lower, upper)
    _afford(effort, float((most - least + 1).sum()), _ARC_EFFORT)
    arc, place = runs((most - least + 1).astype(np.intp))
    size = least[arc] + place
    reduced = (onward - after[layer][start])[arc] + duality.reduced_cost(weight[arc], unit_cost[arc], best[arc], size)
    reduced = np.clip(reduced, 0, 1.5 * gap)
    order = np.argsort(start[arc] + reduced / (2 * gap), kind="stable")
    arc, size = arc[order], size[order]
    variance = weight[arc] * duality.whole_term(size, strata.census[arc])
    return _Arcs(start[arc], end[arc], size, unit_cost[arc] * size, variance, reduced[order])
