"""Each stratum's population, means and spreads, from its units' values."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from strataplan.model import deadline
from strataplan.model.arrays import Floats, Ints, ratio
from strataplan.model.design import Labels
from strataplan.model.errors import Notice, quoted

_NAMED_COLUMNS = 20


@dataclass(frozen=True)
class Moments:
    """Strata × variables, but for `covariance`. Spreads have divisor N − 1, and are NaN where they cannot be known."""

    population: Floats
    mean: Floats
    sd: Floats
    covariance: Floats | None

    def rows(self, ids: Sequence[str]) -> list[dict[str, Any]]:
        """The strata as a request gives them. What is unknown for any variable is left out."""
        name, spread = ("sd", self.sd) if self.covariance is None else ("covariance", self.covariance)
        rows: list[dict[str, Any]] = [
            {"id": id_, "population": size} for id_, size in zip(ids, self.population.astype(int).tolist(), strict=True)
        ]
        for field, values in (("mean", self.mean), (name, spread)) if self.mean.size else ():
            known = ~np.isnan(values.reshape(len(ids), -1)).any(axis=1)
            for stratum, value in zip(np.flatnonzero(known).tolist(), values[known].tolist(), strict=True):
                rows[stratum][field] = value
        return rows


def moments(
    values: Floats, strata: Labels, weights: Floats | None, covariance: bool, population: Floats | None = None
) -> Moments:
    """Two passes, the second about the stratum's mean, so that a large mean costs no precision."""
    codes, count = strata.codes, len(strata.values)
    records = np.bincount(codes, minlength=count)
    if population is None:
        population = np.maximum(np.bincount(codes, weights, count).round(), records, dtype=float)
    mean, sd = np.empty((2, count, len(values)))
    for variable, every in enumerate(values):
        deadline.check()
        column, own, weight, size = every, codes, weights, records
        if not (seen := ~np.isnan(every)).all():
            column, own, weight = every[seen], codes[seen], None if weights is None else weights[seen]
            size = np.bincount(own, minlength=count)
        mean[:, variable], squares = centred(column, own, weight, count)
        squares *= squares if weight is None else squares * weight
        square = ratio(np.bincount(own, squares, count), size if weight is None else np.bincount(own, weight, count))
        sd[:, variable] = np.where(population == 1, 0, np.sqrt(ratio(square * size, size - 1, np.nan)))
    if not covariance or not len(values):
        return Moments(population, mean, sd, None)
    correlations = _correlations(values, codes, np.ones(len(codes)) if weights is None else weights, count)
    return Moments(population, mean, sd, correlations * sd[:, :, None] * sd[:, None, :])


def centred(column: Floats, codes: Ints, weight: Floats | None, count: int) -> tuple[Floats, Floats]:
    """Each group's mean, and each value's deviation from it."""
    # Measured from one of the group's own values, a constant has a spread of exactly 0.
    origin = np.zeros(count)
    origin[codes] = column
    shifted = origin[codes]
    np.subtract(column, shifted, out=shifted)
    sums = np.bincount(codes, shifted if weight is None else weight * shifted, count)
    offset = ratio(sums, np.bincount(codes, weight, count), np.nan)
    shifted -= offset[codes]
    return origin + offset, shifted


def _correlations(values: Floats, codes: Ints, weight: Floats, count: int) -> Floats:
    """From the complete records only: correlations taken pair by pair need not form a valid matrix."""
    complete = np.flatnonzero(~np.isnan(values).any(axis=0))
    complete = complete[np.argsort(codes[complete], kind="stable")]
    own, weight = codes[complete], weight[complete]
    deviations = np.array([centred(column[complete], own, weight, count)[1] for column in values]) * np.sqrt(weight)
    products = np.empty((count, len(values), len(values)))
    sizes = np.bincount(own, minlength=count)
    for stratum, block in enumerate(np.split(deviations, sizes.cumsum()[:-1], axis=1)):
        products[stratum] = block @ block.T
    spread = np.sqrt(np.einsum("sii->si", products))
    correlation = np.clip(ratio(products, spread[:, :, None] * spread[:, None, :]), -1, 1)
    correlation[(sizes < 2) & (np.bincount(codes, minlength=count) > 1)] = np.nan
    np.einsum("sii->si", correlation)[:] = 1
    return correlation


def missing_values(gaps: Iterable[tuple[str, int]]) -> Iterator[Notice]:
    """`gaps` has each column's name, and how many units lack it."""
    if counts := [f"{quoted(name)} {count}" for name, count in gaps if count]:
        message = "Means and spreads use the values present; populations count every unit."
        yield Notice("missing_values", f"Missing values: {', '.join(counts[:_NAMED_COLUMNS])}. {message}")
