"""The best choice that takes one option of a core for each stratum, built up a stratum at a time.

The search goes breadth first. Any prices bound the cost of every choice that a partial one can grow into, so it is
dropped once some prices show that it misses the cutoff. With one row it is also dropped if another beats it in both
cost and usage, which leaves so few that one set of prices is enough. If a stage has too many, those with the highest
bounds are passed over, and the search reports how high.
"""

import numpy as np

from strataplan.model import deadline
from strataplan.model.arrays import Floats, Ints, column_sums, dense, runs
from strataplan.model.variance import TIE
from strataplan.solvers.choices.lists import Core, Cutoff, Picks, PricedLists
from strataplan.solvers.effort import Effort
from strataplan.solvers.reductions import undominated

# Other prices lie around the fractional optimum's, at these relative distances.
_OTHER_PRICES = np.geomspace(0.01, 1, 48)
# One row's price is also raised by itself, to this many times all the prices, which tests little but that row.
_ALONE = 30
# Dropping options raises their strata's least values, and so drops more; little is left to gain after this many rounds.
_SIFTINGS = 3
# The effort of a stage, of each partial choice in it, of each bound on one, and of each product in a bound.
_PER_STAGE, _PER_STATE, _PER_BOUND, _PER_PRODUCT = 100, 0.1, 0.004, 1e-4
# The figures and bounds of one stage: 64 MB.
_STAGE_ENTRIES = 8_000_000
# With no effort left, a search still ends with a choice.
_LEAST_WIDTH = 100


def beam_search(
    priced: PricedLists, core: Core, cutoff: Cutoff, widest: int, effort: Effort
) -> tuple[Picks | None, float]:
    """The best choice found, and the least bound on the cost of any that was passed over; infinite if none was.

    No stage weighs more than `widest` partial choices, nor more than its share of the effort allows.
    """
    lists, weights = priced.lists, _weights(priced)
    ceiling = cutoff.cost + TIE * (cutoff.cost + float(weights[1:].sum(axis=0).max()) * cutoff.level)
    # An option's figures, and a partial choice's, are its cost and then its usage of each row.
    figures = np.column_stack((lists.costs(core.picks, core.stratum), dense(lists.usages(core)).T))
    values = figures @ weights
    effort.spend(values.size * (_PER_BOUND * _SIFTINGS + _PER_PRODUCT * len(weights)))
    if (hopeful := _sifted(core.stratum, values, ceiling - (lists.base - cutoff.level) @ weights[1:])) is None:
        return None, np.inf
    core = Core(core.stratum[hopeful], core.picks[hopeful], core.reduced[hopeful])
    figures, values = figures[hopeful], values[hopeful]
    starts = core.starts
    counts = np.diff(starts, append=len(core.stratum))
    least = np.minimum.reduceat(values, starts)
    rest = least[counts > 1].sum(axis=0) - cutoff.level * weights[1:].sum(axis=0)
    states = (np.append(0, lists.base) + figures[starts[counts == 1]].sum(axis=0))[None]
    bounds, passed_over = (states @ weights + rest).max(axis=1), np.inf
    trail: list[tuple[int, Ints, Ints]] = []
    stages = sorted(np.flatnonzero(counts > 1).tolist(), key=counts.__getitem__)
    per_state = _PER_STATE + _PER_BOUND * sum(weights.shape) + _PER_PRODUCT * weights.size
    widest = min(widest, _STAGE_ENTRIES // sum(weights.shape))
    for stratum in stages:
        most = min(widest, max(effort.units / per_state / (len(stages) - len(trail)), _LEAST_WIDTH))
        if deadline.expired():
            return None, -np.inf
        options, rest = np.arange(starts[stratum], starts[stratum] + counts[stratum]), rest - least[stratum]
        options = options[np.argsort(values[options, 0], kind="stable")]
        children = np.searchsorted(values[options, 0], ceiling - rest[0] - states @ weights[:, 0], side="right")
        if children.sum() > most:
            order = np.argsort(bounds, kind="stable")
            dropped = order[max(int(np.searchsorted(children[order].cumsum(), most)), 1) :]
            children[dropped], passed_over = 0, min(passed_over, float(bounds[dropped].min(initial=np.inf)))
        parent, place = runs(children)
        effort.spend(_PER_STAGE + len(parent) * per_state)
        states = states[parent] + figures[options[place]]
        bounds = (weights.T @ states.T + rest[:, None]).max(axis=0)
        kept = undominated(*states.T) if len(lists.base) == 1 else np.flatnonzero(bounds <= ceiling)
        states, bounds = states[kept], bounds[kept]
        trail.append((stratum, parent[kept], options[place[kept]]))
    cost, level = states[:, 0], states[:, 1:].max(axis=1)
    allowed = np.flatnonzero((cost <= cutoff.cost) & (level <= cutoff.level))
    if not allowed.size:
        return None, passed_over
    state, chosen = allowed[(level if cutoff.least_level else cost)[allowed].argmin()], starts.copy()
    for stratum, parents, options in reversed(trail):
        chosen[stratum], state = options[state], parents[state]
    return core.picks[chosen], passed_over


def _sifted(stratum: Ints, values: Floats, ceilings: Floats) -> Ints | None:
    """The options that every bound allows beside the other strata's best; None if some stratum is left with none."""
    kept = np.arange(len(stratum))
    for _ in range(_SIFTINGS):
        least = np.minimum.reduceat(values[kept], np.flatnonzero(np.diff(stratum[kept], prepend=-1)))
        kept = kept[(values[kept] - least[stratum[kept]] <= ceilings - least.sum(axis=0)).all(axis=1)]
        if len(np.unique(stratum[kept])) < len(least):
            return None
    return kept


def _weights(priced: PricedLists) -> Floats:
    """A column for each bound: 1 for the cost, then the rows' prices. The first is the most telling."""
    prices = priced.prices[:, None]
    if len(prices) > 1:
        noise = np.random.default_rng(0).standard_normal((len(prices), len(_OTHER_PRICES))) * _OTHER_PRICES
        alone = np.eye(len(prices)) * (_ALONE * prices.sum())
        # Sifting leaves a row of one stratum only the picks that meet it, and its price then weakens a bound.
        shared = prices * (column_sums(priced.lists.pattern.sign()) > 1)[:, None]
        around = np.maximum(shared + noise * np.sqrt(shared * shared.mean()), 0)
        prices = np.hstack((shared, prices, around, prices + alone))
    return np.vstack((np.ones(prices.shape[1]), prices))
