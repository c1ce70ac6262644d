"""The shape of every answer. These schemas describe; `dump` builds the documents, and tests hold the two together."""

from typing import Any

from marshmallow import Schema, fields, validate


def _about(description: str, nullable: bool = False, optional: bool = False) -> dict[str, Any]:
    return {"required": not optional, "allow_none": nullable, "metadata": {"description": description}}


def _number(description: str, **kwargs: bool) -> fields.Float:
    return fields.Float(**_about(description, **kwargs))


def _figure(description: str, optional: bool = False) -> fields.Float:
    """A number that is null where it is undefined."""
    return _number(description, nullable=True, optional=optional)


def _count(description: str, **kwargs: bool) -> fields.Integer:
    return fields.Integer(strict=True, **_about(description, **kwargs))


def _text(description: str, choices: tuple[str | None, ...] = (), **kwargs: bool) -> fields.String:
    return fields.String(validate=validate.OneOf(choices) if choices else None, **_about(description, **kwargs))


def _rows(schema: type[Schema], description: str, **kwargs: bool) -> fields.List[Any]:
    return fields.List(fields.Nested(schema), **_about(description, **kwargs))


def _numbers(description: str, **kwargs: bool) -> fields.List[Any]:
    return fields.List(fields.Float(allow_none=True), **_about(description, **kwargs))


def _matrix(description: str, **kwargs: bool) -> fields.List[Any]:
    return fields.List(fields.List(fields.Float(allow_none=True)), **_about(description, **kwargs))


def _texts(description: str) -> fields.List[Any]:
    return fields.List(fields.String(), **_about(description))


_STATUSES = ("optimal", "feasible", "stationary", "rule")


class FaultSchema(Schema):
    """One thing that is wrong."""

    message = _text("What is wrong, and what to do about it.")
    pointer = _text("A JSON pointer into the request.", optional=True)
    file = _text("The uploaded part.", optional=True)
    row = _count("The row of that file, from 1.", optional=True)
    column = _text("The column's heading.", optional=True)
    reachable = _number("For an infeasible target, the nearest value that can be reached.", optional=True)


class ProblemSchema(Schema):
    """An error, as in RFC 9457."""

    type = _text("A URN for the code.")
    title = _text("The kind of problem.")
    status = _count("The HTTP status.")
    code = _text("A stable name for the kind of problem.")
    detail = _text("The first fault, as one line.")
    errors = _rows(FaultSchema, "The faults, up to 100.")


class MethodProblemSchema(ProblemSchema):
    """Why one method of a comparison gave no allocation."""

    method = _text("The method's name.")


class WarningSchema(Schema):
    """Something to know before using the answer."""

    code = _text("A stable name, such as `targets_missed`.")
    message = _text("What happened, and where.")


class _WarnedSchema(Schema):
    warnings = _rows(WarningSchema, "Things to know before using the answer.")


class StratumResultSchema(Schema):
    """One stratum's sample."""

    id = _text("The stratum's id.")
    population = _count("Its number of units.")
    sample_size = _count("The units to select.")
    continuous_size = _number("The size before whole numbers were required.")
    sampling_fraction = _figure("Sample size over population.")
    weight = _figure("Population over sample size: the design weight.")
    unit_cost = _number("The cost of one unit.")
    cost = _number("The cost of this sample.")
    bound = _text("The bound that the continuous size stands at.", ("min", "max", "take_all", None), nullable=True)


class EvaluatedStratumResultSchema(StratumResultSchema):
    """One stratum's sample, as it was given."""

    sample_size = _number("The units selected.")  # type: ignore[assignment]


class TotalsSchema(Schema):
    """The sums over all strata."""

    population = _count("All units.")
    sample_size = _count("The units to select.")
    cost = _number("The fixed cost plus that of the units.")


class EvaluatedTotalsSchema(TotalsSchema):
    """The sums over all strata."""

    sample_size = _number("The units selected.")  # type: ignore[assignment]


class EstimateSchema(Schema):
    """The precision of one estimate at the sizes returned."""

    variable = _text("The variable's name.")
    domain = _text("The domain type; null for the whole population.", nullable=True)
    value = _text("The value of that domain.", nullable=True)
    variance = _figure("Null if a spread is unknown, or a stratum that varies has no sample.")
    standard_error = _figure("The root of the variance.")
    cv = _figure("Null if the total is zero or unknown.")
    target_variance = _figure("The limit on the variance, if there is one.")
    target_cv = _figure("That limit as a CV.")
    met = fields.Boolean(**_about("Whether the limit holds; null without one.", nullable=True))
    cost_elasticity = _figure("d ln(cost) / d ln(target standard error) at the continuous solution; 0 if slack.")


