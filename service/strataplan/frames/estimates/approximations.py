"""Warnings of where the variance formulas, which are of the first order and know no bias, are too hopeful."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from strataplan.frames.estimates.delivery import Delivery, UnequalDraw
from strataplan.frames.estimates.series import Series
from strataplan.frames.estimates.survey import Survey
from strataplan.frames.estimates.tabulation import Tabulation
from strataplan.frames.schemes.by_size import probabilities
from strataplan.frames.schemes.size_options import DrawBySize
from strataplan.methods.steps.notices import NOTICEABLE_MISS
from strataplan.model.arrays import Floats, Sparse, in_groups, ratio, scale_columns
from strataplan.model.errors import Notice, listed, quoted
from strataplan.model.results import Allocation

# With fewer respondents for each parameter, a ratio's or a regression's error can pass the linearised one by a tenth.
_ENOUGH_RESPONDENTS = 10
# Of Σ (h / (1 − h))² (1/p − 1) for each parameter, with leverages h: how far a sample's fit strays from the
# population's. Tuned on skewed public frames, to catch simulated errors a tenth above the formula's.
_STEADY_FIT = 0.3
# The greatest CV of a denominator, and share of one unit in it, at which a ratio's linearised error is trusted.
_STEADY_DENOMINATOR = 0.2
# Rates this near are equal but for rounding; and a bias of so many standard errors adds an eighth to the error.
_SAME_RATE, _NOTABLE_BIAS = 1e-9, 0.5
# A CV below this is rounding error, as when a variable is the size itself.
_NO_ERROR = 1e-9


def notices(
    table: Tabulation, allocation: Allocation, draw: UnequalDraw | None, size: Floats | None
) -> Iterator[Notice]:
    """`size` is by row of the frame, if the chances are proportional to one."""
    survey, design = table.survey, table.design
    yield from _uneven_response(table, allocation)
    yield from _little_left_to_chance(allocation)
    has_ratios = any(variable.per for variable in survey.measures.variables)
    is_reweighted = size is not None and survey.names and design.response_rate.min() < 1
    if not (has_ratios or is_reweighted or survey.calibration or survey.subgroups):
        return
    drawn = _chances(table, allocation, size)
    chance = drawn * design.response_rate[table.strata.codes]
    # Units that are certain to respond leave no error to linearise.
    respondents = chance * (chance < 1) * (1 if survey.counts is None else survey.counts)
    yield from _unequal_weights(table, allocation, ratio(1.0, drawn), size) if is_reweighted else ()
    yield from _unsteady_ratios(table, allocation, draw, chance) if has_ratios else ()
    yield from _small_groups(survey, chance, respondents)
    yield from _small_subgroups(survey, allocation, respondents)


def _chances(table: Tabulation, allocation: Allocation, size: Floats | None) -> Floats:
    sizes, codes = allocation.solution.sizes, table.strata.codes
    chances = ratio(sizes, table.design.population)[codes]
    if size is not None:
        for members, count in zip(in_groups(codes, len(sizes)), sizes.tolist(), strict=True):
            chances[members] = probabilities(size[table.survey.rows[members]], int(count))
    return chances


def _uneven_response(table: Tabulation, allocation: Allocation) -> Iterator[Notice]:
    """Respondents weighted up by stratum have the bias Σ (r/r̄ − 1) z (Bethlehem 1988), which no variance shows."""
    survey, codes, estimates = table.survey, table.strata.codes, allocation.estimates
    if not survey.names or not isinstance(survey.response_rate, np.ndarray):
        return
    excess = survey.response_rate / table.design.response_rate[codes] - 1
    if np.abs(excess).max() < _SAME_RATE:
        return
    shares, biases = _summed(table, allocation, excess * (1 if survey.counts is None else survey.counts), None)
    bias = ratio(np.abs(shares.sqrt() @ biases.ravel()), np.sqrt(estimates.variance))
    if bias[worst := int(bias.argmax())] > _NOTABLE_BIAS:
        yield Notice(
            "uneven_response",
            f"Response rates differ within strata, and go with the values. Weighted up by stratum, the estimate of "
            f"{estimates.describe(worst)} has a bias of {bias[worst]:.1f} standard errors, which the "
            "precision shown leaves out. Class the units by their rate in a column, and name it in `stratify_by`.",
        )


def _little_left_to_chance(allocation: Allocation) -> Iterator[Notice]:
    estimates, scheme = allocation.estimates, allocation.solution.scheme
    if scheme is None or not len(estimates.variance):
        return
    growth = 1 + ratio(scheme.understated, estimates.variance) * ~(estimates.cv < _NO_ERROR)
    if growth[worst := int(growth.argmax())] > NOTICEABLE_MISS**2:
        yield Notice(
            "little_left_to_chance",
            f"The error of {estimates.describe(worst)} turns on whether a few units or clusters are drawn, and is "
            f"about {growth[worst] ** 0.5 - 1:.0%} above that shown, as `verify` with `replicates` can tell. Merge "
            "small strata, or tighten the target by that much.",
        )


def _unequal_weights(
    table: Tabulation, allocation: Allocation, weights: Floats, size: Floats | None
) -> Iterator[Notice]:
    """Weighting respondents up is a ratio estimator, whose variance formula is of the first order.

    With weights w, a stratum's next terms are the bias (1/r − 1) g, with g = Σ z (w̄ − w) / N, and about 3 (1/r − 1) g²
    in the variance (Cochran 1977, chapter 6, for a ratio's). The strata's biases add up.
    """
    codes, estimates, missing = table.strata.codes, allocation.estimates, 1 / table.design.response_rate[:, None] - 1
    per_unit = ratio(weights > 0, np.bincount(codes, weights > 0)[codes])
    shares, g = _summed(table, allocation, per_unit * (np.bincount(codes, per_unit * weights)[codes] - weights), size)
    added = (shares.sqrt() @ (missing * g).ravel()) ** 2 + shares @ (3 * missing * g * g).ravel()
    growth = 1 + ratio(added, estimates.variance)
    if growth[worst := int(growth.argmax())] > NOTICEABLE_MISS**2:
        yield Notice(
            "unequal_weights",
            f"Weights differ so much within strata that, with nonresponse, the error of {estimates.describe(worst)} "
            "may be far from that shown, as `verify` with `replicates` can tell. Raise `min_respondents`, or "
            "put the size in `cut_by` and draw with equal chances.",
        )


def _summed(table: Tabulation, allocation: Allocation, factors: Floats, size: Floats | None) -> tuple[Sparse, Floats]:
    """What each stratum's series adds to each estimate's variance; and Σ factor × z, as strata × series."""
    series = Series.of(replace(table, survey=table.without_gaps(size)), allocation.request, unequal_chances=False)
    return series.estimates, np.array([np.bincount(table.strata.codes, factors * z) for z in series.values], float).T


def _unsteady_ratios(
    table: Tabulation, allocation: Allocation, draw: UnequalDraw | None, chance: Floats
) -> Iterator[Notice]:
    solution, estimates = allocation.solution, allocation.estimates
    options = solution.scheme.options if solution.scheme else [*solution.sizes.round().astype(np.intp)[:, None]]
    delivery = Delivery.of(table, allocation.request, draw or DrawBySize(np.ones(len(chance))), of_denominators=True)
    series, figures = delivery.series, delivery.of_options(options)[1].scheme
    assert figures is not None
    largest = np.zeros((len(options), len(series.values)))
    np.maximum.at(largest, table.strata.codes, (np.abs(series.values) * (chance < 1)).T)
    largest_share = scale_columns(series.estimates.sqrt(), largest.ravel()).max(axis=1).toarray()
    per = {variable.name: variable.per for variable in table.survey.measures.variables}
    is_ratio = np.array([per[name] is not None for name in estimates.variable])
    for figure, why, advice in (
        (
            np.sqrt(np.nan_to_num(figures.variances, posinf=0)),
            "is estimated with a CV of {:.0%}",
            f"Add {{}} to `variables`, with a CV of {_STEADY_DENOMINATOR:.0%} or less",
        ),
        (largest_share, "has {:.0%} of its total in one unit that may be missed", "Take the largest by {} for certain"),
    ):
        if (figure * is_ratio)[worst := int((figure * is_ratio).argmax())] > _STEADY_DENOMINATOR:
            yield Notice(
                "unsteady_ratio",
                f"The denominator of {estimates.describe(worst)} {why.format(figure[worst])}, so the ratio's error may "
                "be far from that shown, as `verify` with `replicates` can tell. "
                f"{advice.format(quoted(per[estimates.variable[worst]]))}.",
            )
            return


def _small_groups(survey: Survey, chance: Floats, respondents: Floats) -> Iterator[Notice]:
    if (calibration := survey.calibration) is None:
        return
    expected, enough = np.bincount(calibration.group, respondents), _ENOUGH_RESPONDENTS * calibration.parameters
    pull = ratio(leverages := calibration.leverages(), 1 - leverages)
    straying = np.bincount(calibration.group, pull**2 * ratio(1 - chance, chance))
    is_small = (expected > 0) & (expected.round(6) < enough)
    for chosen, why, advice in (
        (is_small, f"fewer than {enough} respondents are left to chance", "Raise `min_per_stratum`"),
        (
            ~is_small & (straying > _STEADY_FIT * calibration.parameters),
            f"the fit turns on a few units with extreme {listed(calibration.names)} that may be missed",
            "Put such columns in `cut_by`, or those units in `take_all`",
        ),
    ):
        if chosen.any():
            names = ["/".join(values.values()) for values in survey.calibration_groups()]
            where = f" in {listed([names[group] for group in np.flatnonzero(chosen)])}" if survey.domains else ""
            yield Notice(
                "small_calibration_group",
                f"The sample{where} is too small to calibrate: {why}. So the errors may be well above those shown, as "
                f"`verify` with `replicates` can tell. {advice}, or calibrate on fewer columns.",
            )


def _small_subgroups(survey: Survey, allocation: Allocation, respondents: Floats) -> Iterator[Notice]:
    estimates, index = allocation.estimates, {survey.names[j]: j for j in survey.subgroups}
    tallies: dict[tuple[int, str | None], dict[str | None, tuple[float, float]]] = {}
    empty, small = [], []
    for name, domain, value in zip(estimates.variable, estimates.domain, estimates.value, strict=True):
        if (j := index.get(name)) is None or not (domain is None or domain in survey.domains):
            continue
        if (j, domain) not in tallies:
            labels, members = survey.domains.get(domain or ""), survey.subgroups[j]
            codes = labels.codes if labels else np.zeros(len(members), np.intp)
            counts = (np.bincount(codes, amount).tolist() for amount in (members, members * respondents))
            tallies[j, domain] = dict(zip(labels.values if labels else [None], zip(*counts, strict=True), strict=False))
        count, expected = tallies[j, domain][value]
        place = name if value is None else f"{name} in {value}"
        empty += [place] * (count == 0)
        small += [place] * (0 < expected < _ENOUGH_RESPONDENTS and j in survey.expected.per)
    if empty:
        yield Notice("empty_subgroup", f"No unit meets the rule, so there is nothing to estimate: {listed(empty)}.")
    if small:
        yield Notice(
            "small_subgroup",
            f"Fewer than {_ENOUGH_RESPONDENTS} respondents are expected in {listed(small)}, so the errors may be "
            "larger than shown. Tighten the target, or make the subgroup a stratum.",
        )
