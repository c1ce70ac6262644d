"""Branch and bound for the least cost of a small programme (Land and Doig 1960), breadth first.

Each depth fixes one stratum, and all its partial allocations, the states, are in one array. Each state carries its own
multipliers, whose Lagrangian bounds the cost of completing it. When a depth outgrows the width, the worst are dropped
as in a beam search, and the least of their bounds is remembered as `dropped`; a pass that drops none is a proof.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from strataplan.model.arrays import Floats, Ints, dense, runs
from strataplan.model.variance import TIE
from strataplan.solvers import duality
from strataplan.solvers.effort import Effort
from strataplan.solvers.programme import Lagrangian, Prices, Programme
from strataplan.solvers.whole.repricing import SAMPLE, Remainder

# A Newton step's work grows with the cube of the rows, so only the dearest get multipliers. All rows are still kept.
_PRICED_ROWS = 14
# A row with a smaller share of the multipliers' worth is priced by rounding error, and is ranked by its slack.
_WORTH_FROM_SHARE = 1e-7
# Fewer states are carried on sooner than they are repriced.
_REPRICE_FROM_STATES = 48
# Repricing is repeated up to so many times, but not once a turn leaves over this share of the states.
_REPRICE_TURNS, _STALLED_SHARE = 3, 0.85
# A depth may have more children than the width, since repricing will rule many out.
_CHILDREN_PER_WIDTH = 4
# Caps the memory of a depth at 160 MB of floats.
_MAX_CELLS = 20_000_000
# Only rounding error can make a leaf fail its check, so only the cheapest few are tried.
_LEAVES_CHECKED = 8
# The effort of a depth: fixed, and then how many cells and states make one unit.
_DEPTH_EFFORT, _CELLS_PER_EFFORT, _STATES_PER_EFFORT = 120, 60, 3
# Allowances for rounding error, so that a cost at the ceiling stays in, and a whole need is not rounded up past itself.
_CEILING_MARGIN, _NEED_MARGIN = TIE / 10, 1e-14
# With too many children, the gap shrinks by the root of the excess: at most tenfold a try, and always by a real step.
_LEAST_EXCESS_RATIO, _SLOWEST_SHRINKAGE, _MAX_SHRINKS = 0.01, 0.85, 60
# Rebates are cut a little more than they must be, so that every priced cost stays above 0.
_REBATE_MARGIN = 1.001
# These only shape the order of the strata: floors for the gap, how thin the ellipsoid is across a tight row, and the
# caps that keep its matrix invertible.
_LEAST_GAP_SHARE, _LEAST_GAP = 1e-9, 1e-100
_THINNESS, _STRONGEST_PULL, _LEAST_FREEDOM = 3, 1e5, 1e-15


@dataclass(frozen=True)
class _States:
    sizes: Floats  # states × strata fixed so far
    spent: Floats
    left: Floats  # states × rows: the slack
    prices: Floats  # states × priced rows
    bound: Floats

    def __len__(self) -> int:
        return len(self.bound)

    def take(self, chosen: Ints) -> "_States":
        return _States(*(by_state[chosen] for by_state in vars(self).values()))


def search(
    programme: Programme, prices: Prices, ceiling: float, width: int, effort: Effort
) -> tuple[Floats | None, float]:
    """The cheapest allowed sizes found that cost at most `ceiling`, and a bound on the cost of all those not seen."""
    tree = _Tree(programme, prices, ceiling, width)
    states = tree.root
    for depth in range(len(tree.order)):
        if effort.exhausted:
            return None, min(tree.dropped, float(states.bound.min()))
        states = tree.children(states, depth)
        effort.spend(_DEPTH_EFFORT + states.left.size / _CELLS_PER_EFFORT + len(states) / _STATES_PER_EFFORT)
        if depth < len(tree.order) - 2 and len(states) > min(_REPRICE_FROM_STATES, width):
            states = tree.repriced(states, depth + 1, effort)
        if not len(states):
            return None, tree.dropped
    leaves = states.sizes[:, tree.order.argsort()]
    for leaf in np.argsort(leaves @ programme.cost, kind="stable")[:_LEAVES_CHECKED]:
        cost = float(programme.cost @ leaves[leaf])
        if cost > ceiling:
            break
        if programme.allows(leaves[leaf]):
            return leaves[leaf], tree.dropped
        tree.dropped = min(tree.dropped, cost)
    return None, tree.dropped


class _Tree:
    def __init__(self, programme: Programme, prices: Prices, ceiling: float, width: int) -> None:
        self.width = min(width, _MAX_CELLS // _CHILDREN_PER_WIDTH // sum(programme.rows.shape) + 1)
        self.ceiling, self.dropped = ceiling * (1 + _CEILING_MARGIN), math.inf
        rows, limits = dense(programme.rows), programme.limits * (1 + TIE)
        cost, constant = _priced_cost(programme, prices)
        self.quotas = quotas = programme.quotas
        members = dense(quotas.members) if quotas else np.zeros((0, len(cost)))
        self.order = order = _best_determined_first(programme, prices, ceiling)
        traits = np.vstack((members, rows, programme.census, programme.cost, programme.lower, programme.upper))
        self.twins = _earlier_twins(traits[:, order])
        self.members = members[:, order]

        middle = duality.whole_term((programme.lower + programme.upper) / 2, programme.census)
        worth = prices.rows * limits
        by_importance = np.lexsort(
            (limits - rows @ middle, -np.where(worth > _WORTH_FROM_SHARE * worth.sum(), worth, 0))
        )
        rows, limits = rows[by_importance][:, order], limits[by_importance]
        self.rows, self.priced = rows, min(len(limits), _PRICED_ROWS)
        by_stratum = cost, programme.census, programme.lower, programme.upper
        self.all = Remainder(rows[: self.priced], *(figure[order] for figure in by_stratum))
        at_upper = rows * duality.whole_term(self.all.upper, self.all.census)
        self.least_after = np.hstack((at_upper[:, :0:-1].cumsum(axis=1)[:, ::-1], np.zeros((len(limits), 1))))
        start = prices.rows[by_importance][None, : self.priced]
        bound = constant + self.all.bound(start, limits[None, : self.priced])
        self.root = _States(np.zeros((1, 0)), np.array([constant]), limits[None], start, bound)

    def children(self, states: _States, depth: int) -> _States:
        strata, column = self.all, self.rows[:, depth]
        cost, census = strata.cost[depth : depth + 1], strata.census[depth : depth + 1]
        weight = states.prices @ column[: self.priced]
        best = duality.best_whole(weight, cost, strata.lower[depth], strata.upper[depth])
        least, most = self._possible(states, depth)
        if depth == len(self.order) - 1:
            parent = np.flatnonzero(least <= most)
            sizes = least[parent]
        else:
            parent, sizes = self._promising(states.bound, weight, cost, best, least, most)
        bound = states.bound[parent] + duality.reduced_cost(weight[parent], cost, best[parent], sizes)
        left = states.left[parent] - duality.whole_term(sizes, census)[:, None] * column
        fixed = np.column_stack((states.sizes[parent], sizes))
        return _States(fixed, states.spent[parent] + cost * sizes, left, states.prices[parent], bound)

    def repriced(self, states: _States, depth: int, effort: Effort) -> _States:
        """Tighten the bounds, and keep at most a width of the states that survive."""
        remainder = self.all.after(depth)
        for turn in range(_REPRICE_TURNS if self.priced else 0):
            prices, rest = remainder.tightened(states.prices, states.left[:, : self.priced], turn, effort)
            states = replace(states, prices=prices, bound=states.spent + rest)
            before, states = len(states), states.take(np.flatnonzero(states.bound <= self.ceiling))
            if len(states) <= SAMPLE or len(states) > _STALLED_SHARE * before:
                break
        if len(states) <= self.width:
            return states
        ranked = np.argpartition(states.bound, self.width)
        self.dropped = min(self.dropped, float(states.bound[ranked[self.width]]))
        return states.take(ranked[: self.width])

    def _possible(self, states: _States, depth: int) -> tuple[Floats, Floats]:
        """The sizes that leave every row and quota within reach of the strata to come."""
        strata, column = self.all, self.rows[:, depth]
        touched = column > 0
        spare = states.left[:, touched] - self.least_after[touched, depth]
        allowance = np.maximum((spare / column[touched]).min(axis=1, initial=1), 0)
        needed = touched.any() * (1 - _NEED_MARGIN) / (allowance + 1 / strata.census[depth])
        least, most = np.maximum(np.ceil(needed), strata.lower[depth]), np.full(len(states), strata.upper[depth])
        if depth in self.twins:
            most = np.minimum(most, states.sizes[:, self.twins[depth]])
        if self.quotas and (within := self.members[:, depth] > 0).any():
            members = self.members[within]
            counted, later = states.sizes @ members[:, :depth].T, members[:, depth + 1 :]
            short = self.quotas.least[within] - counted - later @ strata.upper[depth + 1 :]
            free = self.quotas.most[within] - counted - later @ strata.lower[depth + 1 :]
            least, most = np.maximum(least, short.max(axis=1)), np.minimum(most, free.min(axis=1))
        return least, most

    def _promising(
        self, bound: Floats, weight: Floats, cost: Floats, best: Floats, least: Floats, most: Floats
    ) -> tuple[Ints, Floats]:
        """Each child's parent and size. The ceiling comes down for this depth if the children would be too many."""
        limit = _CHILDREN_PER_WIDTH * self.width
        nearest = np.minimum(np.maximum(best, least), np.maximum(most, 0))
        first = np.where(least <= most, bound + duality.reduced_cost(weight, cost, best, nearest), np.inf)
        ceiling, floor = self.ceiling, float(first.min())
        for _ in range(_MAX_SHRINKS):
            low, high = duality.window(weight, cost, best, np.maximum(ceiling - bound, 0), least, most)
            counts = np.maximum(high - low + 1, 0) * (first <= ceiling)
            if counts.sum() <= limit:
                break
            shrinkage = min(max(limit / counts.sum(), _LEAST_EXCESS_RATIO) ** 0.5, _SLOWEST_SHRINKAGE)
            ceiling = floor + (ceiling - floor) * shrinkage
            self.dropped = min(self.dropped, ceiling)
        else:
            low, counts, self.dropped = nearest, 1.0 * (first <= self.ceiling), min(self.dropped, floor)
        parent, place = runs(counts.astype(np.intp))
        return parent, low[parent] + place


