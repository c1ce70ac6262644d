"""A draw by size, as a list of options for each stratum. An option is a sample size."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from strataplan.frames.schemes import by_size
from strataplan.frames.schemes.stratum import Delivered, OptionList, Shortlist, StratumUnits
from strataplan.model.arrays import Floats, Ints

# Enough sizes, in equal ratios, to tell roughly where the best lies.
_SURVEYED = 24


@dataclass(frozen=True)
class DrawBySize:
    likeness: Floats  # the size, by row of the frame

    def scheme(self, rows: Ints, units: StratumUnits, least_units: int, take_all: bool) -> "SizeOptions":
        size = self.likeness[rows]
        drawable = int(np.count_nonzero(size))
        return SizeOptions(units, size, min(max(least_units, 1), drawable), drawable)


@dataclass(frozen=True)
class SizeOptions:
    units: StratumUnits
    size: Floats
    least: int
    most: int

    @cached_property
    def _table(self) -> by_size.SizeTable:
        return by_size.SizeTable.of(self.units, self.size)

    def grid(self, most: int) -> OptionList:
        return self._listed(np.unique(np.geomspace(self.least + 1, self.most + 1, most).round().astype(np.intp) - 1))

    def priced(self, weights: Floats, slack: float, most: int) -> Shortlist:
        # No variance is negative, and the cost rises with the size, so larger sizes than this cannot be listed.
        rough = self.grid(_SURVEYED)
        beyond = rough.cost.searchsorted((rough.cost + weights @ rough.variances).min() + slack, "right")
        listed = self._listed(np.arange(self.least, rough.options[min(beyond, len(rough.cost) - 1), 0] + 1))
        values = listed.cost + weights @ listed.variances
        order, least = np.argsort(values, kind="stable"), float(values.min())
        count = min(most, int(np.count_nonzero(values <= least + slack)))
        reach = min(float(values[order[count]]) - least, slack) if count < len(order) else slack
        return Shortlist(self._listed(listed.options[order[:count], 0]), least, reach)

    def fullest(self) -> Ints:
        return np.array([self.most])

    def delivered(self, option: Ints) -> Delivered:
        count = int(option[0])
        if isinstance(self.units.cost, np.ndarray):
            cost = float((by_size.probabilities(self.size, count) * self.units.cost).sum())
        else:
            cost = count * self.units.cost
        draw = self.units, self.size, count
        return Delivered(count, cost, by_size.variances(*draw), understated=by_size.understated(*draw))

    def _listed(self, counts: Ints) -> OptionList:
        cost, variances = self._table.at(counts)
        # Whole costs let the search round its bounds up.
        cost = cost if np.ndim(self.units.cost) else counts.astype(float) * self.units.cost
        return OptionList(counts[:, None], cost, variances)
