"""What a candidate stratum costs, apart from any search for cuts.

Give each variable a price w_j per unit of variance. A stratum of N units then costs, by itself,

    min over whole n within its bounds of   c n + Σ_j w_j coefficient_j term(n)

in the notation of `model.variance`. All of that follows from a few sums over its units, the *tallies*, which add up
when strata are joined.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strataplan.model.arrays import Bools, Floats, Ints
from strataplan.model.bounds import least_sizes, taken_whole
from strataplan.model.request import Options
from strataplan.model.variance import factor_and_census
from strataplan.solvers import duality

# Σy² − (Σy)²/N is this uncertain. Taking it off gives a constant no variance at all, and keeps bounds on the safe side.
_SQUARES_KEPT = 1 - 16 * np.finfo(float).eps
# A cell is centred on the median of this many of its values, which one giant unit cannot move.
_CENTRED_ON = 9


@dataclass(frozen=True)
class Strata:
    """Candidate strata, in arrays of any one shape. `coefficients` has a leading axis of variables."""

    population: Floats
    coefficients: Floats
    census: Floats
    lower: Floats
    unit_cost: Floats | float
    allowed: Bools

    def weight(self, weights: Floats) -> Floats:
        """Σ_j w_j coefficient_j. The weights' axes are the leading ones of the coefficients."""
        weight: Floats = np.einsum("j...,j...->...", _leading(weights, self.coefficients.ndim), self.coefficients)
        return weight

    def best_sizes(self, weight: Floats) -> Floats:
        lower = self.lower if self.lower.all() else np.maximum(self.lower, weight > 0)
        return duality.best_whole(weight, np.asarray(self.unit_cost), lower, self.population)

    def variances(self, sizes: Floats) -> Floats:
        return self.coefficients * duality.whole_term(sizes, self.census)

    def costs(self, weights: Floats) -> Floats:
        """The cost above; infinite for a stratum that is not allowed."""
        sizes = self.best_sizes(weight := self.weight(weights))
        costs = duality.whole_term(sizes, self.census)
        costs *= weight
        costs += self.unit_cost * sizes
        costs[~self.allowed] = np.inf
        return costs


@dataclass(frozen=True)
class Tallies:
    """The units, sorted by cell. Cell c holds those from starts[c] to below starts[c + 1]."""

    starts: Ints
    ranks: NDArray[np.int32]  # columns × units: the place of the unit's value among its cell's distinct values
    tallies: Floats  # tallies × units
    rows: dict[str, Any]  # where each kind of tally is
    take_all: Bools  # by cell
    response_rate: float  # unless it is tallied
    options: Options
    min_population: int

    @classmethod
    def of(
        cls,
        starts: Ints,
        ranks: NDArray[np.int32],
        values: Floats,
        residual_variance: Floats | None,
        cost: Floats | None,
        response_rate: Floats | float,
        take_all: Bools,
        options: Options,
        min_population: int,
    ) -> "Tallies":
        """`values` is variables × units, NaN where missing. With no `cost`, each unit costs 1."""
        centred, present = _centred(values, starts), ~np.isnan(values)
        kinds = {
            "units": np.ones(values.shape[1]),
            "sum": centred,
            "squares": centred * centred,
            "observed": None if present.all() else present,
            "residual": None if residual_variance is None else np.where(present, residual_variance, 0),
            "cost": cost,
            "rate": response_rate if isinstance(response_rate, np.ndarray) else None,
        }
        blocks = {name: block for name, block in kinds.items() if block is not None}
        rows: dict[str, Any] = {}
        row = 0
        for name, block in blocks.items():
            rows[name] = row if block.ndim == 1 else slice(row, row + len(block))
            row += 1 if block.ndim == 1 else len(block)
        rate = 1.0 if isinstance(response_rate, np.ndarray) else response_rate
        return cls(starts, ranks, np.vstack([*blocks.values()]), rows, take_all, rate, options, min_population)

    @property
    def cells(self) -> int:
        return len(self.starts) - 1

    @property
    def granularity(self) -> float:
        """Every design costs a multiple of this; 0 if nothing is known."""
        return 0.0 if "cost" in self.rows else 1.0

    @cached_property
    def _least_population(self) -> Ints:
        """By cell. One that is too small to be cut is still a stratum."""
        return np.minimum(np.diff(self.starts), self.min_population)

    @cached_property
    def _least_size(self) -> Floats:
        """At the common response rate, before a population caps it. Knowing it speeds up the searches' inner loop."""
        return least_sizes(self.options, np.array(np.inf), self.response_rate, np.array(False))

    @cached_property
    def distinct(self) -> Ints:
        """Columns × cells: the number of distinct values."""
        return np.maximum.reduceat(self.ranks, self.starts[:-1], axis=1).astype(np.intp) + 1

    def strata(self, sums: Floats, cell: Ints | int, at_most: Floats | None = None) -> Strata:
        """The strata with these sums of tallies. The axes of `cell` are the leading ones of theirs.

        With `at_most`, each stands for any stratum that holds those units and others, up to that many in all, and costs
        no more than any of them: adding units never lowers the sum of squares or the least size.
        """
        rows, count = self.rows, sums[0]
        most = count if at_most is None else at_most
        cell = cell if isinstance(cell, int) else _leading(cell, count.ndim)
        allowed = most >= self._least_population[cell]
        population = np.maximum(count, 1)
        outer = population if at_most is None else np.maximum(at_most, 1)

        rate: Any = self.response_rate
        if "rate" in rows:
            rate = np.clip((sums[rows["rate"]] + (outer - count)) / outer, 1e-9, 1)
        cost = np.maximum(sums[rows["cost"]] / outer, 1e-100) if "cost" in rows else 1.0
        declared, options, least = self.take_all[cell], self.options, self._least_size
        lower = least_sizes(options, population, rate, declared) if "rate" in rows else np.minimum(least, population)
        if options.take_all_up_to or declared.any():
            lower = np.where(taken_whole(options, outer, declared), population, lower)
        factor, census = factor_and_census(population, rate, options.fpc or taken_whole(options, population, declared))

        observed = np.maximum(sums[rows["observed"]], 1) if "observed" in rows else population
        total = sums[rows["sum"]]
        coefficients = sums[rows["squares"]] * _SQUARES_KEPT
        coefficients -= total * total / observed
        np.maximum(coefficients, 0, out=coefficients)
        if "observed" in rows:
            allowed &= (sums[rows["observed"]] >= np.minimum(count, 2)).all(axis=0)
        if "observed" in rows or at_most is None:
            coefficients *= factor / np.maximum(observed - 1, 1)
        else:
            coefficients *= factor * outer / (population * np.maximum(outer - 1, 1))
        if "residual" in rows:
            coefficients += np.maximum(sums[rows["residual"]], 0) * (factor / observed)
        return Strata(population, coefficients, census, lower, cost, allowed)


def _leading(array: NDArray[Any], dimensions: int) -> NDArray[Any]:
    return array.reshape(array.shape + (1,) * (dimensions - array.ndim))


def _centred(values: Floats, starts: Ints) -> Floats:
    """Less a typical value of the cell, so that sums of squares keep their digits; 0 where missing."""
    centred = np.zeros(values.shape)
    for column, into in zip(values, centred, strict=True):
        present = np.flatnonzero(~np.isnan(column))
        first = np.searchsorted(present, starts)
        picks = first[:-1, None] + np.diff(first)[:, None] * np.arange(1, 2 * _CENTRED_ON, 2) // (2 * _CENTRED_ON)
        into[present] = column[present] - np.median(column[present[picks]], axis=1).repeat(np.diff(first))
    return centred
