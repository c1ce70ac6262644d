"""Where a random grid's lines fall: at most of a branch's old cuts, and at new places as the effort allows."""

import random

import numpy as np

from strataplan.model.arrays import Floats, Ints
from strataplan.solvers.cuts.box import Box
from strataplan.solvers.cuts.grid import effort_for
from strataplan.solvers.cuts.trees import Cut

# A grid takes about this much effort for each stratum of its branch. Many small grids beat a few fine ones.
_STRATUM_EFFORT = 200
_MOST_COLUMNS, _MOST_LINES = 3, 40
_KEPT = 0.85  # the chance that an old cut stays
_OWN_EFFORT = 700


def random_lines(box: Box, old: list[Cut], density: Floats, count: int, chance: random.Random) -> dict[int, Ints]:
    """By column, the rising thresholds for `count` strata. `density` is each unit's chance of drawing a new one."""
    box.effort.spend(_OWN_EFFORT)
    old = chance.sample(old, len(old))
    gaps = box.ranks.max(axis=1) - box.ranks.min(axis=1)
    varying = np.flatnonzero(gaps).tolist()
    wanted = [cut.column for cut in old[: _MOST_COLUMNS - 1] if gaps[cut.column]] + chance.sample(varying, len(varying))
    lines = dict.fromkeys(sorted([*dict.fromkeys(wanted)][:_MOST_COLUMNS]), 0)

    def added(column: int, effort: float) -> bool:
        more = [number + (other == column) for other, number in lines.items()]
        fits = lines[column] < min(gaps[column], _MOST_LINES) and effort_for(more, count, len(box.tallies)) <= effort
        lines[column] += int(fits)
        return bool(fits)

    effort = float(_STRATUM_EFFORT * count)
    kept = [cut for cut in old if cut.column in lines and chance.random() < _KEPT and added(cut.column, effort)]
    # However many were kept, some new ones are allowed.
    effort, growing = max(effort, 2 * effort_for([*lines.values()], count, len(box.tallies))), list(lines)
    while growing:
        if not added(column := chance.choice(growing), effort):
            growing.remove(column)
    old_lines = {column: [cut.threshold for cut in kept if cut.column == column] for column in lines if lines[column]}
    return {at: _thresholds(box, at, old_lines[at], lines[at], density, chance) for at in old_lines}


def _thresholds(box: Box, column: int, kept: list[int], lines: int, density: Floats, chance: random.Random) -> Ints:
    """Each new line falls at random within its own equal share of the density."""
    ranks, new = box.ranks[column], lines - len(kept)
    below = np.bincount(ranks, density).cumsum()
    shares = (np.arange(new) + [chance.random() for _ in range(new)]) / max(new, 1)
    thresholds = np.append(np.searchsorted(below, shares * below[-1]), kept).astype(np.intp)
    return np.unique(np.clip(thresholds, ranks.min() + 1, ranks.max()))
