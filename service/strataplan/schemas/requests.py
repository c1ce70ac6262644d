"""The request schema of each route that takes strata. Those of the methods follow from the registry."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

from strataplan.methods.registry import METHODS, misplaced
from strataplan.methods.steps.method import GOALS, SPENDING, Method
from strataplan.model.request import Options
from strataplan.planning.frontier import DEFAULT_POINTS
from strataplan.schemas import ranges
from strataplan.schemas.base import RequestSchema, TableField
from strataplan.schemas.design import EvaluatedStratumSchema, ManyOrNames, SurveySchema, goal_fields
from strataplan.schemas.fields import Choice, Flag, Many, Number, Range, described
from strataplan.schemas.parameters import PARAMETERS

_METHOD_OPTIONS = {option for method in METHODS.values() for option in method.options}


class _MethodRequestSchema(SurveySchema):
    method: ClassVar[Method]

    def why_unknown(self, name: str, value: object) -> str | None:
        if name not in GOALS and name not in PARAMETERS:
            return super().why_unknown(name, value)
        if value is None:
            return None
        return self.method.refusal(name) if name in GOALS else misplaced(name, self.method)

    def conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        for fault in self.method.goal_faults(given):
            yield (fault.pointer or "").lstrip("/"), fault.message
        if type(options := given.get("options")) is dict:
            foreign = (_METHOD_OPTIONS - set(self.method.options)) & options.keys()
            used = [name for name in sorted(foreign) if options[name] not in (None, getattr(Options, name))]
            if used:
                yield "options", {name: [misplaced(name, self.method)] for name in used}


def allocation_schema(method: Method) -> RequestSchema:
    goals = goal_fields()
    declared = {name: goals[name] for name in (*method.goals, *["precision"] * method.needs_precision)}
    declared |= {name: PARAMETERS[name] for name in method.parameters}
    name = method.name.title().replace("-", "") + "RequestSchema"
    schema: RequestSchema = type(
        name, (_MethodRequestSchema,), {"method": method, "__doc__": method.optimises, **declared}
    )()
    return schema


class _PlanningSchema(SurveySchema):
    """Here `precision` may stand beside a size or a budget, and then judges the answer."""

    class Meta:
        include = goal_fields()

    def conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        if given.keys() >= set(SPENDING):
            yield "budget", "Give `sample_size` or `budget`, not both."


class EvaluationRequestSchema(_PlanningSchema):
    """A design with a sample size in each stratum. Any target is only checked."""

    strata = TableField(
        EvaluatedStratumSchema, **described("The strata, each with the size of its sample.", required=True)
    )


class ContenderSchema(RequestSchema):
    """A method, with its own parameters."""

    class Meta:
        include = PARAMETERS

    method = Choice(METHODS, **described("The method's name.", required=True))

    def conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        return _foreign_parameters(given)


class ComparisonRequestSchema(_PlanningSchema):
    """A design, a target and the methods to compare. A parameter at this level goes to each method that takes it."""

    class Meta:
        include = PARAMETERS

    methods = ManyOrNames(
        ContenderSchema,
        "method",
        **described("The methods; a plain name will do for one. When absent, all that apply are run."),
    )
    same_cost_as_first = Flag(**described("Give each later method the first one's cost as its budget."))

    def conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        yield from super().conflicts(given)
        if not given.keys() & GOALS:
            yield "sample_size", "Give a target: `sample_size`, `budget` or `precision`."
        if given.get("same_cost_as_first") is True and "methods" not in given:
            yield "same_cost_as_first", "This needs `methods`, to say which is first."


class FrontierRequestSchema(_PlanningSchema):
    """A design, a method with its parameters, and the budgets or sizes to try."""

    class Meta:
        include = PARAMETERS

    method = Choice(METHODS, **described("A method that takes a size or a budget.", required=True))
    budgets = Many(Number(ranges.MONEY), **described("The budgets to try."))
    sample_sizes = Many(Number(ranges.COUNT), **described("The total sample sizes to try."))
    points = Number(
        Range(2, 1e6, whole=True),
        **described(f"How many to spread over the feasible range; {DEFAULT_POINTS} by default."),
    )

    def conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        yield from _foreign_parameters(given)
        for extra in [name for name in ("budgets", "sample_sizes", "points") if name in given][1:]:
            yield extra, "Give only one of `budgets`, `sample_sizes` and `points`."
        if (method := _named_method(given)) and "budget" not in method.goals:
            yield "method", method.refusal("budget")
        elif method and "sample_sizes" in given and "sample_size" not in method.goals:
            yield "sample_sizes", method.refusal("sample_size")


def _named_method(given: Mapping[str, Any]) -> Method | None:
    return METHODS.get(given["method"]) if type(given.get("method")) is str else None


def _foreign_parameters(given: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    if method := _named_method(given):
        yield from (
            (name, misplaced(name, method)) for name in given if name in PARAMETERS and name not in method.parameters
        )
