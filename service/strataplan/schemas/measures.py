"""What a survey measures and how it is estimated, as a design and a verification both take it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from marshmallow import ValidationError, fields

from strataplan.frames.estimates.survey import Measures, Survey
from strataplan.frames.estimates.variables import Residual, Variable
from strataplan.frames.units import Units
from strataplan.model.arrays import Floats
from strataplan.model.design import EACH_STRATUM
from strataplan.model.errors import Fault, Invalid, listed, pointer, quoted, refuse, suggestion
from strataplan.model.estimands import Estimand
from strataplan.model.limits import Limits
from strataplan.planning.terms import Terms
from strataplan.schemas import ranges
from strataplan.schemas.base import RequestSchema, repeats
from strataplan.schemas.design import ManyOrNames
from strataplan.schemas.fields import (
    Choice,
    Fraction,
    Named,
    Names,
    Number,
    NumberOrColumn,
    Range,
    Strict,
    Text,
    described,
)
from strataplan.schemas.history import history_fields, learnt_from, predictor_columns
from strataplan.schemas.rules import RuleField, rule_columns
from strataplan.schemas.units import Wanted, wanted

_UNIT_COST = Range(1e-30, 1e30, positive=True)
_GUESSES = {"proportion": ranges.PROPORTION, "mean": ranges.LEVEL, "sd": ranges.SPREAD}


class SurveyVariableSchema(RequestSchema):
    """A column, a ratio of two, or a guess; for all units or for a subgroup."""

    name = Text(**described("A unique name. By itself, it names the column.", required=True))
    of = Text(**described("The column of values, in the frame or in `history`, if it is not `name`."))
    per = Text(**described("A second such column. The estimate is then the ratio of the two totals."))
    where = RuleField(**described("A rule, as of a stratum. The estimate is for the units that meet it."))
    proportion = NumberOrColumn(ranges.PROPORTION, **described("A guess at a share: a number, or a column."))
    mean = NumberOrColumn(ranges.LEVEL, **described("Or a guess at a mean: a number, or a column."))
    sd = NumberOrColumn(ranges.SPREAD, **described("With `mean`: the standard deviation between those concerned."))
    per_unit = Number(ranges.FACTOR, **described("For a guess: how many whom it concerns a unit holds.", default=1))
    estimand = Choice(
        map(str, Estimand), **described("In place of the option `estimand`. For a guess it is by default the mean.")
    )
    design_effect = Number(ranges.FACTOR, **described("A factor on its variances.", default=1))
    weight = Number(ranges.WEIGHT, **described("Its importance for a size or a budget with no targets.", default=1))
    icc = Fraction(
        ranges.PROPORTION, **described("With `clusters`: the intraclass correlation of a guess, or of the residuals.")
    )

    def conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        if guess := given.keys() & _GUESSES:
            if guess not in ({"proportion"}, {"mean", "sd"}):
                yield max(guess), "A guess has a `proportion`, or else both a `mean` and an `sd`."
            yield from ((name, "A guess has no column of values.") for name in ("of", "per") if name in given)
        elif "per_unit" in given:
            yield "per_unit", "This goes only with a guess."
        if "per" in given and given["per"] == given.get("of", given.get("name")):
            yield "per", "A column over itself is always 1. Name the numerator with `of`."
        if "estimand" in given and (given["estimand"] == Estimand.RATIO) != ("per" in given):
            yield "estimand", 'A variable is a "ratio" if it has `per`, and only then.'


class _ResidualSchema(RequestSchema):
    sd = Number(ranges.SPREAD, **described("A unit's sd is this times |value|^`power`."))
    power = Number(Range(0, 3), **described("0 for one sd for all units, 1 for a share of the value.", default=0))
    variance = Text(**described("In place of those: the column with each unit's residual variance."))

    def conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        if ("sd" in given) == ("variance" in given):
            yield "sd", "Give either `sd` or `variance`."
        elif "power" in given and "variance" in given:
            yield "power", "This goes only with `sd`."
        elif type(given.get("variance")) in (int, float):
            yield "variance", "Must be a column's name. For one number, give its square root as `sd`."


class _ResidualField(Strict):
    schema = _ResidualSchema()

    def json_schema(self) -> dict[str, Any]:
        own = {name: field for name, field in self.schema.fields.items() if isinstance(field, Strict)}
        properties = {name: field.json_schema() | dict(field.metadata) for name, field in own.items()}
        return {"type": "object", "additionalProperties": False, "properties": properties}

    def check(self, value: Any) -> Any:
        if type(value) is not dict:
            raise ValidationError('Must be an object, such as {"sd": 0.3, "power": 1}.')
        return self.schema.load(value)


class EstimatorSchema(RequestSchema):
    """The frame's totals to which the weights will be calibrated, within each combination of `domains`."""

    ratio = Text(**described("The column for a ratio estimator."))
    regression = Names(**described("The columns for a regression estimator, which has an intercept."))

    def conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        if len(given) != 1:
            yield "ratio", "Give one of `estimator.ratio` and `estimator.regression`."


