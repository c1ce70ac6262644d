"""What a caller should know about an allocation before using it."""

from collections.abc import Iterator

import numpy as np

from strataplan.model import deadline
from strataplan.model.arrays import Bools, Floats, ratio
from strataplan.model.errors import listed
from strataplan.model.request import Request
from strataplan.model.results import Estimates, Notice, Solution
from strataplan.model.spellings import lookalikes
from strataplan.model.variance import TOLERANCE

_NAMED_MISSES = 5
# The fewest respondents from which a stratum's variance can be estimated.
_FEW_RESPONDENTS = 2
# A standard error this far past its limit is a miss that a client would notice.
NOTICEABLE_MISS = 1.05
# Below this share of the population, a wrong spread of 0 does an estimate little harm.
_LARGE_SHARE = 0.1
NEARLY_ALL = 0.9


def notices(request: Request, solution: Solution, estimates: Estimates) -> Iterator[Notice]:
    design, sizes = request.design, solution.sizes
    if estimates.missed.any():
        yield _misses(estimates)
    if request.sample_size is not None and sizes.sum() != request.sample_size:
        yield Notice("sample_size_missed", f"The sizes add up to {sizes.sum():.12g}, not {request.sample_size}.")
    if sizes.min() < 2:
        population = design.units
        yield from about_strata(request, population == 0, "empty_stratum", "have a population of 0, and no sample")
        unsampled = (sizes == 0) & (population > 0)
        yield from about_strata(request, unsampled, "unsampled_stratum", "have no sample, so estimates leave them out")
        single = (sizes == 1) & (population > 1)
        yield from about_strata(request, single, "single_unit_sample", "have one unit, too few to estimate a variance")
    if design.response_rate.min() < 1:
        yield from _nonresponse(request, sizes, estimates)
    yield from _no_spread(request, solution)
    yield from _near_census(request, sizes)
    if solution.clusters is not None:
        yield from _clustering(request, sizes, solution.clusters)
        complaint = "get fewer units than the options ask, since their bounds on clusters and takes allow no more"
        short = (sizes < design.lower) & (solution.bounds(design)[0] < design.lower)
        yield from about_strata(request, short, "outside_bounds", complaint)
    for name, labels in design.domains.items():
        yield from lookalikes(name, labels.values)
    if deadline.cut_short():
        yield Notice("deadline_reached", "The deadline ended the search. This is the best valid allocation so far.")


def about_strata(request: Request, chosen: Bools, code: str, complaint: str, advice: str = "") -> Iterator[Notice]:
    if chosen.any():
        ids = [request.design.ids[stratum] for stratum in chosen.nonzero()[0].tolist()]
        yield Notice(code, f"These strata {complaint}: {listed(ids)}. {advice}".strip())


def _near_census(request: Request, sizes: Floats) -> Iterator[Notice]:
    design = request.design
    taken, units = sizes.sum(), design.units.sum()
    if design.unlimited or taken <= NEARLY_ALL * units or any(doubt.code == "near_census" for doubt in request.doubts):
        return
    advice = "Check that the targets are not too tight, and that no variable is an id or a code."
    if design.lower.sum() > NEARLY_ALL * units:
        advice = "The take-all strata and the least sizes ask for that: check them, or use fewer strata."
    elif request.goal != "precision":
        advice = "Check that so large a sample is meant."
    yield Notice("near_census", f"The plan takes {taken:,.0f} of the {units:,.0f} units. {advice}")


