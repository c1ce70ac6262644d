"""Draw the sample of a plan from a frame."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from strataplan.frames.grouping import strata_of
from strataplan.frames.selection import Plan
from strataplan.frames.units import Units
from strataplan.methods.steps import examples
from strataplan.model.design import Labels
from strataplan.model.limits import Limits
from strataplan.model.results import Notice
from strataplan.operations.operation import Operation, Scope
from strataplan.schemas import dump
from strataplan.schemas.answer import Outcome
from strataplan.schemas.frames import label_columns
from strataplan.schemas.records import Records
from strataplan.schemas.responses.samples import SampleSchema
from strataplan.schemas.rules import rule_columns
from strataplan.schemas.samples import SampleRequestSchema, build_plan, build_rules
from strataplan.schemas.selection import sample_of, selection_columns


def _answer(loaded: dict[str, Any], scope: Scope) -> Outcome:
    plan = build_plan(loaded)
    units, strata = _placed(loaded, plan, scope.limits)
    population = np.bincount(strata.codes, minlength=len(plan.ids))
    sizes = plan.sizes_for(population)
    drawn = sample_of(loaded, units, strata, sizes)
    warnings = dump.warnings([*_doubts(loaded), *plan.warnings(population)]) + drawn.document["warnings"]
    table = Records(id=plan.ids, population=population, sample_size=sizes)
    document = {"seed": drawn.document["seed"], "strata": table, **drawn.document, "warnings": warnings}
    return replace(drawn, document=document)


def _placed(loaded: Mapping[str, Any], plan: Plan, limits: Limits) -> tuple[Units, Labels]:
    rules = build_rules(loaded)
    placing = label_columns(loaded) if rules is None else rule_columns(rules)
    limits.check("max_variables", len(placing), "/strata")
    limits.check("max_cells", len(placing) * len(plan.ids), "/strata")
    units = loaded["units"].read([*selection_columns(loaded), *placing], limits)
    ids = units.ids[loaded["id"]]
    if rules is not None:
        return units, plan.by_rules(rules, units, ids)
    found = strata_of(units, loaded["stratify_by"], loaded.get("cuts", {}), limits)
    return units, plan.by_labels(found, loaded["stratify_by"], units, ids)


def _doubts(loaded: Mapping[str, Any]) -> Iterator[Notice]:
    given = loaded["strata"].given
    if "rule" in given and loaded.keys() & {"stratify_by", "cuts"}:
        yield Notice("rules_used", "The strata's rules place the units, so `stratify_by` and `cuts` are not used.")
    if "sampled_clusters" in given and "stage" not in loaded:
        yield Notice(
            "two_stage_plan",
            "This is a two-stage plan, but each `sample_size` was drawn in one stage, with no regard to clusters. "
            'To draw its `sampled_clusters` from a frame of clusters, set `stage` to "clusters". '
            'If one stage was meant, set it to "units".',
        )


DRAW = Operation(
    "draw",
    "sample",
    "/v1/frames/samples",
    "Draw a plan's sample from a frame, in a way that anyone can check.",
    SampleRequestSchema(),
    SampleSchema,
    {
        "units": [{"firm": f"F{number:02}", **unit} for number, unit in enumerate(examples.UNITS, 1)],
        "id": "firm",
        "stratify_by": ["region"],
        "strata": [{"id": "north", "sample_size": 3}, {"id": "south", "sample_size": 2}],
        "selection": {"seed": "2027", "reserves": 1},
    },
    _answer,
)
