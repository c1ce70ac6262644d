"""A design: an allocation whose strata carry their rules and inputs, and perhaps its sample."""

from marshmallow import Schema, fields

from strataplan.schemas.history import LearntModelSchema
from strataplan.schemas.responses.common import about, count, figure, matrix, number, numbers, rows, text
from strataplan.schemas.responses.frames import FrameVariableSchema
from strataplan.schemas.responses.plans import AllocationSchema, DetailsSchema, EstimateSchema, StratumResultSchema
from strataplan.schemas.responses.samples import SampledUnitSchema


class ConditionSchema(Schema):
    """What a unit's value in one column must be. With no field, any value that is present."""

    class Meta:
        include = {  # noqa: RUF012 (`is` cannot be an attribute's name)
            "is": text("This label, or with null no label.", nullable=True, optional=True)
        }

    above = number("The lower end, which is outside.", optional=True)
    up_to = number("The upper end, which is inside.", optional=True)
    missing = fields.Boolean(**about("True for the units that have no value.", optional=True))


class DeliveredStratumSchema(StratumResultSchema):
    """One stratum's sample. With `clusters`, its size and its costs are expected values."""

    certain_clusters = count("With `clusters`: those of `sampled_clusters` that are sure to be drawn.", optional=True)


class DesignedStratumSchema(DeliveredStratumSchema):
    """One stratum: which units it holds, what its size rests on, and its sample."""

    rule = fields.Dict(fields.String(), fields.Nested(ConditionSchema), **about("By column, what its units meet."))
    mean = numbers("Each variable's mean.", optional=True)
    sd = numbers(
        "Each variable's standard deviation, with any residuals, of y − R x for a ratio, and less any calibration.",
        optional=True,
    )
    per_mean = numbers("With a ratio: the mean of each variable's denominator, or 1.", optional=True)
    per_sd = numbers("Its standard deviation.", optional=True)
    per_correlation = numbers("Its correlation with the values whose spread is `sd`.", optional=True)
    design_effect = numbers("Each variable's, if any has one.", optional=True)
    correlation = matrix("For `generalized-variance`: the variables' correlations.", optional=True)
    domains = fields.Dict(fields.String(), fields.String(), **about("Its value of each domain.", optional=True))
    response_rate = number("The share of its selected units that respond.")
    take_all = fields.Boolean(**about("Whether the `take_all` column put its units here."))
    scheme = fields.Dict(**about("How it is to be drawn, if by size or in clusters.", optional=True))


class StrataCountSchema(Schema):
    """The best design found with at most so many strata in a cell. Its figures are null if it cannot meet the goal."""

    strata_count = count("The most strata in one cell.")
    strata = count("The strata in all cells.")
    sample_size = count("The total sample.", nullable=True)
    cost = figure("The total cost. It is null for a smaller count if the goal is a size and `cost` is a column.")
    objective = figure("The method's criterion.")
    status = text("As in `diagnostics`.", ("optimal", "feasible", "stationary", "rule", None), nullable=True)


class BasisSchema(Schema):
    """What the precision rests on."""

    values = fields.Dict(
        fields.String(), text("", ("frame", "residuals", "guess", "history")), **about("By variable: their source.")
    )
    draw = text("The kind of draw.", ("simple", "by_size", "clusters"))
    size = text("The column to which the chances are proportional.", nullable=True)
    estimator = fields.Dict(**about("As in the request. The precision then needs calibration.", nullable=True))


class CalibrationGroupSchema(Schema):
    """The frame's totals, to which one group's weights are to be calibrated."""

    domains = fields.Dict(fields.String(), fields.String(), **about("Its value of each domain."))
    population = count("Its units: a total for a regression, but not for a ratio.")
    totals = fields.Dict(fields.String(), fields.Float(), **about("By column."))


class FrameDetailsSchema(DetailsSchema):
    """What the figures rest on."""

    basis = fields.Nested(BasisSchema, **about("The values, the draw and the estimator."))
    models = rows(LearntModelSchema, "With `history`: each learnt variable's model.", optional=True)
    calibration = rows(CalibrationGroupSchema, "With `estimator`: each group's totals.", optional=True)


class DesignDetailsSchema(FrameDetailsSchema):
    """What the method reports, and what fewer strata would cost."""

    by_strata_count = rows(StrataCountSchema, "With `cut_by`: rising counts; the last is this design.", optional=True)


class VerificationDetailsSchema(FrameDetailsSchema):
    """What the figures rest on."""

    replicates = count("The surveys that were simulated.", optional=True)


class FrameEstimateSchema(EstimateSchema):
    """The precision of one estimate, with the draw and the estimator that are to be used."""

    uncalibrated_cv = figure("With `estimator`: the CV if the weights are not calibrated.", optional=True)
    simulated_standard_error = figure("With `replicates`: the root mean square error over them.", optional=True)


class _FramePlanSchema(AllocationSchema):
    estimates = rows(FrameEstimateSchema, "Each variable for the whole population, then each domain's with a target.")
    variables = rows(FrameVariableSchema, "The variables, in the order of per-variable arrays.")


class VerificationSchema(_FramePlanSchema):
    """What a plan delivers on a frame. Strata that have no units there are left out."""

    strata = rows(DeliveredStratumSchema, "The strata, in the order given.")
    details = fields.Nested(VerificationDetailsSchema, **about("What the figures rest on."))


class DesignSchema(_FramePlanSchema):
    """Strata and their sizes. The status, the bound and the gap speak of the cuts and the sizes together."""

    strata = rows(DesignedStratumSchema, "The strata, by cell and then by their cuts.")
    details = fields.Nested(DesignDetailsSchema, **about("What the method reports, and what fewer strata would cost."))
    settings = fields.Dict(**about("What the design was asked, for when this answer is uploaded as `strata`."))
    assignments = fields.List(fields.String(), **about("Each unit's stratum, in the units' order.", optional=True))
    seed = text("With `selection`: the seed, or null if none was needed.", nullable=True, optional=True)
    sample = rows(SampledUnitSchema, "With `selection`: the units drawn.", optional=True)
    reserves = rows(SampledUnitSchema, "With `selection`: the next units of each stratum.", optional=True)
