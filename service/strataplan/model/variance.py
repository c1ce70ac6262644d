"""The one variance model.

    V_j(n) = Σ_h N_h² d_jh S_jh² (1 / (r_h n_h) − f_h / N_h) = Σ_h coefficient_jh · term(n_h, census_h)

with coefficient = N² d S² / r, and census = N / (f r): the size at which a stratum would add no variance.
"""

from dataclasses import dataclass

import numpy as np

from strataplan.model.arrays import Bools, Floats, Ints, Matrix, ratio
from strataplan.model.design import Design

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


def spreads(design: Design) -> Floats:
    """S², with divisor N − 1 wherever the finite population correction applies."""
    convert = design.divisor_n & design.corrected
    if not convert.any():
        return design.unit_variance
    return design.unit_variance * np.where(convert, ratio(design.population, design.population - 1), 1)


@dataclass(frozen=True)
class VarianceModel:
    design: Design
    coefficients: Floats  # of totals; 0 where the spread is unknown
    census: Floats
    unknown: Bools | None

    @classmethod
    def of(cls, design: Design) -> "VarianceModel":
        population, rate = design.population, design.response_rate
        coefficients = spreads(design) * (design.design_effect * (population * population / rate))
        unknown = np.isnan(coefficients)
        coefficients[unknown] = 0
        census = np.where(design.corrected & (population > 0), population / rate, NO_CENSUS)
        return cls(design, coefficients, census, unknown if unknown.any() else None)

    def require_spread(self, variables: Ints, among: Bools | None = None) -> None:
        """Refuse strata that give no spread, unless they are always counted in full."""
        if self.unknown is not None:
            lacking = self.unknown[variables].any(axis=0) & (self.design.lower < self.census)
            complaint = "needs its spread: `sd`, `variance`, `proportion` or `covariance`"
            self.design.refuse_strata(lacking if among is None else lacking & among, "sd", complaint)

    def of_totals(self, sizes: Floats) -> Floats:
        """The variance of each variable's total; NaN where it depends on an unknown spread."""
        found = variances(self.coefficients, sizes, self.census)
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
