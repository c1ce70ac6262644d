"""Design a frame's strata and their sizes, and perhaps draw the sample."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from strataplan.frames.designs import Cells, Designed, design
from strataplan.frames.rules import as_json
from strataplan.frames.selection import Selection, check_frame
from strataplan.methods.steps import examples
from strataplan.methods.steps.method import Method
from strataplan.model.design import Labels
from strataplan.model.errors import Problem
from strataplan.model.limits import Limits
from strataplan.model.request import Request
from strataplan.operations.allocate import ALLOCATIONS, allocation_answer
from strataplan.operations.operation import Operation, Scope
from strataplan.planning import doubts
from strataplan.schemas import dump
from strataplan.schemas.answer import Document, Outcome
from strataplan.schemas.build import build_request, terms_of
from strataplan.schemas.designs import (
    ALLOCATION_FIELDS,
    CutsExhibit,
    DesignRequestSchema,
    build_brief,
    design_columns,
    method_of,
)
from strataplan.schemas.records import Records
from strataplan.schemas.responses.designs import DesignSchema
from strataplan.schemas.selection import sample_of


def _answer(loaded: dict[str, Any], scope: Scope) -> Outcome:
    brief, method, limits = build_brief(loaded), method_of(loaded), scope.limits
    limits.check("max_variables", len(brief.variables), "/variables")
    limits.check("max_points", len(brief.cut_by), "/cut_by")
    variables = [{"name": name} for name in brief.variables]
    shared = {name: loaded[name] for name in ALLOCATION_FIELDS if name in loaded}
    shared |= {"variables": variables} if variables else {}
    # The goal must suit the method, which is known before the frame is read.
    ALLOCATIONS[method.name].load({"strata": [{"population": 1}], **shared}, limits)
    units = loaded["units"].read(design_columns(loaded), limits)
    if "selection" in loaded:
        check_frame(units, loaded["id"], Selection(**loaded["selection"]))
    cells, assumed = Cells.of(units, brief, limits), []
    if "estimand" not in (options := loaded.get("options", {})) and variables:
        # A frame's yes/no variables are proportions.
        yes_no = np.full(len(variables), np.isin(np.nan_to_num(cells.values), (0, 1)).all())
        _, notices = doubts.estimands_of(
            brief.variables, [None] * len(variables), yes_no, terms_of(loaded, limits).precision
        )
        if notices:
            shared["options"], assumed = options | {"estimand": "mean"}, dump.warnings(notices)
    found = _designed(cells, method, shared, limits)

    answer = allocation_answer("design", found.allocation)
    document: Document = answer.document | {"strata": _strata(answer.document["strata"], found), "variables": variables}
    document["warnings"] = assumed + document["warnings"]
    if found.by_strata_count:
        document["details"] = {**document["details"], "by_strata_count": [*map(asdict, found.by_strata_count)]}
    strata = Labels(found.boxes.strata.values, np.empty(units.count, np.intp))
    strata.codes[cells.order] = found.boxes.strata.codes
    exhibits = dict(answer.exhibits)
    if brief.cut_by:
        names = dict(zip(cells.cell.tolist(), map("/".join, cells.names), strict=True))
        columns = {name: units.numbers[name] for name in brief.cut_by}
        cell = cells.cell[found.boxes.piece]
        exhibits["cuts"] = CutsExhibit(columns, strata.codes, cell, [*names.values()], found.boxes.rules)
    if loaded.get("assignments"):
        document["assignments"] = np.array(strata.values, object)[strata.codes].tolist()
    if "selection" in loaded:
        drawn = sample_of(loaded, units, strata, found.allocation.solution.sizes.astype(np.intp))
        document |= drawn.document | {"warnings": document["warnings"] + drawn.document["warnings"]}
        exhibits |= drawn.exhibits
    return replace(answer, document=document, exhibits=exhibits)


def _designed(cells: Cells, method: Method, shared: Document, limits: Limits) -> Designed:
    def request_for(strata: list[Document]) -> Request:
        return build_request(ALLOCATIONS[method.name].load({"strata": strata, **shared}, limits), limits)

    try:
        return design(cells, method, request_for, limits)
    except Problem as problem:
        # The caller sent no strata, and a stratum lacks only what the variables did not give it.
        raise type(problem)(
            replace(fault, pointer="/variables") if (fault.pointer or "").startswith("/strata/") else fault
            for fault in problem.faults
        ) from None


def _strata(results: Records, found: Designed) -> Records:
    rows = found.inputs.rows
    inputs = {name: [row[name] for row in rows] for name in rows[0] if name not in results.columns}
    return Records(**results.columns, rule=[*map(as_json, found.boxes.rules)], **inputs)


DESIGN = Operation(
    "design",
    "design",
    "/v1/frames/designs",
    "Find a frame's best strata and their sizes, and draw the sample if asked.",
    DesignRequestSchema(),
    DesignSchema,
    {
        "units": examples.UNITS,
        "variables": ["turnover"],
        "cut_by": ["turnover"],
        "strata_count": 3,
        "residuals": {"turnover": {"sd": 0.1, "power": 1}},
        "precision": [{"cv": 0.1}],
    },
    _answer,
)
