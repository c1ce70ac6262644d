"""A scheme applied to each stratum, ready to be drawn with any random numbers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from strataplan.frames.schemes import by_size, simple
from strataplan.frames.schemes.pool import Listing, Pool, StratumDraw
from strataplan.frames.schemes.ranking import RANKINGS
from strataplan.frames.selection import numbers
from strataplan.frames.selection.settings import Selection
from strataplan.frames.units import Units
from strataplan.model import deadline
from strataplan.model.arrays import Bools, Floats, Ints, in_groups, runs
from strataplan.model.design import Labels
from strataplan.model.errors import Fault, quoted, refuse


@dataclass(frozen=True)
class Entries:
    """Units by stratum: the certain ones first, and then in the order drawn."""

    rows: Ints  # positions in the frame
    stratum: Ints
    probability: Floats
    weight: Floats
    certainty: Bools  # at this stage, whatever the earlier stages' weights
    columns: Mapping[str, Any] = field(default_factory=dict)  # what else the answer tells of each


@dataclass(frozen=True)
class Picker:
    ids: Any
    strata: Labels
    sizes: Ints
    selection: Selection
    members: Sequence[Ints]  # by stratum, the rows that can be drawn
    draws: Sequence[StratumDraw]
    probability: Floats | None  # by row, in a draw by size
    earlier: Floats | None  # by row, the earlier stages' weight

    @classmethod
    def of(cls, units: Units, ids: Any, strata: Labels, sizes: Ints, selection: Selection) -> "Picker":
        """Every unit must have a stratum. `sizes` follows `strata.values`."""
        size, groups = selection.sizes(units), in_groups(strata.codes, len(sizes))
        members = groups if size is None or size.all() else [rows[size[rows] > 0] for rows in groups]
        kept = None if selection.already_selected is None else units.flags[selection.already_selected]
        refuse(_impossible_sizes(strata, groups, members, sizes, kept))
        keys = [sort_key(units, name, at) for at, name in enumerate(selection.sort_by)]
        probability, draws = None if size is None else np.zeros(units.count), []
        for rows, count in zip(members, sizes.tolist(), strict=True):
            deadline.check()
            if size is None or probability is None or count == 0:
                draws.append(_equal_draw(rows, count, selection, keys, kept))
            else:
                probability[rows] = chances = by_size.probabilities(size[rows], count)
                draws.append(_draw_by_size(rows, count, selection, keys, size, chances))
        earlier = None if selection.weight is None else units.numbers[selection.weight]
        return cls(ids, strata, sizes, selection, members, draws, probability, earlier)

    @property
    def drawable(self) -> Ints:
        return np.fromiter(map(len, self.members), np.intp)

    def starts(self, seed: str | None) -> list[float]:
        """Of each stratum's systematic draw."""
        import pyarrow  # noqa: PLC0415 (slow to import)

        if self.selection.method != "systematic" or self.selection.start is not None:
            return [self.selection.start or 0.0] * len(self.sizes)
        starts: list[float] = numbers.seeded(f"{seed}:stratum", pyarrow.array(self.strata.values)).tolist()
        return starts

    def pool(self, uniform: Floats) -> Pool:
        shift = 0 if self.selection.method == "systematic" else self.selection.start or 0
        return Pool(self.ids, numbers.from_start(uniform, shift))

    def pick(self, pool: Pool, starts: Sequence[float]) -> Entries:
        picks = []
        for stratum, start in zip(self.draws, starts, strict=True):
            deadline.check()
            picks.append(stratum.pick(pool, start))
        return self._entries(np.concatenate(picks))

    def reserves(self, pool: Pool, drawn: Entries) -> tuple[Entries, Ints]:
        """The units not drawn that rank first, by u / p or in Pareto's order; and each one's rank from 1."""
        picks, free = [drawn.rows[:0]], np.ones(len(pool.numbers), bool)
        free[drawn.rows] = False
        ranking = RANKINGS.get(self.selection.method, RANKINGS["sequential-poisson"])
        for h in np.flatnonzero(self.sizes * self.selection.reserves > 0).tolist():
            deadline.check()
            rows = self.members[h][free[self.members[h]]]
            keys = None if self.probability is None else ranking.keys(pool.numbers[rows], self.probability[rows])
            picks.append(pool.first(rows, self.selection.reserves, keys))
        return self._entries(np.concatenate(picks)), runs(np.fromiter(map(len, picks), np.intp))[1] + 1

    def _entries(self, rows: Ints) -> Entries:
        stratum = self.strata.codes[rows]
        if self.probability is None:
            # N / n is often whole where 1 / (n / N) is not.
            population, count = self.drawable[stratum], self.sizes[stratum]
            probability, weight = count / population, population / count
        else:
            probability, weight = self.probability[rows], 1 / self.probability[rows]
        factor = 1.0 if self.earlier is None else self.earlier[rows]
        return Entries(rows, stratum, probability / factor, weight * factor, probability == 1)


