"""Minimise log det V(n), with V(n) = Σ_h C_h · term(n_h) (Kim), for a total cost and within bounds.

log det is concave, so its tangent at V lies above it. Minimising the tangent is a Neyman problem with coefficients
tr(V⁻¹ C_h), and each such step can only lower the determinant. That is majorise-minimise (Hunter and Lange 2004). Whole
sizes are then improved by exchanges, as D-optimal designs are (Fedorov 1972).
"""

from dataclasses import dataclass

import numpy as np

from strataplan.model import deadline
from strataplan.model.arrays import Floats, Ints
from strataplan.model.variance import term
from strataplan.solvers import shape
from strataplan.solvers.effort import Effort

# An eigenvalue of a correlation matrix this small is lost in the rounding of the matrix's entries.
_SINGULAR_BELOW = 1e-11
# A variable with a smaller loading on such a direction is there by rounding error, and is not named.
_LOADED_FROM = 1e-5
# Keeps the search defined where a census of some strata leaves a direction with no variance.
_RIDGE = 1e-13
# The steps converge only linearly. They end when no size moves by this share, or are given up.
_SETTLED, _MAX_STEPS = 1e-10, 1000
# An exchange tries every pair of so many strata, and each pair costs a determinant: so fewer for many variables.
_CANDIDATES, _CANDIDATE_VARIABLES = 20, 2000
# A smaller fall in the logarithm may be rounding error, and could make the exchanges cycle.
_LEAST_FALL = 1e-12
_EFFORT = 5e5
# The effort of an exchange: fixed, and then how many covariances, strata and trial entries make one unit.
_EXCHANGE_EFFORT, _COVARIANCES_PER_EFFORT, _STRATA_PER_EFFORT, _TRIAL_ENTRIES_PER_EFFORT = 300, 200, 20, 50


@dataclass(frozen=True)
class Covariances:
    """`matrices` is strata × variables × variables."""

    matrices: Floats
    census: Floats

    def at(self, sizes: Floats) -> Floats:
        """Unsampled strata are left out: the caller knows whether they vary."""
        return np.tensordot(term(np.where(sizes > 0, sizes, self.census), self.census), self.matrices, 1)

    def log_determinant(self, sizes: Floats) -> float:
        """NaN where the matrix is singular, or a stratum that varies has no sample."""
        covariance = self.at(sizes)
        if self.matrices[sizes == 0].any() or dependent_variables(covariance).size:
            return np.nan
        return float(np.linalg.slogdet(covariance).logabsdet)

    def whitened(self, sizes: Floats) -> "Covariances":
        """The same problem in variables that are uncorrelated at these sizes, and so free of units and mixing."""
        unmix = np.linalg.inv(np.linalg.cholesky(self.at(sizes)))
        return Covariances(unmix @ self.matrices @ unmix.T, self.census)

    def tangent(self, sizes: Floats) -> Floats:
        inverse = np.linalg.inv(_ridged(self.at(sizes)))
        return np.maximum(self.matrices.reshape(len(sizes), -1) @ inverse.ravel(), 0)

    def score(self, sizes: Floats) -> float:
        return float(_scores(self.at(sizes)))


def dependent_variables(covariance: Floats) -> Ints:
    """The variables that have no variance, or else those in a combination that has none."""
    sd = np.sqrt(covariance.diagonal())
    if not sd.all():
        return np.flatnonzero(sd == 0)
    values, vectors = np.linalg.eigh(covariance / sd / sd[:, None])
    return np.flatnonzero((np.abs(vectors[:, values < _SINGULAR_BELOW]) > _LOADED_FROM).any(axis=1))


def stationary(
    whitened: Covariances, start: Floats, charge: Floats, total: float, lower: Floats, upper: Floats, exact: bool
) -> tuple[Floats, int, bool]:
    """The sizes, the number of steps, and whether they settled."""
    sizes = start
    for step in range(1, _MAX_STEPS + 1):
        previous = sizes
        sizes = shape.to_total(np.sqrt(whitened.tangent(sizes) / charge), charge, total, lower, upper, exact).sizes
        if (np.abs(sizes - previous) <= _SETTLED * previous).all():
            return sizes, step, True
        if deadline.expired():
            break
    return sizes, step, False


def possible_fall(
    whitened: Covariances, sizes: Floats, charge: Floats, total: float, lower: Floats, upper: Floats
) -> float:
    """Without the fpc, log det V is convex in log n; its tangent there says how much lower it could be."""
    slope = np.divide(whitened.tangent(sizes), sizes, out=np.zeros(len(sizes)), where=(lower < upper) & (sizes > 0))
    best = shape.to_total(slope / charge, charge, total, lower, upper, False).sizes
    used = slope > 0
    return max(float(slope[used] @ np.log(best[used] / sizes[used])), 0.0)


def exchanged(
    whitened: Covariances, start: Floats, charge: Floats, total: float, lower: Floats, upper: Floats
) -> Floats:
    """Add a unit, or trade units between two strata, for as long as that lowers the determinant."""
    sizes, variables = start.copy(), whitened.matrices.shape[1]
    candidates = int(np.clip(_CANDIDATE_VARIABLES // variables, 1, _CANDIDATES))
    effort = Effort(_EFFORT)
    work = _EXCHANGE_EFFORT + whitened.matrices.size / _COVARIANCES_PER_EFFORT + len(sizes) / _STRATA_PER_EFFORT
    while not effort.exhausted:
        effort.spend(work + candidates**2 * variables**2 / _TRIAL_ENTRIES_PER_EFFORT)
        value = whitened.tangent(sizes) / charge
        growing = _first(np.flatnonzero(sizes < upper), -value / np.maximum(sizes * (sizes + 1), 1), candidates)
        shrinking = _first(np.flatnonzero(sizes > lower), value / np.maximum(sizes * (sizes - 1), 1), candidates)
        if not growing.size:
            break
        to, source = (grid.ravel() for grid in np.meshgrid(growing, np.append(shrinking, growing[0])))
        left = total - float(charge @ sizes)
        given = np.ceil(np.maximum(charge[to] - left, 0) / charge[source])
        taken = np.minimum(np.floor((left + given * charge[source]) / charge[to]), upper[to] - sizes[to])
        valid = (sizes[source] - given >= lower[source]) & (taken > 0) & ((to != source) | (given == 0))
        if not valid.any():
            break
        to, source, given, taken = to[valid], source[valid], given[valid], taken[valid]
        trials = whitened.at(sizes) + _change(whitened, sizes, to, taken) + _change(whitened, sizes, source, -given)
        scores = _scores(trials)
        move = scores.argmin()
        if scores[move] >= whitened.score(sizes) - _LEAST_FALL:
            break
        sizes[to[move]] += taken[move]
        sizes[source[move]] -= given[move]
    return sizes


def _change(covariances: Covariances, sizes: Floats, strata: Ints, units: Floats) -> Floats:
    change = -units / np.maximum(sizes[strata] * (sizes[strata] + units), 1)
    return covariances.matrices[strata] * change[:, None, None]


def _first(strata: Ints, key: Floats, count: int) -> Ints:
    return strata[np.argsort(key[strata], kind="stable")[:count]]


def _ridged(covariance: Floats) -> Floats:
    return covariance + _RIDGE * np.eye(covariance.shape[-1])


def _scores(covariance: Floats) -> Floats:
    scores: Floats = np.linalg.slogdet(_ridged(covariance)).logabsdet
    return scores