def _nonresponse(request: Request, sizes: Floats, estimates: Estimates) -> Iterator[Notice]:
    """The variance model takes the number of respondents as fixed at its expected value, which fails for a few."""
    model, targets, rate = request.model, request.targets, request.design.response_rate
    few = (rate < 1) & (sizes > 0) & (sizes * rate < _FEW_RESPONDENTS * (1 - TOLERANCE))
    if few.any():
        few &= model.coefficients.any(axis=0) | (model.unknown is not None and model.unknown.any(axis=0))
    if few.any():
        complaint = "expect fewer than two respondents and may get none, so the precision shown may not hold"
        advice = "Set the option `min_respondents`, or merge strata that are too small for it."
        yield from about_strata(request, few, "few_respondents", complaint, advice)
        return
    if estimates.missed.any() or not len(estimates.variance):
        return
    # For a binomial count k with mean r n, E[1/k] ≈ 1/(r n) + (1 − r)/(r n)² (Stephan 1945).
    chance = ratio(1 - rate, rate * sizes * sizes)
    if targets is None:
        growth = 1 + ratio(model.of_estimands() @ chance, estimates.variance)
    else:
        growth = ratio(estimates.of_targets(targets) + targets.coefficients @ chance, targets.limit)
    if growth[row := int(growth.argmax())] > NOTICEABLE_MISS**2:
        what = estimates.describe(row) if targets is None else targets.describe(row, request.design)
        above, cure = ("that shown", "merge strata") if targets is None else ("its limit", "tighten the target")
        yield Notice(
            "uncertain_response",
            f"So few respondents are expected that chance in their number puts the standard error of {what} about "
            f"{growth[row] ** 0.5 - 1:.0%} above {above}. Raise the option `min_respondents`, or {cure}.",
        )


def _clustering(request: Request, sizes: Floats, clusters: Floats) -> Iterator[Notice]:
    design, given = request.design, request.design.cluster_fields
    count = given.count(design.units)
    alone = (clusters == 1) & (count > 1) & (sizes > 1)
    yield from about_strata(request, alone, "single_cluster", "have one cluster, too few to estimate a variance")
    clustered = (sizes > clusters) & (clusters < count) & request.model.coefficients.any(axis=0)
    complaint = "have a take above 1 and no `icc`, so clustering is taken to cost no precision"
    advice = "That is seldom true: give an `icc`, or 0 to confirm it."
    yield from about_strata(request, clustered & np.isnan(given.icc[0]), "icc_assumed", complaint, advice)


def _no_spread(request: Request, solution: Solution) -> Iterator[Notice]:
    """Strata left at their minimum for want of any spread, if they are much of the population or all of a domain."""
    design, targets = request.design, request.targets
    if design.unit_variance.all():
        return
    followed = design.unit_variance
    if (variable := request.parameters.get("variable")) in design.names:
        followed = followed[[design.names.index(variable)]]
    elif targets is not None and request.goal == "precision":
        followed = followed[np.unique(targets.variable)]
    lower, upper = solution.bounds(design)
    # Whole clusters and takes may not make up the least number of units exactly.
    at_least = solution.sizes == lower if solution.stages is None else solution.continuous == lower
    flat = ~followed.any(axis=0) & at_least & (solution.sizes < upper)
    if not flat.any():
        return
    named = flat & (design.population @ flat >= _LARGE_SHARE * design.population.sum())
    places = set(zip(targets.domain, targets.value, strict=True)) if targets else set()
    for name in {name for name, _ in places if name is not None}:
        domain = design.require_domain(name, "/precision")
        targeted = np.array([(name, value) in places for value in domain.values])
        named |= flat & (targeted & (np.bincount(domain.codes, design.population * ~flat) == 0))[domain.codes]
    advice = "If the 0 comes from a small pilot, give a cautious spread, such as a `proportion` of 0.05, or a `min`."
    yield from about_strata(request, named, "no_spread", "have no spread, and so get only their minimum", advice)


def _misses(estimates: Estimates) -> Notice:
    rows = np.flatnonzero(estimates.missed)
    factors = np.sqrt(ratio(estimates.variance[rows], estimates.target_variance[rows], np.inf))
    worst = []
    for at in np.argsort(-factors, kind="stable")[:_NAMED_MISSES]:
        row = rows[at]
        amount = f"{factors[at]:.4g} times its limit" if np.isfinite(factors[at]) else "without bound"
        worst.append(f"{estimates.describe(row)}, {amount}")
    count = np.count_nonzero(~np.isnan(estimates.target_variance))
    return Notice(
        "targets_missed", f"Targets missed: {len(rows)} of {count}. The worst standard errors: {'; '.join(worst)}."
    )
