"""Weights that are calibrated to the frame's totals, within each group of units.

To first order, a calibrated total has the error of a plain total of each value less its fit in the population: R x for
the ratio estimator, and least squares with an intercept for the regression estimator (Särndal, Swensson and Wretman
1992, chapters 6 and 7).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement

import numpy as np

from strataplan.frames.moments import centred
from strataplan.model import deadline
from strataplan.model.arrays import Floats, Ints, ratio

# Columns whose correlation matrix has an eigenvalue this small are collinear, and count once.
_COLLINEAR = 1e-10


@dataclass(frozen=True)
class Calibration:
    names: Sequence[str]
    columns: Floats  # names × units
    is_ratio: bool
    group: Ints  # by unit
    groups: int

    @property
    def parameters(self) -> int:
        return len(self.names) + (not self.is_ratio)

    def taken(self, rows: Ints) -> "Calibration":
        return replace(self, columns=self.columns.take(rows, axis=1), group=self.group[rows])

    def totals(self, weights: Floats | None = None) -> Floats:
        """Groups × the count of units, and then each column."""
        counts = np.bincount(self.group, weights, self.groups)
        return np.array([counts, *(self._summed(own if weights is None else own * weights) for own in self.columns)]).T

    def residuals(self, values: Floats) -> Floats:
        """The fit uses the units that have a value."""
        deadline.check()
        if (gaps := np.isnan(values)).any():
            residuals = values.copy()
            residuals[~gaps] = self.taken(np.flatnonzero(~gaps)).residuals(values[~gaps])
            return residuals
        if self.is_ratio:
            columns, slopes = self.columns, ratio(self._summed(values), self._summed(self.columns[0]))[:, None]
        else:
            values, columns = centred(values, self.group, None, self.groups)[1], self._centred(None)[1]
            slopes = self._solved(columns, None, np.array([self._summed(column * values) for column in columns]).T)
        fitted: Floats = (slopes[self.group].T * columns).sum(axis=0)
        return values - fitted

    def leverages(self) -> Floats:
        """Each unit's pull on its group's fit. They add up to the number of parameters."""
        if self.is_ratio:
            return ratio(self.columns[0], self._summed(self.columns[0])[self.group])
        columns = self._centred(None)[1]
        leverages: Floats = 1 / np.bincount(self.group)[self.group]
        for row, column in zip(self._inverses(columns, None).transpose(1, 0, 2), columns, strict=True):
            leverages += column * (row[self.group].T * columns).sum(axis=0)
        return leverages

    def weights(self, drawn: Floats, totals: Floats) -> Floats:
        """A sample's weights, calibrated to the frame's `totals`."""
        if self.is_ratio:
            return drawn * ratio(totals[:, 1], self._summed(drawn * self.columns[0]), 1.0)[self.group]
        means, columns = self._centred(drawn)
        shortfall = totals[:, 1:] - totals[:, :1] * np.nan_to_num(means.T)
        slopes = self._solved(columns, drawn, shortfall)[self.group].T
        calibrated: Floats = drawn * (ratio(totals[:, 0], self._summed(drawn))[self.group] + (slopes * columns).sum(0))
        return calibrated

    def _summed(self, values: Floats) -> Floats:
        return np.bincount(self.group, values, self.groups).astype(float, copy=False)

    def _centred(self, weights: Floats | None) -> tuple[Floats, Floats]:
        means, deviations = zip(*(centred(own, self.group, weights, self.groups) for own in self.columns), strict=True)
        return np.array(means), np.array(deviations)

    def _solved(self, columns: Floats, weights: Floats | None, right: Floats) -> Floats:
        """Groups × columns: the solution of each group's normal equations."""
        solution: Floats = np.einsum("gjk,gk->gj", self._inverses(columns, weights), right)
        return solution

    def _inverses(self, columns: Floats, weights: Floats | None) -> Floats:
        products = np.empty((self.groups, len(columns), len(columns)))
        for j, k in combinations_with_replacement(range(len(columns)), 2):
            terms = columns[j] * columns[k]
            products[:, j, k] = products[:, k, j] = self._summed(terms if weights is None else terms * weights)
        scale = ratio(1.0, np.sqrt(np.einsum("gii->gi", products)))
        scales = scale[:, :, None] * scale[:, None, :]
        inverses: Floats = np.linalg.pinv(products * scales, _COLLINEAR, hermitian=True) * scales
        return inverses
