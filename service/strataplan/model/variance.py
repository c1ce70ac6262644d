"""The one variance model.

    V_j(n) = Σ_h N_h² d_jh S_jh² (1 / (r_h n_h) − f_h / N_h) = Σ_h coefficient_jh · term(n_h, census_h)

with coefficient = N² d S² / r, and census = N / (f r): the size at which a stratum would add no variance.

Where the n units are drawn in m of M clusters, with intraclass correlation ρ (Cochran 1977, chapter 10), a stratum adds

    N² d S² ρ (g (1/m − f/M) − (1/n − f/N)) = between_jh · clustering(n_h, m_h)

with between = N² d S² ρ, and g = M (N − 1) / (N (M − 1)) where f is 1, or else 1. With no M it is N, so that a take
of 1 adds nothing.
"""

from dataclasses import dataclass, replace

import numpy as np

from strataplan.model.arrays import Bools, Floats, Ints, Matrix, dense, ratio, scale_columns, scale_rows
from strataplan.model.design import Design, Labels

# Stands for an infinite census size, and keeps `term` free of inf / inf.
NO_CENSUS = 1e300
# The promise: no budget or target is passed by more than this share.
TOLERANCE = 1e-9
# What solvers allow themselves, so that rounding error does not break an exact tie.
TIE = 1e-12


def term(sizes: Floats, census: Floats) -> Floats:
    """1/n − 1/census for positive sizes, without the cancellation of that difference near a census."""
    return (census - sizes) / census / sizes


def variances(coefficients: Matrix, sizes: Floats, census: Floats) -> Floats:
    """The variance of each row; infinite where a stratum that varies has no sample."""
    if np.count_nonzero(sizes) == len(sizes):
        return coefficients @ term(sizes, census)
    unsampled = sizes == 0
    sampled_part = coefficients @ term(np.where(unsampled, census, sizes), census)
    return np.where(coefficients @ unsampled.astype(float) > 0, np.inf, sampled_part)


def factor_and_census(population: Floats, rate: Floats | float, corrected: Bools | bool) -> tuple[Floats, Floats]:
    """What turns S² into a coefficient, and the census size."""
    reach = population / rate
    return population * reach, reach if corrected is True else np.where(corrected, reach, NO_CENSUS)


def spreads(design: Design) -> Floats:
    """S², with divisor N − 1 wherever the finite population correction applies."""
    convert = design.divisor_n & design.corrected
    if not convert.any():
        return design.unit_variance
    return design.unit_variance * np.where(convert, ratio(design.population, design.population - 1), 1)


@dataclass(frozen=True)
class Rows:
    """Some variances, by their coefficients: estimates × strata."""

    coefficients: Matrix
    between: Matrix | None  # None if no stratum has an intraclass correlation

    def scaled(self, factors: Floats) -> "Rows":
        between = None if self.between is None else scale_rows(self.between, factors)
        return Rows(scale_rows(self.coefficients, factors), between)

    def summed(self, weights: Floats) -> "Rows":
        return Rows(
            (weights @ self.coefficients)[None], None if self.between is None else (weights @ self.between)[None]
        )


