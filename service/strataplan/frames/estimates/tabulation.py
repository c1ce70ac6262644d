"""A survey's units summed into the model's strata: means, spreads with their residuals, costs and rates."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strataplan.frames.estimates.expectations import Denominator, Expectations
from strataplan.frames.estimates.survey import Survey
from strataplan.frames.moments import centred, moments
from strataplan.model.arrays import Bools, Floats, Ints, ratio
from strataplan.model.design import Design, Labels
from strataplan.model.errors import Fault, quoted, refuse
from strataplan.model.estimands import Denominators
from strataplan.planning.terms import Terms


@dataclass(frozen=True)
class Tabulation:
    survey: Survey
    strata: Labels  # by unit; each has some
    cell: Ints  # by stratum
    design: Design
    borrowed: Bools  # variables × strata: too few values, so the mean or the spread is the cell's, or else the frame's

    @classmethod
    def of(
        cls, survey: Survey, strata: Labels, cell: Ints, take_all: Bools, terms: Terms, correlated: bool = False
    ) -> "Tabulation":
        """`cell` and `take_all` are by stratum. No stratum may cross a domain."""
        figures, count, variables = _figures(survey, strata), len(strata.values), survey.measures.variables
        population = np.bincount(strata.codes, survey.counts).astype(float)
        figures[:, :, population == 0] = 0
        borrowed = np.any(np.isnan(figures), axis=0)
        for wider in (cell, np.zeros_like(cell)):
            if np.isnan(figures).any():
                pooled = _figures(survey, Labels([""] * (wider.max() + 1), wider[strata.codes]))
                figures = np.where(np.isnan(figures), pooled[:, :, wider], figures)
        refuse(
            Fault(f"/variables/{j}", f"Fewer than two units have a value of {quoted(variables[j].name)}.")
            for j in np.flatnonzero(np.isnan(figures).any(axis=(0, 2))).tolist()
        )
        first = np.empty(count, np.intp)
        first[strata.codes] = np.arange(len(strata.codes))
        more: dict[str, Any] = {
            "unit_cost": _mean_of(survey.cost, strata, survey.counts),
            "response_rate": _mean_of(survey.response_rate, strata, survey.counts),
            "take_all": take_all,
            "domains": {
                name: Labels.of([labels.values[code] for code in labels.codes[first].tolist()])
                for name, labels in survey.domains.items()
            },
        }
        if variables:
            more |= {
                "estimands": survey.estimands,
                "proportions": survey.yes_no,
                "weights": np.array([own.weight for own in variables], float),
                "design_effect": np.array([[own.design_effect] for own in variables], float),
                "denominators": Denominators(*figures[2:]) if survey.expected.per else None,
            }
        design = _linearised(terms.design(strata.values, population, survey.names, figures[0], figures[1], **more))
        if correlated and variables:
            design = replace(design, correlation=_correlations(survey, strata, design))
        return cls(survey, strata, cell, design, borrowed)

    def without_gaps(self, likeness: NDArray[Any] | None) -> Survey:
        """A gap takes the figures of a unit in its stratum that is near in `likeness`, which is by row of the frame.

        That keeps how values go with sizes or clusters. A stratum with too few values takes those that it borrowed.
        """
        survey, design, codes = self.survey, self.design, self.strata.codes
        if not (gappy := np.flatnonzero(np.isnan(survey.expected.values).any(axis=1))).size:
            return survey
        likeness = np.zeros(len(codes)) if likeness is None else likeness[survey.rows]
        values, per = survey.expected.values.copy(), dict(survey.expected.per)
        noise = values * 0 if (given := survey.expected.residual_variance) is None else given.copy()
        for j in gappy.tolist():
            donors, lent = _donors(values[j], likeness, codes), self.borrowed[j][codes]
            values[j] = np.where(lent, design.means[j][codes], values[j, donors])
            noise[j] = np.where(lent, design.unit_variance[j][codes], noise[j, donors])
            if j in per and design.denominators is not None:
                usual = design.denominators.means[j][codes], 0, 0
                per[j] = Denominator(*(np.where(lent, a, b[donors]) for a, b in zip(usual, per[j], strict=True)))
        return replace(survey, expected=Expectations(values, noise, per))

    def columns(self) -> dict[str, Any]:
        """The strata's fields as a request gives them, so that an answer can be evaluated again."""
        design, columns = self.design, dict[str, Any]()
        sd, per = np.sqrt(design.unit_variance), design.denominators
        by_variable = {"mean": design.means, "sd": sd} if design.has_variables else {}
        if per is not None:
            correlation = ratio(per.covariance, sd * np.sqrt(per.variance)).clip(-1, 1)
            by_variable |= {"per_mean": per.means, "per_sd": np.sqrt(per.variance), "per_correlation": correlation}
        if (design.design_effect != 1).any():
            by_variable["design_effect"] = np.broadcast_to(design.design_effect, sd.shape)
        columns |= {name: matrix.T.tolist() for name, matrix in by_variable.items()}
        if design.correlation is not None:
            columns["correlation"] = design.correlation.tolist()
        if design.domains:
            values = ([labels.values[code] for code in labels.codes.tolist()] for labels in design.domains.values())
            columns["domains"] = [dict(zip(design.domains, row, strict=True)) for row in zip(*values, strict=True)]
        return columns | {"response_rate": design.response_rate}


