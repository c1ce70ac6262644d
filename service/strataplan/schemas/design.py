"""The fields that describe a survey: its strata, variables, precision targets and options."""

from collections.abc import Iterator, Mapping
from typing import Any

from marshmallow import ValidationError, fields

from strataplan.model.estimands import Estimand
from strataplan.model.request import Options
from strataplan.model.targets import DEFAULT_CONFIDENCE, MEASURES
from strataplan.schemas import ranges
from strataplan.schemas.base import RequestSchema, TableField
from strataplan.schemas.fields import (
    Choice,
    Flag,
    Fraction,
    Many,
    Named,
    Number,
    PerVariable,
    Range,
    SquareMatrix,
    Strict,
    Text,
    described,
    wrong_kind,
)

_DEFAULT = Options()
_PER_VARIABLE = "An array in the order of `variables`, or a plain number when there is one variable."


class _PopulationField(Number):
    def check(self, value: Any) -> Any:
        if type(value) is float and value > 0 and value % 1 > 0:
            advice = "Round an estimated count. For an area or a share, use `relative_size`."
            raise ValidationError(f"Must be a whole number, not {value:.12g}. {advice}")
        return super().check(value)


class _Fractions(PerVariable):
    def __init__(self, allowed: Range, **kwargs: Any) -> None:
        super().__init__(allowed, **kwargs)
        self.number = Fraction(allowed)


class _Scheme(Strict):
    """Loads as whether it draws clusters. A saved table holds it as JSON text."""

    def json_schema(self) -> dict[str, Any]:
        return {"anyOf": [{"type": "object", "additionalProperties": True}, {"type": "string"}]}

    def check(self, value: Any) -> bool:
        if type(value) not in (dict, str):
            raise wrong_kind("an object", value)
        return bool(value.get("clusters")) if type(value) is dict else '"clusters":' in value


class StratumSchema(RequestSchema):
    """One stratum. Give its spread one way: `sd`, `variance`, `proportion` or `covariance`."""

    id = Text(**described("A unique name. The default is the position, from 1."))
    population = _PopulationField(
        ranges.POPULATION, **described("The number of units. Required, but for `relative_size`.")
    )
    relative_size = Number(
        ranges.RELATIVE_SIZE,
        **described("An area or a share of an unlimited population, in place of `population` in every stratum."),
    )
    mean = PerVariable(ranges.LEVEL, **described(f"The mean per unit, needed for CVs. {_PER_VARIABLE}"))
    sd = PerVariable(ranges.SPREAD, **described(f"The standard deviation between units. {_PER_VARIABLE}"))
    variance = PerVariable(ranges.VARIANCE, **described(f"The variance between units. {_PER_VARIABLE}"))
    proportion = _Fractions(
        ranges.PROPORTION, **described(f"The share of units with a trait; it sets the mean too. {_PER_VARIABLE}")
    )
    covariance = SquareMatrix(ranges.COVARIANCE, **described("The covariance matrix of the variables between units."))
    correlation = SquareMatrix(
        ranges.CORRELATION, **described("The correlation matrix, to go with `sd` or `variance`.")
    )
    cost = PerVariable(
        ranges.MONEY, **described("The cost of a selected unit, above 0; 1 by default. Per-variable costs are summed.")
    )
    min = Number(ranges.COUNT, **described("The least sample size, in place of `min_per_stratum`."))
    max = Number(ranges.COUNT, **described("The greatest sample size. The population always caps it."))
    take_all = Flag(**described("Select every unit."))
    response_rate = Fraction(ranges.RATE, **described("The share of selected units that respond; 1 by default."))
    design_effect = PerVariable(
        ranges.FACTOR, **described("A factor on the stratum's variance, 1 by default: one number, or one per variable.")
    )
    domains = Named(Text(), **described('The stratum\'s value of each domain type, such as `{"region": "north"}`.'))
    group = Text(**described("The stratum's group, for `mixed`."))
    share = Number(ranges.WEIGHT, **described("The stratum's share of the sample, on any scale; only for `shares`."))
    icc = PerVariable(
        ranges.INTRACLASS,
        **described(
            "For `two-stage`: the intraclass correlation, 1 − (pooled variance within clusters) / variance. "
            "One number, or one per variable; 0 by default."
        ),
    )
    clusters = Number(
        ranges.POPULATION,
        **described("For `two-stage`: how many clusters there are. It caps the take at population / clusters."),
    )
    cluster_cost = Number(ranges.MONEY, **described("For `two-stage`: the cost of a cluster drawn; 0 by default."))
    min_take = Number(
        ranges.POSITIVE_COUNT, **described("For `two-stage`: the fewest units in a cluster; 1 by default.")
    )
    max_take = Number(ranges.POSITIVE_COUNT, **described("For `two-stage`: the most units in a cluster."))
    min_clusters = Number(ranges.POSITIVE_COUNT, **described("For `two-stage`: the fewest clusters; 2 by default."))
    max_clusters = Number(ranges.POSITIVE_COUNT, **described("For `two-stage`: the most clusters to draw."))
    per_mean = PerVariable(ranges.LEVEL, **described("For a ratio R: the mean of its denominator x; for others, 1."))
    per_sd = PerVariable(ranges.SPREAD, **described("The sd of x; for others, 0. `sd` is then that of y − R x."))
    per_correlation = PerVariable(ranges.CORRELATION, **described("The correlation of x with y − R x."))
    scheme = _Scheme(**described("As a design by size or in clusters gives it. Only `verify` can judge such a plan."))


