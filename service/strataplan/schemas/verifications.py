"""The request to verify a plan on a frame."""

from collections.abc import Iterator, Mapping
from typing import Any

from marshmallow import fields

from strataplan.frames.rules import Between, reading_of
from strataplan.schemas.cluster_designs import clusters_field
from strataplan.schemas.design import OptionsSchema, goal_fields, title_field
from strataplan.schemas.fields import Number, Range, described
from strataplan.schemas.measures import measure_fields
from strataplan.schemas.samples import PlanSchema
from strataplan.schemas.selection import selection_of


class VerificationRequestSchema(PlanSchema):
    """A frame, a plan, and what the survey measures. A saved design that is uploaded supplies what is not given."""

    class Meta:
        include = measure_fields() | {"precision": goal_fields()["precision"]}

    options = fields.Nested(OptionsSchema, **described("How variances are defined."))
    clusters = clusters_field()
    replicates = Number(
        Range(0, 100_000, whole=True),
        **described("How many surveys to simulate. With 1,000, a standard error is known to within about 5%."),
    )
    title = title_field()

    def conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        yield from super().conflicts(given)
        if not given.get("variables"):
            yield "variables", "Required, unless `strata` is a saved design that has them: what the survey estimates."


def with_cells(loaded: dict[str, Any]) -> dict[str, Any]:
    """A history is read as in the plan's own design: its rules tell what was cut by, and what made the cells."""
    as_designed = loaded | {"selection": {"size": selection_of(loaded).size}}
    if not (rules := loaded["strata"].given.get("rule")):
        return as_designed
    conditions = [(column, condition) for rule in rules for column, condition in (rule or {}).items()]
    cut_by = sorted({column for column, condition in conditions if isinstance(condition, Between)})
    cells = sorted({column for column, condition in conditions if reading_of(condition) == "label"})
    return as_designed | {"cut_by": cut_by, "stratify_by": cells}
