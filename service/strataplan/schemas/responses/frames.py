"""Summaries and candidate stratifications of a frame."""

from marshmallow import Schema, fields

from strataplan.schemas.responses.common import (
    HeadingReadSchema,
    ProblemSchema,
    WarnedSchema,
    about,
    count,
    figure,
    matrix,
    numbers,
    rows,
    text,
    texts,
)


class FrameStratumSchema(Schema):
    """A stratum, as the allocation routes take it. Spreads have divisor N − 1."""

    id = text("The stratum's labels, joined by `/`.")
    population = count("The number of records, or the rounded sum of their weights.")
    mean = numbers("Each variable's mean; absent if one has no value here.", optional=True)
    sd = numbers("Each variable's standard deviation; absent if one has too few values.", optional=True)
    covariance = matrix("The covariance matrix, in place of `sd`.", optional=True)
    domains = fields.Dict(fields.String(), fields.String(), **about("Its value of each domain.", optional=True))
    clusters = count("With `cluster`: how many clusters it has.", optional=True)
    icc = numbers("With `cluster`: each variable's intraclass correlation.", optional=True)


class FrameVariableSchema(Schema):
    """A variable, as the allocation routes take it."""

    name = text("The column's name.")


class FrameAnswerSchema(WarnedSchema):
    variables = rows(FrameVariableSchema, "The variables, to post with the strata.")
    units_used = count("The records that are in a stratum.")
    missing = fields.Dict(
        fields.String(), fields.Integer(), **about("The number of missing values in each column read.")
    )


class FrameSummarySchema(FrameAnswerSchema):
    """A frame as a table of strata."""

    strata = rows(FrameStratumSchema, "The strata, sorted by their labels.")


class RegressionSchema(Schema):
    """How the variables go together in one stratum."""

    id = text("The stratum's id.")
    correlation = matrix("The correlation matrix; null where a variable is constant.")
    slopes = numbers("The regression of the last variable on the others, in their order.")


class CandidateSchema(Schema):
    """One way to stratify the frame."""

    rank = count("1 is best.")
    name = text("The kind and variable of a built candidate, or the caller's column.")
    kind = text("How it was made.", ("residual", "cumulative_root_f", "given"))
    log_determinant = figure("The criterion at its own best allocation; null if singular or not allocated.")
    coefficients = fields.Dict(
        fields.String(), fields.Float(), **about("A unit's score is intercept + Σ coefficient × value.", nullable=True)
    )
    intercept = figure("The constant of that score.")
    cut_points = numbers("Stratum k holds the scores above cut k − 1, up to cut k.", nullable=True)
    strata = rows(FrameStratumSchema, "The strata table, to post on.")
    sample_sizes = fields.List(fields.Integer(), **about("Its best allocation.", nullable=True))
    regressions = rows(RegressionSchema, "Each stratum's correlations and slopes.")
    assignments = fields.List(fields.String(allow_none=True), **about("Each unit's stratum; null if it lacks a value."))
    problem = fields.Nested(ProblemSchema, **about("Why it could not be allocated.", optional=True))


class StratificationSchema(FrameAnswerSchema):
    """Candidate stratifications, ranked."""

    candidates = rows(CandidateSchema, "The candidates, best first.")


class PreviewColumnSchema(Schema):
    """One column of a table."""

    name = text("Its heading, by which a request names it.")
    kind = text("What its first 2,000 rows hold.", ("numbers", "yes or no", "labels"))
    whole = fields.Boolean(**about("Every number is whole.", optional=True))
    share = fields.Boolean(**about("It is yes or no, or every number lies in [0, 1].", optional=True))
    distinct = count("How many different cells it has.")
    examples = texts("Its first cells.")


class PreviewStrataSchema(Schema):
    """How a table would be read as `strata`."""

    variables = texts("The variables that it has means or spreads for.")
    domains = texts("Its domain types. Any other column becomes one when a target names it.")
    columns = rows(HeadingReadSchema, "What each heading would mean.")


class PreviewSchema(WarnedSchema):
    """What a table holds."""

    row_count = count("Its rows of data.")
    columns = rows(PreviewColumnSchema, "Its columns that have headings.")
    as_strata = fields.Nested(PreviewStrataSchema, **about("Null unless it could be a table of strata.", nullable=True))
