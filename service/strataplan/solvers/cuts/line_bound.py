"""A lower bound on the priced cost of one cell's cuts, and the positions that a cheap design can still use.

Each cut may lie anywhere in one of its *segments* of positions. A stratum between two segments is charged only for the
values that it is sure to hold, so the shortest path through the segments is a bound. A segment whose shortest path
passes the ceiling is dropped and the rest are halved, until each is one position and the bound is exact.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from strataplan.model.arrays import Bools, Floats, Ints
from strataplan.solvers.cuts.line import Line
from strataplan.solvers.effort import Effort

_FIRST_SEGMENTS, _FIRST_SEGMENTS_IN_A_STRATUM = 48, 4
# In units of effort: for each tally of a pair of segments, and for each tile of pairs.
_TALLY_EFFORT, _TILE_EFFORT = 0.008, 220
# A bound this close to the ceiling is within about 0.4% of the objective, and not worth a round of this much effort.
_CLOSE, _COSTLY = 0.0018, 350_000
_MOST_PAIRS = 20_000_000  # in one round, whose costs are all kept: 160 MB
_TILE_TALLIES = 45_000  # worked on at a time, to stay in the processor's cache
# Sums of costs are this uncertain.
ROUNDING = 1e-13


@dataclass(frozen=True)
class Narrowed:
    """No design of the cell costs less than `bound`.

    Any `positions` hold for each cut, the cell's ends too, all that a design within `ceiling` can use;
    `before` and `after` are then the least costs up to each position and on from it.
    """

    bound: float
    ceiling: float
    positions: Sequence[Ints] = ()
    before: Sequence[Floats] = ()
    after: Sequence[Floats] = ()


def narrowed(line: Line, cell: int, weights: Floats, cuts: Ints, ceiling: float, effort: Effort) -> Narrowed:
    """`cuts` are those of a good design. One with fewer strata begins with empty ones, and so does every path here."""
    segments, bound = _first_segments(cuts), 0.0
    # For each segment, the first and the last position at which a stratum from it may still end.
    reaches = [np.tile(cuts[[0, -1], None], own.shape[1]) for own in segments[:-1]]
    ceiling *= 1 + 10 * ROUNDING
    while True:
        tilings = [list(tiles(line, *own)) for own in zip(segments, segments[1:], reaches, strict=False)]
        sizes = [(rows.stop - rows.start) * (columns.stop - columns.start) for own in tilings for rows, columns in own]
        work = sum(sizes) * (len(line.totals) + 2) * _TALLY_EFFORT + len(sizes) * _TILE_EFFORT
        wasteful = bound >= ceiling * (1 - _CLOSE) and work > max(_COSTLY, effort.units / 5)
        if effort.exhausted or work > effort.units or wasteful or sum(sizes) > _MOST_PAIRS:
            return Narrowed(bound, ceiling)
        effort.spend(work)
        layers = [
            [(rows, columns, between(line, cell, weights, starts[:, rows], ends[:, columns])) for rows, columns in own]
            for starts, ends, own in zip(segments, segments[1:], tilings, strict=False)
        ]
        before, after = _least_costs(layers, [own.shape[1] for own in segments])
        bound = max(bound, min(float(after[0][0]), ceiling) * (1 - ROUNDING))
        alive = [first + second <= ceiling for first, second in zip(before, after, strict=True)]
        if not all(own.any() for own in alive):
            return Narrowed(bound, ceiling)
        if all(np.array_equal(*own) for own in segments):
            positions = [own[0, kept] for own, kept in zip(segments, alive, strict=True)]
            before, after = ([own[kept] for own, kept in zip(side, alive, strict=True)] for side in (before, after))
            return Narrowed(bound, ceiling, positions, before, after)
        for k, layer in enumerate(layers):
            for rows, columns, costs in layer if len(layer) > 1 else ():
                useful = costs + after[k + 1][columns] <= ceiling - before[k][rows, None]
                low, high = segments[k + 1][:, columns]
                reaches[k][:, rows] = low[useful.argmax(axis=1)], high[::-1][useful[:, ::-1].argmax(axis=1)]
        halves = [_halved(own, kept) for own, kept in zip(segments, alive, strict=True)]
        segments = [own for own, _ in halves]
        reaches = [own[:, parents] for own, (_, parents) in zip(reaches, halves, strict=False)]


def tiles(line: Line, starts: Ints, ends: Ints, reach: Ints) -> Iterator[tuple[slice, slice]]:
    """Rectangles of starts and ends that cover every stratum within reach. Segments are columns of first and last."""
    height = max(_TILE_TALLIES // (len(line.totals) * ends.shape[1]), 1)
    for top in range(0, starts.shape[1], height):
        rows = slice(top, min(top + height, starts.shape[1]))
        left = int(ends[1].searchsorted(max(reach[0, rows].min(), starts[0, top])))
        right = int(ends[0].searchsorted(reach[1, rows].max(), side="right"))
        if left < right:
            yield rows, slice(left, right)


def between(line: Line, cell: int, weights: Floats, starts: Ints, ends: Ints) -> Floats:
    """The least cost of a stratum from each of these segments to each of those."""
    (low, high), (first, last) = starts[:, :, None], ends[:, None, :]
    sums = line.sums(high, first)
    if high[-1, 0] >= first[0, 0]:
        sums *= sums[0] > 0
    costs = line.population.strata(sums, cell, line.totals[0, last] - line.totals[0, low]).costs(weights)
    if last[0, 0] == low[0, 0] == line.ends[cell]:
        costs[0, 0] = 0
    return costs


def _least_costs(
    layers: list[list[tuple[slice, slice, Floats]]], widths: list[int]
) -> tuple[list[Floats], list[Floats]]:
    """Up to each segment of each cut, and on from it."""
    before, after = ([np.full(width, np.inf) for width in widths] for _ in range(2))
    before[0][0] = after[-1][0] = 0
    for k, layer in enumerate(layers):
        for rows, columns, costs in layer:
            reached = before[k + 1][columns]
            np.minimum(reached, (before[k][rows, None] + costs).min(axis=0), out=reached)
    for k in reversed(range(len(layers))):
        for rows, columns, costs in layers[k]:
            after[k][rows] = (costs + after[k + 1][columns]).min(axis=1)
    return before, after


def _first_segments(cuts: Ints) -> list[Ints]:
    first, last, ends = cuts[0], cuts[-1], np.unique(cuts)
    pieces = max(_FIRST_SEGMENTS // (len(ends) - 1), _FIRST_SEGMENTS_IN_A_STRATUM)
    # A cut loses the values of its segment, and would seek out a wide one. So widths follow the strata's, but smoothly.
    middles = (np.arange(pieces * (len(ends) - 1)) + 0.5) / pieces - 0.5
    widths = np.exp(np.interp(middles, np.arange(len(ends) - 1), np.log(np.diff(ends)))).reshape(-1, pieces).cumsum(1)
    edges = np.append(first, (ends[:-1, None] + np.diff(ends)[:, None] * widths / widths[:, -1:]).round()).astype(
        np.intp
    )
    edges = np.union1d(edges, np.arange(first, last) if last - first <= 2 * _FIRST_SEGMENTS else first + 1)
    inner = np.array([edges[:-1], edges[1:] - 1])
    return [np.full((2, 1), first), *[inner] * (len(cuts) - 2), np.full((2, 1), last)]


def _halved(segments: Ints, alive: Bools) -> tuple[Ints, Ints]:
    """The halves of the living segments, and the segment that each came from."""
    parents = np.flatnonzero(alive).repeat(2)
    halves = segments[:, parents]
    halves[1, ::2] = halves[:, ::2].sum(axis=0) // 2
    halves[0, 1::2] = halves[1, ::2] + 1
    filled = halves[0] <= halves[1]
    return halves[:, filled], parents[filled]
