"""The errors of a plan's estimates, measured by running the survey many times on its frame.

Each replicate takes a sample from the real selection code, and draws who responds and every normal residual. Its
estimates are set against that same population's true values, in which the residuals of the units not drawn enter as one
sum for each stratum. Respondents take over the weight of the others in their stratum, of which one always responds.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from strataplan.frames.estimates.survey import Survey, among
from strataplan.model import deadline
from strataplan.model.arrays import Floats, Ints, ratio
from strataplan.model.design import Labels
from strataplan.model.estimates import reported
from strataplan.model.request import Request
from strataplan.model.targets import shares

Replicate = tuple[Ints, Ints, Floats]  # the rows, strata and weights of the units drawn


def simulated_errors(
    survey: Survey,
    strata: Labels,
    request: Request,
    samples: Iterable[Replicate],
    rng: np.random.Generator,
    cluster: Ints | None = None,
) -> tuple[Floats, int]:
    """Each estimate's root mean square error, and the replicates that the deadline allowed.

    The survey has no gaps, and is in the frame's order. `cluster` is each row's, unique over the frame.
    """
    design, (variable, domain, value) = request.design, reported(request)
    count, entries = len(design.ids), shares(design, variable, domain, value).tocoo()
    places = entries.row, variable[entries.row] * count + entries.col
    summed = csr_array((np.ones(entries.nnz), places), (len(variable), len(design.names) * count))
    population, divided = _SimulatedFrame.of(survey, strata, cluster), design.divided[variable]
    frame_totals = survey.calibration.totals() if survey.calibration else None
    # Calibrated, a plain mean is a total over the known count.
    known_count = np.array(
        [frame_totals is not None and j not in survey.expected.per for j in range(len(design.names))]
    )

    def estimands(totals: Floats) -> Floats:
        tops, bottoms = (summed @ part.ravel() for part in totals)
        return np.where(divided, ratio(tops * np.sign(bottoms), np.abs(bottoms), np.nan), tops)

    squares, defined, done = np.zeros(len(variable)), np.zeros(len(variable)), 0
    for rows, stratum, drawn in samples:
        if done and deadline.expired():
            break
        values, truth = population.observed(rows, stratum, rng)
        weights = _of_respondents(drawn, stratum, among(survey.response_rate, rows), rng)
        if survey.calibration and frame_totals is not None:
            weights = survey.calibration.taken(rows).weights(weights, frame_totals)
        estimated = _by_stratum(values * weights, stratum, count)
        estimated[1, known_count] = truth[1, known_count]
        errors = estimands(estimated) - estimands(truth)
        squares += np.nan_to_num(errors * errors)
        defined += ~np.isnan(errors)
        done += 1
    return np.sqrt(ratio(squares, defined, np.nan) * design.design_effect[variable, 0]), done


@dataclass(frozen=True)
class _SimulatedFrame:
    """Arrays lead with an axis for y and x, or for their residual variances and covariance, and one for variables."""

    values: Floats
    totals: Floats  # by stratum, as is `noise_totals`
    noise: Floats | None
    noise_totals: Floats
    between: Floats  # by variable: the multiple of a residual variance that lies between clusters, and within them
    within: Floats
    cluster: Ints | None
    cluster_loadings: Floats
    cluster_stratum: Ints

    @classmethod
    def of(cls, survey: Survey, strata: Labels, cluster: Ints | None) -> "_SimulatedFrame":
        expected, count = survey.expected, len(strata.values)
        values, noise = (
            np.array([expected.values, np.ones(expected.values.shape)]),
            np.zeros((3, *expected.values.shape)),
        )
        noise[0] = 0 if expected.residual_variance is None else expected.residual_variance
        for j, per in expected.per.items():
            values[1, j], noise[1, j], noise[2, j] = per
        units = 1 if survey.counts is None else survey.counts
        icc, per_unit = np.array([[(own.icc or 0, own.per_unit)] for own in survey.measures.variables]).transpose(
            2, 0, 1
        )
        loadings, cluster_stratum = np.zeros(0), np.zeros(0, np.intp)
        if cluster is not None and icc.any():
            cluster_stratum = np.zeros(cluster.max() + 1, np.intp)
            cluster_stratum[cluster] = strata.codes
            loadings = _by_stratum(_loadings(noise) * units, cluster, len(cluster_stratum))
        totals, noise_totals = (_by_stratum(own * units, strata.codes, count) for own in (values, noise))
        shared = icc * per_unit, 1 - icc, cluster if icc.any() else None, loadings, cluster_stratum
        return cls(values, totals, noise if noise.any() else None, noise_totals, *shared)

    def observed(self, rows: Ints, stratum: Ints, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """These units' real values, and the strata's real totals."""
        values, count = self.values[:, :, rows], self.totals.shape[-1]
        if self.noise is None:
            return values, self.totals
        noise = self.noise[:, :, rows]
        loadings, of_rest = (
            _loadings(noise),
            _loadings(np.asarray(self.noise_totals - _by_stratum(noise, stratum, count))),
        )
        of_drawn, of_others = (
            _residuals(own, rng.standard_normal((2, *own.shape[1:])) * np.sqrt(self.within))
            for own in (loadings, of_rest)
        )
        values, totals = values + of_drawn, self.totals + of_others + _by_stratum(of_drawn, stratum, count)
        if self.cluster is not None:
            shared = rng.standard_normal((2, *self.cluster_loadings.shape[1:])) * np.sqrt(self.between)
            values += _residuals(loadings, shared[:, :, self.cluster[rows]])
            totals += _by_stratum(_residuals(self.cluster_loadings, shared), self.cluster_stratum, count)
        return values, totals


def _loadings(noise: Floats) -> Floats:
    """The Cholesky factors a, b and c of the residuals' covariance matrices."""
    of_y = np.sqrt(np.maximum(noise[0], 0))
    shared = ratio(noise[2], of_y)
    return np.array([of_y, shared, np.sqrt(np.maximum(noise[1] - shared * shared, 0))])


def _residuals(loadings: Floats, deviates: Floats) -> Floats:
    return np.array([loadings[0] * deviates[0], loadings[1] * deviates[0] + loadings[2] * deviates[1]])


def _by_stratum(values: Floats, stratum: Ints, count: int) -> Floats:
    sums = [np.bincount(stratum, row, count) for row in values.reshape(np.prod(values.shape[:-1]), -1)]
    return np.array(sums, float).reshape(*values.shape[:-1], count)


def _of_respondents(weights: Floats, stratum: Ints, rate: Floats | float, rng: np.random.Generator) -> Floats:
    if np.min(rate, initial=1) == 1:
        return weights
    reluctance, least = rng.random(len(weights)) / rate, np.full(stratum.max(initial=0) + 1, np.inf)
    np.minimum.at(least, stratum, reluctance)
    kept = weights * (reluctance <= np.maximum(least, 1)[stratum])
    return kept * ratio(np.bincount(stratum, weights), np.bincount(stratum, kept))[stratum]