def measure_fields() -> dict[str, fields.Field[Any]]:
    return {
        "variables": ManyOrNames(
            SurveyVariableSchema,
            "name",
            may_be_empty=True,
            **described("What the survey estimates: columns of the frame or of `history`, guesses, ratios, subgroups."),
        ),
        "domains": Names(may_be_empty=True, **described("Columns that `precision` may name. No stratum crosses them.")),
        "cost": NumberOrColumn(_UNIT_COST, **described("A unit's cost, or the column that holds it.")),
        "response_rate": NumberOrColumn(
            ranges.RATE, **described("The share that respond, or a column whose mean in a stratum is used.")
        ),
        "fixed_cost": Number(ranges.MONEY, **described("The cost of the survey before any unit.", default=0)),
        "residuals": Named(
            _ResidualField(), **described("By column, how far the survey's values will lie from the frame's.")
        ),
        "estimator": fields.Nested(EstimatorSchema, **described("How the weights will be calibrated, if they will.")),
        **history_fields(),
    }


def measures_of(loaded: Mapping[str, Any], limits: Limits) -> Measures:
    limits.check("max_points", len(loaded.get("estimator", {}).get("regression", ())), "/estimator/regression")
    estimand = loaded.get("options", {}).get("estimand")
    variables = []
    for entry in loaded.get("variables", ()):
        if entry.keys() & _GUESSES:
            variables.append(Variable(**{"estimand": estimand or "mean", **entry}))
        else:
            variables.append(
                Variable(**{"of": entry["name"], "estimand": "ratio" if "per" in entry else estimand, **entry})
            )
    measures = Measures(
        variables,
        residuals={name: Residual(**entry) for name, entry in loaded.get("residuals", {}).items()},
        estimator={kind: [names] if kind == "ratio" else names for kind, names in loaded.get("estimator", {}).items()},
        **{name: loaded[name] for name in ("domains", "cost", "response_rate") if name in loaded},
    )
    refuse(_faults(measures, loaded))
    return measures


