"""Design a frame's strata and their sizes, and perhaps draw the sample."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from strataplan.frames.designs import Cells, Designed, design, notices
from strataplan.frames.estimates.delivery import UnequalDraw
from strataplan.frames.rules import as_json
from strataplan.frames.schemes.size_options import DrawBySize
from strataplan.methods.steps import examples
from strataplan.methods.steps.method import Method
from strataplan.model.design import Labels
from strataplan.model.errors import Problem
from strataplan.operations.allocate import ALLOCATIONS
from strataplan.operations.operation import Operation, Scope
from strataplan.planning.terms import Terms
from strataplan.schemas import settings
from strataplan.schemas.answer import Outcome
from strataplan.schemas.build import terms_of
from strataplan.schemas.cluster_designs import check_measures, cluster_frame, cluster_sample
from strataplan.schemas.designs import (
    ALLOCATION_FIELDS,
    CutsExhibit,
    DesignRequestSchema,
    build_brief,
    design_columns,
    method_of,
)
from strataplan.schemas.frame_plans import frame_plan
from strataplan.schemas.measures import measures_of, survey_of
from strataplan.schemas.responses.designs import DesignSchema
from strataplan.schemas.selection import check_selection, sample_of, scheme_of, selection_of


def _answer(loaded: dict[str, Any], scope: Scope) -> Outcome:
    limits, method, selection = scope.limits, method_of(loaded), selection_of(loaded)
    brief, measures, terms = build_brief(loaded), measures_of(loaded, limits), terms_of(loaded, limits)
    limits.check("max_points", len(brief.cut_by), "/cut_by")
    # The goal must suit the method, which is known before the frame is read.
    if "count" not in loaded.get("clusters", ()):
        asked = {name: loaded[name] for name in ALLOCATION_FIELDS if name in loaded}
        ALLOCATIONS[method.name].load({"strata": [{"population": 1}], **asked}, limits)
    check_measures(loaded, measures)
    units = loaded["units"].read(design_columns(loaded), limits)
    ids = check_selection(loaded, units) if "selection" in loaded else None
    clusters, size = cluster_frame(loaded, units), selection.sizes(units)
    draw = clusters if size is None else DrawBySize(size)
    cells = Cells.of(
        units, survey_of(loaded, measures, units, terms, clusters.counts if clusters else None), brief, limits
    )
    designed = _designed(cells, method, terms, draw)

    boxes, allocation = designed.boxes, designed.allocation
    strata = Labels(boxes.strata.values, np.empty(units.count, np.intp))
    strata.codes[cells.survey.rows] = boxes.strata.codes
    warnings = [*notices(cells, boxes, allocation, selection.size)]
    warnings += clusters.warnings(strata, selection) if clusters else ()
    outcome = frame_plan("design", loaded, units, designed.table, allocation, terms, draw, warnings)
    document, exhibits = outcome.document, dict(outcome.exhibits)
    document["strata"].columns.update(
        rule=[*map(as_json, boxes.rules)], **designed.table.columns(), take_all=cells.take_all[boxes.piece]
    )
    if scheme := scheme_of(loaded):
        document["strata"].columns["scheme"] = [scheme] * len(boxes.rules)
    document["settings"] = settings.of_design(loaded, allocation.request)
    if designed.by_strata_count:
        document["details"]["by_strata_count"] = [*map(asdict, designed.by_strata_count)]
    if brief.cut_by:
        names = dict(zip(cells.cell.tolist(), map("/".join, cells.names), strict=True))
        columns = {name: units.numbers[name] for name in brief.cut_by}
        exhibits["cuts"] = CutsExhibit(columns, strata.codes, cells.cell[boxes.piece], [*names.values()], boxes.rules)
    if loaded.get("assignments"):
        document["assignments"] = np.array(strata.values, object)[strata.codes].tolist()
    if "selection" in loaded:
        solution = allocation.solution
        if clusters is not None and solution.scheme is not None:
            drawn = cluster_sample(loaded, units, ids, clusters, strata, np.array(solution.scheme.options))
        else:
            drawn = sample_of(loaded, units, ids, strata, solution.sizes.astype(np.intp))
        told = {warning["code"] for warning in document["warnings"]} & {"never_selected", "single_unit_sample"}
        more = [warning for warning in drawn.document["warnings"] if warning["code"] not in told]
        document |= drawn.document | {"warnings": document["warnings"] + more}
        exhibits |= drawn.exhibits
    return replace(outcome, exhibits=exhibits)


def _designed(cells: Cells, method: Method, terms: Terms, draw: UnequalDraw | None) -> Designed:
    try:
        return design(cells, method, terms, draw)
    except Problem as problem:
        # The caller sent no strata, and a stratum lacks only what the variables did not give it.
        raise type(problem)(
            replace(fault, pointer="/variables") if (fault.pointer or "").startswith("/strata/") else fault
            for fault in problem.faults
        ) from None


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
