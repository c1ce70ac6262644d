"""What every scheme draws with: the units' random numbers, and their order in a list."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from strataplan.model.arrays import Bools, Floats, Ints

_BITS = 62  # of a sort key, which leaves its sign alone


@dataclass(frozen=True)
class Pool:
    """The frame's ids (an Arrow array) and random numbers. Every scheme takes and returns rows of these."""

    ids: Any
    numbers: Floats

    def first(self, rows: Ints, count: int | None = None, keys: Floats | None = None) -> Ints:
        """The `count` rows with the smallest keys, in order; by default all, by random number."""
        if count == 0 or not len(rows):
            return rows[:0]
        keys = self.numbers[rows] if keys is None else keys
        if count is not None and count < len(rows):
            near = (keys <= np.partition(keys, count - 1)[count - 1]).nonzero()[0]
            rows, keys = rows[near], keys[near]
        return rows[self.order(rows, keys)[:count]]

    def order(self, rows: Ints, keys: Floats) -> Ints:
        """The positions that sort the keys. Ties go by id."""
        order = keys.argsort()
        ranked = keys[order]
        if np.count_nonzero(same := ranked[1:] == ranked[:-1]):
            from pyarrow import compute  # noqa: PLC0415 (slow to import, and seeded numbers seldom tie)

            tied = _in_runs(same)
            by_id = order[tied][np.asarray(compute.sort_indices(self.ids.take(rows[order[tied]])), np.intp)]
            order[tied] = by_id[np.argsort(keys[by_id], kind="stable")]
        return order


class StratumDraw(Protocol):
    """One stratum's draw, with all the work done that does not depend on the random numbers."""

    def pick(self, pool: Pool, start: float) -> Ints:
        """The sample's rows: certain or kept units first, and then the others as they are drawn."""


@dataclass(frozen=True)
class Listing:
    """Rows sorted by nested keys. Those with equal keys go by random number, or else stay in the frame's order."""

    rows: Ints
    tied: Ints  # the positions that the random numbers settle
    tied_rows: Ints
    packed: Ints  # for each of them, the rank of its keys in the high bits and its place among them in the low ones
    number_bits: int  # how many are left between

    @classmethod
    def of(cls, rows: Ints, sort_keys: Sequence[Floats | Ints], keep_order: bool) -> "Listing":
        if sort_keys:
            rows = rows[np.lexsort([key[rows] for key in reversed(sort_keys)])]
        if keep_order or len(rows) < 2:
            return cls(rows, rows[:0], rows[:0], rows[:0], 0)
        same = np.ones(len(rows) - 1, bool)
        for key in sort_keys:
            same &= key[rows[1:]] == key[rows[:-1]]
        tied = _in_runs(same)
        tier = np.append(0, ~same[tied[1:] - 1]).cumsum()
        below_tier = _BITS - int(tier.max(initial=0)).bit_length()
        packed = (tier[: len(tied)] << below_tier) | np.arange(len(tied))
        return cls(rows, tied, rows[tied], packed, below_tier - len(tied).bit_length())

    def in_order(self, pool: Pool) -> Ints:
        if not len(self.tied):
            return self.rows
        shuffled = self.tied_rows[self._order_of_tied(pool)]
        if len(shuffled) == len(self.rows):
            return shuffled
        listed = self.rows.copy()
        listed[self.tied] = shuffled
        return listed

    def _order_of_tied(self, pool: Pool) -> Ints:
        """Sorting whole numbers that carry their own places is several times quicker than two argsorts."""
        numbers, place_bits = pool.numbers[self.tied_rows], len(self.tied).bit_length()
        keys = self.packed | ((numbers * 2.0**self.number_bits).astype(np.intp) << place_bits)
        keys.sort()
        leading = keys >> place_bits
        if not np.count_nonzero(leading[1:] == leading[:-1]):
            return keys & ((1 << place_bits) - 1)
        # Two numbers agree in all the bits that there was room for.
        order = pool.order(self.tied_rows, numbers)
        return order[(self.packed[order] >> place_bits).argsort(kind="stable")]


def _in_runs(same_as_next: Bools) -> Ints:
    return np.flatnonzero(np.append(same_as_next, False) | np.append(False, same_as_next))