def _faults(measures: Measures, loaded: Mapping[str, Any]) -> Iterator[Fault]:
    variables = measures.variables
    for j, name in repeats([variable.name for variable in variables]):
        yield Fault(f"/variables/{j}", f"{quoted(name)} is used more than once.")
    if "clusters" not in loaded:
        message = "This needs `clusters`. For units that are drawn one by one, leave it out."
        yield from (Fault(f"/variables/{j}/icc", message) for j, own in enumerate(variables) if own.icc is not None)
    columns = {name: None for variable in variables for name in variable.columns}
    for name in measures.residuals.keys() - columns.keys():
        message = f"{quoted(name)} is not a column of `variables`.{suggestion(name, columns)}"
        yield Fault(pointer("residuals", name), message)
    for names in measures.estimator.values():
        for j, variable in enumerate(variables):
            if variable.of and not variable.where and {*variable.columns} <= {*names} - measures.residuals.keys():
                yield Fault(
                    f"/variables/{j}",
                    f"The weights are calibrated on {listed(variable.columns)}, so its estimate would have no error. "
                    "Learn what the survey will measure from a `history`, or give `residuals` for how it will differ.",
                )
    for position, entry in enumerate(loaded.get("precision", ())):
        if (name := entry.get("domain")) not in (None, EACH_STRATUM, *measures.domains):
            message = f"{quoted(name)} is not in `domains`. Add it there.{suggestion(name, measures.domains)}"
            yield Fault(f"/precision/{position}/domain", message)
    if loaded.get("options", {}).get("sd_divisor") == "N":
        yield Fault("/options/sd_divisor", "A design computes its own spreads, with divisor N − 1. Leave this out.")


def _value_columns(loaded: Mapping[str, Any]) -> Iterator[Wanted]:
    """Those that may be learnt."""
    for j, entry in enumerate(loaded.get("variables", ())):
        if not entry.keys() & {"of", *_GUESSES}:
            yield Wanted(entry["name"], "number", f"/variables/{j}")
        yield from (column for name in ("of", "per") for column in wanted(entry, name, "number", at=f"/variables/{j}"))


def measure_columns(loaded: Mapping[str, Any]) -> list[Wanted]:
    advice = "If the survey will measure it, learn it from a `history`, or give its likely `proportion`."
    columns = [replace(column, optional="history" in loaded, advice=advice) for column in _value_columns(loaded)]
    for j, entry in enumerate(loaded.get("variables", ())):
        at = f"/variables/{j}"
        columns += [own for name, limit in _GUESSES.items() for own in wanted(entry, name, "number", limit, True, at)]
        columns += [
            replace(own, where=at + pointer("where", own.name)) for own in rule_columns([entry.get("where", {})])
        ]
    for name, entry in loaded.get("residuals", {}).items():
        columns += wanted(entry, "variance", "number", ranges.VARIANCE, at=pointer("residuals", name))
    estimator = loaded.get("estimator", {})
    return [
        *columns,
        *wanted(loaded, "domains", "label"),
        *wanted(loaded, "cost", "number", _UNIT_COST, required=True),
        *wanted(loaded, "response_rate", "number", ranges.RATE, required=True),
        *wanted(estimator, "ratio", "number", ranges.SPREAD, required=True, at="/estimator"),
        *wanted(estimator, "regression", "number", required=True, at="/estimator"),
        *(predictor_columns(loaded) if "history" in loaded else ()),
    ]


def survey_of(
    loaded: Mapping[str, Any], measures: Measures, units: Units, terms: Terms, counts: Floats | None = None
) -> Survey:
    """`counts` are the units in each row, where the rows are clusters."""
    terms.limits.check("max_cells", units.count * (len(measures.variables) - len(units.numbers)), "/variables")
    learnt = None
    if "history" in loaded:
        outcomes = {own.name: own.where for own in _value_columns(loaded) if own.name not in units.numbers}
        if not outcomes:
            raise Invalid(
                Fault(
                    "/history",
                    "Nothing is learnt from it, since the frame has a column for every variable. In `history`, give "
                    "the survey's values a heading that the frame lacks, and name that in `variables`.",
                )
            )
        refuse(
            Fault(pointer("residuals", name), f"{quoted(name)} is learnt from `history`, with its residuals.")
            for name in outcomes.keys() & measures.residuals.keys()
        )
        concerned = (variable for variable in measures.variables if outcomes.keys() & variable.columns)
        related = [name for own in concerned for name in (*own.columns, *(own.where or ())) if name not in outcomes]
        learnt = learnt_from(loaded, units, outcomes, terms.limits, related)
    return Survey.of(units, measures, learnt, terms, counts)
