"""Strata as the combinations of a frame's labels, with numeric columns cut into bands."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from strataplan.frames.units import Units
from strataplan.model.arrays import Bools, Floats, Ints
from strataplan.model.design import Labels, sorted_order
from strataplan.model.limits import Limits

Cuts = Mapping[str, Sequence[float]]
NO_LABEL = "(missing)"
# Up to this many possible codes, counting finds those in use far sooner than sorting does.
_COUNTED_UP_TO = 1 << 24


def strata_of(units: Units, stratify_by: Sequence[str], cuts: Cuts, limits: Limits) -> Labels:
    """Each unit's stratum, in sorted order; -1 for a unit that lacks a label."""
    columns = [
        bands(name, units.numbers[name], cuts[name]) if name in cuts else _sorted(units.labels[name])
        for name in stratify_by
    ]
    placed = np.logical_and.reduce([column.codes >= 0 for column in columns])
    if placed.all():
        return _combinations(columns, limits)
    found, codes = _combinations([Labels(c.values, c.codes[placed]) for c in columns], limits), np.full(units.count, -1)
    codes[placed] = found.codes
    return Labels(found.values, codes)


def crossed(columns: Sequence[Labels], units: Bools, limits: Limits) -> Labels:
    """A stratum for each combination that occurs among these units, in sorted order."""
    return _combinations([_sorted(Labels(column.values, column.codes[units])) for column in columns], limits)


def with_blanks_named(labels: Labels) -> Labels:
    name = NO_LABEL
    while name in labels.values:
        name = f"({name})"
    blank = labels.codes < 0
    return Labels([*labels.values, name], np.where(blank, len(labels.values), labels.codes)) if blank.any() else labels


def bands(name: str, values: Floats, cuts: Sequence[float]) -> Labels:
    """A band holds the values above one cut, up to and including the next."""
    ends = [repr(float(cut)).removesuffix(".0") for cut in cuts]
    names = [f"{name}<={ends[0]}", *(f"{low}<{name}<={high}" for low, high in pairwise(ends)), f"{name}>{ends[-1]}"]
    return Labels(names, np.where(np.isnan(values), -1, np.searchsorted(cuts, values)))


def renumbered(codes: Ints, possible: int) -> tuple[Ints, Ints]:
    """The codes that occur, ascending, and each unit's position among them."""
    if possible > min(_COUNTED_UP_TO, 16 * len(codes)):
        return np.unique(codes, return_inverse=True)
    occurs = np.bincount(codes, minlength=possible) > 0
    return np.flatnonzero(occurs), codes if occurs.all() else (occurs.cumsum() - 1)[codes]


def _sorted(column: Labels) -> Labels:
    order = sorted_order(column.values)
    return Labels([column.values[at] for at in order], np.append(np.argsort(order), -1)[column.codes])


def _combinations(columns: Sequence[Labels], limits: Limits) -> Labels:
    used, codes = renumbered(columns[0].codes, len(columns[0].values))
    parts = [used]
    for column in columns[1:]:
        width = len(column.values)
        used, codes = renumbered(codes * width + column.codes, len(used) * width)
        parts = [*(part[used // width] for part in parts), used % width]
    limits.check("max_strata", len(used), "/units")
    texts = [[column.values[code] for code in part.tolist()] for column, part in zip(columns, parts, strict=True)]
    if len(texts) == 1:
        return Labels(texts[0], codes)
    ids = ["/".join(text.replace("\\", "\\\\").replace("/", "\\/") for text in row) for row in zip(*texts, strict=True)]
    return Labels(ids, codes)
