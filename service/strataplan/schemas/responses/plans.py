"""Allocations, and the evaluations, comparisons and frontiers made of them."""

from marshmallow import Schema, fields

from strataplan.model.estimands import Estimand
from strataplan.schemas.responses.common import (
    ProblemSchema,
    WarnedSchema,
    about,
    count,
    figure,
    number,
    numbers,
    rows,
    text,
    texts,
)

_STATUSES = ("optimal", "feasible", "stationary", "rule")
_NO_TAKE = "Null where every unit is taken, unless population / clusters is whole."


class MethodProblemSchema(ProblemSchema):
    """Why one method of a comparison gave no allocation."""

    method = text("The method's name.")


class StratumResultSchema(Schema):
    """One stratum's sample."""

    id = text("The stratum's id.")
    population = count("Its number of units; null if it has a `relative_size`.", nullable=True)
    sample_size = count("The units to select.")
    continuous_size = number("The size before whole numbers were required.")
    sampling_fraction = figure("Sample size over population.")
    weight = figure("Population, or relative size, over sample size: the design weight.")
    unit_cost = number("The cost of one unit.")
    cost = number("The cost of this sample.")
    bound = text("The bound that the continuous size stands at.", ("min", "max", "take_all", None), nullable=True)
    relative_size = number("As it was given, in place of a population.", optional=True)
    sampled_clusters = count("In two stages: the clusters to draw.", optional=True)
    take = count(f"In two stages: the units to draw in each cluster. {_NO_TAKE}", nullable=True, optional=True)
    clusters = count("In two stages: how many clusters there are; null if not given.", nullable=True, optional=True)
    cluster_cost = number("In two stages: the cost of one cluster, apart from its units.", optional=True)
    continuous_clusters = number("In two stages: the clusters before whole numbers were required.", optional=True)


class EvaluatedStratumResultSchema(StratumResultSchema):
    """One stratum's sample, as it was given."""

    sample_size = number("The units selected.")  # type: ignore[assignment]
    sampled_clusters = number("In two stages: the clusters drawn.", optional=True)  # type: ignore[assignment]
    take = figure(f"In two stages: the units in each cluster. {_NO_TAKE}", optional=True)  # type: ignore[assignment]


class TotalsSchema(Schema):
    """The sums over all strata."""

    population = count("All units; null if the strata have relative sizes.", nullable=True)
    sample_size = count("The units to select.")
    cost = number("The fixed cost plus that of the units, and of any clusters.")
    sampled_clusters = count("In two stages: the clusters to draw.", optional=True)


class EvaluatedTotalsSchema(TotalsSchema):
    """The sums over all strata."""

    sample_size = number("The units selected.")  # type: ignore[assignment]
    sampled_clusters = number("In two stages: the clusters drawn.", optional=True)  # type: ignore[assignment]


class EstimateSchema(Schema):
    """The precision of one estimate at the sizes returned."""

    variable = text("The variable's name.")
    domain = text("The domain type; null for the whole population.", nullable=True)
    value = text("The value of that domain.", nullable=True)
    variance = figure("Null if a spread is unknown, or a stratum that varies has no sample.")
    standard_error = figure("The root of the variance.")
    cv = figure("Null if the total is zero or unknown.")
    target_variance = figure("The limit on the variance, if there is one.")
    target_cv = figure("That limit as a CV.")
    met = fields.Boolean(**about("Whether the limit holds; null without one.", nullable=True))
    cost_elasticity = figure("d ln(cost) / d ln(target standard error) at the continuous solution; 0 if slack.")
    clustering_effect = figure(
        "In two stages: the variance over that of the same units drawn one by one; null where that is 0.", optional=True
    )
    estimand = text("What is estimated, which is the scale of its errors.", (*map(str, Estimand),))
    estimate = figure("Its expected value. Null without the means, or with nothing to divide by.")
    margin_of_error = figure("The half-width of a normal interval, at its target's confidence or else 95%.")


class DiagnosticsSchema(Schema):
    """How good the allocation is known to be."""

    status = text("`optimal` is proved, `feasible` has a gap, `stationary` is local, `rule` claims nothing.", _STATUSES)
    criterion = text("What `objective` measures.", nullable=True)
    objective = figure("The criterion at the sizes returned.")
    continuous_objective = figure("The criterion at the continuous sizes.")
    continuous_gap = figure("The certified relative gap of the continuous solve, for many targets.")
    lower_bound = figure("No whole-number allocation has a smaller objective.")
    gap = figure("(objective − lower bound) / |objective|.")
    solver = text("What found the answer.")
    iterations = count("The steps of the continuous solver.")
    seconds = number("The time to solve and check.")


class RoundSchema(Schema):
    """One round of Mergerson's procedure."""

    total = number("The sum of the sizes.")
    sizes = numbers("Each stratum's size, before this round's capping.")
    capped = texts("The strata that this round caps.")