def _equal_draw(
    rows: Ints, count: int, selection: Selection, keys: Sequence[Floats | Ints], kept: Bools | None
) -> StratumDraw:
    if selection.method == "systematic" and count > 0:
        return simple.EveryKth(Listing.of(rows, keys, selection.keep_order), count)
    old, new = (rows[:0], rows) if kept is None else (rows[kept[rows]], rows[~kept[rows]])
    return simple.SimpleRandom(old, new, count - len(old))


def _draw_by_size(
    rows: Ints, count: int, selection: Selection, keys: Sequence[Floats | Ints], size: Floats, chances: Floats
) -> StratumDraw:
    certain, others = rows[chances == 1], rows[chances < 1]
    if selection.method == "systematic":
        first, second = (Listing.of(part, keys, selection.keep_order) for part in (certain, others))
        return by_size.PassingSteps(first, second, count - len(certain), size)
    return by_size.SmallestKeys(certain, others, count - len(certain), chances[chances < 1], RANKINGS[selection.method])


def _impossible_sizes(
    strata: Labels, groups: Sequence[Ints], members: Sequence[Ints], sizes: Ints, kept: Bools | None
) -> Iterator[Fault]:
    for h, (name, everyone, drawable, count) in enumerate(zip(strata.values, groups, members, sizes, strict=True)):
        if count > len(drawable):
            zeros = len(drawable) < len(everyone)
            yield Fault(
                f"/strata/{h}/sample_size",
                f"Stratum {quoted(name)} has {len(drawable)} units{' with a size above 0' * zeros}, too few for a "
                f"sample of {count}.{' With `min_size`, the others can be drawn too.' * zeros}",
            )
        if kept is not None and (taken := np.count_nonzero(kept[everyone])) > count:
            yield Fault(
                "/selection/already_selected",
                f"Stratum {quoted(name)} has {taken} units already selected, more than its sample of {count}. "
                "Plan again with each stratum's `min` at the number already taken.",
            )


def sort_key(units: Units, name: str, position: int) -> Floats | Ints:
    """Numbers go by value and text by code point, which no locale or Unicode version changes. Missing comes last."""
    present = units.numbers.keys() | units.labels.keys()
    column, sign = (name, 1) if name in present else (name.removeprefix("-"), -1)
    if column not in present:
        message = f"The frame has no column {quoted(column)}, nor one named {quoted(name)}."
        refuse([Fault(f"/selection/sort_by/{position}", message)])
    if column in units.numbers:
        return np.nan_to_num(sign * units.numbers[column], copy=False, nan=np.inf)
    labels = units.labels[column]
    try:
        values = np.array(labels.values, float)
    except ValueError:
        values = np.array([np.nan])
    keys = values if np.isfinite(values).all() else np.array(labels.values, object)
    ranks = np.unique(keys, return_inverse=True)[1]
    ranks = np.append(ranks if sign > 0 else len(keys) - 1 - ranks, len(keys))
    return ranks.astype(np.min_scalar_type(len(keys)))[labels.codes]