class EvaluatedStratumSchema(StratumSchema):
    """One stratum, with the size of its sample."""

    sample_size = Number(
        ranges.ACHIEVED_SIZE,
        **described("The units selected; it may be fractional. Required, but for `sampled_clusters` with `take`."),
    )
    sampled_clusters = Number(ranges.ACHIEVED_SIZE, **described("In two stages, the clusters drawn."))
    take = Number(ranges.ACHIEVED_SIZE, **described("In two stages, the units in each cluster; it may be their mean."))


class VariableSchema(RequestSchema):
    """One survey variable."""

    name = Text(**described("A unique name. The defaults are `y1`, `y2`, …"))
    weight = Number(
        ranges.WEIGHT, **described("Its importance in `extended-neyman`, `yates`, `mixed` and `two-stage`.", default=1)
    )
    total = Number(ranges.LEVEL, **described("The population total, in place of the sum over the strata's means."))
    unit_cv = Number(ranges.UNIT_CV, **described("Where a stratum gives no spread, its sd is this times its |mean|."))
    estimand = Choice(map(str, Estimand), **described("What is estimated of it, in place of the option `estimand`."))


class PrecisionSchema(RequestSchema):
    """A limit on sampling error, in one of four measures. Where two entries name one estimate, the later wins."""

    cv = Number(ranges.CV, **described("The greatest coefficient of variation; 0.02 is 2%."))
    variance = Number(ranges.POSITIVE_VARIANCE, **described("The greatest variance of the estimand."))
    standard_error = Number(ranges.POSITIVE_SPREAD, **described("The greatest standard error of the estimand."))
    margin_of_error = Number(ranges.POSITIVE_SPREAD, **described("The greatest half-width of a normal interval."))
    confidence = Fraction(
        ranges.CONFIDENCE, **described(f"The level of that interval; {DEFAULT_CONFIDENCE} by default.")
    )
    variable = Text(**described("The variable's name. When absent, the limit holds for each variable."))
    domain = Text(
        **described("A domain type, or `id` for each stratum. When absent, the limit holds for the whole population.")
    )
    value = Text(**described("One value of that domain. When absent, the limit holds for each value."))

    def conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        measures = [measure for measure in MEASURES if measure in given]
        if len(measures) != 1:
            yield measures[-1] if measures else "cv", f"Give exactly one of {', '.join(MEASURES)}."
        if "confidence" in given and "margin_of_error" not in given:
            yield "confidence", "This goes only with `margin_of_error`."
        if "value" in given and "domain" not in given:
            yield "value", "This needs `domain`."


class OptionsSchema(RequestSchema):
    """How variances are defined, and how the answer is found."""

    min_per_stratum = Number(
        ranges.COUNT, **described("The least size of a stratum's sample.", default=_DEFAULT.min_per_stratum)
    )
    min_respondents = Number(
        ranges.RESPONDENTS,
        **described(
            "Raises each least size to this over the stratum's `response_rate`, within its greatest size.",
            default=_DEFAULT.min_respondents,
        ),
    )
    take_all_up_to = Number(
        ranges.COUNT, **described("Strata of at most this population are take-all.", default=_DEFAULT.take_all_up_to)
    )
    fpc = Flag(**described("Apply the finite population correction.", default=_DEFAULT.fpc))
    sd_divisor = Choice(("N-1", "N"), **described("The divisor of the given spreads.", default=_DEFAULT.sd_divisor))
    estimand = Choice(
        ("total", "mean"),
        **described("The scale of variances, standard errors and margins, in and out.", default=_DEFAULT.estimand),
    )
    rounding = Choice(
        ("auto", "up", "nearest"),
        **described("`auto` keeps to the target. The others round as papers do, and warn.", default=_DEFAULT.rounding),
    )
    solver = Choice(
        ("auto", "native", "cvxpy"),
        **described("The continuous solver of `bethel` and `minimax`.", default=_DEFAULT.solver),
    )
    search_seconds = Number(
        Range(0, 86_400),
        **described(
            "Extra time for whole sizes: it can prove a small problem, and seldom changes a large one.",
            default=_DEFAULT.search_seconds,
        ),
    )


class ManyOrNames(Many):
    """Objects, each of which may be given by its `key` alone. R's jsonlite sends a list of one as a plain text."""

    def __init__(self, schema: type[RequestSchema], key: str, **kwargs: Any) -> None:
        super().__init__(fields.Nested(schema), **kwargs)
        self.key = key

    def entries(self, value: Any) -> list[Any]:
        given = [value] if type(value) is str else super().entries(value)
        return [{self.key: entry} if type(entry) in (str, int, float) else entry for entry in given]


def title_field() -> Text:
    return Text(**described("The title of the report."))


class SurveySchema(RequestSchema):
    strata = TableField(StratumSchema, **described("The strata. Answers keep their order.", required=True))
    variables = ManyOrNames(
        VariableSchema,
        "name",
        may_be_empty=True,
        **described("The variables, in the order of per-variable arrays. A plain name will do for one."),
    )
    fixed_cost = Number(ranges.MONEY, **described("The cost of the survey before any unit.", default=0))
    options = fields.Nested(OptionsSchema, **described("How variances are defined, and how the answer is found."))
    title = title_field()


def goal_fields() -> dict[str, fields.Field[Any]]:
    return {
        "sample_size": Number(ranges.COUNT, **described("The total number of units to select.")),
        "budget": Number(ranges.MONEY, **described("The most that `fixed_cost` plus the units' costs may reach.")),
        "precision": Many(fields.Nested(PrecisionSchema), **described("Limits on the estimates' sampling errors.")),
    }
