"""Which variable drives a method, and how much each one weighs."""

import numpy as np

from strataplan.model.arrays import Floats, ratio
from strataplan.model.errors import Fault, Invalid, listed, quoted, refuse, suggestion
from strataplan.model.request import Request


def driving(request: Request) -> int:
    names, chosen = request.design.names, request.parameters.get("variable")
    if chosen is not None:
        if chosen not in names:
            raise Invalid(Fault("/variable", f"There is no variable {quoted(chosen)}.{suggestion(chosen, names)}"))
        return names.index(chosen)
    if len(names) == 1:
        return 0
    if request.targets is not None and np.ptp(request.targets.variable) == 0:
        return int(request.targets.variable[0])
    advice = "or use `bethel` for a target on each, or `extended-neyman` for a compromise"
    raise Invalid(Fault("/variable", f"This method follows one variable. Name one of {listed(names)}, {advice}."))


def per_squared_total(request: Request, alternative: str) -> Floats:
    """The factors that turn the variances of the totals into weighted squared CVs."""
    design, weight = request.design, weights(request)
    totals = design.totals()[:, 0]
    design.require_means(np.flatnonzero(np.isnan(totals) & (weight > 0)), "a CV")
    zero = np.flatnonzero((totals == 0) & (weight > 0))
    advice = f"is zero, so it has no CV. Give it a `weight` of 0, or {alternative}."
    refuse(
        Fault(f"/variables/{j}", f"The total of {quoted(design.names[j])} {advice}")
        for j in zero[request.model.coefficients[zero].any(axis=1)]
    )
    return ratio(weight, totals * totals)


def weights(request: Request) -> Floats:
    design = request.design
    weight = design.weights
    if request.parameters.get("weighting") == "inverse_variance":
        if (weight != 1).any():
            raise Invalid(Fault("/weighting", "This sets every weight. Remove it, or the weights in `variables`."))
        everything = np.arange(len(weight))
        if np.count_nonzero(design.population) > 1:
            design.require_means(everything, "inverse-variance weights")
        unknown = np.isnan(design.unit_variance).any(axis=0) & (design.units > 1)
        design.refuse_strata(unknown, "sd", "needs its spread for inverse-variance weights")
        variances = design.population_variances()
        # A constant has no variance to reduce, whatever its weight.
        weight = ratio(1.0, variances) if variances.any() else weight
    if not weight.any():
        refuse([Fault("/variables", "Every weight is 0. Give at least one variable a positive weight.")])
    request.model.require_spread(weight.nonzero()[0])
    return weight
