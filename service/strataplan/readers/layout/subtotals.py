"""Subtotals with ordinary names, which would count their units twice.

One row may be the sum of some others by chance. So rows are told only if their sums account for the whole table, or if
their names or their means agree too.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from strataplan.model.arrays import Floats, Ints
from strataplan.model.errors import quoted
from strataplan.readers.layout import totals
from strataplan.readers.layout.table import Table

# A share of the range of a run's means, which allows for their rounding.
_MEANS_AGREE = 0.01
# The means of this many variables are evidence enough.
_VARIABLES = 5
# In a longer table, some row's sum and means would both agree by chance.
_CHANCE_FROM = 100
# A frame's small counts add up by chance sooner than populations do.
_LEAST_RUNS, _LEAST_RUNS_IN_A_FRAME = 2, 3


def check(table: Table, column: int, amounts: Floats, names: Sequence[str] = (), means: Floats | None = None) -> None:
    """A frame has no `names`."""
    amounts = np.nan_to_num(amounts[: totals.FIRST_ROWS])
    if table.source.options.no_totals_row or len(amounts) < 4 or amounts.min() < 0:
        return
    means = None if means is None else means[:, :_VARIABLES]
    rows, told, unit = np.arange(len(amounts)), set[int](), totals.rounding_unit(amounts)
    for order in (rows, rows[::-1]):
        own = _OrderedRows(amounts[order], None if means is None else means[order], unit)
        found = [*own.filling(_LEAST_RUNS if names else _LEAST_RUNS_IN_A_FRAME)]
        if names:
            found += [*own.gathered(), *own.nested(), *own.agreeing([names[at] for at in order.tolist()])]
        told.update(order[found].tolist())
    if told:
        totals.doubt(table, sorted(told), f"in {quoted(table.headings[column])} each is the sum of other rows")


@dataclass
class _OrderedRows:
    """Rows in an order in which a subtotal would come after its parts."""

    amounts: Floats
    means: Floats | None
    unit: float

    def __post_init__(self) -> None:
        self.count, self.before = len(self.amounts), np.append(0, self.amounts.cumsum())
        self.runs = sorted(set(self._runs()))

    def _runs(self) -> Iterator[tuple[int, int]]:
        """Each start of a run, with the row just after it that holds its sum."""
        ends, wanted = np.arange(self.count), self.before[:-1] - self.amounts
        above = np.searchsorted(self.before, wanted)
        for starts in (np.maximum(above - 1, 0), np.minimum(above, self.count)):
            near = self._is_near(self.amounts, self.before[:-1] - self.before[starts], ends - starts)
            fits = near & (starts < ends) & (self.amounts > 0)
            for start, end in zip(starts[fits].tolist(), ends[fits].tolist(), strict=True):
                is_whole = end - start == 1 or self.amounts[start:end].max() < self.amounts[end]
                if is_whole and not self._differ(end, np.arange(start, end)):
                    yield start, end

    def filling(self, least: int) -> list[int]:
        """The subtotals of runs that fill the table, but for a grand total at either end."""
        chains: dict[int, list[tuple[int, int]]] = {0: [], 1: []}
        for start, end in self.runs:
            if start in chains and len(chains[start]) >= len(chains.get(end + 1, ())):
                chains[end + 1] = [*chains[start], (start, end)]
        reach = max(chains)
        is_full = reach >= (self.count - 1 if self.count < totals.FIRST_ROWS else self.count // 2)
        # A run of one is only a repeat.
        sums = sum(end - start > 1 for start, end in chains[reach])
        return [end for _, end in chains[reach]] if is_full and sums >= max(least, len(chains[reach]) / 2) else []

    def gathered(self) -> list[int]:
        """Subtotals that stand together after all their parts, and perhaps before a grand total."""
        for stop in (self.count, self.count - 1):
            split = int(np.abs(self.before[:stop] - self.before[stop] / 2).argmin())
            sums = self.before[split + 1 : stop + 1] - self.before[split]
            is_total = stop == self.count or self._is_near(self.amounts[-1], self.before[split], split)
            if not (2 <= len(sums) < split and is_total):
                continue
            ends = np.append(0, np.abs(self.before[: split + 1] - sums[:, None]).argmin(axis=1))
            in_order = self._is_near(self.amounts[split:stop], np.diff(self.before[ends]), np.diff(ends)).all()
            # Where the parts are not in their subtotals' order, only the means can tell.
            is_pooled = self._is_near(sums[-1], self.before[split], 1) and 2 * len(sums) <= split < _CHANCE_FROM
            if (in_order and ends[-1] == split) or (
                is_pooled and self._agree(np.arange(split, stop), np.arange(split))
            ):
                return [*range(split, self.count)]
        return []

    def nested(self) -> list[int]:
        """A grand total that is the sum of the other rows once some subtotals are left out."""
        ends = sorted({end for start, end in self.runs if end - start > 1 and end < self.count - 1})
        grand, others = self.amounts[-1], self.before[-2]
        for chosen in (ends, *([end] for end in ends)) if ends and grand == self.amounts.max() else ():
            if abs(others - self.amounts[chosen].sum() - grand) <= 1e-9 * grand:
                return [*chosen, self.count - 1]
        return []

    def agreeing(self, names: Sequence[str]) -> Iterator[int]:
        """Rows whose name is in those of their parts, or whose means are theirs."""
        for start, end in self.runs:
            is_named = all(len(names[at]) > len(names[end]) > 0 and names[end] in names[at] for at in range(start, end))
            is_mean = self.count < _CHANCE_FROM and self._agree(np.array([end]), np.arange(start, end))
            if 1 < end - start < self.count - 1 and (is_named or is_mean):
                yield end

    def _is_near(self, total: Any, of_parts: Any, parts: Any) -> Any:
        return np.abs(total - of_parts) <= totals.slack(self.unit, parts, total)

    def _agree(self, own: Ints, parts: Ints) -> bool:
        """Whether both pool to the same means, and the parts' own differ enough for that to tell."""
        if self.means is None or not self.amounts[own].sum() * self.amounts[parts].sum():
            return False
        ours, theirs = (self.amounts[rows] @ self.means[rows] / self.amounts[rows].sum() for rows in (own, parts))
        spread = np.ptp(self.means[parts], axis=0)
        return bool((spread > 0).any() and (np.abs(ours - theirs) <= _MEANS_AGREE * spread).all())

    def _differ(self, own: int, parts: Ints) -> bool:
        """Whether the row's mean lies outside those of the parts, which shows the sum to be chance."""
        if self.means is None:
            return False
        mean, theirs = self.means[own], self.means[parts]
        return bool(((mean < theirs.min(axis=0)) | (mean > theirs.max(axis=0))).any())
