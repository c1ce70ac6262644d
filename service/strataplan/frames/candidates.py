"""Kim's method of stratification: build candidates, and rank them by the determinant at their best allocation."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from strataplan.frames.grouping import crossed
from strataplan.frames.moments import moments
from strataplan.frames.units import Units
from strataplan.methods.generalized_variance import GENERALIZED_VARIANCE
from strataplan.methods.steps.allocate import allocate
from strataplan.model import deadline
from strataplan.model.arrays import Bools, Floats, ratio
from strataplan.model.design import Labels
from strataplan.model.errors import Fault, Infeasible, Invalid, Problem, pointer, refuse
from strataplan.model.results import Allocation
from strataplan.planning.terms import Terms

_CLASSES = 400


@dataclass(frozen=True)
class Candidate:
    name: str
    kind: str
    strata: Labels
    cut_points: Floats | None = None
    coefficients: Mapping[str, float] | None = None  # of the score that is cut
    intercept: float | None = None


@dataclass(frozen=True)
class Ranked:
    candidate: Candidate
    rows: list[dict[str, Any]]
    correlations: Floats
    slopes: Floats
    outcome: Allocation | Problem

    @property
    def log_determinant(self) -> float:
        if isinstance(self.outcome, Problem):
            return np.inf
        return float(np.nan_to_num(self.outcome.solution.details["log_determinant"], nan=-np.inf, neginf=-np.inf))


def stratify(
    units: Units,
    names: list[str],
    count: int,
    own: Sequence[str],
    terms: Terms,
) -> tuple[list[Ranked], Bools]:
    """The candidates, best first, and the units that they place: those with a value of every variable."""
    values, limits = units.matrix(names), terms.limits
    complete = np.all(~np.isnan(values), axis=0)
    if np.count_nonzero(complete) < count:
        raise Invalid(
            Fault("/strata_count", f"Only {np.count_nonzero(complete)} units have a value of every variable.")
        )
    refuse(
        Fault(pointer("units", unit, name), "This unit has no stratum in the candidate.")
        for name in own
        for unit in np.flatnonzero(complete & (units.labels[name].codes < 0))
    )
    values, ranked = values[:, complete], []
    given = (Candidate(name, "given", crossed([units.labels[name]], complete, limits)) for name in own)
    for candidate in (*_built(names, values, count), *given):
        deadline.check()
        limits.check("max_cells", len(candidate.strata.values) * len(values) ** 2, "/variables")
        found = moments(values, candidate.strata, None, covariance=True)
        assert found.covariance is not None
        rows = found.rows(candidate.strata.values)
        correlations = ratio(found.covariance, found.sd[:, :, None] * found.sd[:, None, :], np.nan)
        # A constant is correlated with nothing.
        known = np.fmax(np.nan_to_num(correlations), np.where(np.eye(len(names)), 1, -1))
        strata = candidate.strata.values, found.population, names, found.mean.T, found.sd.T**2
        outcome: Allocation | Problem
        try:
            outcome = allocate(GENERALIZED_VARIANCE, terms.request(terms.design(*strata, correlation=known)))
        except (Invalid, Infeasible) as problem:
            outcome = problem
        ranked.append(Ranked(candidate, rows, correlations, _slopes(found.covariance, len(values) - 1), outcome))
    ranked.sort(key=lambda entry: entry.log_determinant)
    if isinstance(ranked[0].outcome, Problem):
        raise ranked[0].outcome
    return ranked, complete


def cumulative_root_cuts(score: Floats, count: int) -> Floats:
    """Dalenius and Hodges's rule. A stratum holds the scores above one cut, up to and including the next.

    The classes are of unequal width, each weighted by √(frequency × width), since equal widths would put most of a
    skewed frame in the first.
    """
    ordered = np.sort(score)
    ranks = np.linspace(0, len(ordered) - 1, min(_CLASSES, max(len(ordered) // 4, 2 * count)) + 1)
    edges = np.unique(ordered[ranks.round().astype(np.intp)])
    if len(edges) <= count:
        edges = np.unique(ordered)
        if len(edges) <= count:
            return edges[:-1]
    frequency = np.diff(np.searchsorted(ordered, edges, side="right"))
    cumulative = np.append(0, np.sqrt(frequency * np.diff(edges)).cumsum())
    steps = np.arange(count - 1)
    nearest = np.interp(cumulative[-1] * (steps + 1) / count, cumulative, np.arange(len(edges))).round().astype(np.intp)
    distinct = np.minimum(np.maximum.accumulate(nearest - steps), len(edges) - count) + steps
    cuts: Floats = edges[distinct]
    return cuts


def _built(names: list[str], values: Floats, count: int) -> Iterator[Candidate]:
    centre = values.mean(axis=1)
    centred = values - centre[:, None]
    products = (centred @ centred.T)[None]
    for variable, name in enumerate(names):
        yield _cut(f"cumulative_root_f:{name}", "cumulative_root_f", values[variable], count, {name: 1.0}, 0.0)
        slopes = _slopes(products, variable)[0]
        if slopes.size and not np.isnan(slopes).any():
            coefficients = np.insert(-slopes, variable, 1)
            named, intercept = dict(zip(names, coefficients.tolist(), strict=True)), -float(coefficients @ centre)
            yield _cut(f"residual:{name}", "residual", coefficients @ centred, count, named, intercept)


def _cut(
    name: str, kind: str, score: Floats, count: int, coefficients: dict[str, float], intercept: float
) -> Candidate:
    cuts = cumulative_root_cuts(score, count)
    # Halfway to the next score, so that a caller's own rounding error moves no unit across a cut.
    ordered = np.sort(score)
    above = ordered[np.searchsorted(ordered, cuts, side="right")]
    cuts = np.minimum((cuts + above) / 2, np.nextafter(above, -np.inf))
    used, codes = np.unique(np.searchsorted(cuts, score), return_inverse=True)
    return Candidate(name, kind, Labels([str(band + 1) for band in used], codes), cuts, coefficients, intercept)


def _slopes(covariances: Floats, response: int) -> Floats:
    """For each matrix, the regression of one variable on all the others; NaN where they are collinear."""
    others = np.delete(np.arange(covariances.shape[1]), response)
    slopes = np.full((len(covariances), len(others)), np.nan)
    if others.size:
        inner = covariances[:, others][:, :, others]
        spread = np.sqrt(np.einsum("sii->si", inner))
        correlation = ratio(inner, spread[:, :, None] * spread[:, None, :])
        regular = np.linalg.eigvalsh(correlation)[:, 0] > 1e-10
        right = ratio(covariances[:, others, response], spread)[regular]
        slopes[regular] = np.linalg.solve(correlation[regular], right[..., None])[..., 0] / spread[regular]
    return slopes