class GroupSchema(Schema):
    """One group of a mixed allocation."""

    name = text("The group's name.")
    rule = text("Its rule.")
    alpha = number("Its multiplier: size = alpha × the rule's pattern, within the bounds.")


class MissSchema(Schema):
    """One missed target."""

    variable = text("The variable's name.")
    domain = text("The domain type; null for the whole population.", nullable=True)
    value = text("The value of that domain.", nullable=True)
    ratio = figure("The standard error over its limit.")


class GainSchema(Schema):
    """One variable's variance under four plans of the same total size."""

    variable = text("The variable's name.")
    unstratified = figure("A simple random sample. It needs the strata's means.")
    proportional = figure("Proportional allocation.")
    neyman = figure("Neyman allocation for this variable.")
    achieved = figure("The allocation given.")
    design_effect = figure("achieved / unstratified.")
    stratification_gain = figure("(unstratified − proportional) / unstratified, with no design effect in either.")
    neyman_gain = figure("(proportional − neyman) / neyman.")


class DetailsSchema(Schema):
    """What only some methods report."""

    rounds = rows(RoundSchema, "`take-all`: each round of capping.", optional=True)
    groups = rows(GroupSchema, "`mixed`: each group's multiplier.", optional=True)
    relative_loss = figure("`mixed`: the extra variance over `yates` at the same cost; 0.01 is 1%.", optional=True)
    percentile = number("`percentile`: the percentile taken.", optional=True)
    missed = rows(MissSchema, "`percentile`: every missed target, worst first.", optional=True)
    log_determinant = figure("ln det of the estimates' covariance matrix; null if singular.", optional=True)
    gains = rows(GainSchema, "Evaluations: the gains from stratifying.", optional=True)


class AllocationSchema(WarnedSchema):
    """How many units to select in each stratum, and what that buys."""

    method = text("The method's name.")
    strata = rows(StratumResultSchema, "The strata, in the request's order.")
    totals = fields.Nested(TotalsSchema, **about("The sums over all strata."))
    estimates = rows(EstimateSchema, "Each variable for the whole population, then each domain estimate with a target.")
    diagnostics = fields.Nested(DiagnosticsSchema, **about("How good the allocation is known to be."))
    details = fields.Nested(DetailsSchema, **about("What only this method reports."))


class EvaluationSchema(AllocationSchema):
    """What a given allocation buys."""

    strata = rows(EvaluatedStratumResultSchema, "The strata, in the request's order.")
    totals = fields.Nested(EvaluatedTotalsSchema, **about("The sums over all strata."))


class _FiguresSchema(Schema):
    sample_size = count("The total sample.", nullable=True)
    cost = figure("The total cost.")
    trace = figure("The sum of the whole-population variances.")
    mean_cv = figure("The mean of the estimates' CVs.")
    max_cv = figure("The largest CV.")
    targets_missed = count("How many precision targets are missed.", nullable=True)
    worst_ratio = figure("The largest ratio of a standard error to its limit; null without targets.")


class MethodSummarySchema(_FiguresSchema):
    """One method's figures, all null if it could not run."""

    method = text("The method's name.")


class Either(fields.Raw):
    def __init__(self, *schemas: type[Schema]) -> None:
        super().__init__()
        self.schemas = schemas


class MostPreciseSchema(Schema):
    """The best of the methods that spent alike."""

    method = text("The method whose variance is least for its cost.")
    measure = text("The figure that was compared.", ("max_cv", "trace"))
    among = texts("The largest group of methods whose costs lie within 1% of each other.")


class ComparisonSchema(WarnedSchema):
    """Several methods on one design."""

    results = fields.List(Either(AllocationSchema, MethodProblemSchema), **about("Each method's answer or problem."))
    summary = rows(MethodSummarySchema, "A row for each result.")
    skipped = rows(MethodProblemSchema, "With no `methods` given: those that do not apply, and why.")
    most_precise = fields.Nested(MostPreciseSchema, **about("Null if no two methods spent alike.", nullable=True))


class PointSchema(_FiguresSchema):
    """What one budget or size buys."""

    budget = figure("The budget tried; null if a size was.")
    objective = figure("The method's criterion.")
    status = text("The allocation's status.", _STATUSES)


class LeastCostSchema(_FiguresSchema):
    """The cheapest allocation that meets every precision target."""

    method = text("The method that finds it, given the same targets.")
    status = text("The allocation's status.", _STATUSES)
    lower_bound = figure("No whole-number allocation meets the targets for less.")


class FrontierSchema(WarnedSchema):
    """Precision against cost."""

    method = text("The method's name.")
    points = rows(PointSchema, "A point for each budget or size, in the request's order.")
    least_cost = fields.Nested(
        LeastCostSchema, **about("Null without `precision`, or with a warning that says why.", nullable=True)
    )
