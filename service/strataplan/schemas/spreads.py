"""The strata's per-variable columns, as the model's matrices. Faults between fields are collected on the way."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from strataplan.model.arrays import Bools, Floats, ratio
from strataplan.model.errors import MAX_FAULTS, Fault
from strataplan.model.estimands import Denominators, Estimand
from strataplan.schemas.fields import ABSENT, SCALAR, Ragged

SPREADS = ("sd", "variance", "proportion", "covariance")
MATRICES = ("covariance", "correlation")
DENOMINATOR_FIELDS = ("per_mean", "per_sd", "per_correlation")
_MATRIX_ERROR = 1e-8


def variable_count(columns: Mapping[str, Any]) -> int:
    """The length that most strata agree on, so that the odd one out is the one named; 0 if none speaks of variables."""
    given = [columns[name].lengths for name in ("mean", *SPREADS) if name in columns]
    votes = np.bincount(np.abs(np.concatenate(given)), minlength=1) if given else np.zeros(1)
    votes[ABSENT] = 0
    return int(votes.argmax())


def present(column: Ragged | Floats) -> Bools:
    """Which strata give this numeric field."""
    found: Bools = column.lengths != ABSENT if isinstance(column, Ragged) else ~np.isnan(column)
    return found


class StrataColumns:
    def __init__(self, columns: Mapping[str, Any], strata: int, variables: int) -> None:
        self.columns, self.strata, self.variables = columns, strata, variables
        self.faults: list[Fault] = []

    def flag(self, wrong: Bools, field: str, message: str) -> None:
        if wrong.any():
            self.add(Fault(f"/strata/{stratum}/{field}", message) for stratum in np.flatnonzero(wrong))

    def add(self, faults: Iterable[Fault]) -> None:
        self.faults += islice(faults, MAX_FAULTS)

    def given(self, name: str) -> Bools:
        return present(self.columns[name]) if name in self.columns else np.zeros(self.strata, bool)

    def numbers(self, name: str, default: float) -> Floats:
        if name not in self.columns:
            return np.full(self.strata, default)
        return np.where(np.isnan(self.columns[name]), default, self.columns[name])

    def unit_cost(self) -> Floats:
        if "cost" not in self.columns:
            return np.ones(self.strata)
        column: Ragged = self.columns["cost"]
        cost = column.numbers
        if not (column.lengths == SCALAR).all():
            counts = np.abs(column.lengths)
            if self.columns.keys() & {"mean", *SPREADS}:
                self._check_length("cost", counts > 1)
            cost = np.where(counts > 0, np.bincount(np.arange(self.strata).repeat(counts), cost, self.strata), 1.0)
        self.flag(cost == 0, "cost", "Must be above 0.")
        return cost

    def design_effect(self) -> Floats:
        if "design_effect" not in self.columns:
            return np.ones((1, 1))
        return np.nan_to_num(self.one_or_each("design_effect"), nan=1.0)

    def one_or_each(self, name: str) -> Floats:
        """Variables × strata, for a field whose single number holds for every variable."""
        if name not in self.columns:
            return self._values(name).T
        column: Ragged = self.columns[name]
        shared, values = column.lengths == SCALAR, self._values(name, column.lengths > 0).copy()
        values[shared] = column.numbers[np.abs(column.lengths).cumsum()[shared] - 1, None]
        return values.T

    def means_and_variances(self, unit_cv: Floats) -> tuple[Floats, Floats, Floats | None]:
        """Means and variances as variables × strata, and the correlation matrices if any stratum has one."""
        ways = [name for name in SPREADS if name in self.columns]
        for later, name in enumerate(ways):
            for earlier in ways[:later]:
                self.flag(
                    self.given(name) & self.given(earlier), name, f"Give the spread one way, not also as `{earlier}`."
                )
        mean, variance = self._values("mean"), self._values("sd") ** 2
        if "variance" in self.columns:
            variance = np.fmax(variance, self._values("variance"))
        if "proportion" in self.columns:
            share = self._values("proportion")
            self.flag(
                np.any(np.abs(mean - share) > 1e-9, axis=1), "mean", "Differs from `proportion`, which sets the mean."
            )
            mean, variance = np.fmax(mean, share), np.fmax(variance, share * (1 - share))
        correlation = None
        if self.columns.keys() & MATRICES:
            variance, correlation = self._with_matrices(variance)
        if not np.isnan(unit_cv).all():
            variance = np.where(np.isnan(variance), (unit_cv * mean) ** 2, variance)
        return np.ascontiguousarray(mean.T), np.ascontiguousarray(variance.T), correlation

    def denominators(self, variance: Floats, estimands: Sequence[Estimand]) -> Denominators | None:
        if not self.columns.keys() & DENOMINATOR_FIELDS and Estimand.RATIO not in estimands:
            return None
        for name in DENOMINATOR_FIELDS:
            self.flag(~self.given(name), name, f"A ratio needs {', '.join(f'`{own}`' for own in DENOMINATOR_FIELDS)}.")
        means, sd, correlation = (self._values(name).T for name in DENOMINATOR_FIELDS)
        return Denominators(means, sd * sd, correlation * sd * np.sqrt(variance))

    def _with_matrices(self, variance: Floats) -> tuple[Floats, Floats]:
        both = self.given("covariance") & self.given("correlation")
        self.flag(both, "correlation", "A `covariance` matrix already holds the correlations.")
        correlation, covariance = self._values("correlation"), self._values("covariance")
        self.flag(
            np.any(np.abs(_diagonals(correlation) - 1) > _MATRIX_ERROR, axis=1),
            "correlation",
            "Its diagonal must be 1.",
        )
        own = _diagonals(covariance)
        wrong = (own < 0) | ((own > 0) & (own < 1e-100))
        self.flag(np.any(wrong, axis=1), "covariance", "Each variance on its diagonal must be 0 or at least 1e-100.")
        spread = np.sqrt(np.abs(own))
        scale = spread[:, :, None] * spread[:, None, :]
        # A covariance with a variable that does not vary is marked, to fail the test of definiteness.
        implied = np.clip(np.where((scale == 0) & (covariance != 0), 2, ratio(covariance, scale)), -2, 2)
        from_covariance = ~np.isnan(own[:, 0])
        correlation[from_covariance] = implied[from_covariance]
        known = ~np.isnan(correlation[:, 0, 0])
        _diagonals(correlation)[known] = 1
        lopsided = (np.abs(correlation - correlation.mT) > _MATRIX_ERROR).any(axis=(1, 2))
        correlation = (correlation + correlation.mT) / 2
        indefinite = np.zeros(self.strata, bool)
        indefinite[known] = np.linalg.eigvalsh(correlation[known])[:, 0] < -_MATRIX_ERROR
        for name, among in (("covariance", from_covariance), ("correlation", ~from_covariance)):
            self.flag(lopsided & among, name, "Must be symmetric.")
            self.flag(indefinite & among & ~lopsided, name, "Must be positive semi-definite: no data has this matrix.")
        return np.fmax(variance, own), correlation

    def _values(self, name: str, among: Bools | None = None) -> Floats:
        """Strata × variables (× variables for a matrix), with NaN where a stratum gives nothing usable."""
        shape = (self.strata, *[self.variables] * (2 if name in MATRICES else 1))
        column: Ragged | None = self.columns.get(name)
        if column is None:
            return np.full(shape, np.nan)
        counts = np.abs(column.lengths)
        fits = counts == self.variables
        if fits.all():
            return column.values.reshape(shape)
        self._check_length(name, counts > 0 if among is None else among)
        values = np.full(shape, np.nan)
        values[fits] = column.numbers[fits.repeat(counts ** (len(shape) - 1))].reshape(-1, *shape[1:])
        return values

    def _check_length(self, name: str, among: Bools) -> None:
        counts = np.abs(self.columns[name].lengths)
        self.add(
            Fault(
                f"/strata/{stratum}/{name}",
                f"Must have one entry for each of {self.variables} variables, not {counts[stratum]}.",
            )
            for stratum in np.flatnonzero(among & (counts != self.variables))
        )


def _diagonals(matrices: Floats) -> Floats:
    diagonals: Floats = np.einsum("sii->si", matrices)
    return diagonals