class DiagnosticsSchema(Schema):
    """How good the allocation is known to be."""

    status = _text(
        "`optimal` is proved, `feasible` has a gap, `stationary` is local, `rule` claims nothing.", _STATUSES
    )
    criterion = _text("What `objective` measures.", nullable=True)
    objective = _figure("The criterion at the sizes returned.")
    continuous_objective = _figure("The criterion at the continuous sizes.")
    continuous_gap = _figure("The certified relative gap of the continuous solve, for many targets.")
    lower_bound = _figure("No whole-number allocation has a smaller objective.")
    gap = _figure("(objective − lower bound) / |objective|.")
    solver = _text("What found the answer.")
    iterations = _count("The steps of the continuous solver.")
    seconds = _number("The time to solve and check.")


class RoundSchema(Schema):
    """One round of Mergerson's procedure."""

    total = _number("The sum of the sizes.")
    sizes = _numbers("Each stratum's size, before this round's capping.")
    capped = _texts("The strata that this round caps.")


class GroupSchema(Schema):
    """One group of a mixed allocation."""

    name = _text("The group's name.")
    rule = _text("Its rule.")
    alpha = _number("Its multiplier: size = alpha × the rule's pattern, within the bounds.")


class MissSchema(Schema):
    """One missed target."""

    variable = _text("The variable's name.")
    domain = _text("The domain type; null for the whole population.", nullable=True)
    value = _text("The value of that domain.", nullable=True)
    ratio = _figure("The standard error over its limit.")


class GainSchema(Schema):
    """One variable's variance under four plans of the same total size."""

    variable = _text("The variable's name.")
    unstratified = _figure("A simple random sample. It needs the strata's means.")
    proportional = _figure("Proportional allocation.")
    neyman = _figure("Neyman allocation for this variable.")
    achieved = _figure("The allocation given.")
    design_effect = _figure("achieved / unstratified.")
    stratification_gain = _figure("(unstratified − proportional) / unstratified.")
    neyman_gain = _figure("(proportional − neyman) / neyman.")


class DetailsSchema(Schema):
    """What only some methods report."""

    rounds = _rows(RoundSchema, "`take-all`: each round of capping.", optional=True)
    groups = _rows(GroupSchema, "`mixed`: each group's multiplier.", optional=True)
    relative_loss = _figure("`mixed`: the extra variance over `yates` at the same cost; 0.01 is 1%.", optional=True)
    percentile = _number("`percentile`: the percentile taken.", optional=True)
    missed = _rows(MissSchema, "`percentile`: every missed target, worst first.", optional=True)
    log_determinant = _figure("ln det of the estimates' covariance matrix; null if singular.", optional=True)
    gains = _rows(GainSchema, "Evaluations: the gains from stratifying.", optional=True)


class AllocationSchema(_WarnedSchema):
    """How many units to select in each stratum, and what that buys."""

    method = _text("The method's name.")
    strata = _rows(StratumResultSchema, "The strata, in the request's order.")
    totals = fields.Nested(TotalsSchema, **_about("The sums over all strata."))
    estimates = _rows(
        EstimateSchema, "Each variable for the whole population, then each domain estimate with a target."
    )
    diagnostics = fields.Nested(DiagnosticsSchema, **_about("How good the allocation is known to be."))
    details = fields.Nested(DetailsSchema, **_about("What only this method reports."))


class EvaluationSchema(AllocationSchema):
    """What a given allocation buys."""

    strata = _rows(EvaluatedStratumResultSchema, "The strata, in the request's order.")
    totals = fields.Nested(EvaluatedTotalsSchema, **_about("The sums over all strata."))


class _FiguresSchema(Schema):
    sample_size = _count("The total sample.", nullable=True)
    cost = _figure("The total cost.")
    trace = _figure("The sum of the whole-population variances.")
    mean_cv = _figure("The mean of the estimates' CVs.")
    max_cv = _figure("The largest CV.")
    targets_missed = _count("How many precision targets are missed.", nullable=True)


class MethodSummarySchema(_FiguresSchema):
    """One method's figures, all null if it could not run."""

    method = _text("The method's name.")


