"""The best of all trees whose cuts lie on a small grid, at fixed prices.

The least cost of a box in at most k strata is that of its best cut, with the k shared in the best way between the two
sides. This is the recursion for guillotine cutting (Gilmore and Gomory 1966), run on all boxes of the grid at once. It
changes a tree's shape and columns in one step, which no move of single cuts can do.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from strataplan.model.arrays import Floats, Ints
from strataplan.solvers.cuts.box import Box
from strataplan.solvers.cuts.trees import Cut, Tree

# Costs are whole multiples of a tiny share of the known cost, so that equal trees tie exactly. Two of the
# greatest still fit in 32 bits.
_KNOWN, _GREATEST = 2**24, 2**30 - 1
# In units of effort.
_SUM_EFFORT, _GATHER_EFFORT, _STEP_EFFORT = 0.0005, 0.0022, 50

_Place = tuple[int, ...]  # a box, as an interval of each axis


@dataclass(frozen=True)
class _Intervals:
    """The intervals between a column's grid lines, the longest first, and the ways to cut each in two."""

    start: Ints
    length: Ints
    index: Ints  # of the interval between two lines
    members: Floats  # intervals × bins
    left: Ints  # by the length of the left piece, and then by interval
    right: Ints
    longer: list[int]  # how many intervals are longer than 1, 2, …


@cache
def _axis(bins: int) -> _Intervals:
    start, length = np.array([(at, size) for size in range(bins, 0, -1) for at in range(bins - size + 1)]).T
    index = np.zeros((bins + 1, bins + 1), np.intp)
    index[start, start + length] = np.arange(len(start))
    members = (start[:, None] <= np.arange(bins)) & (np.arange(bins) < (start + length)[:, None])
    piece, outer = np.nonzero(np.arange(1, bins)[:, None] < length)
    middle = start[outer] + piece + 1
    left, right = index[start[outer], middle], index[middle, (start + length)[outer]]
    return _Intervals(start, length, index, members.astype(float), left, right, np.bincount(piece).tolist())


def effort_for(lines: Sequence[int], count: int, tallies: int) -> float:
    """For a grid with this many lines in each column."""
    boxes = math.prod(math.comb(own + 2, 2) for own in lines)
    cuts = boxes * sum(lines) / 3
    return boxes * (tallies + 2) * 0.012 + (count - 2) * cuts * (_GATHER_EFFORT + _SUM_EFFORT * (count - 1) / 2)


class Grid:
    def __init__(self, box: Box, lines: dict[int, Ints]) -> None:
        """`lines` holds the rising thresholds of each column that may be cut."""
        self.lines, self.effort = lines, box.effort
        shape = [len(own) + 1 for own in lines.values()]
        self.axes = [*map(_axis, shape)]
        bins = np.ravel_multi_index([box.bins(column, own) for column, own in lines.items()], shape)
        sums = box.binned(bins, math.prod(shape)).reshape(-1, *shape)
        for axis in self.axes:
            sums = np.tensordot(sums, axis.members, (1, 1))
        self.sums, self.strata = sums, box.strata(sums)

    def best(self, weights: Floats, count: int, known: float) -> tuple[Tree, Floats]:
        """The tree, and the sums at its leaves. Some tree of the box costs `known`."""
        lines = [*map(len, self.lines.values())]
        self.effort.spend(effort_for(lines, count, tallies=0) + _STEP_EFFORT * (count + 2) * len(lines))
        # The 2 makes a cut that gains nothing lose.
        uncut = np.minimum(self.strata.costs(weights) * (_KNOWN / known) + 2.5, _GREATEST).astype(np.int32)
        tree, places = self._traced(_least_costs(uncut, self.axes, count - 1), (0,) * len(lines), count)
        return tree, self.sums.reshape(len(self.sums), -1)[:, np.ravel_multi_index(np.array(places).T, uncut.shape)]

    def _traced(self, least: NDArray[np.int32], place: _Place, count: int) -> tuple[Tree, list[_Place]]:
        best, choice = least[0, *place], None
        for number, (axis, own) in enumerate(zip(self.axes, place, strict=True) if count > 1 else ()):
            start, end = axis.start[own], axis.start[own] + axis.length[own]
            sides = axis.index[start, start + 1 : end], axis.index[start + 1 : end, end]
            row: tuple[int | slice, ...] = (slice(count - 1), *place[:number], slice(None), *place[number + 1 :])
            both = least[row][:, sides[0]] + least[row][::-1, sides[1]]
            if both.size and both.min() < best:
                fewer, at = divmod(int(both.argmin()), both.shape[1])
                halves = [(*place[:number], int(side[at]), *place[number + 1 :]) for side in sides]
                best, choice = both.min(), ([*self.lines][number], start + at, fewer + 1, halves)
        if choice is None:
            return None, [place]
        column, line, on_left, halves = choice
        left, first = self._traced(least, halves[0], on_left)
        right, second = self._traced(least, halves[1], count - on_left)
        return Cut(column, int(self.lines[column][line]), left, right), first + second


def _least_costs(uncut: NDArray[np.int32], axes: list[_Intervals], count: int) -> NDArray[np.int32]:
    """Row k holds each box's least cost in at most k + 1 strata."""
    least = np.empty((count, *uncut.shape), np.int32)
    least[0] = uncut
    sides = [
        np.empty((2, count - 1, len(axis.left), *uncut.swapaxes(0, number).shape[1:]), np.int32)
        for number, axis in enumerate(axes)
    ]
    for cuts in range(1, count):
        least[cuts] = least[cuts - 1]
        for number, (axis, (left, right)) in enumerate(zip(axes, sides, strict=True)):
            before = np.ascontiguousarray(least[cuts - 1].swapaxes(0, number))
            before.take(axis.left, 0, left[cuts - 1], "clip")
            before.take(axis.right, 0, right[cuts - 1], "clip")
            best = left[0] + right[cuts - 1]
            for on_left in range(1, cuts):
                np.minimum(best, left[on_left] + right[cuts - 1 - on_left], out=best)
            done = cuttable = axis.longer[0]
            for longer in axis.longer[1:]:
                np.minimum(best[:longer], best[done : done + longer], out=best[:longer])
                done += longer
            into = least[cuts].swapaxes(0, number)[:cuttable]
            np.minimum(into, best[:cuttable], out=into)
    return least
