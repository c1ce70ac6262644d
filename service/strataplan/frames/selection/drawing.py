"""A sample from units whose strata are known."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from strataplan.frames.selection import analysis, checks, doubts, numbers
from strataplan.frames.selection.picking import Entries, Picker
from strataplan.frames.selection.settings import Selection
from strataplan.frames.units import Units
from strataplan.model.arrays import Floats, Ints
from strataplan.model.design import Labels
from strataplan.model.results import Notice


@dataclass(frozen=True)
class Sample:
    seed: str | None
    population: Ints | None  # a listing does not tell it
    drawn: Entries
    reserves: Entries
    ranks: Ints  # of the reserves
    warnings: Sequence[Notice]


def draw(units: Units, ids: Any, strata: Labels, sizes: Ints, selection: Selection) -> Sample:
    """Of a frame that has passed `check_frame`. Every unit must have a stratum. `sizes` follows `strata.values`."""
    picker = Picker.of(units, ids, strata, sizes, selection)
    seed = selection.seed or (numbers.new_seed() if selection.needs_seed else None)
    if selection.random_number is None:
        uniform = numbers.seeded(str(seed), ids)
        checks.check_unique(units, ids, uniform)
    else:
        uniform = units.numbers[selection.random_number]
        checks.check_unique(units, ids, numbers.quick_hashes(ids))
    pool = picker.pool(uniform)
    drawn = picker.pick(pool, picker.starts(seed))
    reserves, ranks = picker.reserves(pool, drawn)
    codes = analysis.variance_codes(units, strata, picker.earlier, drawn, reserves)
    drawn, reserves = analysis.with_variance_columns(drawn, reserves, *codes)
    warnings = list(doubts.about_draw(units, picker, pool, drawn))
    return Sample(seed, np.bincount(strata.codes, minlength=len(sizes)), drawn, reserves, ranks, warnings)


def replicates(
    units: Units,
    ids: Any,
    strata: Labels,
    sizes: Ints,
    selection: Selection,
    count: int,
    rng: np.random.Generator,
    number: Ints | slice = slice(None),
) -> Iterator[tuple[Ints, Ints, Floats]]:
    """The rows, strata and weights of independent samples, with the frame as their population.

    All that chance settles is drawn anew: the numbers, the starts, and any earlier wave. Rows that share a random
    number have the same position in `number`.
    """
    picker = Picker.of(units, ids, strata, sizes, replace(selection, start=None, already_selected=None, weight=None))
    for _ in range(count):
        drawn = picker.pick(picker.pool(rng.random(units.count)[number]), rng.random(len(sizes)).tolist())
        yield drawn.rows, drawn.stratum, drawn.weight