@dataclass(frozen=True)
class VarianceModel:
    design: Design
    coefficients: Floats  # of totals; 0 where the spread is unknown
    census: Floats
    unknown: Bools | None
    between: Floats | None

    @classmethod
    def of(cls, design: Design) -> "VarianceModel":
        population, rate = design.population, design.response_rate
        factor, census = factor_and_census(population, rate, design.corrected & (population > 0))
        coefficients = spreads(design) * (design.design_effect * factor)
        unknown = np.isnan(coefficients)
        coefficients[unknown] = 0
        between = None if design.clusters is None else coefficients * rate * np.minimum(design.clusters.correlation, 1)
        return cls(design, coefficients, census, unknown if unknown.any() else None, between)

    def within(self, domain: Labels | None) -> "VarianceModel":
        """The model of the estimates for this domain's values, each with its own ratio."""
        design = self.design
        if domain is None or design.denominators is None:
            return self
        variance = design.denominators.shifted(design.unit_variance, design.ratios(domain) - design.ratios())
        return VarianceModel.of(replace(design, unit_variance=variance))

    @property
    def rows(self) -> Rows:
        return Rows(self.coefficients, self.between)

    def of_rows(self, rows: Rows, sizes: Floats, clusters: Floats | None = None) -> Floats:
        """The variances with these units, drawn in these clusters or else one by one."""
        found = variances(rows.coefficients, sizes, self.census)
        if clusters is None or rows.between is None:
            return found
        # At the extremes of ρ the two parts cancel, and rounding error may be left.
        return np.maximum(found + rows.between @ self._clustering(sizes, clusters), 0)

    def by_stratum(self, rows: Rows, row: int, sizes: Floats, clusters: Floats) -> Floats:
        """What each sampled stratum adds to one row's variance."""
        parts: Floats = dense(rows.coefficients[[row]])[0] * term(np.where(sizes > 0, sizes, self.census), self.census)
        return (
            parts if rows.between is None else parts + dense(rows.between[[row]])[0] * self._clustering(sizes, clusters)
        )

    def slopes(self, rows: Rows) -> tuple[Matrix, Matrix]:
        """The coefficients of 1/m and of 1/n, in which the variances are linear."""
        if rows.between is None:
            return rows.coefficients * 0.0, rows.coefficients
        return scale_columns(rows.between, self._first_stage()[0]), abs(rows.coefficients - rows.between)

    def _first_stage(self) -> tuple[Floats, Floats, Floats]:
        """g, and the clusters and the units at which each stage's sampling error vanishes."""
        design = self.design
        units, corrected = design.units, design.corrected & (design.population > 0)
        count = design.cluster_fields.count(units)
        factor = np.where(corrected, ratio(count * (units - 1), units * (count - 1), 1.0), 1.0)
        return factor, np.where(corrected, count, NO_CENSUS), np.where(corrected, units, NO_CENSUS)

    def _clustering(self, sizes: Floats, clusters: Floats) -> Floats:
        factor, all_clusters, all_units = self._first_stage()
        sampled = sizes > 0
        of_clusters = term(np.where(sampled, clusters, all_clusters), all_clusters)
        return factor * of_clusters - term(np.where(sampled, sizes, all_units), all_units)

    def require_spread(self, variables: Ints, among: Bools | None = None) -> None:
        """Refuse strata that give no spread, unless they are always counted in full."""
        if self.unknown is not None:
            lacking = self.unknown[variables].any(axis=0) & (self.design.lower < self.census)
            complaint = "needs its spread: `sd`, `variance`, `proportion` or `covariance`"
            self.design.refuse_strata(lacking if among is None else lacking & among, "sd", complaint)

    def of_totals(self, sizes: Floats, clusters: Floats | None = None) -> Floats:
        """The variance of each variable's total; NaN where it depends on an unknown spread."""
        found = self.of_rows(self.rows, sizes, clusters)
        if self.unknown is not None:
            found[self.unknown @ (sizes < self.census)] = np.nan
        return found

    def of_estimands(self) -> Floats:
        """The coefficients of each variable's whole-population estimand."""
        return self.coefficients / self.design.divisors() ** 2

    def covariances(self) -> Floats:
        """Strata × variables × variables: the coefficients of the estimands' covariance matrix."""
        roots = np.sqrt(self.of_estimands()).T
        correlation = np.eye(roots.shape[1])
        if self.design.correlation is not None:
            correlation = np.where(np.isnan(self.design.correlation), correlation, self.design.correlation)
        matrices: Floats = roots[:, :, None] * roots[:, None, :] * correlation
        return matrices

    def lacks_correlation(self, sizes: Floats) -> Bools:
        """The strata whose covariances matter at these sizes, but were not given."""
        matters: Bools = (np.count_nonzero(self.coefficients, axis=0) > 1) & (sizes < self.census)
        given = self.design.correlation
        return matters if given is None else matters & np.isnan(given[:, 0, 0])