class Either(fields.Raw):
    def __init__(self, *schemas: type[Schema]) -> None:
        super().__init__()
        self.schemas = schemas


class ComparisonSchema(_WarnedSchema):
    """Several methods on one design."""

    results = fields.List(Either(AllocationSchema, MethodProblemSchema), **_about("Each method's answer or problem."))
    summary = _rows(MethodSummarySchema, "A row for each result.")
    skipped = _rows(MethodProblemSchema, "With no `methods` given: those that do not apply, and why.")


class PointSchema(_FiguresSchema):
    """What one budget or size buys."""

    budget = _figure("The budget tried; null if a size was.")
    objective = _figure("The method's criterion.")
    status = _text("The allocation's status.", _STATUSES)


class FrontierSchema(_WarnedSchema):
    """Precision against cost."""

    method = _text("The method's name.")
    points = _rows(PointSchema, "A point for each budget or size, in the request's order.")


class FrameStratumSchema(Schema):
    """A stratum, as the allocation routes take it. Spreads have divisor N − 1."""

    id = _text("The stratum's labels, joined by `/`.")
    population = _count("The number of records, or the rounded sum of their weights.")
    mean = _numbers("Each variable's mean; absent if one has no value here.", optional=True)
    sd = _numbers("Each variable's standard deviation; absent if one has too few values.", optional=True)
    covariance = _matrix("The covariance matrix, in place of `sd`.", optional=True)
    domains = fields.Dict(fields.String(), fields.String(), **_about("Its value of each domain.", optional=True))


class FrameVariableSchema(Schema):
    """A variable, as the allocation routes take it."""

    name = _text("The column's name.")


class _FrameAnswerSchema(_WarnedSchema):
    variables = _rows(FrameVariableSchema, "The variables, to post with the strata.")
    units_used = _count("The records that are in a stratum.")
    missing = fields.Dict(
        fields.String(), fields.Integer(), **_about("The number of missing values in each column read.")
    )


class FrameSummarySchema(_FrameAnswerSchema):
    """A frame as a table of strata."""

    strata = _rows(FrameStratumSchema, "The strata, sorted by their labels.")


class RegressionSchema(Schema):
    """How the variables go together in one stratum."""

    id = _text("The stratum's id.")
    correlation = _matrix("The correlation matrix; null where a variable is constant.")
    slopes = _numbers("The regression of the last variable on the others, in their order.")


class CandidateSchema(Schema):
    """One way to stratify the frame."""

    rank = _count("1 is best.")
    name = _text("The kind and variable of a built candidate, or the caller's column.")
    kind = _text("How it was made.", ("residual", "cumulative_root_f", "given"))
    log_determinant = _figure("The criterion at its own best allocation; null if singular or not allocated.")
    coefficients = fields.Dict(
        fields.String(), fields.Float(), **_about("A unit's score is intercept + Σ coefficient × value.", nullable=True)
    )
    intercept = _figure("The constant of that score.")
    cut_points = _numbers("Stratum k holds the scores above cut k − 1, up to cut k.", nullable=True)
    strata = _rows(FrameStratumSchema, "The strata table, to post on.")
    sample_sizes = fields.List(fields.Integer(), **_about("Its best allocation.", nullable=True))
    regressions = _rows(RegressionSchema, "Each stratum's correlations and slopes.")
    assignments = fields.List(
        fields.String(allow_none=True), **_about("Each unit's stratum; null if it lacks a value.")
    )
    problem = fields.Nested(ProblemSchema, **_about("Why it could not be allocated.", optional=True))


class StratificationSchema(_FrameAnswerSchema):
    """Candidate stratifications, ranked."""

    candidates = _rows(CandidateSchema, "The candidates, best first.")


class MethodSchema(Schema):
    """One allocation method."""

    name = _text("The method's name.")
    route = _text("Where to post.")
    targets = _texts("The targets that it takes, one at a time.")
    needs_precision = fields.Boolean(**_about("Whether it needs `precision` beside that target."))
    parameters = _texts("Its own top-level fields.")
    optimises = _text("What it optimises.")
    source = _text("Where it was published.")


class MethodsSchema(Schema):
    """The allocation methods."""

    methods = _rows(MethodSchema, "One entry for each route under /v1/allocations.")


class HealthSchema(Schema):
    """The service is up."""

    status = _text("Always `ok`.")
    version = _text("The service's version.")