def _priced_cost(programme: Programme, prices: Prices) -> tuple[Floats, float]:
    """Unit costs with the quotas priced in, kept positive, and the constant that goes with them."""
    quotas = programme.quotas
    if quotas is None or prices.quotas is None:
        return programme.cost, 0.0
    charges, rebates = np.maximum(prices.quotas, 0), np.maximum(-prices.quotas, 0)
    charged, rebate = programme.cost + charges @ quotas.members, rebates @ quotas.members
    share = 1 / max(float((rebate / charged).max()) * _REBATE_MARGIN, 1)
    return charged - share * rebate, float(share * rebates @ quotas.least - charges @ quotas.most)


def _best_determined_first(programme: Programme, prices: Prices, ceiling: float) -> Ints:
    """An order that keeps the tree narrow.

    The sizes worth trying lie in an ellipsoid, thin across the tight rows. As in sphere decoding (Fincke and Pohst
    1985), each depth fixes the stratum with the least freedom left in it.
    """
    lagrangian = Lagrangian.of(programme, prices, whole=True)
    gap = max(ceiling - lagrangian.bound, _LEAST_GAP_SHARE * abs(ceiling), _LEAST_GAP)
    span = programme.upper - programme.lower
    pull = prices.rows[:, None] * dense(programme.rows) / np.maximum(lagrangian.best, 1) ** 2
    pull = np.minimum(pull * (_THINNESS * span / gap), _STRONGEST_PULL)
    freedom = np.linalg.inv(np.eye(len(span)) + pull.T @ pull)
    order: list[int] = []
    for _ in span:
        steps = freedom.diagonal() * span**2
        steps[order] = np.inf
        order.append(fixed := int(steps.argmin()))
        freedom = freedom - np.outer(freedom[fixed], freedom[fixed]) / max(freedom[fixed, fixed], _LEAST_FREEDOM)
    return np.array(order)


def _earlier_twins(traits: Floats) -> dict[int, int]:
    """Identical strata can swap sizes, so each need only be tried at or below the last one like it."""
    last: dict[bytes, int] = {}
    twins = {}
    for depth, column in enumerate(traits.T):
        if (key := column.tobytes()) in last:
            twins[depth] = last[key]
        last[key] = depth
    return twins