def _figures(survey: Survey, groups: Labels) -> Floats:
    """Figures × variables × groups; NaN where there are too few values.

    They are the mean and variance of y, and with any ratio the mean and variance of x and its covariance with y.
    """
    expected, errors, counts = survey.expected, survey.errors, survey.counts

    def summed(values: Floats) -> tuple[Floats, Floats]:
        of_groups = moments(values, groups, counts, covariance=False)
        if counts is None:
            return of_groups.mean.T, of_groups.sd.T**2
        rows = np.bincount(groups.codes)
        return of_groups.mean.T, np.nan_to_num(of_groups.sd.T) ** 2 * ((rows - 1) / rows)

    mean, variance = summed(errors.values)
    mean = mean if errors is expected else summed(expected.values)[0]
    if expected.residual_variance is not None:
        variance += summed(expected.residual_variance)[0]
    figures = np.array([mean, variance, *([np.ones_like(mean), *np.zeros((2, *mean.shape))] if expected.per else [])])
    for j, per in errors.per.items():
        # Scaled to the size of y, so that the covariance is not lost in a difference of variances.
        scale = float(np.sqrt(np.nansum(errors.values[j] ** 2) / (np.nansum(per.values**2) or 1))) or 1
        pair = errors.values[j] + scale * per.values, errors.values[j] - scale * per.values
        means = summed(np.array([expected.per[j].values, per.residual_variance, per.residual_covariance]))[0]
        of_x, of_sum, of_difference = summed(np.array([per.values, *pair]))[1]
        figures[2:, j] = means[0], of_x + means[1], (of_sum - of_difference) / (4 * scale) + means[2]
    return figures


def _donors(values: Floats, likeness: NDArray[Any], stratum: Ints) -> Ints:
    """By unit: itself, or for a gap a unit with a value. The order of the rows does not change the values given.

    The gaps among equally like units take evenly spaced ranks of their values, or else of those of the group before.
    """
    order = np.lexsort([values, likeness, stratum])
    is_gap, like, within = np.isnan(values[order]), likeness[order], stratum[order]
    is_first = np.append(True, (like[1:] != like[:-1]) | (within[1:] != within[:-1]))
    group, starts = is_first.cumsum() - 1, np.flatnonzero(is_first)
    gaps, present = np.bincount(group, is_gap), np.bincount(group, ~is_gap)
    at, valued = np.flatnonzero(is_gap), np.flatnonzero(present)
    needy = group[at]
    before = valued.searchsorted(needy, "right") - 1
    before += (before < 0) | (within[starts[valued[before]]] != within[at])
    source, rank = valued[np.minimum(before, len(valued) - 1)], at - starts[needy] - present[needy]
    donors = np.arange(len(values))
    donors[order[at]] = order[starts[source] + ((rank + 0.5) / gaps[needy] * present[source]).astype(np.intp)]
    return donors


def _linearised(design: Design) -> Design:
    """From the spreads of y to those of y − R x."""
    if (per := design.denominators) is None:
        return design
    ratios = design.ratios()
    shifted = replace(per, covariance=per.covariance - ratios * per.variance)
    return replace(design, unit_variance=per.shifted(design.unit_variance, ratios), denominators=shifted)


def _mean_of(figure: Floats | float, strata: Labels, counts: Floats | None) -> Floats:
    if not isinstance(figure, np.ndarray):
        return np.full(len(strata.values), figure)
    return np.nan_to_num(centred(figure, strata.codes, counts, len(strata.values))[0], nan=1.0)


def _correlations(survey: Survey, strata: Labels, design: Design) -> Floats:
    """Residuals and borrowed spreads are taken as independent of everything else."""
    values, variance = survey.errors.values.copy(), design.unit_variance.T
    for j, per in survey.errors.per.items():
        values[j] -= design.ratios()[j, 0] * per.values
    covariance = moments(values, strata, None, covariance=True).covariance
    assert covariance is not None
    correlation = ratio(np.nan_to_num(covariance), np.sqrt(variance[:, :, None] * variance[:, None, :]))
    np.einsum("sii->si", correlation)[:] = 1
    return correlation
