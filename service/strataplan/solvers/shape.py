"""Scale a shape: n = clip(t · shape, lower, upper), with the one t that meets a goal.

A shape is the sizes up to a common factor. With shape = √(a / c), this solves Neyman's (1934) problem within bounds. A
binary search over the sorted breakpoints finds which strata are strictly between their bounds; t then has a closed form
(Patriksson 2008). Shapes may be stacked as rows, and are then solved together.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from strataplan.model import deadline
from strataplan.model.arrays import Bools, Floats, Ints, Matrix, Sparse, ratio
from strataplan.model.variance import TIE, term, variances

# Stacked shapes go in chunks of half a megabyte, to stay in the processor's cache through the search.
_CHUNK_CELLS = 2**16
# Stands for an empty sample where a variance must stay finite.
_ALMOST_NONE = 1e-100
# Two roundings of a float, so that t · shape does not fall short of the upper bound at its breakpoint.
_NUDGE = 4e-16


@dataclass(frozen=True)
class Scaled:
    sizes: Floats
    scale: float
    free: Bools  # the strata that grow with the scale
    exhausted: bool = False  # every stratum with a shape is full, and those of shape 0 had to grow


def to_total(shape: Floats, charge: Floats, total: float, lower: Floats, upper: Floats, exact: bool) -> Scaled:
    """Spend `total` at `charge` a unit. If `exact`, strata of shape 0 take what the others cannot."""
    scale, free = _scales_to_total(shape, charge, total, lower, upper)
    sizes = _clip(scale * shape, lower, upper)
    if exact and not shape.all() and charge @ sizes < total * (1 - TIE):
        return Scaled(to_total(upper * (shape == 0), charge, total, sizes, upper, False).sizes, float(scale[0]), free)
    return Scaled(sizes, float(scale[0]), free)


def to_limits(shape: Floats, rows: Matrix, limits: Floats, census: Floats, lower: Floats, upper: Floats) -> Scaled:
    """The least scale at which every row's variance is within its limit, which `upper` must allow."""
    allowed = limits * (1 + TIE)

    def reached(sizes: Floats) -> Bools:
        return np.array([(variances(rows, sizes, census) <= allowed).all()])

    if not shape.all() and not reached(full := np.where(shape > 0, upper, lower)) and (full < upper).any():
        return replace(to_limits(upper * (shape == 0), rows, limits, census, full, upper), exhausted=True)
    start, end, free, fixed = _bracket(shape, lower, upper, reached)
    slack = limits - variances(rows, np.where(free, census, fixed), census) + rows @ (free / census)
    needed = ratio(rows @ ratio(free, shape), slack, np.inf)[rows @ free.astype(float) > 0]
    scale = min(max(needed.max(initial=0), start[0]), end[0])
    return Scaled(_clip(scale * shape, lower, upper), float(scale), free)


def each_to_total(rows: Floats, cost: Floats, charge: Floats, total: float, lower: Floats, upper: Floats) -> Floats:
    """Each row's own least-variance sizes for one total."""
    sizes = np.empty_like(rows)
    step = max(_CHUNK_CELLS // rows.shape[1], 1)
    for first in range(0, len(rows), step):
        deadline.check()
        shape = np.sqrt(rows[first : first + step] / cost)
        scale, _ = _scales_to_total(shape, charge, total, lower, upper)
        sizes[first : first + step] = _clip(scale * shape, lower, upper)
    return sizes


def each_to_limit(rows: Sparse, limits: Floats, cost: Floats, census: Floats, lower: Floats, upper: Floats) -> Floats:
    """Each row's own least-cost sizes for its limit: one size for each stored entry."""
    sizes = np.empty(rows.nnz)
    for chunk, entries, stored in _padded_chunks(rows):
        deadline.check()
        strata = rows.indices[entries]
        coefficients = rows.data[entries] * stored
        figures = (figure[strata] for figure in (cost, census, lower, upper))
        found = _least_cost_rows(coefficients, limits[chunk, None], *figures)
        sizes[entries[stored]] = found[stored]
    return sizes


def _least_cost_rows(
    rows: Floats, limits: Floats, cost: Floats, census: Floats, lower: Floats, upper: Floats
) -> Floats:
    def variance(sizes: Floats) -> Floats:
        return _row_sums(rows * term(np.maximum(sizes, _ALMOST_NONE), census))

    shape = np.sqrt(rows / cost)
    start, end, free, fixed = _bracket(shape, lower, upper, lambda sizes: variance(sizes) <= limits * (1 + TIE))
    slack = limits - variance(np.where(free, census, fixed)) + _row_sums(rows * free / census)
    scale = ratio(_row_sums(shape * cost * free), slack, np.inf)
    return _clip(_clip(scale, start, end) * shape, lower, upper)


def _padded_chunks(rows: Sparse) -> Iterator[tuple[Ints, Ints, Bools]]:
    """Rows of like length, as rectangles of entry positions with a mask of the real ones."""
    lengths = np.diff(rows.indptr)
    order = np.argsort(-lengths, kind="stable")[: np.count_nonzero(lengths)]
    while order.size:
        chunk, order = np.split(order, [max(_CHUNK_CELLS // lengths[order[0]], 1)])
        places = np.arange(lengths[chunk[0]])
        stored = places < lengths[chunk, None]
        yield chunk, rows.indptr[chunk, None] + places * stored, stored


def _scales_to_total(shape: Floats, charge: Floats, total: float, lower: Floats, upper: Floats) -> tuple[Floats, Bools]:
    start, end, free, fixed = _bracket(shape, lower, upper, lambda sizes: (sizes @ charge)[..., None] >= total)
    scale = ratio((total - (fixed * ~free) @ charge)[..., None], ((shape * free) @ charge)[..., None], np.inf)
    return _clip(scale, start, end), free


def _bracket(
    shape: Floats, lower: Floats, upper: Floats, reached: Callable[[Floats], Bools]
) -> tuple[Floats, Floats, Bools, Floats]:
    """The breakpoints between which the goal is first reached, who is free there, and the others' sizes."""
    leaves_lower, meets_upper = ratio(lower, shape), ratio(upper, shape)
    meets_upper *= 1 + _NUDGE
    points = np.concatenate((np.zeros((*shape.shape[:-1], 1)), leaves_lower, meets_upper), axis=-1)
    points.sort(axis=-1)
    count = points.shape[-1]
    first = np.arange(0, points.size, count).reshape((*shape.shape[:-1], 1))
    points, below, span = points.ravel(), first, count - 1
    while span > 1:
        half = span // 2
        below = below + half * ~reached(_clip(points[below + half] * shape, lower, upper))
        span -= half
    start, end = points[below], points[below + 1]
    full = (meets_upper <= start) & (shape > 0)
    return start, end, (leaves_lower <= start) & (meets_upper > start), np.where(full, upper, lower)


def _clip(values: Floats, lower: Floats, upper: Floats) -> Floats:
    # np.clip spends longer on dispatch than on a small array.
    return np.minimum(np.maximum(values, lower), upper)


def _row_sums(matrix: Floats) -> Floats:
    sums: Floats = matrix.sum(axis=-1, keepdims=True)
    return sums
