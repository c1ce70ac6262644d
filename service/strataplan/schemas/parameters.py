"""The fields that belong to particular methods. A method lists the names that it takes."""

from collections.abc import Iterator, Mapping
from typing import Any

from marshmallow import fields

from strataplan.methods.mixed import RULES
from strataplan.methods.own_optima import DEFAULT_PERCENTILE
from strataplan.methods.rules import DEFAULT_POWER
from strataplan.schemas import ranges
from strataplan.schemas.base import RequestSchema
from strataplan.schemas.fields import Choice, Flag, Many, Named, Number, Range, Text, described


class DomainLimitSchema(RequestSchema):
    """Bounds on the total sample in a domain. Where two entries name one value, both hold."""

    domain = Text(**described("The domain type.", required=True))
    value = Text(**described("One value of that domain. When absent, the limit holds for each value."))
    min = Number(ranges.COUNT, **described("The least number of units."))
    max = Number(ranges.COUNT, **described("The greatest number of units."))

    def conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        bounds = [given[name] for name in ("min", "max") if name in given]
        if not bounds:
            yield "max", "Give `min`, `max` or both."
        elif all(type(bound) in (int, float) for bound in bounds) and bounds[0] > bounds[-1]:
            yield "min", "Must not be above `max`."


PARAMETERS: dict[str, fields.Field[Any]] = {
    "variable": Text(**described("The variable to follow, when there are several.")),
    "q": Number(Range(0, 1), **described(f"The power; {DEFAULT_POWER} by default.")),
    "basis": Choice(
        ("total", "size"),
        **described("`total`, the default, follows (stratum total)^q × its CV; `size` follows population^q."),
    ),
    "percentile": Number(
        Range(0, 100),
        **described(f"50 is the median rule and 100 the maximum rule; {DEFAULT_PERCENTILE:g} by default."),
    ),
    "only_present": Flag(**described("In each stratum, count only the variables that vary there.")),
    "groups": Named(Choice(RULES), **described("The rule of each group of strata.")),
    "weighting": Choice(
        ("given", "inverse_variance"),
        **described("`given`, the default, takes `variables[].weight`; the other is 1 / the population variance."),
    ),
    "domain_limits": Many(
        fields.Nested(DomainLimitSchema), may_be_empty=True, **described("Bounds on the total sample in domains.")
    ),
}
